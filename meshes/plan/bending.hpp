#pragma once

#include <span>

#include <splinefem/meshes/plan/plan.hpp>

namespace splinefem::detail {

/// A straight run of the boundary, and the curve that is to take its place.
struct Bend {
  std::vector<int> pieces;  ///< in order
  /// At the two ends: the angle from the run to the curve, anticlockwise.
  std::array<double, 2> tilt{};
};

/// Pieces and regions keep their numbers, and borders that end on a run follow it. Throws
/// InputError if a curve meets another edge.
Plan bent(Plan plan, std::span<const Bend> bends);

}  // namespace splinefem::detail
