#pragma once

#include <splinefem/meshes/plane_curve.hpp>

namespace splinefem::detail {

/// The part between two parameters; it runs backwards if they descend.
BezierArc part_of(const BezierArc& arc, double from, double to);

/// Where an arc that is monotone along an axis has a coordinate, to rounding; the nearer end if
/// nowhere.
double parameter_at(const BezierArc& arc, int axis, double coordinate);

/// Positive where the arc turns left.
double curvature_at(const BezierArc& arc, double parameter);

}  // namespace splinefem::detail
