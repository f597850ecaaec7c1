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

/// Within this share of the body's size from a probe, a far slighter kink shows in its shear
/// forces.
constexpr double probed_share = 0.05, probed_kink = 0.01;

/// Any less is rounding: of a turn, and of a change of curvature times the body's size.
constexpr double least_kink = 1e-7, least_jump = 0.1;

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

/// Sorts the joints of the edges that suffer from kinks.
class JointSorter {
 public:
  JointSorter(const Problem& problem, const Plan& plan, const EdgeConditions& edges)
      : problem_(problem), plan_(plan), edges_(edges), is_meshed_(!plan.mesh_vertices.empty()) {
    for (const Kink& kink : kinks_of(plan)) {
      if (suffers_from_chords(on(kink.edges[0])) && suffers_from_chords(on(kink.edges[1])))
        sort(kink);
    }
  }

  Point place_of(const Kink& kink) const {
    return moved(plan_.origin, 1, arc_of(kink.edges[0]).points.back());
  }

  std::vector<Kink> slight, corners;
  Kink told;  ///< the largest slight one that deserves a warning, if it turns
  std::vector<RoughJoint> rough;

 private:
  const EdgeCondition& on(int edge) const { return edges_.on(plan_.edges[edge].piece); }
  const BezierArc& arc_of(int edge) const { return plan_.edges[edge].arc; }

  bool is_probed(const Kink& kink) const {
    return std::ranges::any_of(problem_.probes, [&](const Probe& probe) {
      return distance(probe.at, place_of(kink)) < probed_share * norm(plan_.extent);
    });
  }

  void sort(Kink kink) {
    const auto [before, after] = kink.edges;
    // At a right angle to a line of symmetry, a supported edge runs on into its mirror image.
    const bool is_mirrored =
        on(before).held[value_trace].has_value() != on(after).held[value_trace].has_value();
    if (is_mirrored) kink.turn -= std::numbers::pi / 2;
    const int meshed_arcs =
        is_meshed_ ? !is_segment(arc_of(before)) + !is_segment(arc_of(after)) : 0;
    const KinkLimits& limits = meshed_arcs > 0 ? meshed_kinks : drawn_kinks;
    const double degrees = std::abs(kink.turn) / radians_per_degree;
    if (degrees >= limits.smoothed) {
      if (!is_meshed_) corners.push_back(kink);
      return;
    }
    const double jump = curvature_at(arc_of(after), 0) - curvature_at(arc_of(before), 1);
    const bool changes_curvature =
        !is_mirrored && meshed_arcs < 2 && std::abs(jump) * norm(plan_.extent) > least_jump;
    if (changes_curvature || (degrees > probed_kink && is_probed(kink)))
      rough.push_back({place_of(kink), changes_curvature});
    if (std::abs(kink.turn) <= least_kink) return;
    slight.push_back(kink);
    if (degrees > (is_probed(kink) ? probed_kink : limits.told) &&
        std::abs(kink.turn) > std::abs(told.turn))
      told = kink;
  }

  const Problem& problem_;
  const Plan& plan_;
  const EdgeConditions& edges_;
  bool is_meshed_;
};

}  // namespace

std::vector<RoughJoint> smooth_slight_kinks(Problem& problem, const Physics& physics,
                                            const EdgeConditions& edges,
                                            std::vector<std::string>& warnings) {
  if (!problem.layout->outline || physics.edge.size() == 1) return {};
  const Outline outline = *problem.layout->outline;
  const JointSorter joints(problem, outline.plan(), edges);
  if (const Kink* facet = first_facet(outline.plan(), joints.corners)) {
    warnings.push_back(message_at(
        problem, "geometry",
        fmt::format("the edges near {} look like facets of a curve, but are solved as a polygon, "
                    "which converges slowly and may be 30% stiffer when it is held in this way. If "
                    "a curve is meant, give it as arcs or a spline",
                    describe(joints.place_of(*facet), 2))));
  }
  const bool is_smoothed = !joints.slight.empty() && reshape(problem, [&] {
    return smoothed(outline.plan(), joints.slight);
  });
  if (joints.told.turn != 0) {
    warnings.push_back(message_at(
        problem, "geometry",
        fmt::format("the edge turns by {:.2g} degrees at {}. A kink that is held in this way has "
                    "unbounded moments, {}; moments and shear forces close to it tell little",
                    std::abs(joints.told.turn) / radians_per_degree,
                    describe(joints.place_of(joints.told), 2),
                    is_smoothed ? "so it is smoothed" : "and there is no room to smooth it")));
  }
  return joints.rough;
}

}  // namespace splinefem::detail
