#include <splinefem/solver/petsc/linear_solver.hpp>

#include <cmath>
#include <random>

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

// One sum of all solutions, each of unit energy and a random weight, has the errors of them all.
std::vector<Response> LinearSolver::solve_at_once(std::span<const Job> jobs) {
  constexpr std::size_t block_size = 32;
  const ReducedSystem& reduced = state_->reduced;
  KrylovSolver& krylov = state_->krylov;
  if (state_->method.kind != Method::Kind::cholesky || krylov.is_tuned()) return {};
  const auto held_in = [&](const Job& job) {
    return job.held != nullptr ? job.held : &reduced.system().constraints;
  };
  const OwnedVec mixed_load = reduced.layout().vector(), mixed = vector_like(mixed_load);
  check(VecSet(mixed_load, 0));
  check(VecSet(mixed, 0));
  std::minstd_rand random;
  std::vector<Response> responses;
  for (std::size_t first = 0; first < jobs.size(); first += block_size) {
    std::vector<OwnedVec> loads;
    for (const Job& job : jobs.subspan(first, std::min(block_size, jobs.size() - first)))
      loads.push_back(reduced.right_hand_side(*job.load, *held_in(job)));
    const std::vector<OwnedVec> solutions = krylov.apply_to_all(loads);
    for (std::size_t k = 0; k < loads.size(); ++k) {
      responses.push_back({reduced.expanded(solutions[k], held_in(jobs[first + k]))});
      const double energy = std::abs(dot(loads[k], solutions[k]));
      if (energy == 0) continue;
      const double weight = (1 + static_cast<double>(random() % 1000) / 1000) / std::sqrt(energy);
      check(VecAXPY(mixed_load, weight, loads[k]));
      check(VecAXPY(mixed, weight, solutions[k]));
    }
  }
  const Coefficients no_load = reduced.layout().part();
  const bool is_sound = krylov.has_settled(mixed_load, mixed, [&](Vec guess, Vec residual) {
    reduced.reduce(reduced.remainder(no_load, reduced.expanded(guess)), residual);
    check(VecAXPY(residual, 1, mixed_load));
  });
  return is_sound ? std::move(responses) : std::vector<Response>();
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
