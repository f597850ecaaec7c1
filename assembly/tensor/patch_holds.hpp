#pragma once

#include <functional>
#include <optional>
#include <vector>

#include <splinefem/assembly/spaces/discretisation.hpp>
#include <splinefem/assembly/tensor/side_fit.hpp>
#include <splinefem/basis/knot_vector.hpp>
#include <splinefem/meshes/multi_patch.hpp>

namespace splinefem::detail {

/// Two cells of a plate across which its functions may kink.
struct Joint {
  Facet first;
  Facet second;
  bool reversed = false;
};

/// Whether an equation has rotations that must be made continuous at joints.
bool has_joints(const Physics& physics);

/// With the knots at which the B-splines kink repeated once more, so that they part there.
KnotVector cut_at_kinks(const KnotVector& knots);

/// How many rows of coefficients a side fixes.
int fixed_rows(const Physics& physics, const EdgeCondition& condition);

/// How B-splines on patches hold what edges prescribe. Values, and the slopes of a clamped
/// Kirchhoff plate, are held by fixing rows of coefficients; other rotations, and all across
/// joints, by Nitsche's method.
struct PatchHolds {
  const Space& space;
  const MultiPatch& domain;
  const std::vector<Joint>& joints;
  /// Where only component 0 is continuous: for each function, the first that it is joined to.
  const std::vector<int>& originals;
  std::function<std::vector<SideCoefficient>(int piece, const Field& value,
                                             const std::optional<Field>& slope)>
      fit;

  Constraints impose(const Physics& physics, const EdgeConditions& edges, Range cells) const;

 private:
  void fix_sides(const Physics& physics, const EdgeConditions& edges,
                 Constraints& constraints) const;
  std::vector<Block> weak_blocks(const Physics& physics, const EdgeConditions& edges,
                                 Range cells) const;
};

}  // namespace splinefem::detail
