#include <splinefem/solver/model/chords.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include <splinefem/assembly/simplex/outline.hpp>
#include <splinefem/meshes/plan/arcs.hpp>
#include <splinefem/meshes/plan/bending.hpp>
#include <splinefem/meshes/vectors.hpp>
#include <splinefem/solver/model/reshaping.hpp>
#include <splinefem/solver/problem/places/layout.hpp>
#include <splinefem/solver/problem/validation.hpp>

namespace splinefem::detail {
namespace {

/// An edge on the boundary of a mesh.
struct MeshEdge {
  std::array<Point, 2> ends;
  PieceShape shape;
  std::vector<int> pieces{};  ///< of the plan
};

/// Those that are straight in the plan, if there is one.
std::vector<MeshEdge> straight_edges(const Problem& problem) {
  const auto* mesh = std::get_if<Triangulation>(&problem.domain);
  if (mesh == nullptr || problem.outline) return {};
  const MeshLinks links(*mesh);
  const auto vertices = static_cast<int>(mesh->vertices().size());
  const std::vector<PieceShape> shapes = read_outline(*mesh, links, vertices);
  std::vector<MeshEdge> edges;
  for (std::size_t k = 0; k < shapes.size(); ++k) {
    const auto [from, to] = mesh->boundary()[k].vertices;
    edges.push_back({{mesh->vertices()[from], mesh->vertices()[to]}, shapes[k]});
  }
  if (!problem.layout->outline) return edges;

  // The parts of a divided edge follow each other.
  const std::vector<Plan::Piece>& pieces = problem.layout->outline->plan().pieces;
  int owner = -1;
  for (int piece = 0; piece < std::ssize(pieces); ++piece) {
    if (pieces[piece].mesh_ends[0] < vertices) owner = links.leaving[pieces[piece].mesh_ends[0]];
    if (owner >= 0 && pieces[piece].is_chord) edges[owner].pieces.push_back(piece);
  }
  std::erase_if(edges, [](const MeshEdge& edge) { return edge.pieces.empty(); });
  return edges;
}

std::string rounding_warning(const Point& at, bool is_rounded) {
  return fmt::format(
      is_rounded
          ? fmt::runtime("the edges near {} are taken for chords of a curve, which replaces them, "
                         "as a polygon that is held in this way bends quite otherwise. A mesh of "
                         "order 2 gives the true curve")
          : fmt::runtime("the edges near {} look like chords of a curve, but are solved as a "
                         "polygon, which may be 30% stiffer when it is held in this way. A mesh of "
                         "order 2 gives the true curve"),
      describe(at, 2));
}

void add_inner_lenses(const Plan& plan, std::span<const Junction> junctions,
                      std::vector<Lens>& lenses) {
  const auto turn_at = [&](const Point& at) {
    const Junction* junction = junction_at(junctions, at, plan_tolerance * norm(plan.extent));
    return junction != nullptr ? junction->chord_turn : 0;
  };
  for (const Plan::Edge& edge : plan.edges) {
    if (edge.piece >= 0 || !is_segment(edge.arc)) continue;
    const Point from = moved(plan.origin, 1, edge.arc.points[0]),
                to = moved(plan.origin, 1, edge.arc.points[1]);
    if (const double turn = std::min(turn_at(from), turn_at(to)); turn > 0)
      lenses.push_back({between(from, to, 0.5), std::pow(distance(from, to), 2) * turn / 12});
  }
}

}  // namespace

void read_chords(Problem& problem, const Physics& physics, const EdgeConditions& edges,
                 std::vector<std::string>& warnings) {
  if (!problem.layout->outline) return;
  const std::vector<MeshEdge> straight = straight_edges(problem);
  const auto suffers = [&](const MeshEdge& edge) {
    return physics.edge.size() > 1 && std::ranges::any_of(edge.pieces, [&](int piece) {
             return suffers_from_chords(edges.on(piece));
           });
  };
  const auto warn = [&](const std::string& cause) {
    warnings.push_back(message_at(problem, "geometry.file", cause));
  };
  const auto doubtful = std::ranges::find_if(
      straight, [&](const MeshEdge& edge) { return edge.shape.is_doubtful && suffers(edge); });
  if (doubtful != straight.end()) warn(doubt_about(doubtful->shape, doubtful->ends[0]));

  std::vector<Bend> bends;
  std::vector<Point> vertices;
  Point bent_at{};
  for (const MeshEdge& edge : straight) {
    if (!edge.shape.is_curved) continue;
    if (suffers(edge)) {
      bends.push_back({edge.pieces, edge.shape.tilt});
      bent_at = edge.ends[0];
    } else if (edge.shape.starts_gently) {
      vertices.push_back(edge.ends[0]);
    }
  }
  if (!bends.empty()) {
    const auto make = [&] { return bent(problem.layout->outline->plan(), bends); };
    warn(rounding_warning(bent_at, reshape(problem, make)));
  }
  if (vertices.empty()) return;
  Plan plan = problem.layout->outline->plan();
  plan.chord_vertices = std::move(vertices);
  replace_plan(problem, std::move(plan));
}

std::vector<Lens> lenses_of(const Model& model) {
  std::vector<Lens> lenses;
  for (const auto& [ends, shape, pieces] : straight_edges(model.problem)) {
    if (!shape.is_curved) continue;
    lenses.push_back(
        {between(ends[0], ends[1], 0.5),
         std::pow(distance(ends[0], ends[1]), 2) * std::abs(shape.tilt[1] - shape.tilt[0]) / 12});
  }
  if (model.outline) add_inner_lenses(model.outline->plan(), model.junctions, lenses);
  return lenses;
}

}  // namespace splinefem::detail
