#include <splinefem/solver/analysis/singularities.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include <splinefem/meshes/patch_map.hpp>
#include <splinefem/meshes/vectors.hpp>

namespace splinefem::detail {
namespace {

struct Singularity {
  Point at;
  std::string cause;
  bool of_value = false;  ///< whether u or w itself is unbounded, and not only the moments
  bool pollutes = false;  ///< whether it slows the convergence of w everywhere below first order
};

/// A smooth stretch of the boundary, with the domain on its left.
struct Stretch {
  int piece;
  std::array<Point, 2> ends;
  std::array<Point, 2> tangents;
};

void add_stretches(const Patch& patch, Side side, int piece, double orientation,
                   std::vector<Stretch>& stretches) {
  const int along = 1 - side.direction();
  const bool is_forward = (side.at_end() == (side.direction() == 0)) == (orientation > 0);
  const std::vector<double> breaks = patch.knots(along).breaks();
  for (std::size_t span = 0; span + 1 < breaks.size(); ++span) {
    Bounds part = parameter_box(patch, side);
    part.lower[along] = breaks[span];
    part.upper[along] = breaks[span + 1];
    Stretch& stretch = stretches.emplace_back(Stretch{piece, {}, {}});
    for (int end = 0; end < 2; ++end) {
      const bool is_upper = (end == 1) == is_forward;
      stretch.ends[end] = patch(is_upper ? part.upper : part.lower);
      // Just inside, as a tangent vanishes where control points repeat.
      const Point inside = between(part.lower, part.upper, is_upper ? 1 - 1e-4 : 1e-4);
      stretch.tangents[end] = scaled(patch.tangents(inside)[along], is_forward ? 1 : -1);
    }
  }
}

std::vector<Stretch> stretches_of(const Setup& setup) {
  std::vector<Stretch> stretches;
  if (const auto* mesh = std::get_if<Triangulation>(&setup.meshed)) {
    for (int piece = 0; piece < std::ssize(mesh->boundary()); ++piece) {
      const auto [from, to] = mesh->boundary()[piece].vertices;
      const Point &a = mesh->vertices()[from], &b = mesh->vertices()[to];
      stretches.push_back({piece, {a, b}, {difference(b, a), difference(b, a)}});
    }
    return stretches;
  }
  const auto& domain = std::get<MultiPatch>(setup.meshed);
  for (int piece = 0; piece < std::ssize(domain.boundary()); ++piece) {
    const Side side = domain.boundary()[piece];
    if (domain.is_collapsed(side)) continue;
    add_stretches(domain.patches()[side.patch], side, piece,
                  setup.patches()->space().bases()[side.patch].orientation(), stretches);
  }
  return stretches;
}

enum EdgeKind : int { free_edge, supported_edge, symmetry_edge, clamped_edge };

EdgeKind kind_of(const EdgeCondition& condition) {
  return static_cast<EdgeKind>((condition.held[value_trace] ? 1 : 0) +
                               (condition.held[normal_rotation] ? 2 : 0));
}

/// The inner angle past which the moments of a thin plate are unbounded (Williams, 1952, for a
/// Poisson's ratio of 0.3). An edge of symmetry mirrors the corner, and so halves the angle.
double critical_degrees(EdgeKind a, EdgeKind b) {
  constexpr std::array<std::array<double, 4>, 4> degrees{
      {{180, 90, 90, 95}, {90, 90, 45, 129}, {90, 45, 90, 90}, {95, 129, 90, 180}}};
  return degrees[a][b];
}

void add_corners(const Setup& setup, std::vector<Singularity>& found) {
  const std::vector<Stretch> stretches = stretches_of(setup);
  const double tolerance = 1e-6 * diagonal(bounds(setup.meshed));
  // The chords of a curve turn a little at every vertex.
  const double smooth_degrees = setup.space().has_triangles() ? 30 : 1;
  std::vector<Bounds> ends;
  for (const Stretch& stretch : stretches) {
    for (const Point& end : stretch.ends) ends.push_back(widened({end, end}, tolerance));
  }
  for (auto [i, j] : meeting_pairs(ends)) {
    if (i % 2 == j % 2) continue;
    if (i % 2 == 0) std::swap(i, j);
    const Stretch &before = stretches[i / 2], &after = stretches[j / 2];
    const Point &in = before.tangents[1], &out = after.tangents[0];
    double angle = 180 - std::atan2(cross(in, out)[2], dot(in, out)) * 180 / std::numbers::pi;
    if (angle < 0.1) angle = 360;  // the tip of a slit
    const EdgeKind a = kind_of(setup.edges.on(before.piece)),
                   b = kind_of(setup.edges.on(after.piece));
    const bool is_straight = std::abs(angle - 180) < smooth_degrees;
    // Its mirror image continues a supported edge in a straight line.
    const bool is_mirrored = std::minmax({a, b}) == std::pair(supported_edge, symmetry_edge) &&
                             std::abs(angle - 90) < smooth_degrees;
    if ((is_straight && a == b) || is_mirrored || angle < critical_degrees(a, b) + 1) continue;
    found.push_back({after.ends[0], is_straight   ? "a change of support along an edge"
                                    : angle > 180 ? "a re-entrant corner"
                                                  : "an obtuse corner"});
    // Between simple supports, w goes as r^(180 / angle) up to a straight angle.
    found.back().pollutes = a == supported_edge && b == supported_edge && angle > 121;
  }
}

std::vector<Singularity> singularities_of(const Setup& setup) {
  std::vector<Singularity> found;
  const Problem& problem = setup.problem;
  if (setup.space().dimension() == 1) return found;
  for (const PointLoad& load : problem.load.points) {
    if (load.force != 0)
      found.push_back({load.at, "a point load", problem.equation != Equation::kirchhoff});
  }
  if (!setup.physics.bends()) return found;
  for (std::size_t i = 0; i < problem.supports.size(); ++i) {
    if (!setup.supports->is_redundant(i))
      found.push_back({problem.supports[i].at, "a point support (a column)"});
  }
  if (!problem.exact) add_corners(setup, found);
  return found;
}

/// The size of the largest cell at a point.
double cell_size(const Space& space, const Point& at) {
  double size = 0;
  for (const CellPoint& point : space.locate(at)) {
    Tabulation table;
    space.map_points(point.cell, std::array{Point{0, 0, 0}, Point{1, 0, 0}, Point{0, 1, 0}}, table);
    for (int corner = 1; corner < 3; ++corner) {
      size = std::max(
          size, std::hypot(table.x[0][corner] - table.x[0][0], table.x[1][corner] - table.x[1][0]));
    }
  }
  return size;
}

const Singularity* nearest(const std::vector<Singularity>& all, const Point& at, double reach,
                           bool of_value) {
  const Singularity* found = nullptr;
  for (const Singularity& one : all) {
    if ((of_value && !one.of_value) || distance(one.at, at) > reach) continue;
    reach = distance(one.at, at);
    found = &one;
  }
  return found;
}

}  // namespace

void flag_singularities(const Setup& setup, Results& results) {
  const std::vector<Singularity> all = singularities_of(setup);
  if (all.empty()) return;
  const Space& space = setup.space();
  std::map<const Singularity*, std::vector<std::string>> names_at;
  for (Extreme& extreme : results.extremes) {
    const bool is_value = &extreme == &results.extremes.front();
    if (const auto* one = nearest(all, extreme.at, 1.5 * cell_size(space, extreme.at), is_value)) {
      extreme.singularity = one->cause;
      names_at[one].push_back(extreme.name);
    }
  }
  for (const auto& [one, names] : names_at) {
    results.warnings.push_back(
        fmt::format("the largest {} sit{} on a singularity, {} at {}, and will not converge as the "
                    "mesh is refined",
                    fmt::join(names, ", "), names.size() == 1 ? "s" : "", one->cause,
                    describe(one->at, space.dimension())));
  }
  for (const ProbeResult& probe : results.probes) {
    if (const auto* one = nearest(all, probe.at, 0.01 * cell_size(space, probe.at), false)) {
      results.warnings.push_back(fmt::format(
          "the probe \"{}\" sits on a singularity, {}: its {} will not converge", probe.name,
          one->cause, one->of_value ? "values" : "moments and shear forces"));
    }
  }
  if (const auto wide = std::ranges::find(all, true, &Singularity::pollutes); wide != all.end()) {
    results.warnings.push_back(fmt::format(
        "simply supported edges meet at a wide angle at {}, so even w converges slowly and may be "
        "10% off; `splinefem study` estimates its limit",
        describe(wide->at, space.dimension())));
  }
  if (setup.problem.equation == Equation::mindlin && !setup.problem.supports.empty()) {
    results.warnings.emplace_back(
        "a point cannot hold a Mindlin plate, which shears round it without bound: w grows slowly "
        "as the mesh is refined, so keep the cells there about as large as the column");
  }
}

}  // namespace splinefem::detail
