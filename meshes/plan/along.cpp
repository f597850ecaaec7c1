#include <algorithm>

#include <splinefem/meshes/plan/arcs.hpp>
#include <splinefem/meshes/plan/plan.hpp>
#include <splinefem/meshes/plan/rebuilding.hpp>
#include <splinefem/meshes/plan/taming.hpp>
#include <splinefem/meshes/vectors.hpp>

// The parts of a boundary that curves run along.
namespace splinefem::detail {
namespace {

/// Some edges of a plan, arranged with curves.
struct Tracing {
  Tracing(const Plan& plan, std::vector<Arrangement::Strand> strands,
          std::span<const PlaneCurve> curves) {
    std::size_t strand = strands.size();
    for (int c = 0; c < std::ssize(curves); ++c) {
      for (const BezierArc& arc : curves[c].arcs()) {
        strands.push_back({translated(arc, scaled(plan.origin, -1)), c + 1});
      }
    }
    net = arranged(std::move(strands), tolerance_in(bounds_of(plan)), plan.origin);
    curves_on.resize(net.edges.size());
    for (int c = 0; c < std::ssize(curves); ++c) {
      for (const std::size_t end = strand + curves[c].arcs().size(); strand < end; ++strand) {
        for (const Arrangement::Step step : net.paths[strand]) {
          std::vector<int>& on = curves_on[step.edge];
          if (on.empty() || on.back() != c) on.push_back(c);
        }
      }
    }
  }

  Arrangement net;
  std::vector<std::vector<int>> curves_on;  ///< each edge of the net, ascending
};

std::vector<int> pieces_along_any(const Plan& plan, std::span<const PlaneCurve> curves) {
  std::vector<Bounds> boxes;
  for (const PlaneCurve& curve : curves) {
    const auto [lower, upper] = widened(curve.bounds(), 2 * tolerance_in(bounds_of(plan)));
    boxes.push_back({difference(lower, plan.origin), difference(upper, plan.origin)});
  }
  const BoxTree tree(boxes);
  const auto is_in_reach = [&](int edge) {
    bool is_met = false;
    tree.for_each_meeting(box_of(plan.edges[edge].arc), [&](int) { is_met = true; });
    return is_met;
  };
  std::vector<int> pieces;
  std::vector<Arrangement::Strand> strands;
  for (int p = 0; p < std::ssize(plan.pieces); ++p) {
    if (!std::ranges::all_of(plan.pieces[p].edges, is_in_reach)) continue;
    pieces.push_back(p);
    for (const int edge : plan.pieces[p].edges) strands.push_back({plan.edges[edge].arc, 0, true});
  }

  const Tracing tracing(plan, std::move(strands), curves);
  std::vector<int> covered;
  auto path = tracing.net.paths.begin();
  for (const int piece : pieces) {
    bool is_covered = true;
    for (std::size_t k = 0; k < plan.pieces[piece].edges.size(); ++k) {
      for (const Arrangement::Step step : *path++) {
        is_covered = is_covered && !tracing.curves_on[step.edge].empty();
      }
    }
    if (is_covered) covered.push_back(piece);
  }
  return covered;
}

}  // namespace

Plan divided(const Plan& plan, const std::vector<PlaneCurve>& curves) {
  const Tracing tracing(plan, strands_of(plan, true), curves);
  std::vector<int> sources;
  Plan result = rebuilt(plan, tracing.net, banks_in(plan, tracing.net), &sources);

  split_pieces(result, [&](int edge) -> const std::vector<int>& {
    return tracing.curves_on[sources[edge]];
  });
  return result;
}

std::vector<int> pieces_along(const Plan& plan, const PlaneCurve& curve) {
  return pieces_along_any(plan, {&curve, 1});
}

std::vector<int> pieces_along(const Plan& plan, const std::vector<PlaneCurve>& curves) {
  return pieces_along_any(plan, curves);
}

}  // namespace splinefem::detail
