#pragma once

#include <splinefem/solver/model/model.hpp>

namespace splinefem::detail {

/// Where the boundary of a plane body turns, or its support or its material changes.
struct BoundaryCorner {
  Point at{};
  Wedge wedge{};
  std::array<int, 2> pieces{};  ///< that which arrives, and that which leaves
  bool is_straight = false;
  Point inside{};  ///< where its material is read, in this region
  int region = 0;
  const Junction* junction = nullptr;  ///< the model's, if it has several materials or a track
  bool is_held = false;                ///< on both edges, and not just by beams
};

std::vector<BoundaryCorner> boundary_corners(const Model& model, const Discretisation& basis);

}  // namespace splinefem::detail
