#include <algorithm>

#include <fmt/format.h>

#include <splinefem/basis/errors.hpp>
#include <splinefem/basis/spline.hpp>
#include <splinefem/meshes/control_net.hpp>
#include <splinefem/meshes/disjoint_sets.hpp>
#include <splinefem/meshes/plan/arcs.hpp>
#include <splinefem/meshes/plan/rebuilding.hpp>
#include <splinefem/meshes/plan/sources.hpp>
#include <splinefem/meshes/plan/taming.hpp>
#include <splinefem/meshes/topology/sides.hpp>
#include <splinefem/meshes/vectors.hpp>

namespace splinefem::detail {
namespace {

/// One arc for each span of a side, along its parameter, from `origin`.
std::vector<BezierArc> spans_of(const Patch& patch, Side side, const Point& origin) {
  const IndexBox net = net_of(patch);
  std::vector<Point> points;
  std::vector<double> weights;
  for_each_index(net.face(side), [&](const Index& index) {
    points.push_back(difference(patch.points()[net.flat(index)], origin));
    weights.push_back(patch.weights()[net.flat(index)]);
  });
  const KnotVector& knots = patch.knots(1 - side.direction());
  // Offsets from the first point keep a side along an axis exactly so.
  const auto weighted = [&](int axis) {
    std::vector<double> values = weights;
    for (std::size_t i = 0; i < values.size(); ++i) values[i] *= points[i][axis] - points[0][axis];
    return Spline(knots, std::move(values));
  };
  const Spline x = weighted(0), y = weighted(1), denominator(knots, weights);
  const bool is_rational = std::ranges::count(weights, weights[0]) < std::ssize(weights);

  const std::vector<double> breaks = knots.breaks();
  std::vector<BezierArc> arcs(breaks.size() - 1);
  for (std::size_t s = 0; s < arcs.size(); ++s) {
    const double middle = (breaks[s] + breaks[s + 1]) / 2;
    for (int k = 0; k <= knots.degree(); ++k) {
      std::vector<double> arguments(knots.degree(), breaks[s]);
      std::fill_n(arguments.begin(), k, breaks[s + 1]);
      const double weight = denominator.blossom(middle, arguments);
      arcs[s].points.push_back({points[0][0] + x.blossom(middle, arguments) / weight,
                                points[0][1] + y.blossom(middle, arguments) / weight, 0});
      if (is_rational) arcs[s].weights.push_back(weight);
    }
    if (s > 0) arcs[s].points[0] = arcs[s - 1].points.back();
  }
  return arcs;
}

/// The sides of plane patches, which meet to the last bit although files join them less well.
class JoinedSides {
 public:
  JoinedSides(const MultiPatch& domain, const Point& origin)
      : domain_(domain), origin_(origin), corners_(4 * std::ssize(domain.patches())) {
    for (const auto& [first, second, partner, is_reversed] : domain.interfaces()) {
      const int flip = is_reversed[1 - first.direction()] ? 1 : 0;
      for (int end = 0; end < 2; ++end)
        corners_.join(corner(first, end), corner(second, end ^ flip));
    }
    for (const Side side : domain.boundary()) {
      if (domain.is_collapsed(side)) corners_.join(corner(side, 0), corner(side, 1));
    }
  }

  /// With the patch on their left.
  std::vector<BezierArc> arcs_of(Side side) {
    const Patch& patch = domain_.patches()[side.patch];
    std::vector<BezierArc> arcs = spans_of(patch, side, origin_);
    arcs.front().points.front() = position(corners_.lowest(corner(side, 0)));
    arcs.back().points.back() = position(corners_.lowest(corner(side, 1)));
    if ((side.side == 0 || side.side == 3) != is_left_handed(patch)) {
      std::ranges::reverse(arcs);
      for (BezierArc& arc : arcs) arc = reversed(std::move(arc));
    }
    return arcs;
  }

 private:
  static int corner(Side side, int end) {
    return 4 * side.patch + (side.side % 2 << side.direction()) + (end << (1 - side.direction()));
  }

  Point position(int corner) const {
    const Patch& patch = domain_.patches()[corner / 4];
    const IndexBox net = net_of(patch);
    const Index index = net.face(0, corner % 2 == 1).face(1, corner % 4 >= 2).begin;
    return difference(patch.points()[net.flat(index)], origin_);
  }

  const MultiPatch& domain_;
  Point origin_;
  DisjointSets corners_;
};

}  // namespace

Plan plan_of(const MultiPatch& domain) {
  if (domain.dimension() != 2) {
    throw InputError(fmt::format("an outline needs a plane geometry, not one of dimension {}",
                                 domain.dimension()));
  }
  const Bounds hull = bounds_of(domain.patches());
  Plan draft{.origin = hull.lower,
             .boundary_groups = domain.boundary_groups(),
             .region_groups = domain.region_groups(),
             .warnings = domain.warnings()};
  for (int p = 0; p < std::ssize(domain.patches()); ++p) {
    draft.region_names.push_back(fmt::format("patch {}", p + 1));
    draft.patch_regions.push_back({p});
  }

  JoinedSides sides(domain, draft.origin);
  const double tolerance = tolerance_in(hull);
  std::vector<std::vector<Plan::Piece>> parts;
  for (const Side side : domain.boundary()) {
    std::vector<Plan::Piece>& pieces = parts.emplace_back();
    if (domain.is_collapsed(side)) continue;
    for (BezierArc& arc : sides.arcs_of(side)) {
      if (diagonal(bounds_of(arc.points)) <= tolerance) continue;
      if (pieces.empty() || is_corner(draft.edges.back().arc, arc, tolerance)) {
        pieces.push_back({{}, side_name(side)});
      }
      pieces.back().edges.push_back(static_cast<int>(draft.edges.size()));
      draft.edges.push_back({std::move(arc), side.patch});
    }
  }
  replace_pieces(draft, std::move(parts));
  for (const auto& [first, second, partner, is_reversed] : domain.interfaces()) {
    if (first.patch == second.patch) continue;
    for (BezierArc& arc : sides.arcs_of(first)) {
      draft.edges.push_back({std::move(arc), first.patch, second.patch});
    }
  }
  return finished(std::move(draft));
}

}  // namespace splinefem::detail
