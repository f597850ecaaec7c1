#pragma once

#include <string>
#include <vector>

#include <splinefem/assembly/spaces/discretisation.hpp>
#include <splinefem/solver/problem/problem.hpp>

namespace splinefem::detail {

/// A point of a simply supported or symmetry edge where it has no corner, but is not smooth either.
struct RoughJoint {
  Point at{};
  bool changes_curvature = false;  ///< otherwise a kink was smoothed
};

/// Where a plate's edge holds only w or only the slope, any kink holds both and makes the moments
/// unbounded. For a cut problem, this smooths those that come from rounded coordinates or from the
/// arcs of a mesh, and warns of facets. The pieces keep their numbers.
std::vector<RoughJoint> smooth_slight_kinks(Problem& problem, const Physics& physics,
                                            const EdgeConditions& edges,
                                            std::vector<std::string>& warnings);

}  // namespace splinefem::detail
