#include <splinefem/meshes/drawing/proximity.hpp>

#include <algorithm>
#include <limits>

#include <splinefem/meshes/drawing/point_tree.hpp>
#include <splinefem/meshes/vectors.hpp>

namespace splinefem::detail {
namespace {

constexpr int most_newton_steps = 40;

/// By Gauss-Newton steps, each halved until it gains.
ArcFoot foot_from(const BezierArc& arc, const Point& point, ArcFoot foot) {
  for (int round = 0; round < most_newton_steps; ++round) {
    const Point velocity = arc.derivative(foot.parameter);
    const double square = dot(velocity, velocity);
    if (!(square > 0)) break;
    double step = dot(difference(point, arc(foot.parameter)), velocity) / square;
    const ArcFoot before = foot;
    for (int halvings = 0; halvings < 6 && foot.distance == before.distance; ++halvings) {
      const double parameter = std::clamp(foot.parameter + step, 0.0, 1.0);
      const double away = distance(arc(parameter), point);
      if (away < foot.distance) foot = {parameter, away};
      step /= 2;
    }
    if (foot.distance >= 0.999 * before.distance) break;
  }
  return foot;
}

}  // namespace

ArcFoot foot_on(const BezierArc& arc, const Point& point) {
  if (arc.degree() == 1) {
    const Point along = difference(arc.points[1], arc.points[0]);
    const double square = dot(along, along);
    const double fraction = square > 0 ? dot(difference(point, arc.points[0]), along) / square : 0;
    return {std::clamp(fraction, 0.0, 1.0),
            distance_to_segment(point, arc.points[0], arc.points[1])};
  }
  // The samples avoid the ends, where a spline may have no speed.
  const int samples = 2 * arc.degree() + 2;
  ArcFoot best{0, std::numeric_limits<double>::infinity()};
  for (int i = 0; i < samples; ++i) {
    const double parameter = (i + 0.5) / samples;
    const double away = distance(arc(parameter), point);
    if (away < best.distance) best = {parameter, away};
  }
  return foot_from(arc, point, best);
}

std::optional<std::array<double, 2>> crossing_near(const BezierArc& first, const BezierArc& second,
                                                   std::array<double, 2> parameters) {
  const bool are_lines = first.degree() == 1 && second.degree() == 1;
  for (int round = 0; round < most_newton_steps; ++round) {
    auto& [s, t] = parameters;
    const Point u = first.derivative(s), v = second.derivative(t);
    const double turn = cross(u, v)[2];
    if (!(std::abs(turn) > 1e-6 * norm(u) * norm(v))) return {};
    const Point gap = difference(second(t), first(s));
    s += cross(gap, v)[2] / turn;
    t += cross(gap, u)[2] / turn;
    if (are_lines) return parameters;
    s = std::clamp(s, 0.0, 1.0);
    t = std::clamp(t, 0.0, 1.0);
    if (norm(gap) <= 4 * rounding(bounds_of(first.points))) return parameters;
  }
  return {};
}

std::vector<bool> lie_along(std::span<const BezierArc> arcs, std::span<const PlaneCurve> curves,
                            double tolerance) {
  constexpr std::array parameters{0.0, 0.21, 0.5, 0.83, 1.0};
  if (arcs.empty()) return {};
  std::vector<Point> samples;
  for (const BezierArc& arc : arcs) {
    for (const double parameter : parameters) samples.push_back(arc(parameter));
  }
  const PointTree tree(samples);
  std::vector<bool> is_met(samples.size());
  for (const PlaneCurve& curve : curves) {
    for (const BezierArc& arc : curve.arcs()) {
      for (const int i : tree.around(arc, tolerance)) {
        if (!is_met[i]) is_met[i] = foot_on(arc, samples[i]).distance <= tolerance;
      }
    }
  }
  std::vector<bool> lies(arcs.size(), true);
  for (std::size_t i = 0; i < samples.size(); ++i) {
    if (!is_met[i]) lies[i / parameters.size()] = false;
  }
  return lies;
}

}  // namespace splinefem::detail
