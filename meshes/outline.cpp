#include <splinefem/meshes/outline.hpp>

#include <cassert>
#include <numeric>

#include <splinefem/meshes/plan/sources.hpp>
#include <splinefem/meshes/vectors.hpp>

namespace splinefem {

using namespace detail;

Outline::Outline(const PlaneCurve& outer, const std::vector<PlaneCurve>& holes)
    : Outline(std::make_shared<const Plan>(plan_of({&outer, 1}, holes))) {}

Outline::Outline(const std::vector<PlaneCurve>& outers, const std::vector<PlaneCurve>& holes)
    : Outline(std::make_shared<const Plan>(plan_of(outers, holes))) {}

Outline Outline::nested(const std::vector<PlaneCurve>& loops) {
  return Outline(std::make_shared<const Plan>(plan_of_nested(loops)));
}

Outline Outline::of(const Domain& domain) {
  return Outline(std::make_shared<const Plan>(
      std::visit([](const auto& kind) { return plan_of(kind); }, domain)));
}

Outline::Outline(std::shared_ptr<const Plan> plan) : plan_(std::move(plan)) {
  assert(plan_ != nullptr);
  finder_ = std::make_shared<const RegionFinder>(*plan_);
}

Bounds Outline::bounds() const { return bounds_of(*plan_); }

double Outline::area() const {
  const std::vector<double> areas = region_areas(*plan_);
  return std::accumulate(areas.begin(), areas.end(), 0.0);
}

bool Outline::contains(const Point& position) const {
  return (*finder_)(difference(position, plan_->origin)) != Plan::outside;
}

}  // namespace splinefem
