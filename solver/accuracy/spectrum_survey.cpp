#include <algorithm>
#include <cmath>
#include <numbers>

#include <fmt/format.h>
#include <Eigen/Cholesky>

#include <splinefem/solver/accuracy/surveys.hpp>
#include <splinefem/solver/model/stiff_springs.hpp>
#include <splinefem/solver/petsc/ranks.hpp>

namespace splinefem::detail {
namespace {

using Eigen::MatrixXd;

/// The first modes are compared one by one, and the rest in so many groups.
constexpr std::size_t single_modes = 6, mode_groups = 4;

const std::vector<double>& spectrum_of(const Trial& trial) {
  return trial.model->problem.analysis == Analysis::modes ? trial.results.omega
                                                          : trial.results.load_factors;
}

std::size_t group_of(std::size_t mode, std::size_t count) {
  return mode < single_modes
             ? mode
             : single_modes + (mode - single_modes) * std::min(mode_groups, count - single_modes) /
                                  (count - single_modes);
}

/// Sums of a trial's shapes, one for each column of the factors.
std::vector<WholeSolution> combined(const Trial& trial, const MatrixXd& factors) {
  std::vector<WholeSolution> sums;
  for (Eigen::Index column = 0; column < factors.cols(); ++column) {
    Coefficients sum = trial.discrete->zeros();
    for (Eigen::Index mode = 0; mode < factors.rows(); ++mode) {
      for (std::size_t i = 0; i < sum.values.size() && factors(mode, column) != 0; ++i)
        sum.values[i] += factors(mode, column) * trial.solutions[mode].values[i];
    }
    sums.push_back(whole_solution(*trial.discrete->discretisation, sum));
  }
  return sums;
}

/// The sums of a trial's shapes that are nearest to some targets. Shapes of close eigenvalues mix
/// and change places from mesh to mesh, so they cannot be compared in their order.
std::vector<WholeSolution> nearest_sums(const Trial& trial,
                                        const std::vector<WholeSolution>& targets) {
  const Space& space = trial.discrete->space();
  const auto count = std::ssize(trial.solutions);
  MatrixXd products = MatrixXd::Zero(count, count + std::ssize(targets));
  on_every_rank([&] {
    std::deque<Samplers> samplers;
    const auto add = [&](const Discretisation& basis, const Coefficients& shape) {
      samplers.emplace_back(basis, trial.model->physics, displacement_named("", space.dimension()),
                            std::array{&shape});
    };
    for (const Coefficients& shape : trial.solutions) add(*trial.discrete->discretisation, shape);
    for (const WholeSolution& target : targets) add(*target.basis, target.coefficients);
    space.spread(trial.discrete->cells(), space.reference_cell().is_simplex ? 2 : 4,
                 [&](const PointSet& points) {
                   MatrixXd values(points.size(), products.cols());
                   for (Eigen::Index k = 0; k < values.cols(); ++k) {
                     const Samples& samples =
                         (k < count ? samplers[k].on(points) : samplers[k].matched(points)).front();
                     std::ranges::copy(samples.arrays.front().values, values.col(k).begin());
                   }
                   products += values.leftCols(count).transpose() * values;
                 });
  });
  sum_over_ranks({products.data(), static_cast<std::size_t>(products.size())});
  MatrixXd gram = products.leftCols(count);
  gram.diagonal().array() += 1e-13 * gram.diagonal().maxCoeff();
  return combined(trial, gram.llt().solve(products.rightCols(std::ssize(targets))));
}

/// Each group's sum of shapes of about equal energy.
std::vector<WholeSolution> grouped_shapes(const Trial& trial) {
  const std::vector<double>& values = spectrum_of(trial);
  const auto count = std::ssize(values);
  MatrixXd factors =
      MatrixXd::Zero(count, static_cast<Eigen::Index>(group_of(count - 1, count)) + 1);
  for (Eigen::Index mode = 0; mode < count; ++mode)
    factors(mode, static_cast<Eigen::Index>(group_of(mode, count))) =
        values[mode] > 0 ? 1 / values[mode] : 0;
  return combined(trial, factors);
}

Finding finding_of(const SolvedLadder& ladder, const Survey& survey, std::size_t mode) {
  const std::vector<double>& own = spectrum_of(ladder.reported);
  Finding finding{.error = HUGE_VAL,
                  .scale = own[mode],
                  .rates = group_of(mode, own.size()),
                  .global = HUGE_VAL};
  // A rigid motion is exact.
  if (own[mode] == 0) return {.scale = HUGE_VAL};
  if (mode >= spectrum_of(ladder.other).size()) return finding;

  const double coarse = spectrum_of(ladder.coarse())[mode];
  const double difference = spectrum_of(ladder.fine())[mode] - coarse;
  const bool has_lower = ladder.coarsest != nullptr && mode < spectrum_of(*ladder.coarsest).size();
  const double lower = has_lower ? coarse - spectrum_of(*ladder.coarsest)[mode] : HUGE_VAL;
  double factor = survey.rates[finding.rates].global_factor(difference, lower);
  // Finer bases can only lower an eigenvalue, but for rounding and weak conditions.
  if (difference > 0) factor = std::max(factor, 1.0);
  // A frequency is the root of an energy.
  const bool is_root = ladder.reported.model->problem.analysis == Analysis::modes;
  // A body that moves rigidly on springs is exact on every rung, and its strains are only noise.
  const bool is_exact = has_springs(ladder.reported.model->problem) &&
                        std::abs(difference) + (has_lower ? std::abs(lower) : 0) < 1e-8 * own[mode];
  const auto [global, smooth_share] = survey.rates[finding.rates].global_error(
      factor, difference, is_exact ? 0 : own[mode] / (is_root ? 2 : 1));
  finding.global = global;
  finding.smooth_share = smooth_share;
  finding.error = finding.global + (ladder.reported.rounding + 1e-14) * own[mode];
  return finding;
}

}  // namespace

Survey survey_spectrum(const SolvedLadder& ladder) {
  Results& results = ladder.reported.results;
  const Problem& problem = ladder.reported.model->problem;
  std::vector<WholeSolution> own = grouped_shapes(ladder.reported),
                             other = nearest_sums(ladder.other, own), lowest;
  if (ladder.coarsest != nullptr) lowest = nearest_sums(*ladder.coarsest, own);

  Survey survey;
  for (std::size_t group = 0; group < own.size(); ++group) {
    Rivals rivals{std::move(own[group]), std::move(other[group]), {}, ladder.pace.reports_coarse};
    if (rivals.reports_coarse) std::swap(rivals.fine, rivals.coarse);
    if (!lowest.empty()) rivals.coarsest = std::move(lowest[group]);
    ZoneGaps comparison = std::move(ladder.gaps({}, {&rivals, 1}).front());
    if (group == 0) survey.terrain = ladder.terrain(comparison);
    survey.rates.emplace_back(*survey.terrain, std::move(comparison));
  }

  const bool is_modes = problem.analysis == Analysis::modes;
  std::vector<double>& errors = is_modes ? results.omega_errors : results.load_factor_errors;
  errors.clear();
  const std::size_t count = spectrum_of(ladder.reported).size();
  for (std::size_t mode = 0; mode < count; ++mode) {
    Finding& finding = survey.findings.emplace_back(finding_of(ladder, survey, mode));
    finding.name =
        fmt::format("the {} of mode {}", is_modes ? "frequency" : "load factor", mode + 1);
    errors.push_back(finding.error);
  }
  if (static_cast<int>(count) < problem.count)
    survey.findings.push_back(
        {.name = "the modes that are missing", .error = HUGE_VAL, .scale = 1, .global = HUGE_VAL});
  results.frequency_errors = results.omega_errors;
  for (double& error : results.frequency_errors) error /= 2 * std::numbers::pi;
  return survey;
}

}  // namespace splinefem::detail
