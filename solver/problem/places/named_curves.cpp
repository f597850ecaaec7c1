#include <splinefem/solver/problem/places/named_curves.hpp>

#include <map>
#include <set>

#include <splinefem/basis/errors.hpp>
#include <splinefem/meshes/formats/text_file.hpp>
#include <splinefem/meshes/group_tools.hpp>
#include <splinefem/meshes/plan/arcs.hpp>
#include <splinefem/meshes/plan/plan.hpp>
#include <splinefem/meshes/plan/sources.hpp>
#include <splinefem/meshes/vectors.hpp>
#include <splinefem/solver/problem/places/along.hpp>
#include <splinefem/solver/problem/selection/selection.hpp>

namespace splinefem::detail {
namespace {

/// Joins arcs of a plan that all run the same way round, and whose ends are equal to the bit.
Chains chained(const Plan& plan, const std::vector<BezierArc>& edges) {
  std::multimap<Point, const BezierArc*> unused;
  std::set<Point> ends;
  for (const BezierArc& edge : edges) {
    unused.emplace(edge.points.front(), &edge);
    ends.insert(edge.points.back());
  }
  Chains chains;
  const auto follow = [&](const Point start) {
    std::vector<BezierArc> arcs;
    Point at = start;
    for (auto next = unused.find(at); next != unused.end(); next = unused.find(at)) {
      arcs.push_back(in_user_coordinates(plan, *next->second));
      at = next->second->points.back();
      unused.erase(next);
      if (at == start) break;
    }
    if (!arcs.empty()) (at == start ? chains.loops : chains.open).emplace_back(std::move(arcs));
  };
  for (const BezierArc& edge : edges) {
    if (!ends.contains(edge.points.front())) follow(edge.points.front());
  }
  while (!unused.empty()) follow(unused.begin()->first);
  return chains;
}

Chains physical_curves(const Triangulation& mesh, const std::vector<std::string>& names) {
  const Outline outline = Outline::of(mesh);
  const std::unique_ptr<Geometry> geometry = geometry_of(outline);
  std::vector<int> pieces;
  for (const std::string& name : names) {
    std::ranges::copy(pieces_named(*geometry, name), std::back_inserter(pieces));
  }
  std::vector<BezierArc> edges;
  for (const int piece : std::set(pieces.begin(), pieces.end())) {
    for (const int edge : outline.plan().pieces[piece].edges)
      edges.push_back(outline.plan().edges[edge].arc);
  }
  return chained(outline.plan(), edges);
}

/// Its edges may run either way and branch, as the strokes of a drawing do.
Chains inner_curves(const Triangulation& mesh, const Triangulation::InnerGroup& group,
                    const std::string& name) {
  Drawing::Layer layer{name};
  for (const std::vector<Point>& nodes : group.edges)
    layer.strokes.emplace_back(std::vector{arc_through(nodes)});
  const auto has_boundary = [&](const Group& other) {
    return other.number == group.number && other.name == group.name && !other.members.empty();
  };
  if (std::ranges::any_of(mesh.boundary_groups(), has_boundary)) {
    Chains rest = physical_curves(mesh, {name});
    for (auto* curves : {&rest.loops, &rest.open})
      std::ranges::move(*curves, std::back_inserter(layer.strokes));
  }
  return chains_of({"", {std::move(layer)}}, {name}, tolerance_in(bounds_of(mesh.vertices())));
}

}  // namespace

Chains CurveSource::chains(const std::vector<std::string>& names) const {
  if (drawing != nullptr) return chains_of(*drawing, names, tolerance);
  if (mesh != nullptr) {
    for (const Triangulation::InnerGroup& group : mesh->inner_groups()) {
      if (!looks_inside || names.size() > 1 ||
          !is_group_name({{group.name, group.number, {}}}, names[0]))
        continue;
      inner_groups.insert(describe_group(group.name, group.number));
      return inner_curves(*mesh, group, names[0]);
    }
    return physical_curves(*mesh, names);
  }
  throw InputError(excerpt(names.at(0)) +
                   " would be a layer or a physical group, but geometry.file is neither a drawing "
                   "nor a Gmsh mesh; give the curve itself, or select by name with `on`");
}

Rims CurveSource::rims(const std::vector<std::string>& names) const {
  const Outline outline = Outline::of(*mesh);
  const std::unique_ptr<Geometry> geometry = geometry_of(outline);
  std::set<int> regions;
  for (const std::string& name : names) {
    const std::vector<int> own = regions_named(*geometry, name);
    if (own.empty()) throw InputError(why_region_is_empty(*geometry, name));
    regions.insert(own.begin(), own.end());
  }
  std::vector<BezierArc> edges;
  for (const Plan::Edge& edge : outline.plan().edges) {
    if (regions.contains(edge.left) != regions.contains(edge.right))
      edges.push_back(regions.contains(edge.left) ? edge.arc : reversed(edge.arc));
  }
  Rims found;
  for (const PlaneCurve& loop : chained(outline.plan(), edges).loops) {
    double area = 0;
    for (const BezierArc& arc : loop.arcs())
      area += swept_area(arc, loop.arcs().front().points.front());
    (area > 0 ? found.outers : found.holes)
        .push_back(loop.named(names.size() == 1 ? names[0] : ""));
  }
  return found;
}

bool CurveSource::is_surface(const std::string& name) const {
  return mesh != nullptr && is_group_name(mesh->region_groups(), name);
}

}  // namespace splinefem::detail
