#include <splinefem/solver/analysis/analyses.hpp>
#include <splinefem/solver/analysis/lift_off.hpp>
#include <splinefem/solver/evaluation/beam_forces.hpp>
#include <splinefem/solver/evaluation/error_norms.hpp>
#include <splinefem/solver/evaluation/extremes.hpp>
#include <splinefem/solver/evaluation/probes.hpp>
#include <splinefem/solver/evaluation/reactions.hpp>
#include <splinefem/solver/evaluation/sections.hpp>
#include <splinefem/solver/model/floating.hpp>
#include <splinefem/solver/model/totals.hpp>
#include <splinefem/solver/petsc/ranks.hpp>
#include <splinefem/solver/process/stopwatch.hpp>
#include <splinefem/solver/strategy/strategy.hpp>
#include <splinefem/solver/warnings/singular_values.hpp>

namespace splinefem::detail {
namespace {

/// Solves a trial for each scenario, and fills in their results.
class Statics {
 public:
  Statics(Trial& trial, Trial::Purpose purpose, const Progress& progress)
      : trial_(trial),
        model_(*trial.model),
        discrete_(*trial.discrete),
        progress_(progress),
        reports_(purpose == Trial::Purpose::report),
        floats_(trial.restraint.rigid_motions > 0),
        measures_(discrete_.zeros()) {
    const Stopwatch watch;
    on_every_rank([&] {
      actions_.emplace(model_, discrete_);
      discrete_.integrator.add_load(Physics::displacement(), measures_);
      sections_.emplace(model_, discrete_);
    });
    Results& results = trial.results;
    results.measure = total(measures_);
    const Results blank = results;
    for (const Scenario& scenario : model_.scenarios) {
      if (!scenario.name.empty())
        (scenario.is_combination ? results.combinations : results.cases).emplace_back(blank).name =
            scenario.name;
    }
    trial.magnitudes.resize(model_.scenarios.size());
    results.seconds.assemble += watch.seconds();
  }

  void run(const Trial* guide) {
    std::vector<Action> actions;
    for (std::size_t k = 0; k < model_.scenarios.size(); ++k) actions.push_back(action_in(k));
    std::vector<Response> responses =
        model_.lifts() ? solve_each(actions, guide) : solve_together(actions);
    progress_("evaluating the results");
    const Stopwatch watch;
    if (is_many() && !model_.lifts()) add_bound_residuals(actions, responses);
    for (std::size_t k = 0; k < responses.size(); ++k) {
      add_totals(k, actions[k], responses[k]);
      trial_.solutions.push_back(std::move(responses[k].solution));
    }
    for (const Range group : model_.alike_scenarios(Samplers::best_count)) {
      const std::vector<Output> outputs =
          discrete_.outputs_in(model_, model_.scenarios[group.begin]);
      if (reports_) add_point_values(outputs, group);
      for (auto k = group.begin; k < group.end; ++k)
        sections_->add_totals(outputs, trial_.solutions[k], trial_.results_in(k));
    }
    if (reports_) {
      on_every_rank([&] {
        ValueMarker marker(model_, discrete_);
        for (std::size_t k = 0; k < responses.size(); ++k)
          marker.mark(model_.scenarios[k], trial_.results_in(k));
      });
    }
    trial_.results.seconds.evaluate = watch.seconds();
  }

 private:
  /// Whether it pays to prepare what all scenarios share.
  bool is_many() const { return model_.scenarios.size() >= 8; }

  Action action_in(std::size_t index) {
    const Scenario& scenario = model_.scenarios[index];
    Results& results = trial_.results_in(index);
    Action action = actions_->of(scenario);
    results.load = sum_over_ranks(action.loads.applied);
    if (const auto prestress = model_.prestress_in(scenario)) {
      const std::vector<double> sums =
          integrals_of(discrete_.integrator, std::array{prestress->stress, prestress->strain});
      action.loads.magnitude += sums[0] / results.measure / rank_count();
      trial_.magnitudes[index].displacement = sums[1];
    }
    trial_.magnitudes[index].load = sum_over_ranks(action.loads.magnitude);
    if (floats_)
      balance(model_, discrete_.integrator, discrete_.terms, scenario, action.loads,
              results.warnings);
    actions_->add_held_values(scenario, action.loads);
    return action;
  }

  std::vector<Response> solve_together(const std::vector<Action>& actions) {
    Results& results = trial_.results;
    const Strategy strategy(model_, discrete_, discrete_.terms.stiffness());
    const auto pin =
        floats_ ? std::optional(pinned(discrete_.space(), discrete_.constraints)) : std::nullopt;
    std::vector<Response> responses;
    std::vector<double> residuals;
    strategy.run(pin ? *pin : discrete_.constraints, progress_, results, [&](LinearSolver& solver) {
      const auto nearness =
          strategy.is_softened() ? check_resonance(model_, discrete_, solver) : std::nullopt;
      std::vector<LinearSolver::Job> jobs;
      jobs.reserve(actions.size());
      for (const Action& action : actions)
        jobs.push_back({&action.loads.vector, action.held ? &*action.held : nullptr});
      responses = is_many() ? solver.solve_at_once(jobs) : std::vector<Response>();
      residuals.assign(responses.size(), solver.statistics().residual);
      for (const auto& [load, held] : std::span(jobs).subspan(responses.size())) {
        responses.push_back(solver.solve(*load, held));
        residuals.push_back(solver.statistics().residual);
      }
      if (nearness) results.warnings.push_back(*nearness);
    });
    results.solver.residual = std::ranges::max(residuals);
    for (std::size_t k = 0; k < actions.size(); ++k) {
      trial_.results_in(k).solver = results.solver;
      trial_.results_in(k).solver.residual = residuals[k];
    }
    return responses;
  }

  std::vector<Response> solve_each(std::vector<Action>& actions, const Trial* guide) {
    std::vector<Response> responses;
    for (std::size_t k = 0; k < actions.size(); ++k) {
      std::optional<WholeSolution> start;
      if (guide != nullptr)
        start = whole_solution(*guide->discrete->discretisation, guide->solutions[k]);
      responses.push_back(solve_with_lift_off(model_, discrete_, model_.scenarios[k], actions[k],
                                              start, progress_, trial_.results));
      trial_.results_in(k).solver = trial_.results.solver;
    }
    return responses;
  }

  /// The reactions need the residual only where the coefficients are bound.
  void add_bound_residuals(const std::vector<Action>& actions,
                           std::vector<Response>& responses) const {
    // A solid has too many such cells.
    if (discrete_.space().dimension() == 3) return;
    const int components = model_.physics.component_count();
    std::vector<bool> is_bound(discrete_.space().size());
    for (const Fixed& fixed : discrete_.constraints.fixed) is_bound[fixed.dof / components] = true;
    for (const Tie& tie : discrete_.constraints.ties) is_bound[tie.dof / components] = true;
    on_every_rank([&] {
      const DiscreteForm rows =
          discrete_.integrator.rows_of(discrete_.terms.stiffness(), components, is_bound);
      for (std::size_t k = 0; k < actions.size(); ++k)
        responses[k].residual =
            discrete_.integrator.residual(rows, actions[k].loads.vector, responses[k].solution);
    });
  }

  double integral_of_solution(const Coefficients& solution) const {
    double sum = 0;
    for (auto i = measures_.functions.begin; i < measures_.functions.end; ++i)
      sum += measures_(i, 0) * solution(i, 0);
    return sum_over_ranks(sum);
  }

  void add_totals(std::size_t index, const Action& action, Response& response) {
    const Scenario& scenario = model_.scenarios[index];
    Results& results = trial_.results_in(index);
    Coefficients& solution = response.solution;
    if (floats_) {
      const double mean = integral_of_solution(solution) / results.measure;
      for (double& value : solution.values) value -= mean;
    }
    results.integral = integral_of_solution(solution);
    if (const auto& exact = model_.problem.exact; exact && reports_) {
      // A floating solution has no level of its own to compare.
      const double level =
          floats_ ? integral_of(discrete_.integrator, *exact) / results.measure : 0;
      results.errors =
          error_norms(discrete_.integrator, solution, *exact - level, model_.physics.order());
    }
    Forces forces = forces_of(model_, discrete_, scenario, action.loads, response);
    if (auto miss =
            check_balance(model_, discrete_, action, forces, results.solver.method == "direct"))
      results.warnings.push_back(std::move(*miss));
    model_.rules.report(std::move(forces), results);

    results.beams = beam_results(model_, discrete_, scenario, solution);
  }

  void add_point_values(const std::vector<Output>& outputs, Range group) {
    const std::vector<DerivedOutput>& derived = model_.physics.derived_outputs;
    const int dimension = discrete_.space().dimension();
    std::vector<const Coefficients*> solutions;
    for (auto k = group.begin; k < group.end; ++k) {
      solutions.push_back(&trial_.solutions[k]);
      Sampler all(*discrete_.discretisation, model_.physics, {outputs, derived, dimension},
                  trial_.solutions[k]);
      add_probes(model_.problem, all, discrete_.cells(), trial_.results_in(k));
    }

    // The search is quicker without the derivatives that no extreme needs.
    std::vector<Output> needed = outputs;
    std::erase_if(needed, [&](const Output& output) {
      return output.peak == Output::Peak::none &&
             std::ranges::none_of(derived, [&](const DerivedOutput& one) {
               return std::ranges::count(one.arguments, output.name) > 0;
             });
    });
    Samplers peaked(*discrete_.discretisation, model_.physics,
                    {std::move(needed), derived, dimension}, solutions);
    auto extremes = find_extremes(peaked, discrete_.cells(), search_halvings(model_.problem));
    for (auto k = group.begin; k < group.end; ++k)
      trial_.results_in(k).extremes = std::move(extremes[k - group.begin]);
  }

  Trial& trial_;
  const Model& model_;
  const DiscreteModel& discrete_;
  const Progress& progress_;
  bool reports_, floats_;
  Coefficients measures_;  ///< the integral of each function
  std::optional<Actions> actions_;
  std::optional<Sections> sections_;
};

}  // namespace

void solve_statics(Trial& trial, Trial::Purpose purpose, const Progress& progress,
                   const Trial* guide) {
  Statics(trial, purpose, progress).run(guide);
}

}  // namespace splinefem::detail
