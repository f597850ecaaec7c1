#pragma once

#include <splinefem/solver/petsc/reduced_system.hpp>

namespace splinefem::detail {

/// The reduced stiffness matrix, and a Krylov solver that is set up for it.
class LinearSolver {
 public:
  /// Throws NotPositive if a Cholesky factorisation breaks down.
  LinearSolver(const ReducedSystem& reduced, const Method& method, Effort& effort);

  Mat matrix() const { return matrix_; }
  KSP ksp() const { return ksp_; }
  /// Throws Stalled rather than return a solution that has not converged.
  void solve(Vec b, Vec x);

 private:
  void choose_preconditioner();
  void require_factored() const;
  void iterate(Vec b, Vec x);
  void refine(Vec b, Vec x);

  const ReducedSystem& reduced_;
  const Method& method_;
  Effort& effort_;
  OwnedMat matrix_;
  OwnedKsp ksp_;
  double first_norm_ = 0;
};

}  // namespace splinefem::detail
