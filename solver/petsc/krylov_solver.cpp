#include <splinefem/solver/petsc/krylov_solver.hpp>

#include <cmath>

#include <fmt/format.h>

#include <splinefem/solver/petsc/factorisations.hpp>
#include <splinefem/solver/petsc/multigrid.hpp>
#include <splinefem/solver/petsc/options.hpp>
#include <splinefem/solver/petsc/ranks.hpp>
#include <splinefem/solver/process/stopwatch.hpp>

namespace splinefem::detail {
namespace {

using Kind = Method::Kind;

/// Relative errors: one that ends the corrections, and one that may be left after the last.
constexpr double settled_error = 1e-7, trusted_error = 1e-5;
constexpr int most_corrections = 6, most_conjugate_corrections = 30;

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

}  // namespace

KrylovSolver::KrylovSolver(const ReducedSystem& reduced, const Method& method,
                           SolverStatistics& statistics)
    : reduced_(reduced),
      method_(method),
      statistics_(statistics),
      is_tuned_(user_tunes_solver()),
      has_our_preconditioner_(!user_chooses_preconditioner() ||
                              (user_chooses_multigrid() && method.kind == Kind::multigrid)) {
  const System& system = reduced.system();
  const Stopwatch watch;
  method.progress("assembling");
  const bool is_shell = method.kind == Kind::matrix_free;
  matrix_ =
      is_shell ? reduced.matrix_free(system.stiffness, 1) : reduced.assembled(system.stiffness, 1);
  statistics.assemble_seconds += watch.seconds();

  if (system.needs_stability && (is_tuned_ || method.kind != Kind::cholesky)) {
    method.progress("checking the stability");
    const OwnedMat assembled = is_shell ? reduced.assembled(system.stiffness, 1) : OwnedMat();
    require_positive(is_shell ? assembled : matrix_, method.fill);
  }
  if (method.kind != Kind::indefinite) check(MatSetOption(matrix_, MAT_SPD, PETSC_TRUE));

  method.progress(method.is_direct() ? "factorising" : "preparing the preconditioner");
  check(KSPCreate(PETSC_COMM_WORLD, ksp_.out()));
  check(KSPSetOperators(ksp_, matrix_, matrix_));
  check(KSPSetType(ksp_, method.is_direct() && has_our_preconditioner_ ? KSPPREONLY
                         : method.kind == Kind::indefinite             ? KSPGMRES
                                                                       : KSPCG));
  check(KSPSetTolerances(ksp_, method.tolerance, 0, PETSC_MAX_REAL, method.max_iterations));
  if (has_our_preconditioner_) choose_preconditioner();
  check(KSPSetFromOptions(ksp_));
  // This norm tracks the energy of the error, whatever the units and the mesh.
  PetscBool has_norm = PETSC_FALSE;
  check(PetscOptionsHasName(nullptr, nullptr, "-ksp_norm_type", &has_norm));
  if (has_type(ksp_, KSPCG) && !has_norm) check(KSPSetNormType(ksp_, KSP_NORM_NATURAL));
  try {
    set_up(ksp_);
  } catch (const NotPositive&) {
    if (!is_tuned_) throw;
    throw Stalled(describe(ksp_, matrix_) + " did not converge: its set-up broke down");
  }
  statistics.description = describe(ksp_, matrix_);
  statistics.is_direct = has_type(ksp_, KSPPREONLY);
  if (statistics.is_direct) return;

  const auto monitor = [](KSP, int iteration, double norm, void* context) {
    return callback([&] {
      KrylovSolver& solver = *static_cast<KrylovSolver*>(context);
      if (iteration == 0) solver.first_norm_ = norm;
      solver.last_residual_ = norm > 0 ? norm / solver.first_norm_ : 0;
      if (!solver.reports_iterations_) return;
      solver.method_.progress(
          fmt::format("iteration {}, residual {:.1e}", iteration, solver.last_residual_));
    });
  };
  check(KSPMonitorSet(ksp_, monitor, this, nullptr));
}

void KrylovSolver::choose_preconditioner() {
  PC pc = preconditioner_of(ksp_);
  switch (method_.kind) {
    case Kind::cholesky:
      return use_cholesky(pc, method_.fill);
    case Kind::indefinite:
      check(PCSetType(pc, PCLU));
      return check(PCFactorSetMatSolverType(pc, MATSOLVERMUMPS));
    case Kind::matrix_free: {
      Preconditioner inverse = method_.preconditioner(reduced_.layout().owned(), reduced_.bound());
      return use_callback(pc, inverse.name.c_str(),
                          [apply = std::move(inverse.apply)](Vec x, Vec y) {
                            apply(Entries<const double>(x).data(), Entries<double>(y).data());
                          });
    }
    case Kind::multigrid:
      return use_multigrid(pc, reduced_, matrix_, method_.levels);
    case Kind::schwarz:
      return use_cholesky(use_schwarz(pc, {}, 2).front(), method_.fill / rank_count());
  }
}

int KrylovSolver::apply(Vec b, Vec x) {
  const PetscErrorCode code = KSPSolve(ksp_, b, x);
  if (code != PETSC_ERR_NOT_CONVERGED) check(code);
  KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
  int iterations = 0;
  check(KSPGetConvergedReason(ksp_, &reason));
  check(KSPGetIterationNumber(ksp_, &iterations));
  if (reason > 0) return statistics_.is_direct ? 0 : iterations;
  throw Stalled(fmt::format("{} did not converge: {} after {} iterations, at a residual of {:.1e}",
                            statistics_.description, KSPConvergedReasons[reason], iterations,
                            last_residual_));
}

std::vector<OwnedVec> KrylovSolver::apply_to_all(std::span<const OwnedVec> loads) {
  const auto rows = static_cast<int>(reduced_.layout().owned().size());
  const auto count = static_cast<int>(loads.size());
  // One entry more, lest a rank without rows pass no array.
  std::vector<double> in(loads.size() * rows + 1), out(in.size());
  for (std::size_t k = 0; k < loads.size(); ++k)
    std::copy_n(Entries<const double>(loads[k]).data(), rows, &in[k * rows]);
  OwnedMat b, x;
  for (auto [matrix, entries] : {std::pair{&b, in.data()}, {&x, out.data()}})
    check(MatCreateDense(PETSC_COMM_WORLD, rows, PETSC_DECIDE, reduced_.layout().size(), count,
                         entries, matrix->out()));
  check(PCMatApply(preconditioner_of(ksp_), b, x));
  std::vector<OwnedVec> solutions;
  for (std::size_t k = 0; k < loads.size(); ++k) {
    solutions.push_back(vector_like(loads[k]));
    std::copy_n(&out[k * rows], rows, Entries<double>(solutions.back()).data());
  }
  return solutions;
}

bool KrylovSolver::needs_quadrature() const {
  const System& system = reduced_.system();
  return system.prefers_quadrature || system.constraints.has_delicate_cells;
}

void KrylovSolver::take_residual(Vec b, Vec x, Vec residual) const {
  check(MatMult(matrix_, x, residual));
  check(VecAYPX(residual, -1, b));
}

bool KrylovSolver::has_settled(Vec b, Vec x, const Residual& by_quadrature) {
  const OwnedVec residual = vector_like(b), work = vector_like(b);
  needs_quadrature() ? by_quadrature(x, residual) : take_residual(b, x, residual);
  statistics_.iterations = 0;
  statistics_.residual = std::sqrt(preconditioned_energy(residual, work));
  return statistics_.residual < settled_error;
}

double KrylovSolver::preconditioned_energy(Vec residual, Vec work) {
  check(PCApply(preconditioner_of(ksp_), residual, work));
  return std::abs(dot(residual, work));
}

// In a slender body rounding spoils the factors in a few soft modes only, which conjugate gradients
// on the product by quadrature soon find.
void KrylovSolver::correct_conjugately(Vec b, Vec x, const Residual& by_quadrature) {
  const OwnedVec residual = vector_like(b), step = vector_like(b), direction = vector_like(b),
                 image = vector_like(b);
  check(VecSet(x, 0));
  check(VecSet(direction, 0));
  double earlier = 1;
  for (int count = 0; count < most_conjugate_corrections; ++count) {
    by_quadrature(x, residual);
    apply(residual, step);
    const double energy = dot(residual, step);
    statistics_.residual = count == 0 ? 1 : std::sqrt(std::abs(energy / dot(b, x)));
    if (!(statistics_.residual > settled_error / 10)) return;
    check(VecAYPX(direction, energy / earlier, step));
    earlier = energy;
    check(VecWAXPY(step, 1, direction, x));
    by_quadrature(step, image);
    check(VecAYPX(image, -1, residual));
    check(VecAXPY(x, energy / dot(direction, image), direction));
  }
}

// A fine plate's matrix loses digits as it is summed. The product by quadrature does not, so
// correcting against it wins them back. The size of a correction shows the error that was left.
bool KrylovSolver::solve(Vec b, Vec x, const Residual& by_quadrature) {
  const double length = length_of(b);
  statistics_.iterations = 0;
  statistics_.residual = 0;
  if (length == 0) {
    check(VecSet(x, 0));
    return false;
  }
  reports_iterations_ = static_cast<bool>(by_quadrature);
  statistics_.iterations = apply(b, x);
  reports_iterations_ = false;
  statistics_.residual = last_residual_;

  const double energy = std::abs(dot(b, x));
  const double allowed =
      std::max(settled_error, statistics_.is_direct ? 0 : 10 * method_.tolerance);
  // Our own iteration has measured the error in energy, so only its drift is in question.
  const double plainly_small = is_tuned_ ? allowed / 10 : std::max(allowed, trusted_error);
  const OwnedVec residual = vector_like(b);
  OwnedVec correction;
  bool is_by_quadrature = by_quadrature && needs_quadrature();
  for (int step = 0; step < most_corrections; ++step) {
    is_by_quadrature ? by_quadrature(x, residual) : take_residual(b, x, residual);
    const double left = length_of(residual);
    if (left == 0 || (!statistics_.is_direct && left < plainly_small * length))
      return is_by_quadrature;
    if (correction == nullptr) correction = vector_like(b);
    if (!statistics_.is_direct && !is_tuned_ &&
        preconditioned_energy(residual, correction) < allowed * allowed * energy) {
      return is_by_quadrature;
    }

    // At the length of the load, no absolute tolerance lets the residual pass unsolved.
    check(VecScale(residual, length / left));
    statistics_.iterations += apply(residual, correction);
    check(VecAXPY(x, left / length, correction));
    statistics_.residual = left / length *
                           (method_.kind == Kind::indefinite
                                ? length_of(correction) / length_of(x)
                                : std::sqrt(std::abs(dot(residual, correction)) / energy));
    if (!(length_of(correction) > 0 && std::isfinite(statistics_.residual)))
      statistics_.residual = 1;
    if (statistics_.residual < allowed) return false;
    if (by_quadrature && statistics_.residual > trusted_error) is_by_quadrature = true;
  }
  if (statistics_.residual >= trusted_error && is_by_quadrature && method_.kind == Kind::cholesky &&
      !is_tuned_)
    correct_conjugately(b, x, by_quadrature);
  if (statistics_.residual < trusted_error) return false;
  throw Stalled(
      fmt::format("{} did not converge: the true residual shows a relative error of {:.1e}, so {}",
                  statistics_.description, statistics_.residual,
                  is_tuned_ ? "the PETSc options may have made the solver inexact"
                            : "the problem is nearly singular, or the mesh too fine for rounding"));
}

}  // namespace splinefem::detail
