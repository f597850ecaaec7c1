#pragma once

#include <optional>
#include <vector>

#include <splinefem/assembly/tensor/patch_space.hpp>

namespace splinefem::detail {

/// A coefficient in one of the rows of functions next to a side.
struct SideCoefficient {
  int function = 0;
  int row = 0;  ///< 0 on the side, 1 behind it
  double value = 0;
};

/// The coefficients that give a side these values and, in 2D, these outward slopes. They come from
/// least squares at Gauss points, which keeps the order of the space and reads no data at corners.
std::vector<SideCoefficient> fit_side(const PatchSpace& space, Side side, const Field& value,
                                      const std::optional<Field>& slope);

}  // namespace splinefem::detail
