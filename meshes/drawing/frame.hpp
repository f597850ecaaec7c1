#pragma once

#include <array>
#include <cmath>
#include <numbers>

#include <splinefem/meshes/vectors.hpp>

namespace splinefem::detail {

/// An affine map of space.
struct AffineFrame {
  Point origin{};
  std::array<Point, 3> axes{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

  Point along(const Point& vector) const {
    return moved(moved(scaled(axes[0], vector[0]), vector[1], axes[1]), vector[2], axes[2]);
  }
  Point operator()(const Point& point) const { return moved(origin, 1, along(point)); }
  /// This map after the other.
  AffineFrame operator()(const AffineFrame& inner) const {
    return {(*this)(inner.origin),
            {along(inner.axes[0]), along(inner.axes[1]), along(inner.axes[2])}};
  }
};

/// The unit vector at an angle in degrees; exact along the axes.
inline Point direction_at_degrees(double angle) {
  int quarters = 0;
  const double rest = std::remquo(angle, 90.0, &quarters) * std::numbers::pi / 180;
  Point direction{std::cos(rest), std::sin(rest)};
  for (int i = 0; i < (quarters & 3); ++i) direction = {-direction[1], direction[0]};
  return direction;
}

/// The object coordinate system of an extrusion, by DXF's arbitrary axis algorithm.
inline AffineFrame object_frame(const Point& extrusion) {
  if (norm(extrusion) < 1e-100) return {};
  const Point z = scaled(extrusion, 1 / norm(extrusion));
  const bool is_near_z = std::abs(z[0]) < 1.0 / 64 && std::abs(z[1]) < 1.0 / 64;
  const Point across = cross(is_near_z ? Point{0, 1, 0} : Point{0, 0, 1}, z);
  const Point x = scaled(across, 1 / norm(across));
  return {{}, {x, cross(z, x), z}};
}

}  // namespace splinefem::detail
