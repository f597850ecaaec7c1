#pragma once

#include <functional>
#include <span>
#include <vector>

#include <splinefem/solver/petsc/reduced_system.hpp>

namespace splinefem::detail {

/// The reduced stiffness matrix, and PETSc's solver set up for it.
class KrylovSolver {
 public:
  /// Sets its second argument to the right-hand side less the matrix times its first.
  using Residual = std::function<void(Vec x, Vec residual)>;

  /// Throws NotPositive if a Cholesky factorisation breaks down.
  KrylovSolver(const ReducedSystem& reduced, const Method& method, SolverStatistics& statistics);

  Mat matrix() const { return matrix_; }
  /// Whether the user's options may have made it other than we chose.
  bool is_tuned() const { return is_tuned_; }

  /// One run of the solver, and its iterations. Throws Stalled if it knows that it has failed.
  int apply(Vec b, Vec x);

  /// One pass over the factors for all.
  std::vector<OwnedVec> apply_to_all(std::span<const OwnedVec> loads);
  /// Whether the error of a direct solution has a negligible energy, against an energy of one.
  bool has_settled(Vec b, Vec x, const Residual& by_quadrature);

  /// Judges x by its true residual, and corrects it if need be. Throws Stalled rather than return
  /// a solution that has not converged. True if the last residual that it took was that of x.
  bool solve(Vec b, Vec x, const Residual& by_quadrature = {});

 private:
  bool needs_quadrature() const;
  void take_residual(Vec b, Vec x, Vec residual) const;
  void choose_preconditioner();
  void correct_conjugately(Vec b, Vec x, const Residual& by_quadrature);
  double preconditioned_energy(Vec residual, Vec work);

  const ReducedSystem& reduced_;
  const Method& method_;
  SolverStatistics& statistics_;
  bool is_tuned_;
  bool has_our_preconditioner_;
  OwnedMat matrix_;
  OwnedKsp ksp_;
  bool reports_iterations_ = false;
  double first_norm_ = 0;
  double last_residual_ = 0;
};

}  // namespace splinefem::detail
