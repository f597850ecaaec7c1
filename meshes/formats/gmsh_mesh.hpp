#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <unordered_map>
#include <utility>
#include <vector>

#include <splinefem/meshes/triangulation.hpp>

namespace splinefem::detail {

/// What a Gmsh file of any version holds, under the file's own numbers.
struct GmshMesh {
  /// A line, triangle or quadrilateral, without its nodes of higher order.
  struct Element {
    std::int64_t number = 0;
    int corners = 0;
    std::array<std::int64_t, 4> nodes{};
    std::vector<int> groups{};  ///< physical
  };

  struct EdgeNodes {
    std::array<std::int64_t, 2> ends{};
    std::vector<std::int64_t> inner{};
  };

  std::unordered_map<std::int64_t, Point> nodes;
  std::vector<Element> lines;
  std::vector<Element> faces;
  /// Each edge of each face of higher order.
  std::vector<EdgeNodes> edge_nodes;
  /// The physical groups that hold points.
  std::set<int> point_groups;
  /// The sections that say something, but were not read.
  std::set<std::string> skipped;
  /// By dimension and number of the physical group.
  std::map<std::pair<int, int>, std::string> names;
};

/// Adds the groups that hold nothing of use, and a warning for each thing that the file says and
/// the triangulation does not.
void note_omissions(const GmshMesh& mesh, Triangulation::Labels& labels);

/// Whether this is the warning that chords replace curved edges, which is untrue of an Outline.
bool is_about_straightened_edges(const std::string& warning);

/// Keeps the nodes that faces use, and splits quadrilaterals. Faces that are in the same physical
/// groups make a region. Throws InputError.
Triangulation make_triangulation(const GmshMesh& mesh);

}  // namespace splinefem::detail
