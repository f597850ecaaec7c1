#pragma once

#include <optional>
#include <vector>

#include <splinefem/assembly/spaces/discretisation.hpp>
#include <splinefem/assembly/tensor/patch_holds.hpp>
#include <splinefem/assembly/tensor/patch_space.hpp>

namespace splinefem::detail {

/// Tensor-product NURBS on patches.
class PatchDiscretisation final : public Discretisation, private Multilevel {
 public:
  /// How the knots of a geometry are raised and divided.
  struct Refinement {
    int degree = 3;
    std::array<int, 3> subdivisions{1, 1, 1};
    int continuity = 2;
  };

  PatchDiscretisation(const MultiPatch& domain, const PatchKnots& knots, const Physics& physics);
  /// Only this one can be coarsened.
  PatchDiscretisation(const MultiPatch& domain, const Refinement& refinement,
                      const Physics& physics);

  const PatchSpace& space() const override { return space_; }
  Constraints impose(const Physics& physics, const EdgeConditions& edges,
                     Range cells) const override;

  BasisTraits traits() const override;
  const Multilevel* multilevel() const override;
  std::shared_ptr<const SeparableModel> separable_model(const Physics& physics,
                                                        const BilinearForm& stiffness,
                                                        const EdgeConditions& edges) const override;

 private:
  std::unique_ptr<const Discretisation> coarsened(const Physics& physics) const override;
  void prolongation_from(const Discretisation& coarse, Range functions,
                         const ProlongationRow& visit) const override;
  std::vector<std::vector<int>> neighbourhoods(Range functions) const override;

  PatchSpace space_;
  int components_;
  std::optional<Refinement> refinement_;
  std::vector<Joint> joints_;
  std::vector<int> originals_;
};

}  // namespace splinefem::detail
