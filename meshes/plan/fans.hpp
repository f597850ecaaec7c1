#pragma once

#include <splinefem/meshes/plan/plan.hpp>

namespace splinefem::detail {

/// The regions round a vertex of a plan.
struct Fan {
  struct Blade {
    double start = 0;  ///< the direction of the edge that has it on its left, in radians
    double angle = 0;
    int region = 0;
    int edge = 0;  ///< at its start
  };

  Point at{};                   ///< in the user's coordinates
  std::vector<Blade> blades{};  ///< anticlockwise, and from the boundary if it is on it
  bool is_on_boundary = false;
  std::vector<int> edges{};  ///< all that meet here
};

/// Those of two regions or more, and those at which an edge inside the body has a mark.
std::vector<Fan> fans_of(const Plan& plan);

}  // namespace splinefem::detail
