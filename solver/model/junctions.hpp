#pragma once

#include <string>

#include <splinefem/assembly/equations/junction_exponent.hpp>
#include <splinefem/meshes/outline.hpp>
#include <splinefem/meshes/plan/plan.hpp>
#include <splinefem/solver/problem/problem.hpp>

namespace splinefem::detail {

struct Model;

/// A point where a track, or a border between materials, turns, branches or ends.
struct Junction {
  Point at{};
  std::vector<MaterialWedge> wedges{};
  bool is_on_boundary = false;
  double exponent = 0;    ///< of one inside; on the boundary it depends on the edges
  double chord_turn = 0;  ///< in radians, if it is a vertex between the chords of a curve of a mesh
  std::string line{};     ///< the noun of the track that matters most here, if there is one
  std::vector<int> supports{};  ///< the walls inside the body that hold it
  bool has_torsion = false;
};

/// On an outline or on plane patches, ascending by position. Inside, only the singular ones.
std::vector<Junction> junctions_of(const Model& model);

/// What the tracks on an edge of the model's plan hold, as the cells round a point shrink. A beam
/// is then ever stiffer than the plate.
RayKind ray_along(const Model& model, const Plan::Edge& edge);

/// That which is within a distance of a point, or null.
const Junction* junction_at(std::span<const Junction> junctions, const Point& at, double reach);

}  // namespace splinefem::detail
