#include <splinefem/solver/petsc/linear_solver.hpp>

#include <fmt/format.h>

#include <cmath>

#include <splinefem/solver/petsc/factorisations.hpp>
#include <splinefem/solver/petsc/multigrid.hpp>
#include <splinefem/solver/petsc/ranks.hpp>
#include <splinefem/solver/petsc/separable_preconditioner.hpp>
#include <splinefem/solver/petsc/stopwatch.hpp>

namespace splinefem::detail {
namespace {

using Kind = Method::Kind;

bool has_type(void* object, const char* type) {
  PetscBool same = PETSC_FALSE;
  check(PetscObjectTypeCompare(static_cast<PetscObject>(object), type, &same));
  return same == PETSC_TRUE;
}

std::string describe(KSP ksp, Mat matrix) {
  PC pc = preconditioner_of(ksp);
  KSPType iteration = nullptr;
  const char* inverse = nullptr;
  check(KSPGetType(ksp, &iteration));
  check(has_type(pc, PCSHELL) ? PCShellGetName(pc, &inverse) : PCGetType(pc, &inverse));
  std::string text = has_type(pc, PCMG)    ? "multigrid"
                     : has_type(pc, PCASM) ? "additive Schwarz"
                                           : inverse;
  if (has_type(pc, PCCHOLESKY) || has_type(pc, PCLU)) {
    MatSolverType package = nullptr;
    check(PCFactorGetMatSolverType(pc, &package));
    text += fmt::format(" by {}", package);
  }
  if (has_type(ksp, KSPPREONLY)) return text;
  return fmt::format("{} {} with {}", has_type(matrix, MATSHELL) ? "matrix-free" : "assembled",
                     iteration, text);
}

/// Only the supernodal factorisation stops at a negative pivot, and CHOLMOD would print it.
void make_cholmod_strict() {
  for (const auto& [name, value] :
       {std::pair{"-mat_cholmod_factor", "supernodal"}, {"-mat_cholmod_print", "0"}}) {
    PetscBool is_given = PETSC_FALSE;
    check(PetscOptionsHasName(nullptr, nullptr, name, &is_given));
    if (!is_given) check(PetscOptionsSetValue(nullptr, name, value));
  }
}

}  // namespace

bool user_chooses_preconditioner() {
  PetscBool is_given = PETSC_FALSE;
  if (PetscInitializeCalled) check(PetscOptionsHasName(nullptr, nullptr, "-pc_type", &is_given));
  return is_given == PETSC_TRUE;
}

LinearSolver::LinearSolver(const ReducedSystem& reduced, const Method& method, Effort& effort)
    : reduced_(reduced), method_(method), effort_(effort) {
  const System& system = reduced.system();
  const Stopwatch watch;
  method.progress("assembling");
  matrix_ = method.kind == Kind::matrix_free
                ? reduced.matrix_free(system.stiffness, system.imposition.blocks, 1)
                : reduced.assembled(system.stiffness, system.imposition.blocks, 1);
  if (method.kind != Kind::indefinite) check(MatSetOption(matrix_, MAT_SPD, PETSC_TRUE));
  effort.assemble_seconds += watch.seconds();

  method.progress(method.is_direct() ? "factorising" : "preparing the preconditioner");
  check(KSPCreate(PETSC_COMM_WORLD, ksp_.out()));
  check(KSPSetOperators(ksp_, matrix_, matrix_));
  const bool is_users = user_chooses_preconditioner();
  check(KSPSetType(ksp_, method.is_direct() && !is_users ? KSPPREONLY : KSPCG));
  check(KSPSetTolerances(ksp_, method.tolerance, 0, PETSC_MAX_REAL, method.max_iterations));
  if (!is_users) choose_preconditioner();
  check(KSPSetFromOptions(ksp_));
  // This norm tracks the energy of the error, whatever the units and the mesh.
  KSPNormType norm = KSP_NORM_DEFAULT;
  PetscBool has_norm = PETSC_FALSE;
  check(PetscOptionsGetEnum(nullptr, nullptr, "-ksp_norm_type", KSPNormTypes,
                            reinterpret_cast<PetscEnum*>(&norm), &has_norm));
  if (has_type(ksp_, KSPCG) && !has_norm) check(KSPSetNormType(ksp_, KSP_NORM_NATURAL));
  if (method.kind == Kind::cholesky && rank_count() == 1) make_cholmod_strict();
  const PetscErrorCode code = KSPSetUp(ksp_);
  if (code == PETSC_ERR_MAT_CH_ZRPVT) throw NotPositive();
  check(code);
  require_factored();
  effort.description = describe(ksp_, matrix_);
  effort.is_direct = has_type(ksp_, KSPPREONLY);
}

void LinearSolver::choose_preconditioner() {
  PC pc = preconditioner_of(ksp_);
  switch (method_.kind) {
    case Kind::cholesky:
      return use_cholesky(pc);
    case Kind::indefinite:
      check(PCSetType(pc, PCLU));
      return check(PCFactorSetMatSolverType(pc, MATSOLVERMUMPS));
    case Kind::matrix_free:
      return use_separable_model(pc, reduced_, *method_.model);
    case Kind::multigrid:
      return use_multigrid(pc, reduced_, matrix_, method_.levels);
    case Kind::schwarz:
      return use_cholesky(use_schwarz(pc, {}, 2).front());
  }
}

void LinearSolver::require_factored() const {
  PC pc = preconditioner_of(ksp_);
  PCFailedReason reason = PC_NOERROR;
  check(PCGetFailedReasonRank(pc, &reason));
  if (max_over_ranks(reason == PC_FACTOR_OUTMEMORY) > 0)
    throw RunError("the factorisation ran out of memory");
  if (max_over_ranks(reason != PC_NOERROR) > 0) throw NotPositive();
#ifdef PETSC_HAVE_MUMPS
  // MUMPS goes on past negative pivots, and counts them.
  MatSolverType package = nullptr;
  check(PCFactorGetMatSolverType(pc, &package));
  if (has_type(pc, PCCHOLESKY) && std::string_view(package) == MATSOLVERMUMPS) {
    Mat factor = nullptr;
    int negative_pivots = 0;
    check(PCFactorGetMatrix(pc, &factor));
    check(MatMumpsGetInfog(factor, 12, &negative_pivots));
    if (negative_pivots > 0) throw NotPositive();
  }
#endif
}

void LinearSolver::solve(Vec b, Vec x) { effort_.is_direct ? refine(b, x) : iterate(b, x); }

void LinearSolver::iterate(Vec b, Vec x) {
  const auto monitor = [](KSP, int iteration, double norm, void* context) {
    return callback([&] {
      LinearSolver& solver = *static_cast<LinearSolver*>(context);
      if (iteration == 0) solver.first_norm_ = norm;
      solver.effort_.residual = norm > 0 ? norm / solver.first_norm_ : 0;
      solver.method_.progress(
          fmt::format("iteration {}, residual {:.1e}", iteration, solver.effort_.residual));
    });
  };
  check(KSPMonitorSet(ksp_, monitor, this, nullptr));
  check(KSPSolve(ksp_, b, x));
  KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
  check(KSPGetConvergedReason(ksp_, &reason));
  check(KSPGetIterationNumber(ksp_, &effort_.iterations));
  // Stopping at the iteration limit counts as converged when no norm is computed.
  if (reason > 0 && reason != KSP_CONVERGED_ITS) return;
  throw Stalled(fmt::format("{} did not converge: {} after {} iterations, at a residual of {:.1e}",
                            effort_.description, KSPConvergedReasons[reason], effort_.iterations,
                            effort_.residual));
}

// A fine plate's matrix loses digits as it is summed. The product by quadrature does not, so
// correcting against it wins them back, and shows how far the factors can be trusted.
void LinearSolver::refine(Vec b, Vec x) {
  const System& system = reduced_.system();
  OwnedMat by_quadrature;

  const OwnedVec residual = vector_like(b), correction = vector_like(b);
  check(KSPSolve(ksp_, b, x));
  const double energy = std::abs(dot(b, x));
  effort_.iterations = 0;
  effort_.residual = 0;
  if (energy == 0) return;

  constexpr int most_corrections = 6;
  constexpr double settled = 1e-7, trusted = 1e-5;
  for (int step = 0; step < most_corrections; ++step) {
    if (by_quadrature == nullptr && (system.has_fast_kernels || effort_.residual > trusted))
      by_quadrature = reduced_.matrix_free(system.stiffness, system.imposition.blocks, 1);
    check(MatMult(by_quadrature != nullptr ? by_quadrature : matrix_, x, residual));
    check(VecAYPX(residual, -1, b));
    check(KSPSolve(ksp_, residual, correction));
    check(VecAXPY(x, 1, correction));
    effort_.residual = std::sqrt(std::abs(dot(residual, correction)) / energy);
    if (effort_.residual < settled) return;
  }
  if (effort_.residual < trusted) return;
  throw Stalled(
      fmt::format("{} did not converge: rounding leaves a relative error of {:.1e}, so the problem "
                  "is nearly singular or the mesh too fine",
                  effort_.description, effort_.residual));
}

Coefficients solve_linear(const System& system, const Method& method, const Coefficients& load,
                          Effort& effort) {
  const ReducedSystem reduced(system);
  const OwnedVec b = reduced.right_hand_side(load), x = vector_like(b);
  LinearSolver(reduced, method, effort).solve(b, x);
  return reduced.expanded(x, true);
}

}  // namespace splinefem::detail
