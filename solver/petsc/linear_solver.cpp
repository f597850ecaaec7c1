#include <splinefem/solver/petsc/linear_solver.hpp>

#include <splinefem/solver/petsc/eigen_solver.hpp>
#include <splinefem/solver/petsc/krylov_solver.hpp>

namespace splinefem::detail {

struct LinearSolver::State {
  State(const System& system, Method given)
      : method(std::move(given)), reduced(system), krylov(reduced, method, statistics) {}

  Method method;
  SolverStatistics statistics;
  ReducedSystem reduced;
  KrylovSolver krylov;
};

LinearSolver::LinearSolver(const System& system, Method method)
    : state_(std::make_unique<State>(system, std::move(method))) {}

LinearSolver::~LinearSolver() = default;

const SolverStatistics& LinearSolver::statistics() const { return state_->statistics; }

Response LinearSolver::solve(const Coefficients& load, const Constraints* held) {
  const ReducedSystem& reduced = state_->reduced;
  if (held == nullptr) held = &reduced.system().constraints;
  const OwnedVec b = reduced.right_hand_side(load, *held), x = vector_like(b);
  Response judged{{{}, load.components}};
  const bool is_final = state_->krylov.solve(b, x, [&](Vec guess, Vec residual) {
    judged.solution = reduced.expanded(guess, held);
    judged.residual = reduced.remainder(load, judged.solution);
    reduced.reduce(*judged.residual, residual);
  });
  if (is_final) return judged;
  return {reduced.expanded(x, held)};
}

Coefficients LinearSolver::apply_inverse(const Coefficients& load) {
  const ReducedSystem& reduced = state_->reduced;
  const OwnedVec b = reduced.layout().vector(), x = vector_like(b);
  reduced.reduce(load, b);
  state_->krylov.apply(b, x);
  return reduced.expanded(x);
}

std::vector<EigenPair> LinearSolver::largest_eigenpairs(const DiscreteForm& form, int count) {
  return solve_eigen(state_->reduced, state_->krylov, state_->method, form, count,
                     state_->statistics);
}

}  // namespace splinefem::detail
