#pragma once

#include <vector>

#include <splinefem/meshes/plane_curve.hpp>

// An arc is tame if it is fit for a Plan::Edge. `tolerance` is that of the plan.
namespace splinefem::detail {

/// Of the tolerance: a few units in the last place of a coordinate.
inline constexpr double rounding_share = 1e-6;

/// Tame arcs that follow any arc, end to end.
std::vector<BezierArc> tamed(const BezierArc& arc, double tolerance);

/// A tame arc with its ends moved, by no more than a few tolerances.
BezierArc with_ends(BezierArc arc, const Point& from, const Point& to, double tolerance);

/// The box of a tame arc.
Bounds box_of(const BezierArc& arc);

/// The least and greatest angle from the chord to a leg of the control polygon. All tangents lie
/// between them.
std::array<double, 2> leg_angles(const BezierArc& arc);

/// Whether the tangent jumps by more than the rounding of a file, or of far coordinates, explains.
bool is_corner(const BezierArc& before, const BezierArc& after, double tolerance);

}  // namespace splinefem::detail
