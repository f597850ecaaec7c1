#pragma once

#include <splinefem/assembly/equations/junction_exponent.hpp>
#include <splinefem/meshes/outline.hpp>
#include <splinefem/solver/problem/problem.hpp>

namespace splinefem::detail {

/// A point where a border between materials turns, branches or ends.
struct Junction {
  Point at{};
  std::vector<MaterialWedge> wedges{};
  bool is_on_boundary = false;
  double exponent = 0;    ///< of one inside; on the boundary it depends on the edges
  double chord_turn = 0;  ///< in radians, if it is a vertex between the chords of a curve of a mesh
};

/// On an outline or on plane patches, ascending by position. Inside, only the singular ones.
std::vector<Junction> junctions_of(const Domain& domain, const std::optional<Outline>& outline,
                                   const BilinearForm& elastic);

/// That which is within a distance of a point, or null.
const Junction* junction_at(std::span<const Junction> junctions, const Point& at, double reach);

}  // namespace splinefem::detail
