#include <splinefem/solver/model/slight_kinks.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include <splinefem/assembly/simplex/outline.hpp>
#include <splinefem/meshes/plan/arcs.hpp>
#include <splinefem/meshes/plan/kinks.hpp>
#include <splinefem/meshes/vectors.hpp>
#include <splinefem/solver/model/reshaping.hpp>
#include <splinefem/solver/problem/places/layout.hpp>
#include <splinefem/solver/problem/validation.hpp>

namespace splinefem::detail {
namespace {

constexpr double radians_per_degree = std::numbers::pi / 180;
/// The largest kink that is smoothed, and the least that is told, in degrees.
struct KinkLimits {
  double smoothed, told;
};
constexpr KinkLimits drawn_kinks{1, 0.25};
/// Eight quadratic arcs to a circle meet at 1.6 degrees, and six at 3.6.
constexpr KinkLimits meshed_kinks{6, 2};

/// The middle one of three gentle corners in a row that turn the same way, between straight edges.
const Kink* first_facet(const Plan& plan, const std::vector<Kink>& corners) {
  std::map<int, std::array<double, 2>> turns;  // at the start and the end of an edge
  for (const Kink& corner : corners) {
    if (std::abs(corner.turn) >= sharpest_curve) continue;
    turns[corner.edges[0]][1] = turns[corner.edges[1]][0] = corner.turn;
  }
  const auto is_facet = [&](int edge) {
    return is_segment(plan.edges[edge].arc) && turns[edge][0] * turns[edge][1] > 0;
  };
  const auto found = std::ranges::find_if(
      corners, [&](const Kink& corner) { return std::ranges::all_of(corner.edges, is_facet); });
  return found == corners.end() ? nullptr : &*found;
}

}  // namespace

void smooth_slight_kinks(Problem& problem, const Physics& physics, const EdgeConditions& edges,
                         std::vector<std::string>& warnings) {
  if (!problem.layout->outline || physics.edge.size() == 1) return;
  const Outline outline = *problem.layout->outline;
  const Plan& plan = outline.plan();
  const bool is_meshed = !plan.mesh_vertices.empty();
  const auto suffers = [&](int edge) {
    return suffers_from_chords(edges.on(plan.edges[edge].piece));
  };
  const auto is_curved = [&](int edge) { return !is_segment(plan.edges[edge].arc); };
  const auto place_of = [&](const Kink& kink) {
    return describe(moved(plan.origin, 1, plan.edges[kink.edges[0]].arc.points.back()), 2);
  };

  std::vector<Kink> slight, corners;
  Kink told;
  for (const Kink& kink : kinks_of(plan)) {
    if (!std::ranges::all_of(kink.edges, suffers)) continue;
    const KinkLimits& limits =
        is_meshed && std::ranges::any_of(kink.edges, is_curved) ? meshed_kinks : drawn_kinks;
    const double degrees = std::abs(kink.turn) / radians_per_degree;
    (degrees < limits.smoothed ? slight : corners).push_back(kink);
    if (degrees < limits.smoothed && degrees > limits.told &&
        std::abs(kink.turn) > std::abs(told.turn))
      told = kink;
  }
  if (const Kink* facet = is_meshed ? nullptr : first_facet(plan, corners)) {
    warnings.push_back(message_at(
        problem, "geometry",
        fmt::format("the edges near {} look like facets of a curve, but are solved as a polygon, "
                    "which converges slowly and may be 30% stiffer when it is held in this way. If "
                    "a curve is meant, give it as arcs or a spline",
                    place_of(*facet))));
  }
  if (slight.empty() || !reshape(problem, [&] { return smoothed(plan, slight); }) || told.turn == 0)
    return;
  warnings.push_back(message_at(
      problem, "geometry",
      fmt::format("the edge turns by {:.2g} degrees at {}. It is taken for smooth, as a kink that "
                  "is held in this way has unbounded moments",
                  std::abs(told.turn) / radians_per_degree, place_of(told))));
}

}  // namespace splinefem::detail
