#pragma once

#include <splinefem/solver/analysis/results.hpp>
#include <splinefem/solver/model/discrete_model.hpp>

namespace splinefem::detail {

/// The largest moment and shear of each beam. Every rank calls it.
std::vector<BeamResult> beam_results(const Model& model, const DiscreteModel& discrete,
                                     const Scenario& scenario, const Coefficients& solution);

/// One of an evaluator's operators on a solution, at the points of a table.
std::vector<double> operator_values(OperatorEvaluator& evaluator, std::size_t index,
                                    const Tabulation& table, const Coefficients& solution);

}  // namespace splinefem::detail
