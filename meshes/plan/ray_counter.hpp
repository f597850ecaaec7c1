#pragma once

#include <vector>

#include <splinefem/meshes/plan/box_tree.hpp>
#include <splinefem/meshes/plane_curve.hpp>

namespace splinefem::detail {

/// Evaluates a whole number that is zero far away and jumps across tame arcs, by summing the jumps
/// on a ray upwards. The order in which the ray meets them does not matter, and an arc holds its
/// left end but not its right one, so vertices and tangencies need no care.
class RayCounter {
 public:
  struct Jump {
    const BezierArc* arc;  ///< which must outlive the counter
    int rise;              ///< from its right to its left
  };

  explicit RayCounter(std::vector<Jump> jumps);

  /// Jumps across the arc `ignored` do not count.
  int operator()(const Point& point, const BezierArc* ignored = nullptr) const;

 private:
  std::vector<Jump> jumps_;
  BoxTree tree_;
};

/// A point amid a tame arc. A counter that ignores the arc gives the value on one side of it there.
struct SideProbe {
  explicit SideProbe(const BezierArc& arc);

  Point point;
  bool is_left;  ///< which side that is
};

}  // namespace splinefem::detail
