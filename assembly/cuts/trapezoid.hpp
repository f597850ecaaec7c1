#pragma once

#include <array>
#include <vector>

#include <splinefem/assembly/quadrature/bezier_map.hpp>
#include <splinefem/meshes/plane_curve.hpp>

namespace splinefem::detail {

/// The area between two arcs that rise in x over the same range, as the image of the unit square
/// under (1 - t) lower(s) + t upper(s). The arcs have the same degree and weights.
struct Trapezoid {
  BezierArc lower, upper;

  Point operator()(double s, double t) const;
  /// At t = 0 and at t = 1; it is linear between them.
  std::array<double, 2> jacobians(double s) const;
  double area() const;
  /// The Gauss points along t for products of polynomials that have a degree in x and in y.
  int count_across(int degree) const;
  /// The point itself if it is inside; otherwise one on the rim that is about the nearest.
  Point confined(const Point& point) const;
};

/// Through one arc, or from one to another of the same weights. `scales` stretch its coordinates.
BezierMap map_along(std::initializer_list<const BezierArc*> arcs, const Point& origin,
                    const Point& scales);

/// Fills the area between two monotone arcs of any kind, with more than one if a map would fold.
void add_trapezoids(const BezierArc& lower, const BezierArc& upper, std::vector<Trapezoid>& found);

}  // namespace splinefem::detail
