#pragma once

#include <vector>

#include <splinefem/meshes/plane_curve.hpp>

namespace splinefem::detail {

/// The part between two parameters; it runs backwards if they descend. Its ends are arc(from) and
/// arc(to) to the last bit, and its parameter is an affine image of the arc's.
BezierArc part_of(const BezierArc& arc, double from, double to);
BezierArc reversed(BezierArc arc);
BezierArc translated(BezierArc arc, const Point& step);

/// Where an arc that is monotone along an axis has a coordinate, to rounding; the nearer end if
/// nowhere.
double parameter_at(const BezierArc& arc, int axis, double coordinate);

/// Positive where the arc turns left.
double curvature_at(const BezierArc& arc, double parameter);

/// Where a coordinate turns back, strictly between the ends, ascending.
std::vector<double> turning_parameters(const BezierArc& arc, int axis);

/// Of the point nearest to `target`, on an arc that turns little. Exact for near targets only.
double nearest_parameter(const BezierArc& arc, const Point& target);

double length_of(const BezierArc& arc);
/// The area that a ray from `pole` sweeps, anticlockwise, as it follows the arc.
double swept_area(const BezierArc& arc, const Point& pole);

/// The z component of the cross product.
inline double wedge(const Point& a, const Point& b) { return a[0] * b[1] - a[1] * b[0]; }
/// From one direction to another, anticlockwise, in radians.
double angle_between(const Point& from, const Point& to);
inline Point chord_of(const BezierArc& arc) {
  return {arc.points.back()[0] - arc.points[0][0], arc.points.back()[1] - arc.points[0][1], 0};
}
inline bool is_segment(const BezierArc& arc) { return arc.points.size() == 2; }

}  // namespace splinefem::detail
