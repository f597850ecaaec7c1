#include <splinefem/solver/analysis/solve.hpp>

#include <fmt/format.h>

#include <splinefem/solver/accuracy/refinement.hpp>
#include <splinefem/solver/analysis/envelope.hpp>
#include <splinefem/solver/analysis/inspect.hpp>
#include <splinefem/solver/evaluation/solution_store.hpp>
#include <splinefem/solver/evaluation/wall_forces.hpp>
#include <splinefem/solver/model/actions.hpp>
#include <splinefem/solver/model/floating.hpp>
#include <splinefem/solver/model/totals.hpp>
#include <splinefem/solver/petsc/lent_options.hpp>
#include <splinefem/solver/petsc/ranks.hpp>
#include <splinefem/solver/problem/validation.hpp>
#include <splinefem/solver/process/stopwatch.hpp>
#include <splinefem/solver/strategy/strategy.hpp>
#include <splinefem/solver/warnings/model_warnings.hpp>

namespace splinefem {
namespace detail {

Inspection inspect(const Problem& problem) {
  const Model model(problem);
  const DiscreteModel discrete(model);
  const Restraint restraint = restraint_of(model, discrete);
  require_solvable(model, discrete, restraint);
  const DiscreteForm& stiffness = discrete.terms.stiffness();
  const Cost best = Strategy(model, discrete, stiffness).best();
  std::vector<std::string> warnings = problem.warnings;
  std::ranges::move(model_warnings(model, discrete), std::back_inserter(warnings));

  // Evaluating a formula is what checks its values.
  std::vector<Field> fields = (model.loaded.stiffness() + model.loaded.mass).coefficients();
  fields.emplace_back(1);
  const double measure = integrals_of(discrete.integrator, fields).back();
  if (problem.analysis == Analysis::statics) {
    const Actions actions(model, discrete);
    for (const Scenario& scenario : model.scenarios) {
      Loads loads = actions.of(scenario).loads;
      if (restraint.rigid_motions > 0)
        balance(model, discrete.integrator, discrete.terms, scenario, loads, warnings);
    }
  }
  if (auto doubt = unresolved_feature(discrete.integrator)) warnings.push_back(std::move(*doubt));
  return {problem.basis.degree, discrete.space().cell_count(),
          discrete.dofs,        measure,
          best.bytes,           name_of(best.kind),
          std::move(warnings)};
}

namespace {

/// Each once, with the first scenario that has it unless all do.
void gather_warnings(Trial& trial) {
  const std::vector<Scenario>& scenarios = trial.model->scenarios;
  std::map<std::string, std::size_t> counts;
  for (std::size_t k = 0; k < scenarios.size(); ++k) {
    for (const std::string& warning : trial.results_in(k).warnings) ++counts[warning];
  }
  for (std::size_t k = 0; k < scenarios.size(); ++k) {
    for (const std::string& warning : trial.results_in(k).warnings) {
      const std::size_t count = std::exchange(counts[warning], 0);
      if (count == 0) continue;
      const std::string others = count > 1 ? " and " + std::to_string(count - 1) + " more" : "";
      trial.results.warnings.push_back(
          count == scenarios.size()
              ? warning
              : fmt::format("{} ({}{})", warning, scenarios[k].phrase().substr(1), others));
    }
  }
}

/// What only the last mesh needs.
void complete_statics(Trial& trial) {
  const Model& model = *trial.model;
  for (std::size_t k = 0; k < model.scenarios.size(); ++k)
    trial.results_in(k).walls =
        wall_results(model, *trial.discrete, model.scenarios[k], trial.solutions[k]);
  Results& results = trial.results;
  if (results.cases.empty()) return;
  gather_warnings(trial);
  results.envelope = std::make_shared<Envelope>(
      envelope_of(results.combinations.empty() ? results.cases : results.combinations));
}

Solution analyse(const Problem& problem, const Progress& tell) {
  const Stopwatch watch;
  tell("building the space");
  const std::optional<double> accuracy = wanted_accuracy(problem);
  Outcome outcome =
      accuracy ? solve_to_accuracy(problem, *accuracy, tell) : solve_on_fixed_mesh(problem, tell);
  Trial& trial = outcome.trial;
  if (problem.analysis == Analysis::statics) complete_statics(trial);

  std::vector<std::string> warnings;
  on_every_rank([&] { warnings = model_warnings(*trial.model, *trial.discrete); });
  std::ranges::move(trial.results.warnings, std::back_inserter(warnings));
  if (auto doubt = unresolved_feature(trial.discrete->integrator))
    warnings.push_back(std::move(*doubt));
  trial.results.warnings = std::move(warnings);
  trial.results.seconds.total = watch.seconds();
  return {std::move(trial.results),
          store_solutions(std::move(trial.model), std::move(trial.discrete),
                          std::move(trial.solutions), std::move(outcome.cell_errors))};
}

}  // namespace
}  // namespace detail

Solution solve(const Runtime& runtime, const Problem& problem, const Progress& progress) {
  const detail::LentOptions options(runtime);
  Solution solution;
  detail::together([&] {
    solution = detail::analyse(
        problem, progress ? progress : [](const std::string&) {});
    for (const std::string& name : options.unused()) {
      solution.results.warnings.push_back(
          "the PETSc option " + name +
          " has no effect: it is misspelt, or not one of the solver, " +
          solution.results.solver.description);
    }
  });
  return solution;
}

std::vector<double> Solution::evaluate(const std::string& quantity,
                                       const std::vector<Point>& points,
                                       const EvaluationOptions& options) const {
  if (!fields) throw InputError("evaluate needs a solution that solve() has made");
  return fields->evaluate(quantity, points, options.component, options.mode, options.load_case);
}

}  // namespace splinefem
