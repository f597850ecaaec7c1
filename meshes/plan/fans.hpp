#pragma once

#include <splinefem/meshes/plan/plan.hpp>

namespace splinefem::detail {

/// The regions round a vertex of a plan.
struct Fan {
  struct Blade {
    double start = 0;  ///< the direction of the edge that has it on its left, in radians
    double angle = 0;
    int region = 0;
  };

  Point at{};                   ///< in the user's coordinates
  std::vector<Blade> blades{};  ///< anticlockwise, and from the boundary if it is on it
  bool is_on_boundary = false;
};

/// Those of two regions or more.
std::vector<Fan> fans_of(const Plan& plan);

}  // namespace splinefem::detail
