#pragma once

#include <vector>

#include <splinefem/meshes/plan/plan.hpp>

// Which parts of a boundary lie on curves that were typed or drawn apart from it, and so may miss
// it by their rounding.
namespace splinefem::detail {

/// A part of one piece of a plan's boundary.
struct Stretch {
  int piece = 0;
  PlaneCurve curve;  ///< exactly on the plan's edges
  double share = 1;  ///< of the piece's length; just 1 for all of it
};

/// The longest stretches that keep within `tolerance` of a curve. If `has_chords`, the pieces are a
/// mesh's edges, and one that spans a bend of the curve from end to end counts too.
std::vector<Stretch> stretches_along(const Plan& plan, const PlaneCurve& curve, double tolerance,
                                     bool has_chords);

/// The point halfway through the edges of a piece, in the user's coordinates.
Point middle_of_piece(const Plan& plan, int piece);

BezierArc in_user_coordinates(const Plan& plan, BezierArc arc);

}  // namespace splinefem::detail
