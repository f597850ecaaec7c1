#pragma once

#include <optional>
#include <vector>

#include <splinefem/assembly/discretisation.hpp>
#include <splinefem/assembly/tensor/patch_space.hpp>

namespace splinefem::detail {

/// NURBS on patches. Values, and the slopes of a clamped Kirchhoff plate, are held by fixing rows
/// of coefficients; other rotations, and all across interfaces and C0 knots, by Nitsche's method.
class PatchDiscretisation final : public Discretisation {
 public:
  /// Two cells of a plate across which its functions may kink.
  struct Joint {
    Facet first;
    Facet second;
    bool reversed = false;
  };

  PatchDiscretisation(const MultiPatch& domain, const PatchKnots& knots, const Physics& physics);

  const PatchSpace& space() const override { return space_; }
  Imposition impose(const Physics& physics, const EdgeConditions& edges,
                    Range cells) const override;

  /// Whether there is one patch, whose functions neither meet each other nor kink.
  bool is_one_smooth_patch() const {
    return space_.bases()[0].counts_up() && space_.bases().size() == 1 && joints_.empty();
  }
  /// How many rows of coefficients a side fixes.
  static int fixed_rows(const Physics& physics, const EdgeCondition& condition);

 private:
  void fix_sides(const Physics& physics, const EdgeConditions& edges, Imposition& imposition) const;
  std::vector<Block> weak_blocks(const Physics& physics, const EdgeConditions& edges,
                                 Range cells) const;

  PatchSpace space_;
  std::vector<Joint> joints_;
  /// Where only field 0 is continuous: for each function, the first that it is joined to.
  std::vector<int> originals_;
};

}  // namespace splinefem::detail
