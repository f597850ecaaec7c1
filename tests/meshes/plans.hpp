#pragma once

#include <algorithm>
#include <map>
#include <numbers>
#include <random>
#include <string>

#include <splinefem/meshes/outline.hpp>
#include <splinefem/meshes/plan/arcs.hpp>
#include <splinefem/meshes/plan/plan.hpp>
#include <splinefem/meshes/vectors.hpp>

namespace splinefem::testing {

/// A turn about the origin, then a shift.
struct Motion {
  double degrees = 0;
  Point shift{};

  Point operator()(const Point& p) const {
    const double c = std::cos(degrees * std::numbers::pi / 180);
    const double s = std::sin(degrees * std::numbers::pi / 180);
    return {shift[0] + (c * p[0] - s * p[1]), shift[1] + (s * p[0] + c * p[1]), 0};
  }
  PlaneCurve operator()(const PlaneCurve& curve) const {
    std::vector<BezierArc> arcs = curve.arcs();
    for (BezierArc& arc : arcs) std::ranges::transform(arc.points, arc.points.begin(), *this);
    return PlaneCurve(arcs).named(curve.name());
  }
  std::vector<PlaneCurve> operator()(std::vector<PlaneCurve> curves) const {
    for (PlaneCurve& curve : curves) curve = (*this)(curve);
    return curves;
  }
};

/// The same on every platform, unlike the standard distributions.
inline double uniform(std::mt19937& random, double low, double high) {
  return low + (high - low) * static_cast<double>(random()) / 0x1p32;
}

/// None, turns that all but keep the axes, and seeded ones.
inline std::vector<Motion> motions(int seeded) {
  std::vector<Motion> all{{}, {90}, {45}, {1e-12}, {1e-8}, {1e-6}, {-1e-4}, {180 + 2e-3}};
  std::mt19937 random(14);
  for (int i = 0; i < seeded; ++i) {
    all.push_back({uniform(random, 0, 360), {uniform(random, -9, 9), uniform(random, -9, 9)}});
  }
  return all;
}

inline std::string flaw_in(const BezierArc& arc) {
  double slowest = HUGE_VAL, fastest = 0, least = 0, most = 0;
  const Point chord = detail::chord_of(arc);
  for (int i = 0; i <= 8; ++i) {
    const Point tangent = arc.derivative(i / 8.0);
    slowest = std::min(slowest, detail::norm(tangent));
    fastest = std::max(fastest, detail::norm(tangent));
    least = std::min(least, detail::angle_between(chord, tangent));
    most = std::max(most, detail::angle_between(chord, tangent));
    const Point step = detail::difference(arc(std::min(1.0, (i + 1) / 8.0)), arc(i / 8.0));
    for (int axis = 0; axis < 2; ++axis) {
      if (step[axis] * (chord[axis] < 0 ? -1 : 1) < -1e-14) return "turns back";
    }
  }
  if (most - least > std::numbers::pi / 4 + 1e-4) return "turns too far";
  return fastest < 3 * slowest ? "" : "has an uneven speed";
}

/// The first way in which a plan breaks its promises; empty if there is none.
inline std::string flaw_in(const detail::Plan& plan) {
  using detail::Plan;
  const detail::RegionFinder region_at(plan);
  std::map<std::pair<Point, int>, int> surplus;
  std::size_t on_boundary = 0;
  for (const auto& [arc, left, right, piece, marks] : plan.edges) {
    const std::string edge = "the edge at " + detail::describe(arc(0.5), 2) + ' ';
    if (!flaw_in(arc).empty()) return edge + flaw_in(arc);
    if (left < 0 || left == right) return edge + "divides nothing";
    if ((right == Plan::outside) != (piece >= 0)) return edge + "has the wrong piece";
    on_boundary += piece >= 0 ? 1 : 0;
    for (const auto& [end, sign] : {std::pair{arc.points.front(), 1}, {arc.points.back(), -1}}) {
      if (!detail::meet({{}, plan.extent}, {end, end})) return edge + "is out of bounds";
      surplus[{end, left}] += sign;
      surplus[{end, right}] -= sign;
    }
    for (const double t : {0.2, 0.5, 0.8}) {
      const Point tangent = arc.derivative(t);
      const Point step =
          detail::scaled({-tangent[1], tangent[0], 0}, 1e-12 / detail::norm(tangent));
      if (region_at(detail::moved(arc(t), 1, step)) != left ||
          region_at(detail::moved(arc(t), -1, step)) != right) {
        return edge + "is not between its regions";
      }
    }
  }
  for (const auto& [place, count] : surplus) {
    if (count != 0) return "a region is open at " + detail::describe(place.first, 2);
  }
  for (int p = 0; p < std::ssize(plan.pieces); ++p) {
    const Plan::Edge* last = nullptr;
    for (const int e : plan.pieces[p].edges) {
      const Plan::Edge& edge = plan.edges[e];
      if (edge.piece != p || (last != nullptr && last->arc.points.back() != edge.arc.points[0])) {
        return "a piece is broken";
      }
      last = &edge;
      --on_boundary;
    }
    if (last == nullptr) return "a piece is empty";
  }
  return on_boundary == 0 ? "" : "an edge is in no piece";
}

inline double length_of_pieces(const detail::Plan& plan, const std::vector<int>& pieces) {
  double length = 0;
  for (const int piece : pieces) {
    for (const int edge : plan.pieces[piece].edges)
      length += detail::length_of(plan.edges[edge].arc);
  }
  return length;
}

}  // namespace splinefem::testing
