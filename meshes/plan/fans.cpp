#include <splinefem/meshes/plan/fans.hpp>

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>

#include <splinefem/meshes/vectors.hpp>

namespace splinefem::detail {
namespace {

/// A point a little way along tells edges apart that leave by one tangent.
double direction_from(const BezierArc& arc, int end) {
  constexpr double inset = 1e-3;
  const Point step = difference(arc(end == 0 ? inset : 1 - inset), arc(end));
  return std::atan2(step[1], step[0]);
}

}  // namespace

std::vector<Fan> fans_of(const Plan& plan) {
  std::map<Point, std::vector<Fan::Blade>> vertices;
  for (int e = 0; e < std::ssize(plan.edges); ++e) {
    const Plan::Edge& edge = plan.edges[e];
    vertices[edge.arc.points.front()].push_back({direction_from(edge.arc, 0), 0, edge.left, e});
    vertices[edge.arc.points.back()].push_back({direction_from(edge.arc, 1), 0, edge.right, e});
  }
  std::vector<Fan> fans;
  for (auto& [at, blades] : vertices) {
    std::ranges::sort(blades, {}, &Fan::Blade::start);
    for (std::size_t k = 0; k + 1 < blades.size(); ++k)
      blades[k].angle = blades[k + 1].start - blades[k].start;
    blades.back().angle = blades.front().start + 2 * std::numbers::pi - blades.back().start;

    std::vector<int> edges(blades.size());
    std::ranges::transform(blades, edges.begin(), &Fan::Blade::edge);
    const auto gap = std::ranges::find(blades, Plan::outside, &Fan::Blade::region);
    std::rotate(blades.begin(), gap, blades.end());
    const auto gaps = std::erase_if(
        blades, [](const Fan::Blade& blade) { return blade.region == Plan::outside; });
    if (gaps == 0 || (blades.size() > 1 && gaps == 1))
      fans.push_back({moved(plan.origin, 1, at), std::move(blades), gaps == 1, std::move(edges)});
  }
  return fans;
}

}  // namespace splinefem::detail
