#pragma once

#include <splinefem/assembly/forms/place.hpp>
#include <splinefem/assembly/spaces/point_supports.hpp>

namespace splinefem::detail {

/// The plane that fits component 0 best over an area, as combinations of coefficients.
struct AreaMeans {
  Combination value{};
  std::array<Combination, 2> tilts{};  ///< its slopes along x and y, times `radius`
  double radius = 0;
  Point centre{};
  std::int64_t cell = 0;  ///< one of those under the area
};

AreaMeans means_over(const Space& space, const OverArea& area, int components);

}  // namespace splinefem::detail
