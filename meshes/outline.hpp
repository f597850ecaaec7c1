#pragma once

#include <memory>
#include <vector>

#include <splinefem/meshes/domain.hpp>
#include <splinefem/meshes/plane_curve.hpp>

namespace splinefem {

namespace detail {
struct Plan;
class RegionFinder;
}  // namespace detail

/// A plane body given by its exact boundary, and perhaps divided into regions. Copies are cheap.
/// What makes one throws InputError, with coordinates and the curves' names, for a curve that is
/// open, crosses or touches itself or another, or is a hole outside the body.
class Outline {
 public:
  /// The boundary groups are `outer`, `holes` if there are any, and the curves' names.
  explicit Outline(const PlaneCurve& outer, const std::vector<PlaneCurve>& holes = {});
  /// Several bodies, which may stand in each other's holes.
  Outline(const std::vector<PlaneCurve>& outers, const std::vector<PlaneCurve>& holes);
  /// Loops inside an even number of others bound bodies, and the rest holes.
  static Outline nested(const std::vector<PlaneCurve>& loops);
  /// Of plane patches or triangles, with their boundary groups and regions.
  static Outline of(const Domain& domain);

  explicit Outline(std::shared_ptr<const detail::Plan> plan);

  Bounds bounds() const;
  double area() const;
  bool contains(const Point& position) const;

  const detail::Plan& plan() const { return *plan_; }

 private:
  std::shared_ptr<const detail::Plan> plan_;
  std::shared_ptr<const detail::RegionFinder> finder_;
};

}  // namespace splinefem
