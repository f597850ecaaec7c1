#include <splinefem/solver/analysis/analyses.hpp>
#include <splinefem/solver/evaluation/error_norms.hpp>
#include <splinefem/solver/evaluation/extremes.hpp>
#include <splinefem/solver/evaluation/probes.hpp>
#include <splinefem/solver/evaluation/reactions.hpp>
#include <splinefem/solver/model/floating.hpp>
#include <splinefem/solver/model/totals.hpp>
#include <splinefem/solver/petsc/ranks.hpp>
#include <splinefem/solver/process/stopwatch.hpp>
#include <splinefem/solver/strategy/strategy.hpp>
#include <splinefem/solver/warnings/singular_values.hpp>

namespace splinefem::detail {
namespace {

void add_integral(const Integrator& integrator, const Coefficients& solution, Results& results) {
  Coefficients measures(solution.functions, solution.components);
  on_every_rank([&] { integrator.add_load(Physics::displacement(), measures); });
  results.measure = total(measures);
  for (auto i = measures.functions.begin; i < measures.functions.end; ++i)
    measures(i, 0) *= solution(i, 0);
  results.integral = total(measures);
}

void add_point_values(const Model& model, const DiscreteModel& discrete,
                      const Coefficients& solution, Results& results) {
  const auto sampler_of = [&](std::vector<Output> outputs) {
    return Sampler(
        *discrete.discretisation, model.physics,
        {std::move(outputs), model.physics.derived_outputs, discrete.space().dimension()},
        solution);
  };
  Sampler all = sampler_of(discrete.outputs);
  add_probes(model.problem, all, discrete.cells(), results);

  // The search is quicker without the derivatives that no extreme needs.
  std::vector<Output> needed = discrete.outputs;
  std::erase_if(needed, [&](const Output& output) {
    return output.peak == Output::Peak::none &&
           std::ranges::none_of(model.physics.derived_outputs, [&](const DerivedOutput& derived) {
             return std::ranges::count(derived.arguments, output.name) > 0;
           });
  });
  Sampler peaked = sampler_of(std::move(needed));
  results.extremes = find_extremes(peaked, discrete.cells(), search_halvings(model.problem));
  on_every_rank([&] { mark_singular_values(model, discrete, results); });
}

}  // namespace

void solve_statics(Trial& trial, Trial::Purpose purpose, const Progress& progress) {
  const Model& model = *trial.model;
  const DiscreteModel& discrete = *trial.discrete;
  Results& results = trial.results;
  const Stopwatch assembling;
  const Integrator& integrator = discrete.integrator;
  const bool floats = trial.restraint.rigid_motions > 0;
  const Strategy strategy(model, discrete, discrete.terms.stiffness());
  Loads loads{{{}, discrete.components}};
  on_every_rank([&] { loads = discrete.terms.loads(); });
  results.load = sum_over_ranks(loads.applied);
  trial.load_magnitude = sum_over_ranks(loads.magnitude);
  if (floats) balance(model, integrator, discrete.terms, loads, results.warnings);
  discrete.terms.add_held_values(loads);
  results.seconds.assemble += assembling.seconds();

  Response response{{{}, discrete.components}};
  const auto held =
      floats ? std::optional(pinned(discrete.space(), discrete.constraints)) : std::nullopt;
  strategy.run(held ? *held : discrete.constraints, progress, results, [&](LinearSolver& solver) {
    const auto nearness =
        strategy.is_softened() ? check_resonance(model, discrete, solver) : std::nullopt;
    response = solver.solve(loads.vector);
    if (nearness) results.warnings.push_back(*nearness);
  });
  Coefficients& solution = response.solution;

  progress("evaluating the results");
  const Stopwatch evaluating;
  add_integral(integrator, solution, results);
  if (floats) {
    for (double& value : solution.values) value -= *results.integral / results.measure;
    add_integral(integrator, solution, results);
  }
  if (const auto& exact = model.problem.exact; exact && purpose == Trial::Purpose::report) {
    // A floating solution has no level of its own to compare.
    const double level = floats ? integral_of(integrator, *exact) / results.measure : 0;
    results.errors = error_norms(integrator, solution, *exact - level, model.physics.order());
  }
  Forces forces = forces_of(model, discrete, loads, response);
  if (auto miss = check_balance(model, discrete, loads, forces, results.solver.method == "direct"))
    results.warnings.push_back(std::move(*miss));
  model.rules.report(std::move(forces), results);
  if (purpose == Trial::Purpose::report) add_point_values(model, discrete, solution, results);
  results.seconds.evaluate = evaluating.seconds();
  trial.solutions.push_back(std::move(solution));
}

}  // namespace splinefem::detail
