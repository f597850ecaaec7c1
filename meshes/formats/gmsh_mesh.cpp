#include <splinefem/meshes/formats/gmsh_mesh.hpp>

#include <algorithm>

#include <fmt/format.h>

#include <splinefem/basis/errors.hpp>
#include <splinefem/meshes/topology/triangle_checks.hpp>
#include <splinefem/meshes/vectors.hpp>

namespace splinefem::detail {
namespace {

using Element = GmshMesh::Element;

/// The corner nodes of the faces, in ascending order of their numbers.
class Vertices {
 public:
  explicit Vertices(const GmshMesh& mesh) {
    for (const Element& face : mesh.faces) {
      numbers_.insert(numbers_.end(), face.nodes.begin(), face.nodes.begin() + face.corners);
    }
    std::ranges::sort(numbers_);
    numbers_.erase(std::unique(numbers_.begin(), numbers_.end()), numbers_.end());
    for (const std::int64_t number : numbers_) points_.push_back(mesh.nodes.at(number));
    flatten();
  }

  const std::vector<Point>& points() const { return points_; }
  /// -1 for a node that is no vertex.
  int index(std::int64_t node) const {
    const auto found = std::ranges::lower_bound(numbers_, node);
    return found != numbers_.end() && *found == node ? static_cast<int>(found - numbers_.begin())
                                                     : -1;
  }

 private:
  void flatten() {
    const Bounds bounds = bounds_of(points_);
    if (bounds.upper[2] - bounds.lower[2] > 1e-6 * diagonal(bounds) + rounding(bounds)) {
      throw InputError(fmt::format(
          "the mesh is a surface in space, not a flat domain: z is not constant, but goes from "
          "{:g} to {:g}",
          bounds.lower[2], bounds.upper[2]));
    }
    for (Point& point : points_) point[2] = 0;
  }

  std::vector<std::int64_t> numbers_;
  std::vector<Point> points_;
};

void check_nodes(const GmshMesh& mesh, const std::vector<Element>& elements) {
  for (const Element& element : elements) {
    for (const std::int64_t node : std::span(element.nodes).first(element.corners)) {
      if (!mesh.nodes.contains(node)) {
        throw InputError(fmt::format("element {} uses node {}, which is not among the $Nodes",
                                     element.number, node));
      }
    }
  }
}

/// Cuts along the shorter diagonal that lies inside.
std::array<std::array<int, 3>, 2> split(std::array<int, 4> quad, const std::vector<Point>& at) {
  const auto [a, b, c, d] = std::array{at[quad[0]], at[quad[1]], at[quad[2]], at[quad[3]]};
  const double area = twice_area(a, b, c) + twice_area(a, c, d);
  const auto is_inside = [&](double half) { return half / area > 1e-3 && half / area < 1 - 1e-3; };
  const bool first_fits = is_inside(twice_area(a, b, c));
  const bool second_fits = is_inside(twice_area(b, c, d));
  if (second_fits && (!first_fits || distance(b, d) < (1 - 1e-6) * distance(a, c))) {
    std::ranges::rotate(quad, quad.begin() + 1);
  }
  return {{{quad[0], quad[1], quad[2]}, {quad[0], quad[2], quad[3]}}};
}

/// The named groups of one dimension, as yet empty.
template <class AnyGroup>
std::map<int, AnyGroup> named_groups(const GmshMesh& mesh, int dimension) {
  std::map<int, AnyGroup> groups;
  for (const auto& [key, name] : mesh.names) {
    if (key.first == dimension) groups[key.second].name = name;
  }
  return groups;
}

template <class AnyGroup>
std::vector<AnyGroup> numbered(std::map<int, AnyGroup> groups) {
  std::vector<AnyGroup> result;
  for (auto& [number, group] : groups) {
    group.number = number;
    result.push_back(std::move(group));
  }
  return result;
}

std::vector<Triangulation::EdgeGroup> edge_groups(const GmshMesh& mesh, const Vertices& vertices) {
  auto groups = named_groups<Triangulation::EdgeGroup>(mesh, 1);
  for (const Element& line : mesh.lines) {
    for (const int group : line.groups) {
      groups[group].edges.push_back({vertices.index(line.nodes[0]), vertices.index(line.nodes[1])});
    }
  }
  return numbered(std::move(groups));
}

/// An edge whose inner nodes are missing from the file stays straight.
std::vector<Triangulation::CurvedEdge> curved_edges(const GmshMesh& mesh,
                                                    const Vertices& vertices) {
  std::vector<Triangulation::CurvedEdge> edges;
  for (const auto& [ends, inner] : mesh.edge_nodes) {
    Triangulation::CurvedEdge edge{{vertices.index(ends[0]), vertices.index(ends[1])}, {}};
    for (const std::int64_t number : inner) {
      const auto node = mesh.nodes.find(number);
      if (node != mesh.nodes.end()) edge.inner.push_back({node->second[0], node->second[1], 0});
    }
    if (edge.inner.size() == inner.size()) edges.push_back(std::move(edge));
  }
  return edges;
}

}  // namespace

Triangulation make_triangulation(const GmshMesh& mesh) {
  if (mesh.faces.empty()) {
    throw InputError(
        "the mesh has no triangles; mesh it with gmsh -2 and, if it has physical groups, put its "
        "surfaces in a Physical Surface, or Gmsh leaves them out");
  }
  check_nodes(mesh, mesh.faces);
  check_nodes(mesh, mesh.lines);
  const Vertices vertices(mesh);

  std::vector<std::array<int, 3>> triangles;
  Triangulation::Labels labels{.boundaries = edge_groups(mesh, vertices),
                               .curved_edges = curved_edges(mesh, vertices)};
  std::map<std::vector<int>, int> regions;
  auto surfaces = named_groups<Group>(mesh, 2);
  for (const Element& face : mesh.faces) {
    std::array<int, 4> corners{};
    for (int i = 0; i < face.corners; ++i) corners[i] = vertices.index(face.nodes[i]);
    if (face.corners == 3) {
      triangles.push_back({corners[0], corners[1], corners[2]});
    } else {
      for (const auto& half : split(corners, vertices.points())) triangles.push_back(half);
    }
    const auto [region, fresh] = regions.try_emplace(face.groups, regions.size());
    if (fresh) {
      for (const int group : face.groups) surfaces[group].members.push_back(region->second);
    }
    labels.regions.resize(triangles.size(), region->second);
    labels.numbers.resize(triangles.size(), face.number);
  }
  labels.region_groups = numbered(std::move(surfaces));
  note_omissions(mesh, labels);
  return {vertices.points(), std::move(triangles), labels};
}

}  // namespace splinefem::detail
