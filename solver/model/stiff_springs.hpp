#pragma once

#include <splinefem/assembly/equations/physics.hpp>
#include <splinefem/solver/problem/problem.hpp>

namespace splinefem::detail {

bool has_springs(const Problem& problem);

/// Users give a huge stiffness for "rigid", which would drown the plate in rounding. This makes
/// such a support rigid, and throws InputError for such an edge.
void limit_springs(Problem& problem, const Physics& physics, double size);

}  // namespace splinefem::detail
