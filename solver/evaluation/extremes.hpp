#pragma once

#include <string>
#include <vector>

#include <splinefem/solver/evaluation/sampler.hpp>
#include <splinefem/solver/problem/problem.hpp>

namespace splinefem::detail {

/// The search ends at steps of a cell halved so often.
inline constexpr int usual_halvings = 9;
/// More, if the problem's accuracy needs them.
int search_halvings(const Problem& problem);

/// For each solution, the Extreme of each quantity that has a peak, from a scan of the whole domain
/// and a closer search round the best point. Every rank calls it, with its cells.
std::vector<std::vector<Extreme>> find_extremes(Samplers& samplers, Range cells,
                                                int halvings = usual_halvings);

}  // namespace splinefem::detail
