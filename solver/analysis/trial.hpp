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
  /// An iteration starts from the `guide`, a solution of the same problem on another basis.
  void solve(Purpose purpose, const Progress& progress, const Trial* guide = nullptr);

  /// Those of one of the model's scenarios.
  const Results& results_in(std::size_t scenario) const;
  Results& results_in(std::size_t scenario);

  std::shared_ptr<const Model> model;
  std::unique_ptr<const DiscreteModel> discrete;
  Restraint restraint;
  Results results;
  /// This rank's part of the solution in each scenario, or of each shape.
  std::vector<Coefficients> solutions;
  /// Of each scenario, with nothing to cancel.
  struct Magnitudes {
    double load = 0;
    double displacement = 0;  ///< that a prestress would give a free body
  };
  std::vector<Magnitudes> magnitudes;
  double rounding = 0;  ///< the relative error of eigenvalues that is not the basis's
};

}  // namespace splinefem::detail
