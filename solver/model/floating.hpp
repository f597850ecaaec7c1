#pragma once

#include <splinefem/solver/model/model.hpp>

// A problem in which nothing fixes the level of u has a solution only if its sources balance.
namespace splinefem::detail {

/// What the loads would amount to if nothing cancelled, even within a formula. Every rank calls it.
double gross_load(const Model& model, const Integrator& integrator);

/// Spreads evenly what the loads leave over, and warns of it unless it is only rounding or the
/// error of quadrature. Throws InputError if it is too much. Every rank calls it.
void balance(const Model& model, const Integrator& integrator, const AssembledTerms& terms,
             const Scenario& scenario, Loads& loads, std::vector<std::string>& warnings);

/// The constraints, with one more coefficient held at zero.
Constraints pinned(const Space& space, Constraints constraints);

}  // namespace splinefem::detail
