#pragma once

#include <array>
#include <vector>

#include <splinefem/assembly/cuts/cut_mesh.hpp>

// How the faces of a cut mesh meet, along and between the edges of its plan.
namespace splinefem::detail {

/// The faces on each bank of each edge, in its order.
std::vector<std::array<std::vector<int>, 2>> faces_by_edge(const CutMesh& mesh);

/// A stretch of an edge inside the body, with one face on each bank.
struct CutJoint {
  std::array<int, 2> faces{};
  EdgeCut cut;
};

std::vector<CutJoint> joints_of(const CutMesh& mesh);

/// The angle that one region fills at a vertex of the plan.
struct Sector {
  /// An edge that bounds it.
  struct Arm {
    int edge = 0;
    Point normal{};  ///< outward
    Point near{};    ///< on the edge, a hair from the vertex, from the plan's origin
  };

  int part = 0;
  std::array<Arm, 2> arms{};  ///< with the region on the left: that which arrives, and that leaves
};

/// The sectors round each vertex at which an edge kinks, branches, ends, or starts another piece or
/// line.
std::vector<std::vector<Sector>> corners_of(const CutMesh& mesh);

}  // namespace splinefem::detail
