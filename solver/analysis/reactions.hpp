#pragma once

#include <splinefem/solver/analysis/results.hpp>
#include <splinefem/solver/analysis/setup.hpp>

namespace splinefem::detail {

/// The forces on edges, supports and foundation, from what the solution leaves of the load at the
/// coefficients that they hold. That converges far faster than shear forces do. `load` includes
/// the data of weak conditions. Every rank calls it.
void add_reactions(const Setup& setup, const Coefficients& load, const Coefficients& solution,
                   Results& results);

}  // namespace splinefem::detail
