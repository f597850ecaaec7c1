#pragma once

#include <splinefem/assembly/spaces/discretisation.hpp>
#include <splinefem/solver/problem/problem.hpp>

namespace splinefem::detail {

/// What holds on the boundary and on the tracks, with the values of one case, or of `every_case`.
/// Kind k is that of entry k of problem.boundaries, and the next that of what no entry selects.
/// Throws InputError for a wall on an edge that is held.
EdgeConditions edge_conditions(const Problem& problem, const Domain& meshed, const Physics& physics,
                               int load_case);

}  // namespace splinefem::detail
