#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

#include <fmt/format.h>

#include <splinefem/basis/errors.hpp>
#include <splinefem/basis/interpolation.hpp>
#include <splinefem/meshes/drawing/drawing.hpp>
#include <splinefem/meshes/drawing/dxf_curves.hpp>
#include <splinefem/meshes/vectors.hpp>

namespace splinefem::detail {
namespace {

/// Its knots may be unclamped, and may repeat any number of times.
struct DrawnSpline {
  int degree = 3;
  std::vector<double> knots{};
  std::vector<Point> points{};
  std::vector<double> weights{};
};

/// By inserting both ends of the span until they are clamped.
BezierArc arc_of_span(const DrawnSpline& spline, int span) {
  const int degree = spline.degree;
  const int first = span - degree;
  BezierArc arc{{spline.points.begin() + first, spline.points.begin() + span + 1},
                {spline.weights.begin() + first, spline.weights.begin() + span + 1}};
  const bool is_polynomial = std::ranges::count(arc.weights, arc.weights[0]) == degree + 1;
  const auto blend = [&](int into, int left, double fraction) {
    const double share = fraction * arc.weights[left + 1];
    const double weight = (1 - fraction) * arc.weights[left] + share;
    arc.points[into] = between(arc.points[left], arc.points[left + 1], share / weight);
    arc.weights[into] = weight;
  };
  const double* knots = &spline.knots[first + 1];
  const double from = spline.knots[span], to = spline.knots[span + 1];
  for (int round = 1; round <= degree; ++round) {
    for (int i = 0; i <= degree - round; ++i) {
      blend(i, i, (from - knots[i + round - 1]) / (knots[i + degree] - knots[i + round - 1]));
    }
  }
  for (int round = 1; round <= degree; ++round) {
    for (int i = degree; i >= round; --i) {
      blend(i, i - 1, (to - from) / (knots[degree + i - round] - from));
    }
  }
  if (is_polynomial || degree == 1) arc.weights.clear();
  return arc;
}

std::vector<BezierArc> arcs_of_spans(const DrawnSpline& spline) {
  std::vector<BezierArc> arcs;
  for (int span = spline.degree; span < std::ssize(spline.points); ++span) {
    if (spline.knots[span] < spline.knots[span + 1]) arcs.push_back(arc_of_span(spline, span));
  }
  return arcs;
}

/// From the knots of one period, and control points of which none is repeated.
void wrap_round(DrawnSpline& spline) {
  const std::vector<double> period = spline.knots;
  const int count = static_cast<int>(spline.points.size());
  const double length = period.back() - period.front();
  for (int i = 0; i < spline.degree; ++i) {
    spline.knots.insert(spline.knots.begin(), period[count - 1 - i] - length);
    spline.knots.push_back(period[i + 1] + length);
    spline.points.push_back(spline.points[i]);
    spline.weights.push_back(spline.weights[i]);
  }
}

/// Programs leave out all the knots, the outermost two, or those beyond one period.
void complete_knots(DrawnSpline& spline, bool is_closed) {
  std::vector<double>& knots = spline.knots;
  const int count = static_cast<int>(spline.points.size());
  const int degree = spline.degree;
  const bool is_periodic = is_closed && spline.points.front() != spline.points.back();
  if (knots.empty() && is_periodic) {
    for (int i = 0; i <= count; ++i) knots.push_back(i);
  } else if (knots.empty()) {
    for (int i = -degree; i <= count; ++i) knots.push_back(std::clamp(i, 0, count - degree));
  }
  if (is_periodic && std::ssize(knots) == count + 1) {
    wrap_round(spline);
  } else if (std::ssize(knots) == count + degree - 1) {
    knots.insert(knots.begin(), knots.front());
    knots.push_back(knots.back());
  } else if (std::ssize(knots) != count + degree + 1) {
    throw UnreadEntity(fmt::format("it has {} knots, but {} control points of degree {} need {}",
                                   knots.size(), count, degree, count + degree + 1));
  }
}

/// Where the knots are complete they alone say whether it closes: the flag is often false.
DrawnSpline controlled_spline(const DxfRecord& entity, bool is_closed) {
  DrawnSpline spline{entity.integer(71, 3), entity.numbers(40), entity.points(10),
                     entity.numbers(41)};
  if (spline.degree < 1 || spline.degree > max_drawn_degree) {
    throw UnreadEntity(fmt::format("its degree is not from 1 to {}", max_drawn_degree));
  }
  if (std::ssize(spline.points) <= spline.degree) {
    throw UnreadEntity("it has too few control points for its degree");
  }
  if (spline.points.size() * (spline.degree + 1) > max_drawing_points) {
    throw UnreadEntity(fmt::format("it exceeds the limit of {} points", max_drawing_points));
  }
  if (spline.weights.empty()) spline.weights.assign(spline.points.size(), 1);
  if (spline.weights.size() != spline.points.size() || std::ranges::min(spline.weights) < 1e-50) {
    throw UnreadEntity("it lacks a positive weight for each control point");
  }
  complete_knots(spline, is_closed);
  if (!std::ranges::is_sorted(spline.knots)) throw UnreadEntity("its knots decrease");
  return spline;
}

/// An end without a slope has no second derivative.
Spline cubic_with_slopes(const std::vector<double>& sites, const std::vector<double>& values,
                         std::optional<double> start, std::optional<double> end) {
  if (!start && !end) return interpolate_cubic(sites, values, CubicEnds::natural);
  const auto with = [&](double slope) {
    return interpolate_cubic(sites, values, start.value_or(slope), end.value_or(slope));
  };
  if (start && end) return with(0);
  // That derivative is linear in the missing slope.
  const double free_end = start ? sites.back() : sites.front();
  const double at_zero = with(0)(free_end, 2), at_one = with(1)(free_end, 2);
  return with(at_zero / (at_zero - at_one));
}

/// The C2 cubic through the fit points, with their distances for parameters, as CAD draws it.
DrawnSpline fitted_spline(const DxfRecord& entity, bool is_closed) {
  std::vector<Point> through = entity.points(11);
  if (through.empty()) throw UnreadEntity("it has neither control points nor fit points");
  if (is_closed) through.push_back(through.front());
  const double least = 1e-9 * diagonal(bounds_of(through));
  const auto coincide = [&](const Point& a, const Point& b) { return distance(a, b) <= least; };
  through.erase(std::unique(through.begin(), through.end(), coincide), through.end());
  if (through.size() < 2) return {};
  if (is_closed) through.back() = through.front();

  std::vector<double> sites{0};
  for (std::size_t i = 1; i < through.size(); ++i) {
    sites.push_back(sites.back() + distance(through[i - 1], through[i]));
  }
  const auto slope = [&](int code, int axis) -> std::optional<double> {
    const Point tangent = entity.point(code);
    if (norm(tangent) == 0) return {};
    return tangent[axis] / norm(tangent);
  };
  DrawnSpline spline;
  for (int axis = 0; axis < 3; ++axis) {
    std::vector<double> values(through.size());
    std::ranges::transform(through, values.begin(),
                           [&](const Point& point) { return point[axis] - through[0][axis]; });
    const Spline coordinate =
        is_closed && !slope(12, axis)
            ? interpolate_cubic(sites, values, CubicEnds::periodic)
            : cubic_with_slopes(sites, values, slope(12, axis), slope(13, axis));
    spline.degree = coordinate.degree();
    spline.knots = coordinate.knots().knots();
    spline.points.resize(coordinate.coefficients().size(), through[0]);
    for (std::size_t i = 0; i < spline.points.size(); ++i) {
      spline.points[i][axis] += coordinate.coefficients()[i];
    }
  }
  spline.weights.assign(spline.points.size(), 1);
  return spline;
}

}  // namespace

std::vector<BezierArc> spline_arcs(const DxfRecord& entity) {
  constexpr int closed_or_periodic = 3;
  const bool is_closed = entity.integer(70) & closed_or_periodic;
  if (entity.find(10)) return arcs_of_spans(controlled_spline(entity, is_closed));
  try {
    return arcs_of_spans(fitted_spline(entity, is_closed));
  } catch (const FitError&) {
  } catch (const KnotError&) {
  } catch (const RangeError&) {
  }
  throw UnreadEntity("its fit points give no curve");
}

}  // namespace splinefem::detail
