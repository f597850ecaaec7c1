#pragma once

#include <string>
#include <vector>

#include <splinefem/assembly/spaces/discretisation.hpp>
#include <splinefem/solver/problem/problem.hpp>

namespace splinefem::detail {

/// Where a plate's edge holds only w or only the slope, any kink holds both and makes the moments
/// unbounded. For a cut problem, this smooths those that come from rounded coordinates or from the
/// arcs of a mesh, and warns of facets. The pieces keep their numbers.
void smooth_slight_kinks(Problem& problem, const Physics& physics, const EdgeConditions& edges,
                         std::vector<std::string>& warnings);

}  // namespace splinefem::detail
