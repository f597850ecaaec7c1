#pragma once

#include <splinefem/assembly/quadrature/tile.hpp>
#include <splinefem/solver/analysis/results.hpp>
#include <splinefem/solver/model/discrete_model.hpp>

namespace splinefem::detail {

/// The largest moment and shear of each beam. Every rank calls it.
std::vector<BeamResult> beam_results(const Model& model, const DiscreteModel& discrete,
                                     const Scenario& scenario, const Coefficients& solution);

/// The reference point of a tile of a curve at which a function of position changes its sign.
std::optional<Point> crossing_in(const Tile& tile,
                                 const std::function<double(const Point&)>& level);

/// One of an evaluator's operators on a solution, at the points of a table.
std::vector<double> operator_values(OperatorEvaluator& evaluator, std::size_t index,
                                    const Tabulation& table, const Coefficients& solution);

}  // namespace splinefem::detail
