#pragma once

#include <array>
#include <optional>
#include <vector>

#include <splinefem/assembly/simplex/simplex_space.hpp>
#include <splinefem/assembly/spaces/discretisation.hpp>

namespace splinefem::detail {

/// What to hold on one side of a triangle. Pairs are for its start and its end.
struct EdgeHold {
  /// A neighbouring edge along which w is not held. Its twisting moment, less the part that is
  /// prescribed, acts as a force on the common vertex.
  struct Junction {
    Vec2 normal;
    Field prescribed;
  };

  BoundaryFacet facet;
  int kind = 0;  ///< holds of one kind have the same value and slope
  std::optional<Field> value;
  std::optional<Field> slope{};
  /// If set, the value is held only at these ends, and not along the side.
  std::optional<std::array<bool, 2>> pins{};
  /// The slope is taken along the normal turned by these angles.
  std::array<double, 2> tilt{};
  std::array<std::optional<Junction>, 2> junctions{};
  /// The neighbouring piece, if it is pinned. It takes its own corner force, and half of a pin's.
  std::array<std::optional<int>, 2> partners{};
};

/// Nitsche's method, with the flux of each spline replaced by that of its projection, in energy,
/// on the polynomials of the triangle. Polynomials are still solved exactly, but the thin layers
/// between knot lines, whose large fluxes would call for penalties that lock, play no part. The
/// form is kept positive by the energy of the polynomial that the boundary misfit lifts to.
std::vector<Block> hold_weakly(const SimplexSpace& space, const Physics& physics,
                               const std::vector<EdgeHold>& holds);

}  // namespace splinefem::detail
