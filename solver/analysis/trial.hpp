#pragma once

#include <memory>
#include <vector>

#include <splinefem/solver/analysis/solve.hpp>
#include <splinefem/solver/meshing/meshing.hpp>
#include <splinefem/solver/model/discrete_model.hpp>
#include <splinefem/solver/model/restraint.hpp>

namespace splinefem::detail {

/// A model, solved on one basis. Every rank makes the same calls.
struct Trial {
  /// One that is only compared with another has no values at points and no norms.
  enum class Purpose { report, comparison };

  /// Builds the space.
  explicit Trial(const Rung& rung);
  void solve(Purpose purpose, const Progress& progress);

  std::shared_ptr<const Model> model;
  std::unique_ptr<const DiscreteModel> discrete;
  Restraint restraint;
  Results results;
  /// This rank's part of a static solution, or of each shape.
  std::vector<Coefficients> solutions;
  double load_magnitude = 0;  ///< with nothing to cancel
  double rounding = 0;        ///< the relative error of eigenvalues that is not the basis's
};

}  // namespace splinefem::detail
