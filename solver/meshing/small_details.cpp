#include <splinefem/solver/meshing/small_details.hpp>

#include <algorithm>
#include <cmath>
#include <map>

#include <splinefem/meshes/disjoint_sets.hpp>
#include <splinefem/meshes/vectors.hpp>

namespace splinefem::detail {
namespace {

/// In radians: an edge that turns less disturbs a solution little.
constexpr double least_turn = 0.15;

Bounds box_of(const BezierArc& arc) {
  return bounds_of(std::array{arc.points.front(), arc.points.back()});
}

void add_loops(const Plan& plan, std::vector<SmallDetail>& found) {
  DisjointSets loops(std::ssize(plan.edges));
  std::map<Point, int> edge_at;
  for (int edge = 0; edge < std::ssize(plan.edges); ++edge) {
    const std::vector<Point>& points = plan.edges[edge].arc.points;
    for (const Point& end : {points.front(), points.back()})
      loops.join(edge, edge_at.try_emplace(end, edge).first->second);
  }
  std::map<int, Bounds> boxes;
  for (const auto& [vertex, edge] : edge_at)
    extend(boxes.try_emplace(loops.lowest(edge), Bounds{vertex, vertex}).first->second, vertex);
  for (const auto& [loop, box] : boxes)
    found.push_back({box, std::ranges::max(difference(box.upper, box.lower))});
}

}  // namespace

std::vector<SmallDetail> small_details(const Plan& plan) {
  std::vector<SmallDetail> found;
  add_loops(plan, found);
  for (const Plan::Edge& edge : plan.edges) {
    const Point from = edge.arc.derivative(0), to = edge.arc.derivative(1);
    const double turn = std::atan2(cross(from, to)[2], dot(from, to));
    if ((edge.piece < 0 ? std::abs(turn) : -turn) < least_turn) continue;
    const Bounds box = box_of(edge.arc);
    found.push_back({box, 2 * diagonal(box) / std::abs(turn)});
  }
  return found;
}

}  // namespace splinefem::detail
