#include <splinefem/solver/problem/places/named_curves.hpp>

#include <map>
#include <set>

#include <splinefem/basis/errors.hpp>
#include <splinefem/meshes/formats/text_file.hpp>
#include <splinefem/meshes/plan/plan.hpp>
#include <splinefem/solver/problem/places/along.hpp>
#include <splinefem/solver/problem/selection/selection.hpp>

namespace splinefem::detail {
namespace {

/// Joins pieces of a boundary. All run the same way round, and their ends are equal to the bit.
Chains chained(const Plan& plan, const std::vector<int>& pieces, const std::string& name) {
  const auto start_of = [&](int piece) {
    return plan.edges[plan.pieces[piece].edges.front()].arc.points.front();
  };
  const auto end_of = [&](int piece) {
    return plan.edges[plan.pieces[piece].edges.back()].arc.points.back();
  };
  std::multimap<Point, int> unused;
  std::set<Point> ends;
  for (const int piece : std::set(pieces.begin(), pieces.end())) {
    unused.emplace(start_of(piece), piece);
    ends.insert(end_of(piece));
  }
  Chains chains;
  const auto follow = [&](const Point start) {
    std::vector<BezierArc> arcs;
    Point at = start;
    for (auto next = unused.find(at); next != unused.end(); next = unused.find(at)) {
      for (const int edge : plan.pieces[next->second].edges) {
        arcs.push_back(in_user_coordinates(plan, plan.edges[edge].arc));
      }
      at = end_of(next->second);
      unused.erase(next);
      if (at == start) break;
    }
    if (arcs.empty()) return;
    (at == start ? chains.loops : chains.open).push_back(PlaneCurve(std::move(arcs)).named(name));
  };
  for (const int piece : pieces) {
    if (!ends.contains(start_of(piece))) follow(start_of(piece));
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
  return chained(outline.plan(), pieces, "");
}

}  // namespace

Chains CurveSource::chains(const std::vector<std::string>& names) const {
  if (drawing != nullptr) return chains_of(*drawing, names, tolerance);
  if (mesh != nullptr) return physical_curves(*mesh, names);
  throw InputError(excerpt(names.at(0)) +
                   " would be a layer or a physical group, but geometry.file is neither a drawing "
                   "nor a Gmsh mesh; give the curve itself, or select by name with `on`");
}

bool CurveSource::is_surface(const std::string& name) const {
  return mesh != nullptr && is_group_name(mesh->region_groups(), name);
}

}  // namespace splinefem::detail
