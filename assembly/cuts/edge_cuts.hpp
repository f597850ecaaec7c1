#pragma once

#include <array>
#include <span>
#include <vector>

#include <splinefem/meshes/plan/plan.hpp>

namespace splinefem::detail {

/// A part of an edge of a plan. Its ends may have been moved onto a line of the grid.
struct EdgeCut {
  int edge = 0;
  std::array<double, 2> parameters{0, 1};  ///< ascending
  std::array<Point, 2> ends{};
};

/// How far an end is moved onto a line: well above rounding, and far below the plan's tolerance.
double snap_of(const Plan& plan);

std::vector<EdgeCut> whole_edges(const Plan& plan);

/// What lies below and above a line across an axis. What lies on it is in both.
std::array<std::vector<EdgeCut>, 2> split_at(const Plan& plan, std::span<const EdgeCut> cuts,
                                             int axis, double line);

/// The parameter and the point at which a cut has a coordinate within its range.
std::pair<double, Point> crossing_of(const Plan& plan, const EdgeCut& cut, int axis,
                                     double coordinate);

}  // namespace splinefem::detail
