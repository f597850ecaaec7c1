#include <splinefem/solver/problem/places/boundary_parts.hpp>

#include <algorithm>
#include <map>
#include <set>

#include <fmt/format.h>

#include <splinefem/meshes/formats/text_file.hpp>
#include <splinefem/meshes/vectors.hpp>
#include <splinefem/solver/problem/places/along.hpp>

namespace splinefem::detail {
namespace {

/// Of the body's size, as for the gaps of a drawing.
constexpr double default_tolerance = 1e-5;

std::string along_key(std::size_t entry) { return fmt::format("boundary.{}.along", entry); }

/// For each curve of the entry.
std::vector<std::vector<PiecePart>> parts_of_entry(const Problem& problem, const Plan& plan,
                                                   const Boundary& boundary) {
  return parts_along(plan, boundary.along, gap_of(problem, plan),
                     std::holds_alternative<Triangulation>(problem.domain));
}

/// The boundary edge of which each piece is a part.
std::vector<int> edges_under(const Plan& plan, const Triangulation& mesh) {
  const PolygonalBoundary polygon{mesh.vertices(), mesh.boundary()};
  const int edges = static_cast<int>(polygon.edges.size());
  std::vector<Bounds> boxes;
  for (int edge = 0; edge < edges; ++edge) {
    const Bounds box = bounds_of(polygon.ends(edge));
    boxes.push_back(widened(box, diagonal(box) / 2));  // room for a curved edge
  }
  for (int piece = 0; piece < std::ssize(plan.pieces); ++piece) {
    const Point middle = middle_of_piece(plan, piece);
    boxes.push_back({middle, middle});
  }
  std::vector<int> under(plan.pieces.size());
  std::vector<double> gaps(plan.pieces.size(), HUGE_VAL);
  for (const auto& [edge, other] : meeting_pairs(boxes)) {
    if (edge >= edges || other < edges) continue;
    const auto [from, to] = polygon.ends(edge);
    const double gap = distance_to_segment(boxes[other].lower, from, to);
    if (gap >= gaps[other - edges]) continue;
    gaps[other - edges] = gap;
    under[other - edges] = edge;
  }
  return under;
}

/// The side or edge of the domain of which each piece is a part.
std::vector<int> pieces_under(const Plan& plan, const Domain& domain) {
  if (const auto* mesh = std::get_if<Triangulation>(&domain)) return edges_under(plan, *mesh);
  const std::unique_ptr<Geometry> geometry = geometry_of(domain);
  std::vector<int> under;
  under.reserve(plan.pieces.size());
  for (const Plan::Piece& piece : plan.pieces) {
    under.push_back(geometry->piece_labelled(piece.label).value());
  }
  return under;
}

void report_misses(const Boundary& boundary, const std::vector<bool>& touches,
                   const std::string& key, Findings& findings) {
  const auto miss = std::ranges::find(touches, false);
  if (miss == touches.end()) return;
  const PlaneCurve& curve = boundary.along[miss - touches.begin()];
  const std::string cause =
      fmt::format("the curve{} through {} runs along no part of the boundary",
                  curve.name().empty() ? "" : fmt::format(" {}", excerpt(curve.name())),
                  describe(curve.arcs().front()(0.5), 2));
  const auto misses = std::ranges::count(touches, false);
  if (misses == std::ssize(touches)) {
    findings.mistake(key, "selects nothing: " + cause);
  } else {
    findings.warning(key,
                     misses == 1 ? cause : fmt::format("{}, nor do {} more", cause, misses - 1));
  }
}

}  // namespace

double gap_of(const Problem& problem, const Plan& plan) {
  return problem.tolerance.value_or(default_tolerance * norm(plan.extent));
}

WholePieces whole_pieces_along(const Problem& problem, const Plan& plan) {
  const std::vector<int> under = pieces_under(plan, problem.domain);
  WholePieces whole;
  for (const Boundary& boundary : problem.boundaries) {
    std::vector<double> shares(plan.pieces.size());
    std::set<int> touched;
    std::vector<bool>& touches = whole.touches.emplace_back();
    for (const std::vector<PiecePart>& parts : parts_of_entry(problem, plan, boundary)) {
      touches.push_back(!parts.empty());
      for (const PiecePart& part : parts) {
        shares[part.piece] = std::max(shares[part.piece], part.share);
        touched.insert(under[part.piece]);
      }
    }
    for (std::size_t piece = 0; piece < shares.size(); ++piece) {
      if (shares[piece] == 1 || !touched.contains(under[piece])) continue;
      whole.cutting_entries.push_back(static_cast<int>(whole.of_entry.size()));
      break;
    }
    whole.of_entry.emplace_back(touched.begin(), touched.end());
  }
  return whole;
}

void report_whole_pieces(const Problem& problem, const WholePieces& whole, Findings& findings) {
  for (const int entry : whole.cutting_entries) {
    findings.mistake(along_key(entry),
                     "takes only a part of a side or of a mesh's edge, which is not supported with "
                     "simplex splines; use basis.type = \"bspline\", or end it at a vertex");
  }
  for (std::size_t entry = 0; entry < problem.boundaries.size(); ++entry) {
    const Boundary& boundary = problem.boundaries[entry];
    report_misses(boundary, whole.touches[entry], along_key(entry), findings);
    for (const PlaneCurve& curve : boundary.along) {
      if (curve.name().empty()) continue;
      findings.warning(along_key(entry),
                       fmt::format("the name {} has no effect, as the curve selects whole sides or "
                                   "edges, which keep their own names",
                                   excerpt(curve.name())));
    }
  }
}

CurveLayout with_boundary_parts(const Problem& problem, Plan plan, Findings& findings) {
  std::vector<PlaneCurve> cuts;
  for (const Boundary& boundary : problem.boundaries) {
    for (std::vector<PiecePart>& parts : parts_of_entry(problem, plan, boundary)) {
      for (PiecePart& part : parts) {
        if (part.share != 1) cuts.push_back(std::move(part.curve));
      }
    }
  }
  if (!cuts.empty()) plan = divided(plan, cuts);

  CurveLayout layout;
  std::map<std::string, std::set<int>> named;
  for (const Boundary& boundary : problem.boundaries) {
    std::set<int> pieces;
    std::vector<bool> touches;
    for (const std::vector<PiecePart>& parts : parts_of_entry(problem, plan, boundary)) {
      const PlaneCurve& curve = boundary.along[touches.size()];
      touches.push_back(false);
      for (const PiecePart& part : parts) {
        if (part.share < 0.5) continue;
        touches.back() = true;
        pieces.insert(part.piece);
        if (!curve.name().empty()) named[curve.name()].insert(part.piece);
      }
    }
    report_misses(boundary, touches, along_key(layout.along.size()), findings);
    layout.along.emplace_back(pieces.begin(), pieces.end());
  }
  for (const auto& [name, pieces] : named) {
    if (std::ranges::count(plan.boundary_groups, name, &Group::name) > 0) continue;
    plan.boundary_groups.push_back({name, 0, {pieces.begin(), pieces.end()}});
  }
  if (const auto* mesh = std::get_if<Triangulation>(&problem.domain)) {
    layout.mesh_edges = edges_under(plan, *mesh);
  }
  layout.outline.emplace(std::make_shared<const Plan>(std::move(plan)));
  return layout;
}

}  // namespace splinefem::detail
