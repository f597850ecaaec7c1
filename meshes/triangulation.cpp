#include <splinefem/meshes/triangulation.hpp>

#include <algorithm>
#include <unordered_map>

#include <fmt/format.h>

#include <splinefem/basis/errors.hpp>
#include <splinefem/meshes/group_tools.hpp>
#include <splinefem/meshes/topology/region_borders.hpp>
#include <splinefem/meshes/topology/triangle_checks.hpp>
#include <splinefem/meshes/vectors.hpp>

namespace splinefem {

using namespace detail;

namespace {

using Triangle = std::array<int, 3>;

std::uint64_t edge_key(int from, int to) {
  return static_cast<std::uint64_t>(from) << 32 | static_cast<std::uint32_t>(to);
}

void check_sizes(const std::vector<Point>& vertices, std::size_t triangles,
                 const Triangulation::Labels& labels) {
  if (triangles == 0) throw InputError("the mesh has no triangles");
  check_triangle_count(static_cast<double>(triangles));
  for (const std::size_t size : {labels.regions.size(), labels.numbers.size()}) {
    if (size != 0 && size != triangles) {
      throw SizeError(fmt::format("{} labels for {} triangles", size, triangles));
    }
  }
  for (const Point& vertex : vertices) {
    if (!is_in_range(vertex) || vertex[2] != 0) {
      throw InputError(
          fmt::format("the vertex {} is not a finite point of the x-y plane", describe(vertex, 3)));
    }
  }
}

void orient(Triangle& triangle, int index, const std::vector<Point>& vertices,
            const Triangulation::Labels& labels) {
  if (std::ranges::any_of(triangle, [&](int v) { return v < 0 || v >= std::ssize(vertices); })) {
    throw InputError(triangle_name(labels, index) + " names a vertex that does not exist");
  }
  const std::array corners{vertices[triangle[0]], vertices[triangle[1]], vertices[triangle[2]]};
  const Bounds box = bounds_of(corners);
  const double area = twice_area(corners[0], corners[1], corners[2]);
  if (std::abs(area) <= diagonal(box) * (1e-10 * diagonal(box) + rounding(box))) {
    throw InputError(fmt::format("{} is degenerate: its corners {}, {} and {} lie on one line",
                                 triangle_name(labels, index), describe(corners[0], 2),
                                 describe(corners[1], 2), describe(corners[2], 2)));
  }
  if (area < 0) std::swap(triangle[1], triangle[2]);
}

/// The edges with a triangle on one side only, in the order of the triangles.
std::vector<Triangulation::BoundaryEdge> find_boundary(const Triangulation& mesh,
                                                       const Triangulation::Labels& labels) {
  std::vector<Triangulation::BoundaryEdge> edges;
  std::unordered_map<std::uint64_t, int> on_left(3 * mesh.triangles().size());
  for (int t = 0; t < std::ssize(mesh.triangles()); ++t) {
    for (int corner = 0; corner < 3; ++corner) {
      const int from = mesh.triangles()[t][corner];
      const int to = mesh.triangles()[t][(corner + 1) % 3];
      const auto [owner, fresh] = on_left.emplace(edge_key(from, to), t);
      if (!fresh) {
        throw InputError(fmt::format(
            "the mesh is tangled: {} and {} overlap, on the same side of the edge from {} to {}",
            triangle_name(labels, owner->second), triangle_name(labels, t),
            describe(mesh.vertices()[from], 2), describe(mesh.vertices()[to], 2)));
      }
      edges.push_back({{from, to}, t});
    }
  }
  std::erase_if(edges, [&](const auto& edge) {
    return on_left.contains(edge_key(edge.vertices[1], edge.vertices[0]));
  });
  edges.shrink_to_fit();
  return edges;
}

/// Makes the vertices of a refined mesh, those on shared edges once.
class Lattice {
 public:
  Lattice(std::vector<Point> vertices, int parts) : vertices_(std::move(vertices)), parts_(parts) {}

  /// The vertex `steps` parts along an edge.
  int on_edge(int from, int to, int steps) {
    if (steps == 0) return from;
    if (steps == parts_) return to;
    if (from > to) return on_edge(to, from, parts_ - steps);
    const auto [first, fresh] = first_on_edge_.try_emplace(edge_key(from, to), size());
    for (int i = 1; fresh && i < parts_; ++i) {
      vertices_.push_back(between(vertices_[from], vertices_[to], fraction(i)));
    }
    return first->second + steps - 1;
  }

  void split(const Triangle& triangle, std::vector<Triangle>& pieces) {
    std::vector<int> below = row(triangle, 0);
    for (int j = 1; j <= parts_; ++j) {
      std::vector<int> above = row(triangle, j);
      for (std::size_t i = 0; i < above.size(); ++i) {
        pieces.push_back({below[i], below[i + 1], above[i]});
        if (i + 1 < above.size()) pieces.push_back({below[i + 1], above[i + 1], above[i]});
      }
      below = std::move(above);
    }
  }

  const std::vector<Point>& vertices() const { return vertices_; }

 private:
  int size() const { return static_cast<int>(vertices_.size()); }
  double fraction(int steps) const { return static_cast<double>(steps) / parts_; }

  /// The vertices j parts from the triangle's first edge.
  std::vector<int> row(const Triangle& triangle, int j) {
    const auto [a, b, c] = triangle;
    std::vector<int> result{on_edge(a, c, j)};
    for (int i = 1; i + j < parts_; ++i) {
      if (j == 0) {
        result.push_back(on_edge(a, b, i));
      } else {
        result.push_back(size());
        vertices_.push_back(moved(between(vertices_[a], vertices_[b], fraction(i)), fraction(j),
                                  difference(vertices_[c], vertices_[a])));
      }
    }
    if (j < parts_) result.push_back(on_edge(b, c, j));
    return result;
  }

  std::vector<Point> vertices_;
  int parts_;
  std::unordered_map<std::uint64_t, int> first_on_edge_;
};

}  // namespace

Triangulation::Triangulation(std::vector<Point> vertices, std::vector<Triangle> triangles)
    : Triangulation(std::move(vertices), std::move(triangles), {}) {}

Triangulation::Triangulation(std::vector<Point> vertices, std::vector<Triangle> triangles,
                             const Labels& labels)
    : vertices_(std::move(vertices)),
      triangles_(std::move(triangles)),
      regions_(labels.regions),
      region_groups_(labels.region_groups),
      warnings_(labels.warnings),
      idle_groups_(labels.idle_groups),
      inner_groups_(labels.inner_groups) {
  check_sizes(vertices_, triangles_.size(), labels);
  for (int t = 0; t < std::ssize(triangles_); ++t) orient(triangles_[t], t, vertices_, labels);
  boundary_ = find_boundary(*this, labels);
  check_outline(*this, labels);

  regions_.resize(triangles_.size());
  add_boundary_groups(labels);
  for (Group& group : region_groups_) sort_members(group);
  curved_edges_ = curved_borders(*this, labels.curved_edges);
}

void Triangulation::add_boundary_groups(const Labels& labels) {
  std::unordered_map<std::uint64_t, const CurvedEdge*> curved;
  for (const CurvedEdge& edge : labels.curved_edges)
    curved[edge_key(edge.vertices[0], edge.vertices[1])] = &edge;
  const auto points_of = [&](int from, int to) {
    if (curved.contains(edge_key(to, from))) std::swap(from, to);
    std::vector<Point> points{vertices_[from]};
    if (const auto bend = curved.find(edge_key(from, to)); bend != curved.end())
      std::ranges::copy(bend->second->inner, std::back_inserter(points));
    points.push_back(vertices_[to]);
    return points;
  };
  const auto is_vertex = [&](int v) { return v >= 0 && v < std::ssize(vertices_); };
  std::unordered_map<std::uint64_t, int> pieces;
  for (int piece = 0; piece < std::ssize(boundary_); ++piece) {
    const auto [from, to] = boundary_[piece].vertices;
    pieces[edge_key(from, to)] = pieces[edge_key(to, from)] = piece;
  }
  for (const auto& [name, number, edges] : labels.boundaries) {
    Group group{name, number, {}};
    InnerGroup inner{name, number, {}};
    for (const auto& [from, to] : edges) {
      const auto piece = pieces.find(edge_key(from, to));
      if (piece != pieces.end()) {
        group.members.push_back(piece->second);
      } else if (from != to && is_vertex(from) && is_vertex(to)) {
        inner.edges.push_back(points_of(from, to));
      }
    }
    // A curve that is partly apart from the triangles would lose that part.
    if (!inner.edges.empty() && inner.edges.size() + group.members.size() == edges.size())
      inner_groups_.push_back(std::move(inner));
    if (group.members.empty() && !edges.empty()) {
      idle_groups_.push_back(
          {1, name, number,
           "lies inside the mesh, or apart from it, and conditions apply on the boundary only"});
      warnings_.push_back(
          fmt::format("group {} {}", describe_group(name, number), idle_groups_.back().cause));
    } else if (group.members.size() < edges.size()) {
      warnings_.push_back(fmt::format(
          "{} of the {} edges of group {} are not on the boundary; conditions do not apply to them",
          edges.size() - group.members.size(), edges.size(), describe_group(name, number)));
    }
    sort_members(group);
    boundary_groups_.push_back(std::move(group));
  }
}

Triangulation Triangulation::refined(int parts) const {
  if (parts < 1) throw InputError(fmt::format("an edge cannot be cut into {} parts", parts));
  if (parts == 1) return *this;
  check_triangle_count(static_cast<double>(triangles_.size()) * parts * parts);

  Lattice lattice(vertices_, parts);
  std::vector<Triangle> triangles;
  Labels labels{.region_groups = region_groups_};
  for (std::size_t t = 0; t < triangles_.size(); ++t) {
    lattice.split(triangles_[t], triangles);
    labels.regions.resize(triangles.size(), regions_[t]);
  }
  for (const Group& group : boundary_groups_) {
    labels.boundaries.push_back({group.name, group.number, {}});
    for (const int piece : group.members) {
      const auto [from, to] = boundary_[piece].vertices;
      for (int i = 0; i < parts; ++i) {
        labels.boundaries.back().edges.push_back(
            {lattice.on_edge(from, to, i), lattice.on_edge(from, to, i + 1)});
      }
    }
  }
  return {lattice.vertices(), std::move(triangles), labels};
}

}  // namespace splinefem
