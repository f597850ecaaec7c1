#include <splinefem/solver/strategy/strategy.hpp>

#include <algorithm>

#include <fmt/format.h>

#include <splinefem/solver/petsc/options.hpp>
#include <splinefem/solver/petsc/ranks.hpp>
#include <splinefem/solver/process/memory.hpp>
#include <splinefem/solver/process/stopwatch.hpp>
#include <splinefem/solver/separable/separable_preconditioner.hpp>
#include <splinefem/solver/strategy/coarse_levels.hpp>

namespace splinefem::detail {
namespace {

using Kind = Method::Kind;
using Wish = SolverOptions::Method;

/// A direct solve that is this quick is taken, as it is exact to rounding.
constexpr double unnoticed_seconds = 0.1;
/// Past this misfit the separable model is singular somewhere, and iterations grow with the mesh.
constexpr double largest_misfit = 1e3;
/// An iteration that has another method to fall back on gives up after so many steps.
constexpr int patience = 200;
/// An eigenvalue is no better than the solves within its search.
constexpr double loosest_inner_tolerance = 1e-8;

/// Of the factorisation on the last mesh of a refinement, which is a third of the whole.
constexpr double affordable_seconds = 15;

double memory_of_all() { return -max_over_ranks(-memory_at_hand()) * machine_count(); }

Workload workload_of(const Model& model, const Discretisation& basis) {
  return {.functions = static_cast<double>(basis.space().size()),
          .components = model.physics.component_count(),
          .dimension = basis.space().dimension(),
          .order = model.physics.order(),
          .coupling_degree = basis.traits().coupling_degree,
          .eigenpairs = model.problem.analysis == Analysis::statics ? 0 : model.problem.count};
}

}  // namespace

double affordable_dofs(const Model& model, const Discretisation& basis) {
  const double memory = memory_of_all() / 2;
  Workload work = workload_of(model, basis);
  for (work.functions = 1e6; work.functions > 1e3; work.functions *= 0.9) {
    const Cost cost = Costs(work).factorisation(Kind::cholesky);
    if (cost.seconds <= affordable_seconds && cost.bytes <= memory) break;
  }
  return std::round(work.functions * work.components / 1e3) * 1e3;
}

std::string name_of(Kind kind) {
  switch (kind) {
    case Kind::cholesky:
      return "a Cholesky factorisation";
    case Kind::indefinite:
      return "a factorisation with pivoting";
    case Kind::matrix_free:
      return "matrix-free iteration";
    case Kind::multigrid:
      return "iteration with multigrid";
    case Kind::schwarz:
      return "iteration with additive Schwarz";
  }
  return {};
}

Strategy::Strategy(const Model& model, const DiscreteModel& discrete, const DiscreteForm& stiffness)
    : model_(model),
      discrete_(discrete),
      stiffness_(stiffness),
      is_static_(model.problem.analysis == Analysis::statics),
      is_compressed_(model.problem.analysis != Analysis::buckling &&
                     compresses(model, discrete.integrator)),
      has_negative_springs_(has_negative_springs(model, discrete.integrator)) {
  on_every_rank([&] { list_options(); });
  rank_options();
}

void Strategy::list_options() {
  const SolverOptions& wish = model_.problem.solver;
  const Discretisation& basis = *discrete_.discretisation;
  const Costs costs(workload_of(model_, basis));
  const Cost direct = costs.factorisation(Kind::cholesky);
  const bool has_multigrid = basis.multilevel() != nullptr;
  if (has_multigrid && user_chooses_multigrid()) return options_.push_back(costs.multigrid());
  if (wish.method != Wish::iterative) options_.push_back(direct);
  // Only a factorisation shows whether a compressed plate is still stable.
  if (wish.method == Wish::direct || is_compressed_) return;
  // No preconditioner knows of the stiff springs of a contact.
  if (wish.method == Wish::automatic && (direct.seconds < unnoticed_seconds || model_.lifts()))
    return;

  if (has_multigrid) {
    options_.push_back(costs.multigrid());
  } else if (wish.method == Wish::iterative) {
    options_.push_back(costs.factorisation(Kind::schwarz));
  }
  if (wish.assembly == SolverOptions::Assembly::gauss || user_chooses_preconditioner() ||
      users_multigrid_levels()) {
    return;
  }
  separable_ = basis.separable_model(model_.physics, stiffness_.integrand, model_.edges);
  if (!separable_) return;
  options_.push_back(costs.matrix_free(*separable_));
  if (separable_->misfit() > largest_misfit) options_.back().seconds += costs.multigrid().seconds;
}

void Strategy::rank_options() {
  const double memory = memory_of_all();
  const double least = std::ranges::min(options_, {}, &Cost::bytes).bytes;
  if (least > memory) {
    throw InputError(model_.message(
        "basis.subdivisions",
        fmt::format(
            "{} unknowns need about {:.3g} GB of memory, past the limit of {:.3g} GB here; use "
            "fewer subdivisions{}",
            discrete_.dofs, least / 1e9, memory / 1e9,
            model_.problem.solver.method == Wish::direct ? ", or solver.method = \"auto\"" : "")));
  }
  std::erase_if(options_, [&](const Cost& option) { return option.bytes > memory; });
  std::ranges::stable_sort(options_, {}, &Cost::seconds);

  // Nothing is worth trying after a factorisation, but for pivoting where a spring is negative.
  const auto direct = std::ranges::find(options_, Kind::cholesky, &Cost::kind);
  if (direct == options_.end()) return;
  options_.erase(direct + 1, options_.end());
  if (has_negative_springs_ && is_static_) options_.push_back({Kind::indefinite});
}

Method Strategy::method_for(std::size_t option, const Progress& progress) const {
  Method method{options_[option].kind, model_.problem.solver.tolerance};
  if (!is_static_) method.tolerance = std::min(method.tolerance, loosest_inner_tolerance);
  if (option + 1 < options_.size()) method.max_iterations = patience;
  method.fill = options_[option].fill;
  method.progress = progress;
  if (method.kind == Kind::matrix_free)
    method.preconditioner = std::bind_front(separable_preconditioner, std::cref(*separable_));
  if (method.kind == Kind::multigrid) {
    on_every_rank([&] {
      method.levels = coarse_levels(*discrete_.discretisation, model_.physics, model_.edges);
    });
  }
  return method;
}

void Strategy::run(const Constraints& constraints, const Progress& progress, Results& results,
                   const std::function<void(LinearSolver&)>& work) const {
  const System system{
      .integrator = discrete_.integrator,
      .components = discrete_.components,
      .functions = discrete_.terms.functions(),
      .stiffness = stiffness_,
      .constraints = constraints,
      .prefers_quadrature = discrete_.discretisation->traits().has_fast_product &&
                            model_.problem.solver.assembly == SolverOptions::Assembly::automatic,
      .needs_stability = is_compressed_ || (has_negative_springs_ && !is_static_)};
  const Stopwatch watch;
  SolverStatistics statistics;
  for (std::size_t option = 0;; ++option) {
    try {
      LinearSolver solver(system, method_for(option, progress));
      work(solver);
      statistics = solver.statistics();
      break;
    } catch (const Stalled& error) {
      const bool has_zero_pivot = dynamic_cast<const NotPositive*>(&error) != nullptr;
      if (has_zero_pivot &&
          (system.needs_stability ||
           (has_negative_springs_ && options_[option].kind == Kind::indefinite))) {
        throw instability(model_);
      }
      if (option + 1 == options_.size()) throw;
      results.warnings.push_back(
          fmt::format("{}; falling back on {}", error.what(), name_of(options_[option + 1].kind)));
    }
  }
  results.solver = {statistics.is_direct ? "direct" : "iterative",
                    (is_static_ ? "" : "Krylov-Schur on ") + statistics.description,
                    statistics.iterations, statistics.residual};
  results.seconds.assemble += statistics.assemble_seconds;
  results.seconds.solve += watch.seconds() - statistics.assemble_seconds;
}

}  // namespace splinefem::detail
