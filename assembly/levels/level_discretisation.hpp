#pragma once

#include <splinefem/assembly/levels/level_space.hpp>

namespace splinefem::detail {

/// Truncated hierarchical NURBS on patches.
class LevelDiscretisation final : public Discretisation {
 public:
  /// If the equation has joints, the knots must be cut at their kinks, and levels must add none.
  LevelDiscretisation(const MultiPatch& domain, const LevelMesh& mesh, const Physics& physics);

  const LevelSpace& space() const override { return space_; }
  BasisTraits traits() const override;
  Constraints impose(const Physics& physics, const EdgeConditions& edges,
                     Range cells) const override;

 private:
  LevelDiscretisation(const MultiPatch& domain, LevelBasis basis);

  LevelSpace space_;
  std::vector<Joint> joints_;
  std::vector<int> originals_;
};

}  // namespace splinefem::detail
