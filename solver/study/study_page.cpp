#include <splinefem/solver/study/study_page.hpp>

#include <fmt/format.h>

#include <cmath>

#include <splinefem/solver/output/summary.hpp>
#include <splinefem/solver/study/comparison.hpp>
#include <splinefem/solver/study/log_plot.hpp>
#include <splinefem/solver/study/study_tables.hpp>

namespace splinefem::detail {
namespace {

constexpr const char* style = R"(
body { font: 15px/1.45 system-ui, sans-serif; color: #222; background: #fff; margin: 2em auto;
       max-width: 84em; padding: 0 1em }
svg { width: 26rem; max-width: 100%; font-size: 12px }
div { overflow-x: auto }
table { border-collapse: collapse; margin-bottom: 1.2em; font-variant-numeric: tabular-nums }
th, td { padding: .2em .7em; text-align: right; border-bottom: 1px solid #ddd; white-space: nowrap }
th:first-child, td:first-child { text-align: left }
.failure { color: #a00; white-space: pre-wrap }
)";

PlotCurve degree_curve(const Series& series, int expected_order) {
  return {fmt::format("degree {}, slope {}", series[0].report.results.degree, expected_order),
          -expected_order};
}

std::string error_plot(const Study& study, std::size_t norm) {
  std::vector<PlotCurve> curves;
  for (const Series& series : study.series) {
    PlotCurve curve = degree_curve(series, series[0].errors[norm].expected_order);
    for (const Level& level : series) {
      curve.points.push_back({1.0 * level.subdivisions, level.errors[norm].error});
    }
    curves.push_back(curve);
  }
  return log_plot(study.series[0][0].errors[norm].name + " error", PlotAxis::subdivisions, curves);
}

/// The change from level to level falls at the same order as the error.
std::string change_plot(const Study& study, const std::string& label) {
  std::vector<PlotCurve> curves;
  for (const Series& series : study.series) {
    const Tracked* finest = series.back().find(label);
    PlotCurve curve = degree_curve(series, finest != nullptr ? finest->expected_order : 0);
    for (std::size_t k = 1; k < series.size(); ++k) {
      const Tracked* coarse = series[k - 1].find(label);
      const Tracked* fine = series[k].find(label);
      if (coarse == nullptr || fine == nullptr) continue;
      curve.points.push_back({1.0 * series[k].subdivisions, std::abs(fine->value - coarse->value)});
    }
    curves.push_back(curve);
  }
  return log_plot(label + ": change from the level before", PlotAxis::subdivisions, curves);
}

std::string comparison_plot(const Comparison& one) {
  const auto label = [](const std::string& kind, const ErrorPoints& points) {
    const std::optional<double> slope = fitted_slope(points);
    return slope ? fmt::format("{}, slope {:.2f}", kind, *slope) : kind;
  };
  return log_plot(
      one.title(), PlotAxis::unknowns,
      {{label("uniform", one.uniform), {}, one.uniform},
       {fmt::format("{}; optimal {:.2f}", label("adaptive", one.adaptive), one.optimal_slope),
        one.optimal_slope, one.adaptive}});
}

std::string plots(const Study& study) {
  const Level& finest = study.series.front().back();
  std::string html;
  for (std::size_t norm = 0; norm < finest.errors.size(); ++norm) html += error_plot(study, norm);
  if (!finest.errors.empty()) return html;
  for (const Tracked& tracked : finest.tracked) {
    if (tracked.expected_order > 0) html += change_plot(study, tracked.label);
  }
  return html;
}

std::string html_table(const Table& table) {
  std::string html = "<div><table>\n";
  for (const auto& row : table) {
    html += "<tr>";
    for (const std::string& cell : row) {
      html += fmt::format("<{0}>{1}</{0}>", &row == &table[0] ? "th" : "td", markup_text(cell));
    }
    html += "</tr>\n";
  }
  return html + "</table></div>\n";
}

std::string comparison_sections(const Problem& problem, const Study& study) {
  std::string html;
  for (std::size_t k = 0; k < study.adaptive.size(); ++k) {
    html += fmt::format("<h2>Adaptive and uniform refinement, degree {}</h2>\n",
                        study.series[k].front().report.results.degree);
    for (const Comparison& one : comparisons(problem, study, k)) html += comparison_plot(one);
    html += html_table(comparison_table(problem, study, k));
  }
  if (html.empty()) return html;
  return html +
         "<p>The accuracy is the largest estimated relative error of the reported values. Slopes "
         "are fitted to the finer runs.</p>\n<h2>Uniform refinement</h2>\n";
}

}  // namespace

std::string study_page(const Problem& problem, const Study& study) {
  std::string body = fmt::format(
      "<p>{}. Dashed lines have the slope expected of a smooth solution; corners and point loads "
      "can lower it.</p>\n",
      problem_kind(problem));
  if (!study.failure.empty()) {
    body += fmt::format("<p class=\"failure\">Stopped early: {}</p>\n", markup_text(study.failure));
  }
  body += comparison_sections(problem, study) + plots(study);
  for (const Series& series : study.series) {
    body += fmt::format("<h2>Degree {}</h2>\n", series.back().report.results.degree);
    body += html_table(levels_table(series)) + html_table(tracked_table(series));
  }
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{0}</title>
<style>{1}</style>
</head>
<body>
<h1>{0}</h1>
{2}</body>
</html>
)",
                     markup_text(problem.title.empty() ? "Convergence study" : problem.title),
                     style, body);
}

}  // namespace splinefem::detail
