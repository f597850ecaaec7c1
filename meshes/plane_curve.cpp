#include <splinefem/meshes/plane_curve.hpp>

#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>

#include <fmt/format.h>

#include <splinefem/basis/errors.hpp>
#include <splinefem/basis/interpolation.hpp>
#include <splinefem/meshes/plan/arcs.hpp>
#include <splinefem/meshes/plan/plan.hpp>
#include <splinefem/meshes/vectors.hpp>

namespace splinefem {

using namespace detail;

namespace {

void check_plane_point(const Point& point) {
  if (is_in_range(point) && point[2] == 0) return;
  throw InputError(fmt::format("{} is not a finite point of the x-y plane",
                               describe(point, point[2] == 0 ? 2 : 3)));
}

void check_extent(double value, const char* what) {
  if (value > 0 && std::isfinite(value)) return;
  throw InputError(fmt::format("{} must be positive, not {:g}", what, value));
}

void check_arc(const BezierArc& arc) {
  if (arc.points.size() < 2) throw SizeError("an arc needs at least two points");
  if (!arc.weights.empty() && arc.weights.size() != arc.points.size()) {
    throw SizeError(
        fmt::format("{} weights for an arc of {} points", arc.weights.size(), arc.points.size()));
  }
  for (const Point& point : arc.points) check_plane_point(point);
  for (const double weight : arc.weights) check_extent(weight, "the weight of a point");
}

/// Two axes, turned about a point.
class TurnedFrame {
 public:
  TurnedFrame(const Point& origin, double degrees) : origin_(origin) {
    check_plane_point(origin);
    if (!std::isfinite(degrees)) throw InputError("the angle must be finite");
    // Whole quarter turns are taken exactly.
    int quarters = 0;
    const double rest = std::remquo(degrees, 90.0, &quarters) * std::numbers::pi / 180;
    axis_ = {std::cos(rest), std::sin(rest), 0};
    for (int k = 0; k < (quarters & 3); ++k) axis_ = {-axis_[1], axis_[0], 0};
  }

  Point operator()(double x, double y) const {
    return moved(origin_, 1, {x * axis_[0] - y * axis_[1], x * axis_[1] + y * axis_[0], 0});
  }

 private:
  Point origin_;
  Point axis_{};
};

/// Works from the chord, as the centre of a shallow arc is far away and poorly known.
void add_circular_arcs(const Point& from, const Point& through, const Point& to,
                       std::vector<BezierArc>& arcs) {
  const double half_sweep = angle_between(difference(through, from), difference(to, through));
  const double noise = rounding(bounds_of(std::array{from, through, to}));
  const Point chord = difference(to, from);
  const bool is_in_line = std::abs(wedge(chord, difference(through, from))) <= noise * norm(chord);
  if (is_in_line && std::abs(half_sweep) < 1 && through != from && through != to) {
    arcs.push_back({{from, to}});
    return;
  }
  if (is_in_line) {
    throw InputError(fmt::format("no circular arc leads from {} through {} to {}",
                                 describe(from, 2), describe(through, 2), describe(to, 2)));
  }
  const auto offset = [&](double angle, double factor) {
    const Point across{-chord[1], chord[0], 0};
    return moved(scaled(chord, factor * std::cos(angle)), factor * std::sin(angle), across);
  };
  const double quarters = std::abs(half_sweep) / (std::numbers::pi / 4);
  const int count = std::max(1, static_cast<int>(std::ceil(quarters - 1e-6)));
  const double half_step = half_sweep / count, sine = std::sin(half_sweep);
  Point start{};
  for (int k = 1; k <= count; ++k) {
    const Point handle = offset(2 * (k - 1) * half_step - half_sweep, std::tan(half_step) / sine);
    const Point end = offset(k * half_step - half_sweep, std::sin(k * half_step) / sine);
    arcs.push_back({{moved(from, 1, start), moved(from, 1, moved(start, 0.5, handle)),
                     k == count ? to : moved(from, 1, end)},
                    {1, std::cos(half_step), 1}});
    start = end;
  }
}

}  // namespace

PlaneCurve::PlaneCurve(std::vector<BezierArc> arcs) : arcs_(std::move(arcs)) {
  for (const BezierArc& arc : arcs_) check_arc(arc);
  std::erase_if(arcs_, [](const BezierArc& arc) {
    return std::ranges::count(arc.points, arc.points[0]) == std::ssize(arc.points);
  });
  if (arcs_.empty()) throw InputError("the curve has no length");

  Bounds hull = bounds_of(arcs_[0].points);
  for (BezierArc& arc : arcs_) {
    for (const Point& point : arc.points) extend(hull, point);
    const bool is_polynomial =
        std::ranges::adjacent_find(arc.weights, std::not_equal_to{}) == arc.weights.end();
    if (is_segment(arc) || is_polynomial) arc.weights.clear();
  }
  const double tolerance = tolerance_in(hull);
  for (std::size_t i = 1; i < arcs_.size(); ++i) {
    const Point& end = arcs_[i - 1].points.back();
    if (distance(end, arcs_[i].points[0]) > tolerance) {
      throw InputError(fmt::format("the curve has a gap from {} to {}", describe(end, 2),
                                   describe(arcs_[i].points[0], 2)));
    }
    arcs_[i].points[0] = end;
  }
  if (diagonal(hull) <= tolerance) {
    throw InputError(fmt::format("the curve at {} has no length that its coordinates can resolve",
                                 describe(hull.lower, 2)));
  }
  Point& end = arcs_.back().points.back();
  if (distance(end, arcs_[0].points[0]) <= tolerance) end = arcs_[0].points[0];
}

PlaneCurve PlaneCurve::path(const std::vector<Vertex>& vertices, bool closes) {
  if (vertices.empty()) throw InputError("the curve has no points");
  Bounds box{vertices[0].at, vertices[0].at};
  for (const auto& [at, through] : vertices) {
    check_plane_point(at);
    extend(box, at);
    if (through) check_plane_point(*through);
  }
  const Vertex& last = vertices.back();
  if (!closes && last.through) {
    throw InputError(fmt::format("the arc through {} has no end", describe(*last.through, 2)));
  }
  const bool is_back = distance(last.at, vertices[0].at) <= tolerance_in(box) && !last.through;
  std::vector<BezierArc> arcs;
  for (std::size_t i = 0; i + (closes && !is_back ? 0 : 1) < vertices.size(); ++i) {
    const Point& next = vertices[(i + 1) % vertices.size()].at;
    if (vertices[i].through) {
      add_circular_arcs(vertices[i].at, *vertices[i].through, next, arcs);
    } else {
      arcs.push_back({{vertices[i].at, next}});
    }
  }
  return PlaneCurve(std::move(arcs));
}

PlaneCurve PlaneCurve::polygon(const std::vector<Point>& vertices) {
  std::vector<Vertex> corners(vertices.size());
  for (std::size_t i = 0; i < vertices.size(); ++i) corners[i].at = vertices[i];
  return path(corners, true);
}

PlaneCurve PlaneCurve::circle(const Point& centre, double radius) {
  return ellipse(centre, radius, radius);
}

PlaneCurve PlaneCurve::ellipse(const Point& centre, double first_radius, double second_radius,
                               double angle) {
  check_extent(first_radius, "the radius");
  check_extent(second_radius, "the radius");
  const TurnedFrame frame(centre, angle);
  const auto at = [&](double x, double y) { return frame(first_radius * x, second_radius * y); };
  std::vector<BezierArc> arcs;
  for (const auto& [x, y] : {std::pair{1, 0}, {0, 1}, {-1, 0}, {0, -1}}) {
    arcs.push_back({{at(x, y), at(x - y, x + y), at(-y, x)}, {1, std::sqrt(0.5), 1}});
  }
  return PlaneCurve(std::move(arcs));
}

PlaneCurve PlaneCurve::rectangle(const Point& origin, double width, double height, double angle) {
  check_extent(width, "the width of a rectangle");
  check_extent(height, "the height of a rectangle");
  const TurnedFrame frame(origin, angle);
  return polygon({origin, frame(width, 0), frame(width, height), frame(0, height)});
}

PlaneCurve PlaneCurve::spline(const std::vector<Point>& points, bool closes) {
  if (points.empty()) throw InputError("the curve has no points");
  for (const Point& point : points) check_plane_point(point);
  const double tolerance = tolerance_in(bounds_of(points));
  std::vector<Point> nodes{points[0]};
  for (const Point& point : points) {
    if (distance(point, nodes.back()) > tolerance) nodes.push_back(point);
  }
  if (nodes.size() < 2) throw InputError("the curve has no length");
  if (closes) {
    if (distance(nodes.back(), nodes[0]) <= tolerance) nodes.pop_back();
    if (nodes.size() < 3) throw InputError("a closed spline needs at least three distinct points");
    nodes.push_back(points[0]);
  }

  std::vector<double> sites(nodes.size());
  for (std::size_t i = 1; i < nodes.size(); ++i) {
    sites[i] = sites[i - 1] + distance(nodes[i - 1], nodes[i]);
  }
  std::array<std::vector<double>, 2> slopes;
  for (int axis = 0; axis < 2; ++axis) {
    std::vector<double> values(nodes.size());
    for (std::size_t i = 0; i < nodes.size(); ++i) values[i] = nodes[i][axis] - nodes[0][axis];
    slopes[axis] = interpolate_cubic(sites, values, closes ? CubicEnds::periodic : CubicEnds::free)
                       .values(sites, 1);
  }
  std::vector<BezierArc> arcs;
  for (std::size_t i = 0; i + 1 < nodes.size(); ++i) {
    const double third = (sites[i + 1] - sites[i]) / 3;
    arcs.push_back(
        {{nodes[i], moved(nodes[i], third, {slopes[0][i], slopes[1][i], 0}),
          moved(nodes[i + 1], -third, {slopes[0][i + 1], slopes[1][i + 1], 0}), nodes[i + 1]}});
  }
  return PlaneCurve(std::move(arcs));
}

bool PlaneCurve::is_closed() const { return arcs_.back().points.back() == arcs_[0].points[0]; }

double PlaneCurve::length() const {
  double total = 0;
  for (const BezierArc& arc : arcs_) total += length_of(arc);
  return total;
}

Bounds PlaneCurve::bounds() const {
  Bounds box{arcs_[0].points[0], arcs_[0].points[0]};
  for (const BezierArc& arc : arcs_) {
    extend(box, arc.points.back());
    for (int axis = 0; axis < 2; ++axis) {
      for (const double t : turning_parameters(arc, axis)) extend(box, arc(t));
    }
  }
  return box;
}

PlaneCurve PlaneCurve::named(std::string name) const {
  PlaneCurve copy = *this;
  copy.name_ = std::move(name);
  return copy;
}

}  // namespace splinefem
