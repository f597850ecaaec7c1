#include <splinefem/assembly/cuts/cut_edges.hpp>

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>

#include <splinefem/meshes/plan/arcs.hpp>
#include <splinefem/meshes/vectors.hpp>

namespace splinefem::detail {
namespace {

struct EdgeEnd {
  Sector::Arm arm;
  int end;  ///< of the edge
  int part;
  bool leaves;
};

EdgeEnd end_of(const CutMesh& mesh, const CutFace& face, int end) {
  const Plan::Edge& edge = mesh.plan().edges[face.cut.edge];
  const Point velocity = edge.arc.derivative(end), tangent = scaled(velocity, 1 / norm(velocity));
  // Data may have no value at the vertex itself.
  const double hair = 1e-9 * std::min(1.0, mesh.grid().step(0, mesh.parts()[face.part].cell.level) /
                                               norm(velocity));
  return {{face.cut.edge, scaled({tangent[1], -tangent[0], 0}, face.bank == 0 ? 1 : -1),
           edge.arc(end == 0 ? hair : 1 - hair)},
          end,
          face.part,
          end == face.bank};
}

std::vector<Sector> sectors_of(const CutMesh& mesh, const std::vector<EdgeEnd>& ends) {
  const auto arc_of = [&](const EdgeEnd& end) -> const BezierArc& {
    return mesh.plan().edges[end.arm.edge].arc;
  };
  double reach = HUGE_VAL;
  for (const EdgeEnd& end : ends)
    reach = std::min(reach, 1e-3 * norm(arc_of(end).derivative(end.end)));
  // Equally far along all, which tells edges apart that leave by one tangent.
  const auto away = [&](const EdgeEnd& end) {
    const Point start = arc_of(end).derivative(end.end);
    return scaled(arc_of(end).derivative(std::abs(end.end - reach / norm(start))),
                  end.end == 0 ? 1 : -1);
  };
  std::vector<Sector> sectors;
  for (const EdgeEnd& leaving : ends) {
    if (!leaving.leaves) continue;
    const EdgeEnd* arriving = nullptr;
    double least = HUGE_VAL;
    for (const EdgeEnd& other : ends) {
      if (other.leaves || mesh.parts()[other.part].region != mesh.parts()[leaving.part].region)
        continue;
      double angle = angle_between(away(leaving), away(other));
      if (angle < -1e-7 || other.arm.edge == leaving.arm.edge) angle += 2 * std::numbers::pi;
      if (angle < least) arriving = &other;
      least = std::min(least, angle);
    }
    if (arriving == nullptr) continue;
    const auto share = [&](int part) { return mesh.parts()[part].share; };
    sectors.push_back(
        {std::ranges::max(arriving->part, leaving.part, {}, share), {arriving->arm, leaving.arm}});
  }
  return sectors;
}

}  // namespace

std::vector<std::array<std::vector<int>, 2>> faces_by_edge(const CutMesh& mesh) {
  const std::vector<CutFace>& faces = mesh.faces();
  std::vector<std::array<std::vector<int>, 2>> found(mesh.plan().edges.size());
  for (int face = 0; face < std::ssize(faces); ++face)
    found[faces[face].cut.edge][faces[face].bank].push_back(face);
  for (auto& banks : found) {
    for (std::vector<int>& bank : banks)
      std::ranges::sort(bank, {}, [&](int face) { return faces[face].cut.parameters; });
  }
  return found;
}

std::vector<CutJoint> joints_of(const CutMesh& mesh) {
  std::vector<CutJoint> joints;
  for (const auto& [left, right] : faces_by_edge(mesh)) {
    for (std::size_t i = 0, j = 0; i < left.size() && j < right.size();) {
      const EdgeCut &a = mesh.faces()[left[i]].cut, &b = mesh.faces()[right[j]].cut;
      const EdgeCut& first = a.parameters[0] > b.parameters[0] ? a : b;
      const EdgeCut& last = a.parameters[1] < b.parameters[1] ? a : b;
      if (first.parameters[0] < last.parameters[1]) {
        joints.push_back(
            {{left[i], right[j]},
             {a.edge, {first.parameters[0], last.parameters[1]}, {first.ends[0], last.ends[1]}}});
      }
      ++(&last == &a ? i : j);
    }
  }
  return joints;
}

std::vector<std::vector<Sector>> corners_of(const CutMesh& mesh) {
  std::map<Point, std::vector<EdgeEnd>> vertices;
  for (const auto& banks : faces_by_edge(mesh)) {
    for (const std::vector<int>& bank : banks) {
      if (bank.empty()) continue;
      const CutFace &first = mesh.faces()[bank.front()], &last = mesh.faces()[bank.back()];
      const std::vector<Point>& points = mesh.plan().edges[first.cut.edge].arc.points;
      vertices[points.front()].push_back(end_of(mesh, first, 0));
      vertices[points.back()].push_back(end_of(mesh, last, 1));
    }
  }
  std::vector<std::vector<Sector>> corners;
  for (const auto& [vertex, ends] : vertices) {
    std::vector<Sector> sectors = sectors_of(mesh, ends);
    const auto is_plain = [&](const Sector& sector) {
      const auto& [in, out] = sector.arms;
      const Plan::Edge &before = mesh.plan().edges[in.edge], &after = mesh.plan().edges[out.edge];
      return before.piece == after.piece && before.marks == after.marks &&
             distance(in.normal, out.normal) < 1e-9;
    };
    if (!std::ranges::all_of(sectors, is_plain)) corners.push_back(std::move(sectors));
  }
  return corners;
}

}  // namespace splinefem::detail
