#pragma once

#include <splinefem/solver/analysis/solve.hpp>
#include <splinefem/solver/model/actions.hpp>
#include <splinefem/solver/model/totals.hpp>
#include <splinefem/solver/petsc/linear_solver.hpp>

namespace splinefem::detail {

/// Solves one scenario of a model with beds that lift, by a semismooth Newton method, and books
/// their forces in the action's loads. Throws InputError if the structure tips over, and RunError
/// if the contact does not settle. The `start` may be on any basis. Every rank calls it.
Response solve_with_lift_off(const Model& model, const DiscreteModel& discrete,
                             const Scenario& scenario, Action& action,
                             const std::optional<WholeSolution>& start, const Progress& progress,
                             Results& results);

}  // namespace splinefem::detail
