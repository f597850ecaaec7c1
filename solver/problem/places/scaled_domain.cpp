#include <splinefem/solver/problem/places/scaled_domain.hpp>

#include <cassert>

#include <fmt/format.h>

#include <splinefem/meshes/formats/text_file.hpp>
#include <splinefem/meshes/vectors.hpp>

namespace splinefem::detail {
namespace {

Domain scaled_copy(const MultiPatch& domain, double factor) {
  std::vector<Patch> patches;
  for (const Patch& patch : domain.patches()) {
    std::vector<KnotVector> knots;
    knots.reserve(patch.dimension());
    for (int k = 0; k < patch.dimension(); ++k) knots.push_back(patch.knots(k));
    std::vector<Point> points = patch.points();
    for (Point& point : points) point = scaled(point, factor);
    patches.emplace_back(std::move(knots), std::move(points), patch.weights());
  }
  MultiPatch::Labels labels{.regions = domain.region_groups()};
  for (const auto& [name, number, members] : domain.boundary_groups()) {
    labels.boundaries.push_back({name, number, {}});
    for (const int piece : members) {
      labels.boundaries.back().sides.push_back(domain.boundary()[piece]);
    }
  }
  return MultiPatch(std::move(patches), labels);
}

/// Without the product's last bits, a short decimal stays one, and `where` can still tell by how
/// much the file has rounded it.
Point scaled_as_written(Point point, double factor) {
  for (double& x : point) x = parse_number(fmt::format("{:.15g}", x * factor)).value_or(x * factor);
  return point;
}

Domain scaled_copy(const Triangulation& mesh, double factor) {
  std::vector<Point> vertices = mesh.vertices();
  for (Point& vertex : vertices) vertex = scaled_as_written(vertex, factor);
  Triangulation::Labels labels{.regions = mesh.regions(),
                               .region_groups = mesh.region_groups(),
                               .idle_groups = mesh.idle_groups(),
                               .curved_edges = mesh.curved_edges(),
                               .inner_groups = mesh.inner_groups()};
  for (Triangulation::InnerGroup& group : labels.inner_groups) {
    for (std::vector<Point>& edge : group.edges) {
      for (Point& node : edge) node = scaled_as_written(node, factor);
    }
  }
  for (Triangulation::CurvedEdge& edge : labels.curved_edges) {
    for (Point& node : edge.inner) node = scaled_as_written(node, factor);
  }
  for (const auto& [name, number, members] : mesh.boundary_groups()) {
    labels.boundaries.push_back({name, number, {}});
    for (const int piece : members) {
      labels.boundaries.back().edges.push_back(mesh.boundary()[piece].vertices);
    }
  }
  return Triangulation(std::move(vertices), mesh.triangles(), labels);
}

}  // namespace

Domain scaled_domain(const Domain& domain, double factor) {
  assert(factor > 0);
  return std::visit([&](const auto& kind) { return scaled_copy(kind, factor); }, domain);
}

}  // namespace splinefem::detail
