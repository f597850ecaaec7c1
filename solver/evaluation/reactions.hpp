#pragma once

#include <splinefem/solver/model/actions.hpp>
#include <splinefem/solver/model/discrete_model.hpp>
#include <splinefem/solver/petsc/linear_solver.hpp>

namespace splinefem::detail {

/// The edges whose forces are reported, under the names that they have there.
std::vector<Group> bearing_edges(const Model& model);

/// The bearings of the supports that have several, as SupportPart lists them.
std::vector<int> listed_bearings(const Model& model);

// Every rank calls these.

/// The forces on edges, supports and foundation: the residuals of their terms, and what the
/// solution leaves of the load at held coefficients. That converges far faster than fluxes do.
Forces forces_of(const Model& model, const DiscreteModel& discrete, const Scenario& scenario,
                 const Loads& loads, const Response& response);

/// A warning if the forces miss the load. Throws RunError if they miss it by far.
std::optional<std::string> check_balance(const Model& model, const DiscreteModel& discrete,
                                         const Action& action, const Forces& forces,
                                         bool is_direct);

}  // namespace splinefem::detail
