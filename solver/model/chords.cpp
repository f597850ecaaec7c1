#include <splinefem/solver/model/chords.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include <splinefem/assembly/simplex/outline.hpp>
#include <splinefem/basis/errors.hpp>
#include <splinefem/meshes/geometry/geometry.hpp>
#include <splinefem/meshes/plan/bending.hpp>
#include <splinefem/meshes/vectors.hpp>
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

/// A point on the chord of a hole is not in the body that has the curve.
bool keeps_points(const Problem& problem, const Outline& outline) {
  const std::unique_ptr<Geometry> geometry = geometry_of(outline);
  const auto is_inside = geometry->inside_test(tolerance_in(outline.bounds()));
  const auto is_kept = [&](const auto& place) { return is_inside(place.at); };
  return std::ranges::all_of(problem.probes, is_kept) &&
         std::ranges::all_of(problem.supports, is_kept) &&
         std::ranges::all_of(problem.load.points, is_kept);
}

std::optional<Plan> rounded(const Problem& problem, std::span<const Bend> bends) {
  try {
    const Outline outline(
        std::make_shared<const Plan>(bent(problem.layout->outline->plan(), bends)));
    if (keeps_points(problem, outline)) return outline.plan();
    return std::nullopt;
  } catch (const InputError&) {
    return std::nullopt;
  }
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
  if (bends.empty() && vertices.empty()) return;

  std::optional<Plan> plan;
  if (!bends.empty()) {
    plan = rounded(problem, bends);
    warn(rounding_warning(bent_at, plan.has_value()));
  }
  if (!plan) plan = problem.layout->outline->plan();
  plan->chord_vertices = std::move(vertices);
  CurveLayout layout = *problem.layout;
  layout.outline.emplace(std::make_shared<const Plan>(std::move(*plan)));
  problem.layout = std::make_shared<const CurveLayout>(std::move(layout));
}

std::vector<Lens> lenses_of(const Problem& problem) {
  std::vector<Lens> lenses;
  for (const auto& [ends, shape, pieces] : straight_edges(problem)) {
    if (!shape.is_curved) continue;
    lenses.push_back(
        {between(ends[0], ends[1], 0.5),
         std::pow(distance(ends[0], ends[1]), 2) * std::abs(shape.tilt[1] - shape.tilt[0]) / 12});
  }
  return lenses;
}

}  // namespace splinefem::detail
