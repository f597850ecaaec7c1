#include <splinefem/meshes/plan/bending.hpp>

#include <cassert>
#include <cmath>
#include <map>

#include <splinefem/meshes/plan/arcs.hpp>
#include <splinefem/meshes/plan/rebuilding.hpp>
#include <splinefem/meshes/vectors.hpp>

namespace splinefem::detail {
namespace {

/// With tilts that are opposite, it meets a circle at its ends and in its middle.
BezierArc cubic_between(const Point& from, const Point& to, const std::array<double, 2>& tilt) {
  const Point chord = difference(to, from), across{-chord[1], chord[0], 0};
  const auto handle = [&](double angle) {
    return scaled(moved(scaled(chord, std::cos(angle)), std::sin(angle), across),
                  2 / (3 + 3 * std::cos(angle)));
  };
  return {{from, moved(from, 1, handle(tilt[0])), moved(to, -1, handle(tilt[1])), to}};
}

}  // namespace

Plan bent(Plan plan, std::span<const Bend> bends) {
  std::map<Point, Point> moves;
  for (const auto& [pieces, tilt] : bends) {
    assert(!pieces.empty());
    const Point from = plan.edges[plan.pieces[pieces.front()].edges.front()].arc.points.front();
    const Point to = plan.edges[plan.pieces[pieces.back()].edges.back()].arc.points.back();
    const BezierArc curve = cubic_between(from, to, tilt);
    const auto parameter = [&](const Point& at) { return distance(from, at) / distance(from, to); };
    for (const int piece : pieces) {
      plan.pieces[piece].is_chord = false;
      for (const int edge : plan.pieces[piece].edges) {
        BezierArc& arc = plan.edges[edge].arc;
        const Point start = arc.points.front();
        arc = part_of(curve, parameter(start), parameter(arc.points.back()));
        moves[start] = arc.points.front();
      }
    }
  }
  for (Plan::Edge& edge : plan.edges) {
    for (Point* end : {&edge.arc.points.front(), &edge.arc.points.back()}) {
      if (const auto move = moves.find(*end); edge.piece < 0 && move != moves.end())
        *end = move->second;
    }
  }
  return finished(std::move(plan));
}

}  // namespace splinefem::detail
