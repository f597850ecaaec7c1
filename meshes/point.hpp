#pragma once

#include <array>

namespace splinefem {

/// Physical or parametric coordinates; those past the dimension are zero.
using Point = std::array<double, 3>;

}  // namespace splinefem
