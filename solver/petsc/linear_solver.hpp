#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include <splinefem/solver/petsc/system.hpp>

namespace splinefem::detail {

/// This rank's part of a solution.
struct Response {
  Coefficients solution;
  /// Its part of the load less the stiffness times the solution, if the solver came by that.
  std::optional<Coefficients> residual{};
};

struct EigenPair {
  double value = 0;
  Coefficients vector;  ///< of unit energy
};

/// A System that is assembled and factorised, or preconditioned, once, and then solved for any
/// number of loads. A load is the sum of the ranks' parts. Every rank makes the same calls, and
/// each throws Stalled where another method might succeed.
class LinearSolver {
 public:
  /// The system must outlive it.
  LinearSolver(const System& system, Method method);
  ~LinearSolver();

  /// With the values that the constraints prescribe: the system's, or others that bind the same
  /// dofs.
  Response solve(const Coefficients& load, const Constraints* held = nullptr);
  struct Job {
    const Coefficients* load = nullptr;
    const Constraints* held = nullptr;
  };
  /// Much quicker than solve() for each, but gives none unless the plain factors are accurate
  /// enough.
  std::vector<Response> solve_at_once(std::span<const Job> jobs);
  /// With all held values zero, and without a look at the residual.
  Coefficients apply_inverse(const Coefficients& load);

  /// The `count` largest eigenvalues of a form against the stiffness, descending, with multiples.
  /// Those that are not positive beyond rounding are left out.
  std::vector<EigenPair> largest_eigenpairs(const DiscreteForm& form, int count);

  /// Of the set-up and the last call.
  const SolverStatistics& statistics() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace splinefem::detail
