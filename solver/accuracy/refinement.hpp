#pragma once

#include <vector>

#include <splinefem/solver/analysis/trial.hpp>

namespace splinefem::detail {

struct Outcome {
  Trial trial;
  std::vector<double> cell_errors{};  ///< of this rank's cells; none without an estimate
};

/// Solves on the problem's own mesh, and estimates the errors unless told not to. Every rank calls
/// these.
Outcome solve_on_fixed_mesh(const Problem& problem, const Progress& progress);

/// Refines until the accuracy is reached, or warns that it is not.
Outcome solve_to_accuracy(const Problem& problem, double accuracy, const Progress& progress);

}  // namespace splinefem::detail
