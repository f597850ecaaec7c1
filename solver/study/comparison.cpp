#include <splinefem/solver/study/comparison.hpp>

#include <algorithm>
#include <cmath>

namespace splinefem::detail {

std::optional<double> fitted_slope(ErrorPoints points) {
  std::erase_if(points,
                [](const auto& point) { return point[1] <= 0 || !std::isfinite(point[1]); });
  const std::size_t most = std::max<std::size_t>(3, (points.size() + 1) / 2);
  if (points.size() > most) points.erase(points.begin(), points.end() - most);

  double mean = 0;
  for (const auto& [dofs, error] : points) mean += std::log(dofs) / points.size();
  double variance = 0;
  double covariance = 0;
  for (const auto& [dofs, error] : points) {
    const double offset = std::log(dofs) - mean;
    variance += offset * offset;
    covariance += offset * std::log(error);
  }
  if (variance < 1e-20) return std::nullopt;
  return covariance / variance;
}

ErrorPoints accuracy_points(const AdaptiveSeries& runs) {
  ErrorPoints points;
  for (const RunReport& run : runs) {
    points.push_back({1.0 * run.results.dofs, run.results.accuracy.value_or(HUGE_VAL)});
  }
  return points;
}

std::vector<Comparison> comparisons(const Problem& problem, const Study& study,
                                    std::size_t series) {
  if (series >= study.adaptive.size()) return {};
  const Series& levels = study.series[series];
  const Results& first = levels.front().report.results;
  // The unknowns grow as the cell size to the power of minus the dimension.
  const auto slope_of = [&](int order) { return -1.0 * order / first.dimension; };
  std::vector<Comparison> all{{"accuracy", slope_of(accuracy_order(problem, first.degree))}};
  for (const NormError& norm : levels.front().errors) {
    all.push_back({norm.name, slope_of(norm.expected_order)});
  }

  const auto add = [&](ErrorPoints Comparison::*curve, const Results& results) {
    for (Comparison& one : all) {
      const double error =
          &one == &all.front() ? results.accuracy.value_or(HUGE_VAL) : results.errors.at(one.name);
      (one.*curve).push_back({1.0 * results.dofs, error});
    }
  };
  for (const Level& level : levels) add(&Comparison::uniform, level.report.results);
  for (const RunReport& run : study.adaptive[series]) add(&Comparison::adaptive, run.results);
  return all;
}

}  // namespace splinefem::detail
