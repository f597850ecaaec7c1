#include <algorithm>
#include <map>

#include <splinefem/basis/errors.hpp>
#include <splinefem/basis/interpolation.hpp>
#include <splinefem/meshes/formats/gmsh_mesh.hpp>
#include <splinefem/meshes/geometry/kinds.hpp>
#include <splinefem/meshes/plan/arcs.hpp>
#include <splinefem/meshes/plan/rebuilding.hpp>
#include <splinefem/meshes/plan/sources.hpp>
#include <splinefem/meshes/topology/region_borders.hpp>

namespace splinefem::detail {
namespace {

class MeshArcs {
 public:
  MeshArcs(const Triangulation& mesh, const Point& origin) : mesh_(mesh), origin_(origin) {
    for (const Triangulation::CurvedEdge& edge : mesh.curved_edges()) {
      curved_[std::minmax(edge.vertices[0], edge.vertices[1])] = &edge;
    }
  }

  BezierArc operator()(const std::array<int, 2>& ends) const {
    std::vector<Point> nodes{mesh_.vertices()[ends[0]], mesh_.vertices()[ends[1]]};
    if (const auto found = curved_.find(std::minmax(ends[0], ends[1])); found != curved_.end()) {
      const auto& [vertices, inner] = *found->second;
      nodes.insert(nodes.begin() + 1, inner.begin(), inner.end());
      if (vertices != ends) std::reverse(nodes.begin() + 1, nodes.end() - 1);
    }
    for (Point& node : nodes) node = difference(node, origin_);
    return nodes.size() == 2 ? BezierArc{nodes} : arc_through(nodes);
  }

 private:
  const Triangulation& mesh_;
  Point origin_;
  std::map<std::pair<int, int>, const Triangulation::CurvedEdge*> curved_;
};

}  // namespace

BezierArc arc_through(const std::vector<Point>& nodes) {
  const int degree = static_cast<int>(nodes.size()) - 1;
  BezierArc arc{nodes};
  std::vector<double> sites(nodes.size()), values(nodes.size());
  for (int axis = 0; axis < 2; ++axis) {
    for (int i = 0; i <= degree; ++i) {
      sites[i] = 1.0 * i / degree;
      values[i] = nodes[i][axis] - nodes[0][axis];
    }
    const Spline fit = interpolate(KnotVector::uniform(degree, 1), sites, values);
    for (int i = 1; i < degree; ++i) arc.points[i][axis] = nodes[0][axis] + fit.coefficients()[i];
  }
  return arc;
}

Plan plan_of(const Triangulation& mesh) {
  const std::unique_ptr<Geometry> geometry = make_geometry(mesh);
  Plan draft{.origin = geometry->bounds().lower,
             .boundary_groups = mesh.boundary_groups(),
             .region_groups = mesh.region_groups(),
             .idle_groups = mesh.idle_groups(),
             .warnings = mesh.warnings(),
             .mesh_vertices = mesh.vertices()};
  if (mesh.has_curved_edges()) draft.slack = 1e-4 * diagonal(geometry->bounds());
  std::erase_if(draft.warnings, is_about_straightened_edges);
  const auto [first_region, last_region] = std::ranges::minmax(mesh.regions());
  if (first_region < 0) throw InputError("the regions of a mesh must be numbered from 0");
  for (int region = 0; region <= last_region; ++region) {
    draft.region_names.push_back(geometry->describe_region(region));
  }

  const MeshArcs arc_between(mesh, draft.origin);
  for (const auto& [ends, triangle] : mesh.boundary()) {
    const int number = static_cast<int>(draft.edges.size());
    draft.edges.push_back({arc_between(ends), mesh.regions()[triangle], Plan::outside, number});
    draft.pieces.push_back(
        {.edges = {number}, .is_chord = is_segment(draft.edges.back().arc), .mesh_ends = ends});
  }
  for (const auto& [ends, left, right] : region_borders(mesh)) {
    draft.edges.push_back({arc_between(ends), left, right});
  }
  return finished(std::move(draft));
}

}  // namespace splinefem::detail
