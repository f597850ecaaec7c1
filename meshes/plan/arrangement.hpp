#pragma once

#include <array>
#include <vector>

#include <splinefem/meshes/plane_curve.hpp>

namespace splinefem::detail {

/// Arcs cut wherever they meet, and with what runs together made one: edges fit for a Plan.
struct Arrangement {
  struct Strand {
    BezierArc arc;
    int rank = 0;             ///< of two that nearly meet, the one of higher rank moves
    bool is_settled = false;  ///< it is tame, and meets other settled ones only at its ends
  };

  struct Edge {
    BezierArc arc;
    std::array<int, 2> ends{};  ///< vertices
  };

  struct Step {
    int edge = 0;
    bool is_forward = true;
  };

  std::vector<Point> vertices{};  ///< not all of which are in use
  std::vector<Edge> edges{};
  /// For each strand; empty if it is shorter than the tolerance.
  std::vector<std::vector<Step>> paths{};

  int start_of(Step step) const { return edges[step.edge].ends[step.is_forward ? 0 : 1]; }
  BezierArc arc_of(Step step) const;
};

/// The strands are given from `origin`, which only messages need. Throws InputError if they are so
/// tangled, on the scale of the tolerance, that moving them does not come to rest.
Arrangement arranged(std::vector<Arrangement::Strand> strands, double tolerance,
                     const Point& origin);

}  // namespace splinefem::detail
