#include <splinefem/solver/study/study_page.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include <splinefem/solver/output/summary.hpp>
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

/// Okabe and Ito's, which colour-blind readers can tell apart.
constexpr std::array colours{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"};

struct Curve {
  int degree = 0;
  int expected_order = 0;
  std::vector<std::array<double, 2>> points{};  ///< subdivisions, and a positive value

  void add(int subdivisions, double value) {
    if (value > 0 && std::isfinite(value)) points.push_back({1.0 * subdivisions, value});
  }
  /// The line of the expected slope that ends a little below the finest point.
  double expected_at(double subdivisions) const {
    return 0.5 * points.back()[1] * std::pow(points.back()[0] / subdivisions, expected_order);
  }
};

/// Places values on a logarithmic axis, between two pixels.
struct Scale {
  double from = 0;
  double to = 0;
  double low = HUGE_VAL;  ///< in decades
  double high = -HUGE_VAL;

  void include(double value) {
    low = std::min(low, std::log10(value));
    high = std::max(high, std::log10(value));
  }
  double operator()(double value) const {
    return std::lerp(from, to, (std::log10(value) - low) / (high - low));
  }
};

std::string svg_line(double x1, double y1, double x2, double y2, const std::string& attributes) {
  return fmt::format("<line x1=\"{:.1f}\" y1=\"{:.1f}\" x2=\"{:.1f}\" y2=\"{:.1f}\" {}/>\n", x1, y1,
                     x2, y2, attributes);
}

std::string svg_text(double x, double y, const char* anchor, const std::string& text,
                     const char* colour = "#222") {
  return fmt::format("<text x=\"{:.1f}\" y=\"{:.1f}\" text-anchor=\"{}\" fill=\"{}\">{}</text>\n",
                     x, y, anchor, colour, markup_text(text));
}

std::string svg_axes(const Scale& x, const Scale& y, const std::set<double>& subdivisions) {
  const std::string faint = "stroke=\"#ddd\"";
  std::string svg;
  for (const double count : subdivisions) {
    svg += svg_line(x(count), y.from, x(count), y.to, faint);
    svg += svg_text(x(count), y.from + 16, "middle", fmt::to_string(count));
  }
  const int step = 1 + static_cast<int>(y.high - y.low) / 10;
  for (int decade = static_cast<int>(y.low); decade <= y.high; decade += step) {
    const double height = y(std::pow(10.0, decade));
    svg += svg_line(x.from, height, x.to, height, faint);
    svg += svg_text(x.from - 6, height + 4, "end", fmt::format("1e{}", decade));
  }
  return svg + svg_text((x.from + x.to) / 2, y.from + 34, "middle", "subdivisions");
}

std::string svg_curve(const Curve& curve, const Scale& x, const Scale& y, const char* colour) {
  const double first = curve.points.front()[0];
  const double last = curve.points.back()[0];
  std::string svg =
      svg_line(x(first), y(curve.expected_at(first)), x(last), y(curve.expected_at(last)),
               fmt::format("stroke=\"{}\" stroke-dasharray=\"5 4\"", colour));
  std::string path;
  for (const auto& [count, value] : curve.points) {
    path += fmt::format("{:.1f},{:.1f} ", x(count), y(value));
    svg += fmt::format("<circle cx=\"{:.1f}\" cy=\"{:.1f}\" r=\"3.5\" fill=\"{}\"/>\n", x(count),
                       y(value), colour);
  }
  return svg + fmt::format(
                   "<polyline points=\"{}\" fill=\"none\" stroke=\"{}\" "
                   "stroke-width=\"2\"/>\n",
                   path, colour);
}

std::string plot(const std::string& title, const std::vector<Curve>& curves) {
  Scale x{55, 405};
  Scale y{285, 30};
  std::set<double> subdivisions;
  for (const Curve& curve : curves) {
    for (const auto& [count, value] : curve.points) {
      subdivisions.insert(count);
      x.include(count / 1.15);
      x.include(count * 1.15);
      y.include(value);
      y.include(curve.expected_at(count));
    }
  }
  if (subdivisions.empty()) return {};
  y.low = std::floor(y.low);
  y.high = std::ceil(y.high);

  std::string svg = svg_text(230, 16, "middle", title) + svg_axes(x, y, subdivisions);
  for (std::size_t k = 0; k < curves.size(); ++k) {
    const Curve& curve = curves[k];
    if (curve.points.empty()) continue;
    const char* colour = colours[k % colours.size()];
    svg += svg_curve(curve, x, y, colour);
    svg += svg_text(x.from + 6, y.from - 8 - 15.0 * (curves.size() - 1 - k), "start",
                    fmt::format("degree {}, slope {}", curve.degree, curve.expected_order), colour);
  }
  return fmt::format("<svg viewBox=\"0 0 420 330\" role=\"img\" aria-label=\"{}\">\n{}</svg>\n",
                     markup_text(title), svg);
}

std::string error_plot(const Study& study, std::size_t norm) {
  std::vector<Curve> curves;
  for (const Series& series : study.series) {
    Curve curve{series[0].report.results.degree, series[0].errors[norm].expected_order};
    for (const Level& level : series) curve.add(level.subdivisions, level.errors[norm].error);
    curves.push_back(curve);
  }
  return plot(study.series[0][0].errors[norm].name + " error", curves);
}

/// The change from level to level falls at the same order as the error.
std::string change_plot(const Study& study, const std::string& label) {
  std::vector<Curve> curves;
  for (const Series& series : study.series) {
    Curve curve{series[0].report.results.degree};
    for (std::size_t k = 1; k < series.size(); ++k) {
      const Tracked* coarse = series[k - 1].find(label);
      const Tracked* fine = series[k].find(label);
      if (coarse == nullptr || fine == nullptr) continue;
      curve.expected_order = fine->expected_order;
      curve.add(series[k].subdivisions, std::abs(fine->value - coarse->value));
    }
    curves.push_back(curve);
  }
  return plot(label + ": change from the level before", curves);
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

}  // namespace

std::string study_page(const Problem& problem, const Study& study) {
  std::string body = fmt::format(
      "<p>{}. Dashed lines have the slope expected of a smooth solution; corners and point loads "
      "can lower it.</p>\n",
      problem_kind(problem));
  if (!study.failure.empty()) {
    body += fmt::format("<p class=\"failure\">Stopped early: {}</p>\n", markup_text(study.failure));
  }
  body += plots(study);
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
