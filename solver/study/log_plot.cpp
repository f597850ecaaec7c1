#include <splinefem/solver/study/log_plot.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include <splinefem/solver/output/text.hpp>

namespace splinefem::detail {
namespace {

/// Okabe and Ito's, which colour-blind readers can tell apart.
constexpr std::array colours{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"};

double guide_at(const PlotCurve& curve, double x) {
  const auto& [last_x, last_y] = curve.points.back();
  return 0.5 * last_y * std::pow(x / last_x, *curve.guide_slope);
}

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

std::set<double> round_numbers(const Scale& x) {
  const double decades = x.high - x.low;
  std::set<double> marks;
  for (int decade = static_cast<int>(x.low); decade <= x.high; ++decade) {
    for (const double digit : {1, 2, 5}) {
      const double mark = digit * std::pow(10.0, decade);
      const bool is_inside = std::log10(mark) >= x.low && std::log10(mark) <= x.high;
      if (is_inside && (digit == 1 || decades < 2.4)) marks.insert(mark);
    }
  }
  return marks;
}

std::string svg_axes(const Scale& x, const Scale& y, const std::set<double>& marks,
                     const char* name) {
  const std::string faint = "stroke=\"#ddd\"";
  std::string svg;
  for (const double count : marks) {
    svg += svg_line(x(count), y.from, x(count), y.to, faint);
    svg += svg_text(x(count), y.from + 16, "middle", fmt::to_string(count));
  }
  const int step = 1 + static_cast<int>(y.high - y.low) / 10;
  for (int decade = static_cast<int>(y.low); decade <= y.high; decade += step) {
    const double height = y(std::pow(10.0, decade));
    svg += svg_line(x.from, height, x.to, height, faint);
    svg += svg_text(x.from - 6, height + 4, "end", fmt::format("1e{}", decade));
  }
  return svg + svg_text((x.from + x.to) / 2, y.from + 34, "middle", name);
}

std::string svg_curve(const PlotCurve& curve, const Scale& x, const Scale& y, const char* colour) {
  std::string svg;
  if (curve.guide_slope) {
    const double first = curve.points.front()[0];
    const double last = curve.points.back()[0];
    svg = svg_line(x(first), y(guide_at(curve, first)), x(last), y(guide_at(curve, last)),
                   fmt::format("stroke=\"{}\" stroke-dasharray=\"5 4\"", colour));
  }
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

}  // namespace

std::string log_plot(const std::string& title, PlotAxis axis, std::vector<PlotCurve> curves) {
  Scale x{55, 405};
  Scale y{285, 30};
  std::set<double> counts;
  for (PlotCurve& curve : curves) {
    std::erase_if(curve.points,
                  [](const auto& point) { return point[1] <= 0 || !std::isfinite(point[1]); });
    for (const auto& [count, value] : curve.points) {
      counts.insert(count);
      x.include(count / 1.15);
      x.include(count * 1.15);
      y.include(value);
      if (curve.guide_slope) y.include(guide_at(curve, count));
    }
  }
  if (counts.empty()) return {};
  y.low = std::floor(y.low);
  y.high = std::max(std::ceil(y.high), y.low + 1);

  std::string svg = svg_text(230, 16, "middle", title);
  if (axis == PlotAxis::subdivisions) {
    svg += svg_axes(x, y, counts, "subdivisions");
  } else {
    const std::set<double> marks = round_numbers(x);
    svg += svg_axes(x, y, marks.empty() ? std::set{*counts.begin()} : marks, "unknowns");
  }
  for (std::size_t k = 0; k < curves.size(); ++k) {
    const PlotCurve& curve = curves[k];
    if (curve.points.empty()) continue;
    const char* colour = colours[k % colours.size()];
    svg += svg_curve(curve, x, y, colour);
    svg += svg_text(x.from + 6, y.from - 8 - 15.0 * (curves.size() - 1 - k), "start", curve.label,
                    colour);
  }
  return fmt::format("<svg viewBox=\"0 0 420 330\" role=\"img\" aria-label=\"{}\">\n{}</svg>\n",
                     markup_text(title), svg);
}

}  // namespace splinefem::detail
