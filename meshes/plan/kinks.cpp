#include <splinefem/meshes/plan/kinks.hpp>

#include <algorithm>
#include <cmath>
#include <map>

#include <splinefem/meshes/plan/arcs.hpp>
#include <splinefem/meshes/plan/rebuilding.hpp>
#include <splinefem/meshes/vectors.hpp>

namespace splinefem::detail {
namespace {

/// No more of an edge is changed than this share of the plan's size.
constexpr double smoothed_share = 0.1;

BezierArc elevated(const BezierArc& arc) {
  const int degree = arc.degree() + 1;
  const auto weight = [&](int i) { return arc.weights.empty() ? 1 : arc.weights[i]; };
  BezierArc higher{{arc.points.front()}, {weight(0)}};
  for (int i = 1; i < degree; ++i) {
    const double before = weight(i - 1) * i, after = weight(i) * (degree - i);
    higher.points.push_back(between(arc.points[i - 1], arc.points[i], after / (before + after)));
    higher.weights.push_back((before + after) / degree);
  }
  higher.points.push_back(arc.points.back());
  higher.weights.push_back(weight(degree - 1));
  if (arc.weights.empty()) higher.weights.clear();
  return higher;
}

/// With its tangents turned at the two ends, and to first order with the same curvature there and
/// the same area.
BezierArc tilted(BezierArc arc, const std::array<double, 2>& tilt) {
  while (arc.degree() < 6) arc = elevated(arc);
  const int last = arc.degree();
  for (const int end : {0, 1}) {
    const auto point = [&](int k) -> Point& { return arc.points[end == 0 ? k : last - k]; };
    const Point leg = difference(point(1), point(0));
    const Point step = scaled({-leg[1], leg[0], 0}, std::tan(tilt[end]));
    point(1) = moved(point(1), 1, step);
    point(2) = moved(point(2), 2, step);
    point(3) = moved(point(3), -3, step);
  }
  return arc;
}

std::vector<BezierArc> tilted_within(const BezierArc& arc, const std::array<double, 2>& tilt,
                                     double reach) {
  const double share = reach / length_of(arc);
  if (share > 0.4) return {tilted(arc, tilt)};
  return {tilted(part_of(arc, 0, share), {tilt[0], 0}), part_of(arc, share, 1 - share),
          tilted(part_of(arc, 1 - share, 1), {0, tilt[1]})};
}

}  // namespace

std::vector<Kink> kinks_of(const Plan& plan) {
  std::map<Point, int> leaving;
  for (const Plan::Piece& piece : plan.pieces) {
    for (const int edge : piece.edges) leaving[plan.edges[edge].arc.points.front()] = edge;
  }
  std::vector<Kink> kinks;
  for (const Plan::Piece& piece : plan.pieces) {
    for (const int edge : piece.edges) {
      const BezierArc& arc = plan.edges[edge].arc;
      const int next = leaving.at(arc.points.back());
      const double turn = angle_between(arc.derivative(1), plan.edges[next].arc.derivative(0));
      kinks.push_back({{edge, next}, turn});
    }
  }
  return kinks;
}

Plan smoothed(Plan plan, std::span<const Kink> kinks) {
  const double reach = smoothed_share * norm(plan.extent);
  // A curve gives way more readily than a line.
  const auto room = [&](int edge) {
    const BezierArc& arc = plan.edges[edge].arc;
    return std::min(length_of(arc), reach) * (is_segment(arc) ? 0.1 : 1);
  };
  std::map<int, std::array<double, 2>> tilts;
  for (const auto& [edges, turn] : kinks) {
    double share = room(edges[0]) / (room(edges[0]) + room(edges[1]));
    // A crumb, as where an arc has just turned back, stays as it is.
    if (std::abs(share - 0.5) > 0.45) share = std::round(share);
    plan.slack = std::max(plan.slack, std::abs(turn) * reach / 2);
    tilts[edges[0]][1] = share * turn;
    tilts[edges[1]][0] = (share - 1) * turn;
  }
  for (Plan::Piece& piece : plan.pieces) {
    for (const int edge : std::exchange(piece.edges, {})) {
      piece.edges.push_back(edge);
      const auto tilt = tilts.find(edge);
      if (tilt == tilts.end() || tilt->second == std::array{0.0, 0.0}) continue;
      piece.is_chord = false;
      const std::vector<BezierArc> parts = tilted_within(plan.edges[edge].arc, tilt->second, reach);
      plan.edges[edge].arc = parts.front();
      for (std::size_t k = 1; k < parts.size(); ++k) {
        piece.edges.push_back(static_cast<int>(plan.edges.size()));
        plan.edges.push_back(plan.edges[edge]);
        plan.edges.back().arc = parts[k];
      }
    }
  }
  return finished(std::move(plan));
}

}  // namespace splinefem::detail
