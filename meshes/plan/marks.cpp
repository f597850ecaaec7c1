// Open curves in a plan.

#include <algorithm>

#include <splinefem/basis/errors.hpp>
#include <splinefem/meshes/plan/arcs.hpp>
#include <splinefem/meshes/plan/box_tree.hpp>
#include <splinefem/meshes/plan/rebuilding.hpp>
#include <splinefem/meshes/plan/taming.hpp>
#include <splinefem/meshes/vectors.hpp>

namespace splinefem::detail {
namespace {

/// An arc, from the plan's origin, and the curve that it belongs to.
using Stretch = std::pair<BezierArc, int>;

Arrangement arranged_with(const Plan& plan, const std::vector<Stretch>& stretches,
                          double tolerance) {
  std::vector<Arrangement::Strand> strands = strands_of(plan, true);
  for (const auto& [arc, curve] : stretches) strands.push_back({arc, curve + 1});
  return arranged(std::move(strands), tolerance, plan.origin);
}

/// Only the curves are taken from this arrangement, so the plan keeps what is finer than the gap.
std::vector<Stretch> snapped(const Plan& plan, std::vector<Stretch> stretches, double gap) {
  try {
    const Arrangement net = arranged_with(plan, stretches, gap);
    std::vector<Stretch> found;
    for (std::size_t s = 0; s < stretches.size(); ++s) {
      for (const Arrangement::Step step : net.paths[plan.edges.size() + s])
        found.emplace_back(net.arc_of(step), stretches[s].second);
    }
    return found;
  } catch (const InputError&) {
    return stretches;
  }
}

/// Turns each inner marked edge that has another close beside it, so that the strip between them is
/// on its left. What acts on the edge then takes its flux from the ample bank.
void face_narrow_banks(Plan& plan) {
  std::vector<Bounds> boxes(plan.edges.size());
  std::ranges::transform(plan.edges, boxes.begin(), box_of, &Plan::Edge::arc);
  const BoxTree tree(boxes);
  for (Plan::Edge& edge : plan.edges) {
    if (edge.piece >= 0 || edge.marks.empty()) continue;
    const Point middle = edge.arc(0.5), tangent = edge.arc.derivative(0.5);
    double gap = 0.2 * norm(chord_of(edge.arc)), side = 0;
    tree.for_each_meeting(widened({middle, middle}, gap), [&](int index) {
      const BezierArc& other = plan.edges[index].arc;
      const Point way = difference(other(nearest_parameter(other, middle)), middle);
      if (&other == &edge.arc || norm(way) >= gap) return;
      gap = norm(way);
      side = wedge(tangent, way);
    });
    if (side >= 0) continue;
    edge.arc = reversed(std::move(edge.arc));
    std::swap(edge.left, edge.right);
  }
}

}  // namespace

Plan marked(const Plan& plan, const std::vector<PlaneCurve>& curves, double gap) {
  std::vector<Stretch> stretches;
  for (int c = 0; c < std::ssize(curves); ++c) {
    for (const BezierArc& arc : curves[c].arcs())
      stretches.emplace_back(translated(arc, scaled(plan.origin, -1)), c);
  }
  const double tolerance = tolerance_in(bounds_of(plan));
  if (gap > tolerance) stretches = snapped(plan, std::move(stretches), gap);
  const Arrangement net = arranged_with(plan, stretches, tolerance);

  std::vector<Banks> banks = banks_in(plan, net);
  std::vector<std::vector<int>> marks(net.edges.size());
  const RegionFinder region_at(plan);
  for (std::size_t s = 0; s < stretches.size(); ++s) {
    for (const auto [edge, is_forward] : net.paths[plan.edges.size() + s]) {
      marks[edge].push_back(stretches[s].second);
      if (banks[edge][0] == banks[edge][1]) banks[edge].fill(region_at(net.edges[edge].arc(0.5)));
    }
  }
  Plan result = rebuilt(plan, net, banks, nullptr, std::move(marks));
  split_pieces(result,
               [&](int edge) -> const std::vector<int>& { return result.edges[edge].marks; });
  face_narrow_banks(result);
  return result;
}

}  // namespace splinefem::detail
