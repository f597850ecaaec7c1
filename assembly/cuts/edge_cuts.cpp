#include <splinefem/assembly/cuts/edge_cuts.hpp>

#include <algorithm>
#include <cmath>

#include <splinefem/meshes/plan/arcs.hpp>

namespace splinefem::detail {

double snap_of(const Plan& plan) { return 1e-13 * std::max(plan.extent[0], plan.extent[1]); }

std::vector<EdgeCut> whole_edges(const Plan& plan) {
  std::vector<EdgeCut> cuts;
  cuts.reserve(plan.edges.size());
  for (int edge = 0; edge < std::ssize(plan.edges); ++edge) {
    const std::vector<Point>& points = plan.edges[edge].arc.points;
    cuts.push_back({edge, {0, 1}, {points.front(), points.back()}});
  }
  return cuts;
}

std::pair<double, Point> crossing_of(const Plan& plan, const EdgeCut& cut, int axis,
                                     double coordinate) {
  for (int end = 0; end < 2; ++end) {
    if (cut.ends[end][axis] == coordinate) return {cut.parameters[end], cut.ends[end]};
  }
  const BezierArc& arc = plan.edges[cut.edge].arc;
  const double parameter =
      std::clamp(parameter_at(arc, axis, coordinate), cut.parameters[0], cut.parameters[1]);
  const int other = 1 - axis;
  const auto [low, high] = std::minmax(cut.ends[0][other], cut.ends[1][other]);
  Point point{};
  point[axis] = coordinate;
  // Strictly between the ends, or a part would lie on a line that only one of its cells knows of.
  point[other] = std::min(std::max(arc(parameter)[other], std::nextafter(low, high)),
                          std::nextafter(high, low));
  return {parameter, point};
}

std::array<std::vector<EdgeCut>, 2> split_at(const Plan& plan, std::span<const EdgeCut> cuts,
                                             int axis, double line) {
  const double snap = snap_of(plan);
  std::array<std::vector<EdgeCut>, 2> sides;
  for (EdgeCut cut : cuts) {
    for (Point& end : cut.ends) {
      if (std::abs(end[axis] - line) <= snap) end[axis] = line;
    }
    if (cut.ends[0] == cut.ends[1]) continue;
    const auto [low, high] = std::minmax(cut.ends[0][axis], cut.ends[1][axis]);
    if (high <= line) sides[0].push_back(cut);
    if (low >= line) sides[1].push_back(cut);
    if (high <= line || low >= line) continue;

    const auto [parameter, point] = crossing_of(plan, cut, axis, line);
    const int first = cut.ends[0][axis] < line ? 0 : 1;
    sides[first].push_back({cut.edge, {cut.parameters[0], parameter}, {cut.ends[0], point}});
    sides[1 - first].push_back({cut.edge, {parameter, cut.parameters[1]}, {point, cut.ends[1]}});
  }
  return sides;
}

}  // namespace splinefem::detail
