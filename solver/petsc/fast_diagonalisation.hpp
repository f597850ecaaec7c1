#pragma once

#include <splinefem/solver/petsc/reduced_system.hpp>

namespace splinefem::detail {

/// Makes `pc` the inverse of a SeparableModel. Eigenvectors decouple all directions but the last,
/// which leaves one banded system for each of their products: half the dense work in 2D.
void use_fast_diagonalisation(PC pc, const ReducedSystem& reduced, const SeparableModel& model);

}  // namespace splinefem::detail
