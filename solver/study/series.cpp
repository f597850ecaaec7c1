#include <splinefem/solver/study/series.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include <splinefem/solver/problem/validation.hpp>
#include <splinefem/solver/study/comparison.hpp>

namespace splinefem::detail {
namespace {

constexpr int most_adaptive_solves = 7;

void add_uniform_levels(Study& study, Problem problem, const SeriesOptions& options,
                        const SolveRun& solve) {
  BasisOptions& basis = problem.basis;
  if (basis.subdivisions.empty() || counts_grid_cells(problem)) {
    const auto parts = subdivisions(problem);
    basis.subdivisions.assign(parts.begin(), parts.begin() + dimension(problem.domain));
  }
  basis.accuracy.reset();
  basis.max_dofs.reset();
  problem.solver.estimate = options.adaptive;
  for (int level = 1; level <= options.levels; ++level) {
    RunReport report = solve(problem, fmt::format("degree {}, level {}", basis.degree, level));
    if (level == 1) study.series.emplace_back();
    add_level(study.series.back(), problem, std::move(report));
    for (int& count : basis.subdivisions) count *= 2;
  }
}

/// By how much to tighten the accuracy, so that the solves that are left spread evenly over the
/// sizes up to basis.max_dofs.
double tightening(const Problem& problem, const AdaptiveSeries& runs, int solves_left) {
  const Results& last = runs.back().results;
  const double optimal = 1.0 * accuracy_order(problem, last.degree) / last.dimension;
  const double fall = -fitted_slope(accuracy_points(runs)).value_or(-optimal);
  const double room = static_cast<double>(*problem.basis.max_dofs) / static_cast<double>(last.dofs);
  // A lucky step must not send the next one past the end.
  return std::max(2.0, std::pow(room, std::clamp(fall, optimal, 2 * optimal) / solves_left));
}

void add_adaptive_runs(Study& study, Problem problem, const SolveRun& solve) {
  const Series& uniform = study.series.back();
  AdaptiveSeries& runs = study.adaptive.emplace_back();
  problem.solver.estimate = true;
  problem.basis.max_dofs = uniform.back().report.results.dofs;
  double wanted = uniform.front().report.results.accuracy.value_or(HUGE_VAL);
  for (int count = 1;; ++count) {
    wanted = wanted < coarsest_accuracy ? std::max(wanted, finest_accuracy) : coarsest_accuracy;
    problem.basis.accuracy = wanted;
    RunReport report =
        solve(problem, fmt::format("degree {}, adaptive run {}", problem.basis.degree, count));
    const double reached = report.results.accuracy.value_or(HUGE_VAL);
    if (runs.empty() || report.results.dofs != runs.back().results.dofs ||
        report.results.elements != runs.back().results.elements) {
      runs.push_back(std::move(report));
    }
    // A run that fell short has met a limit, which a tighter one would meet again.
    if (!(reached <= wanted) || reached <= finest_accuracy || count == most_adaptive_solves) return;
    wanted = reached / tightening(problem, runs, most_adaptive_solves - count);
  }
}

}  // namespace

void add_series(Study& study, Problem problem, const SeriesOptions& options,
                const SolveRun& solve) {
  problem.output.matrices = false;
  problem.basis.keeps_degree = true;
  add_uniform_levels(study, problem, options, solve);
  if (options.adaptive) add_adaptive_runs(study, std::move(problem), solve);
}

}  // namespace splinefem::detail
