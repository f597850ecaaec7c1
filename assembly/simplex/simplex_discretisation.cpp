#include <splinefem/assembly/simplex/simplex_discretisation.hpp>

#include <cassert>

#include <splinefem/assembly/forms/cell_loop.hpp>
#include <splinefem/assembly/simplex/patch_recovery.hpp>
#include <splinefem/assembly/simplex/slivers/rounding_risk.hpp>
#include <splinefem/assembly/simplex/triangle_tables.hpp>
#include <splinefem/assembly/simplex/weak_edges.hpp>
#include <splinefem/basis/errors.hpp>

namespace splinefem::detail {
namespace {

/// By experiment: at ten times this, moments in the smallest triangles are noise.
constexpr double largest_rounding_error = 1e-3;

/// Decides how each piece of the boundary is held.
class HoldPlanner {
 public:
  HoldPlanner(const SimplexBasis& basis, const std::vector<PieceShape>& shapes, bool bends,
              const EdgeConditions& edges)
      : basis_(basis), shapes_(shapes), bends_(bends), edges_(edges) {}

  bool suffers(int piece) const { return bends_ && suffers_from_chords(edges_.on(piece)); }

  bool holds_value_along(int piece) const {
    return edges_.on(piece).held[value_trace] && !follows_curve(piece);
  }

  EdgeHold plan(const BoundaryFacet& facet) const {
    const auto& held = edges_.on(facet.piece).held;
    EdgeHold hold{
        .facet = facet, .kind = edges_.kind_of_piece[facet.piece], .value = held[value_trace]};
    if (!bends_) return hold;
    hold.slope = held[normal_rotation];
    if (follows_curve(facet.piece)) {
      if (hold.value) hold.pins = shapes_[facet.piece].is_original;
      hold.tilt = shapes_[facet.piece].tilt;
    }
    const auto [start, end] = basis_.mesh().boundary()[facet.piece].vertices;
    const std::array neighbours{basis_.links().arriving[start], basis_.links().leaving[end]};
    for (int k = 0; k < 2; ++k) {
      if (edges_.on(neighbours[k]).held[value_trace] && follows_curve(neighbours[k]))
        hold.partners[k] = neighbours[k];
      if (holds_value_along(facet.piece)) hold.junctions[k] = junction_with(neighbours[k]);
    }
    return hold;
  }

 private:
  bool follows_curve(int piece) const { return shapes_[piece].is_curved && suffers(piece); }

  std::optional<EdgeHold::Junction> junction_with(int piece) const {
    if (holds_value_along(piece)) return std::nullopt;
    const auto [from, to] = basis_.mesh().boundary()[piece].vertices;
    return {{outward_normal(step_between(basis_.mesh(), from, to)),
             edges_.on(piece).flux[tangent_rotation]}};
  }

  const SimplexBasis& basis_;
  const std::vector<PieceShape>& shapes_;
  bool bends_;
  const EdgeConditions& edges_;
};

}  // namespace

SimplexDiscretisation::SimplexDiscretisation(const Triangulation& mesh, int degree,
                                             std::size_t original_vertices)
    : space_(mesh, degree),
      shapes_(read_outline(mesh, space_.basis().links(), static_cast<int>(original_vertices))) {}

BasisTraits SimplexDiscretisation::traits() const {
  return {.coupling_degree = 2 * space_.degree(), .has_chords = true, .recovers_derivatives = true};
}

std::unique_ptr<Recovery> SimplexDiscretisation::recovery(const Physics& physics,
                                                          const Coefficients& solution) const {
  if (physics.order() < 2) return nullptr;
  return std::make_unique<PatchRecovery>(space_.basis(), physics.elastic, solution);
}

std::vector<Point> SimplexDiscretisation::chord_vertices() const {
  const Triangulation& mesh = space_.basis().mesh();
  std::vector<Point> found;
  for (std::size_t piece = 0; piece < shapes_.size(); ++piece) {
    const auto [vertex, next] = mesh.boundary()[piece].vertices;
    const int arriving = space_.basis().links().arriving[vertex];
    if (!shapes_[piece].is_original[0] ||
        !(shapes_[piece].is_curved || shapes_[arriving].is_curved))
      continue;
    const Vec2 in = step_between(mesh, mesh.boundary()[arriving].vertices[0], vertex),
               out = step_between(mesh, vertex, next);
    if (std::abs(std::atan2(cross(in, out), dot(in, out))) < sharpest_curve)
      found.push_back(mesh.vertices()[vertex]);
  }
  return found;
}

Constraints SimplexDiscretisation::impose(const Physics& physics, const EdgeConditions& edges,
                                          Range cells) const {
  if (physics.component_count() != 1)
    throw InputError("simplex splines serve only equations of one component");
  const Triangulation& mesh = space_.basis().mesh();
  const HoldPlanner planner(space_.basis(), shapes_, physics.order() == 2, edges);
  const RoundingRisk risk = rounding_risk(space_.basis(), physics, edges);
  if (!(risk.error < largest_rounding_error)) {
    throw InputError("rounding would spoil the solution: " +
                     describe_narrowest(space_.basis(), risk.worst_triangle));
  }
  Constraints constraints;
  constraints.has_delicate_cells = risk.worst_triangle >= 0;
  std::vector<EdgeHold> holds;
  for (const BoundaryFacet& facet : space_.boundary_facets()) {
    const PieceShape& shape = shapes_[facet.piece];
    if (shape.is_doubtful && planner.suffers(facet.piece) && constraints.warnings.empty()) {
      constraints.warnings.push_back(
          doubt_about(shape, mesh.vertices()[mesh.boundary()[facet.piece].vertices[0]]));
    }
    if (!cells.contains(facet.cell)) continue;
    if (EdgeHold hold = planner.plan(facet); hold.value || hold.slope)
      holds.push_back(std::move(hold));
  }
  constraints.blocks = hold_weakly(space_, physics, holds);
  return constraints;
}

std::vector<Block> SimplexDiscretisation::edge_terms(const BilinearForm& form,
                                                     const EdgeConditions& edges,
                                                     Range cells) const {
  const Operator w = Operator::unknown(), flux = flux_of(form);
  FormEvaluator terms(BilinearForm(w, -flux) + BilinearForm(-flux, w), 2);
  const HoldPlanner planner(space_.basis(), shapes_, true, edges);
  std::vector<Block> blocks;
  for (const BoundaryFacet& facet : space_.boundary_facets()) {
    if (!cells.contains(facet.cell) || !planner.holds_value_along(facet.piece)) continue;
    space_.integrate(facet, 1, 0, [&](const Tabulation& table) {
      blocks.push_back({table.functions, {}, {}});
      add_local_matrix(terms, table, 1, blocks.back().matrix);
    });
  }
  return blocks;
}

}  // namespace splinefem::detail
