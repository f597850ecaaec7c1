#include <splinefem/meshes/plan/plan.hpp>

#include <algorithm>
#include <cassert>

#include <splinefem/meshes/plan/arcs.hpp>
#include <splinefem/meshes/plan/sources.hpp>
#include <splinefem/meshes/vectors.hpp>

namespace splinefem::detail {
namespace {

std::vector<RayCounter::Jump> region_jumps(const Plan& plan) {
  std::vector<RayCounter::Jump> jumps;
  jumps.reserve(plan.edges.size());
  for (const Plan::Edge& edge : plan.edges) jumps.push_back({&edge.arc, edge.left - edge.right});
  return jumps;
}

}  // namespace

double tolerance_in(const Bounds& bounds) {
  const Point extent = difference(bounds.upper, bounds.lower);
  return std::max(plan_tolerance * std::max(extent[0], extent[1]), rounding(bounds));
}

Bounds bounds_of(const Plan& plan) { return {plan.origin, moved(plan.origin, 1, plan.extent)}; }

std::vector<double> region_areas(const Plan& plan) {
  std::vector<double> areas(plan.region_names.size());
  for (const Plan::Edge& edge : plan.edges) {
    const double area = swept_area(edge.arc, scaled(plan.extent, 0.5));
    areas[edge.left] += area;
    if (edge.right != Plan::outside) areas[edge.right] -= area;
  }
  return areas;
}

void fit_bounds(Plan& plan) {
  assert(!plan.edges.empty());
  Bounds box{plan.edges[0].arc.points[0], plan.edges[0].arc.points[0]};
  for (const Plan::Edge& edge : plan.edges) {
    extend(box, edge.arc.points.front());
    extend(box, edge.arc.points.back());
  }
  for (Plan::Edge& edge : plan.edges)
    edge.arc = translated(std::move(edge.arc), scaled(box.lower, -1));
  plan.origin = moved(plan.origin, 1, box.lower);
  plan.extent = difference(box.upper, box.lower);
}

RegionFinder::RegionFinder(const Plan& plan) : counter_(region_jumps(plan)) {}

int RegionFinder::operator()(const Point& local) const { return Plan::outside + counter_(local); }

}  // namespace splinefem::detail
