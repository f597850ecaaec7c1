#pragma once

#include <splinefem/solver/model/discrete_model.hpp>
#include <splinefem/solver/petsc/linear_solver.hpp>

// Compression and negative springs take stiffness away, and may leave none. Every rank calls these.
namespace splinefem::detail {

/// Whether the membrane forces compress the plate anywhere, in any direction, or a beam is
/// compressed.
bool compresses(const Model& model, const Integrator& integrator);

/// Whether a reaction or a Robin coefficient is negative anywhere.
bool has_negative_springs(const Model& model, const Integrator& integrator);

/// The error for a model whose softening has made it singular or, where that matters, unstable.
InputError instability(const Model& model);

/// Throws that error if the mesh cannot tell the stiffness from a singular one, and returns a
/// warning if it is near enough for the error of the mesh to be greatly magnified.
std::optional<std::string> check_resonance(const Model& model, const DiscreteModel& discrete,
                                           LinearSolver& solver);

}  // namespace splinefem::detail
