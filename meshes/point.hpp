#pragma once

#include <array>

namespace splinefem {

/// Physical or parametric coordinates; those past the dimension are zero.
using Point = std::array<double, 3>;

/// A box with sides along the axes.
struct Bounds {
  Point lower{};
  Point upper{};
};

}  // namespace splinefem
