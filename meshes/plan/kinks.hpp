#pragma once

#include <span>

#include <splinefem/meshes/plan/plan.hpp>

namespace splinefem::detail {

/// A turn of the boundary, from one edge of a plan to the next.
struct Kink {
  std::array<int, 2> edges{};
  double turn = 0;  ///< anticlockwise, in radians
};

/// One at each vertex of the boundary, even where it does not turn.
std::vector<Kink> kinks_of(const Plan& plan);

/// With the edges beside some slight kinks turned by as much. Vertices stay, and so does
/// the area to first order. Pieces and regions keep their numbers. Throws InputError if edges meet.
Plan smoothed(Plan plan, std::span<const Kink> kinks);

}  // namespace splinefem::detail
