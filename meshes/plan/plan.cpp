#include <splinefem/meshes/plan/plan.hpp>

#include <algorithm>

#include <splinefem/meshes/vectors.hpp>

namespace splinefem::detail {

double tolerance_in(const Bounds& bounds) {
  const Point extent = difference(bounds.upper, bounds.lower);
  return std::max(plan_tolerance * std::max(extent[0], extent[1]), rounding(bounds));
}

Bounds bounds_of(const Plan& plan) { return {plan.origin, moved(plan.origin, 1, plan.extent)}; }

}  // namespace splinefem::detail
