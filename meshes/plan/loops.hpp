#pragma once

#include <span>
#include <string>
#include <vector>

#include <splinefem/meshes/plan/box_tree.hpp>
#include <splinefem/meshes/plan/ray_counter.hpp>
#include <splinefem/meshes/plane_curve.hpp>

namespace splinefem::detail {

struct TitledCurve {
  /// The title is such as "hole 2"; the curve's name is added to it.
  TitledCurve(const PlaneCurve& curve, std::string title);

  const PlaneCurve* curve;
  std::string title;
};

/// A closed curve as tame arcs, anticlockwise.
struct Loop {
  std::vector<BezierArc> arcs{};
  /// The arcs that start a straight segment or follow one, or follow a corner. Ascending, from 0.
  std::vector<int> breaks{};
};

Loop reversed(Loop loop);

/// From `origin`. Throws InputError for a curve that is open or has no area, or that comes within
/// `tolerance` of itself or another.
std::vector<Loop> disjoint_loops(std::span<const TitledCurve> curves, const Point& origin,
                                 double tolerance);

/// Finds the loops that wind round a point.
class LoopFinder {
 public:
  /// For each loop, its arcs, with a rise of 1 if its inside is on their left and -1 if not.
  explicit LoopFinder(std::vector<std::vector<RayCounter::Jump>> loops);

  /// With the winding numbers, none of them zero, in ascending order of the loops.
  std::vector<std::pair<int, int>> operator()(const Point& point,
                                              const BezierArc* ignored = nullptr) const;

 private:
  std::vector<RayCounter> counters_;
  BoxTree tree_;
};

}  // namespace splinefem::detail
