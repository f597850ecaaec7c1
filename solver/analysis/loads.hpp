#pragma once

#include <splinefem/solver/analysis/setup.hpp>

namespace splinefem::detail {

/// This rank's part of the load vector: distributed, edge and point loads.
/// `extra_points` refines the quadrature. Does not communicate.
Coefficients load_vector(const Setup& setup, int extra_points = 0);

/// The sum of field 0 over all ranks' parts; of a load vector, the total force.
double total(const Coefficients& part);

/// Without a level, a solution exists only if the sources balance. Throws InputError if they do
/// not, and takes away what quadrature has left over. Every rank calls it.
void balance(const Setup& setup, Coefficients& load);

}  // namespace splinefem::detail
