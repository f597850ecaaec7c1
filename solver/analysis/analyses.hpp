#pragma once

#include <splinefem/solver/analysis/trial.hpp>

// Each analysis fills in a trial's results and solutions. Every rank calls it.
namespace splinefem::detail {

void solve_statics(Trial& trial, Trial::Purpose purpose, const Progress& progress,
                   const Trial* guide);

/// The shapes are mass-normalised.
void solve_modes(Trial& trial, const Progress& progress);

/// Shapes to report have a largest deflection of 1.
void solve_buckling(Trial& trial, Trial::Purpose purpose, const Progress& progress);

}  // namespace splinefem::detail
