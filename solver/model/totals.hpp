#pragma once

#include <span>
#include <vector>

#include <splinefem/assembly/forms/integrator.hpp>
#include <splinefem/assembly/spaces/discretisation.hpp>

// Sums over the cells of all ranks. Every rank calls them.
namespace splinefem::detail {

std::vector<double> integrals_of(const Integrator& integrator, std::span<const Field> fields);
double integral_of(const Integrator& integrator, const Field& field);

/// The sum of component 0; of a load vector, the total force.
double total(const Coefficients& part);

/// a(x, x).
double energy_of(const Integrator& integrator, const DiscreteForm& form, const Coefficients& x);

/// A solution of which every rank has all the coefficients.
struct WholeSolution {
  const Discretisation* basis = nullptr;
  Coefficients coefficients{{}, 1};
};

/// From each rank's part.
WholeSolution whole_solution(const Discretisation& basis, const Coefficients& part);

}  // namespace splinefem::detail
