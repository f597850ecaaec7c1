#pragma once

#include <array>
#include <vector>

#include <splinefem/meshes/plane_curve.hpp>

namespace splinefem::detail {

/// Whether a band round the chord of one tame arc keeps the other further off than `tolerance`.
bool are_clearly_apart(const BezierArc& a, const BezierArc& b, double tolerance);

/// The parameters on two tame arcs of the points where they cross or touch: one for each stretch on
/// which they are within `tolerance`. A stretch that reaches the end of an arc gives none, unless
/// the arcs come closer inside it than at that end. Arcs that run along each other give none.
std::vector<std::array<double, 2>> meetings(const BezierArc& a, const BezierArc& b,
                                            double tolerance);

}  // namespace splinefem::detail
