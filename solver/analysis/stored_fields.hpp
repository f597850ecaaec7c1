#pragma once

#include <memory>
#include <vector>

#include <splinefem/solver/analysis/setup.hpp>
#include <splinefem/solver/analysis/solved_fields.hpp>

namespace splinefem::detail {

/// Keeps a static solution, or the shapes of modes, for the writers.
std::shared_ptr<const SolvedFields> store_fields(std::unique_ptr<const Setup> setup,
                                                 std::vector<Coefficients> solutions);

}  // namespace splinefem::detail
