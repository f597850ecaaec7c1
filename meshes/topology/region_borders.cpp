#include <splinefem/meshes/topology/region_borders.hpp>

#include <algorithm>
#include <set>
#include <tuple>

#include <splinefem/basis/errors.hpp>
#include <splinefem/meshes/vectors.hpp>
#include <splinefem/meshes/written_precision.hpp>

namespace splinefem::detail {

std::vector<RegionBorder> region_borders(const Triangulation& mesh) {
  const auto [least, most] = std::ranges::minmax(mesh.regions());
  if (least == most) return {};
  std::vector<RegionBorder> halves;
  for (std::size_t t = 0; t < mesh.triangles().size(); ++t) {
    for (int corner = 0; corner < 3; ++corner) {
      const int from = mesh.triangles()[t][corner], to = mesh.triangles()[t][(corner + 1) % 3];
      halves.push_back({{from, to}, mesh.regions()[t], mesh.regions()[t]});
    }
  }
  std::ranges::sort(halves, {}, [](const RegionBorder& half) {
    const auto [from, to] = half.vertices;
    return std::tuple(std::min(from, to), std::max(from, to), from);
  });
  std::vector<RegionBorder> borders;
  for (std::size_t i = 1; i < halves.size(); ++i) {
    const RegionBorder &a = halves[i - 1], &b = halves[i];
    if (a.vertices == std::array{b.vertices[1], b.vertices[0]} && a.left != b.left) {
      borders.push_back({a.vertices, a.left, b.left});
    }
  }
  return borders;
}

std::vector<Triangulation::CurvedEdge> curved_borders(
    const Triangulation& mesh, const std::vector<Triangulation::CurvedEdge>& edges) {
  if (edges.empty()) return {};
  std::set<std::pair<int, int>> borders;
  const auto add = [&](const std::array<int, 2>& ends) {
    borders.insert(std::minmax(ends[0], ends[1]));
  };
  for (const Triangulation::BoundaryEdge& edge : mesh.boundary()) add(edge.vertices);
  for (const RegionBorder& border : region_borders(mesh)) add(border.vertices);

  const WrittenPrecision precision(mesh.vertices());
  const double noise = rounding(bounds_of(mesh.vertices()));
  const auto is_vertex = [&](int v) { return v >= 0 && v < std::ssize(mesh.vertices()); };
  const auto is_plane = [](const Point& point) { return is_in_range(point) && point[2] == 0; };
  std::vector<Triangulation::CurvedEdge> curved;
  for (const Triangulation::CurvedEdge& edge : edges) {
    if (!std::ranges::all_of(edge.vertices, is_vertex) ||
        !std::ranges::all_of(edge.inner, is_plane)) {
      throw InputError(
          "a curved edge must join two vertices, through finite points of the x-y plane");
    }
    if (borders.erase(std::minmax(edge.vertices[0], edge.vertices[1])) == 0) continue;
    const Point &from = mesh.vertices()[edge.vertices[0]], &to = mesh.vertices()[edge.vertices[1]];
    const double slack =
        precision.error_at(from) + precision.error_at(to) + 1e-8 * distance(from, to) + noise;
    const auto bulges = [&](const Point& point) {
      return distance_to_segment(point, from, to) > slack;
    };
    if (std::ranges::any_of(edge.inner, bulges)) curved.push_back(edge);
  }
  return curved;
}

}  // namespace splinefem::detail
