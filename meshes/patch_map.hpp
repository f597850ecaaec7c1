#pragma once

#include <array>
#include <vector>

#include <splinefem/meshes/multi_patch.hpp>

namespace splinefem::detail {

/// A patch's map at one point.
struct MapValue {
  Point offset{};  ///< from the first control point, which keeps digits far from the origin
  std::array<Point, 3> tangents{};
  double weight = 0;  ///< the denominator of the NURBS
};

Bounds parameter_box(const Patch& patch);
Bounds parameter_box(const Patch& patch, Side side);

/// The parameters at these fractions of the way through a box.
Point at_fractions(const Bounds& box, const Point& fractions);
/// All eight, even of a flat box.
std::vector<Point> corners_of(const Bounds& box);

MapValue evaluate(const Patch& patch, const Point& parameters);
/// At a knot on the rim of `part`, takes the derivatives from inside that box of parameters.
MapValue evaluate(const Patch& patch, const Point& parameters, const Bounds& part);

double jacobian(const MapValue& value, int dimension);
/// Whether the Jacobian of a patch that does not fold is negative.
bool is_left_handed(const Patch& patch);
/// The unit vector across a side that points out of a right-handed patch; zero where the side is
/// singular.
Point side_normal(const MapValue& value, int dimension, Side side);

/// For each direction, some parameters; {0} past the dimension.
using ParameterGrid = std::array<std::vector<double>, 3>;

/// The midpoints of `parts` equal parts of every span.
std::vector<double> midpoints(const KnotVector& knots, int parts);
/// First direction fastest.
std::vector<Point> grid_points(const ParameterGrid& grid);

}  // namespace splinefem::detail
