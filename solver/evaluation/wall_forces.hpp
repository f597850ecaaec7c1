#pragma once

#include <splinefem/solver/analysis/results.hpp>
#include <splinefem/solver/model/discrete_model.hpp>

namespace splinefem::detail {

/// For each wall, in the order of the bearings. Every rank calls it.
std::vector<WallResult> wall_results(const Model& model, const DiscreteModel& discrete,
                                     const Scenario& scenario, const Coefficients& solution);

}  // namespace splinefem::detail
