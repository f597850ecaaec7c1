#include <splinefem/solver/warnings/singularities.hpp>

#include <algorithm>
#include <cmath>
#include <numbers>

#include <fmt/format.h>

#include <splinefem/assembly/cuts/edge_roles.hpp>
#include <splinefem/assembly/forms/form_evaluator.hpp>
#include <splinefem/assembly/quadrature/adaptive_quadrature.hpp>
#include <splinefem/assembly/quadrature/tile.hpp>
#include <splinefem/meshes/plan/fans.hpp>
#include <splinefem/meshes/vectors.hpp>
#include <splinefem/solver/model/boundary_corners.hpp>
#include <splinefem/solver/problem/places/tracks.hpp>
#include <splinefem/solver/problem/validation.hpp>

namespace splinefem::detail {
namespace {

/// In place of the slow margin, where two edges trade much of their force: see TradingCorner.
constexpr double trading_margin = 0.4;
/// And where a probe reports the shear forces of a thin plate.
constexpr double shear_margin = 0.95;

/// Where a held value jumps within a side, by halving towards the larger change.
std::optional<Point> jump_within(const Space& space, Facet facet, const PointRule& rule,
                                 const Field& value) {
  Tabulation table;
  const auto values_of = [&](std::span<const Point> points) {
    space.tabulate(facet, points, {}, 0, table);
    return values_at(value, table.points());
  };
  const std::vector<double> values = values_of(rule.points);
  const auto [least, most] = std::ranges::minmax_element(values);
  std::array<std::pair<Point, double>, 2> ends{
      {{rule.points[least - values.begin()], *least}, {rule.points[most - values.begin()], *most}}};
  for (int halving = 0; halving < 40; ++halving) {
    const Point middle = between(ends[0].first, ends[1].first, 0.5);
    const double here = values_of({&middle, 1}).front();
    ends[here - ends[0].second > ends[1].second - here ? 1 : 0] = {middle, here};
  }
  if (ends[1].second - ends[0].second <= 0.02 * std::max(std::abs(*least), std::abs(*most)))
    return std::nullopt;
  return table.position_at(0);
}

void add_jumps_within_sides(const EdgeConditions& edges, const Space& space,
                            std::vector<Singularity>& found) {
  for (int kind = 0; kind < std::ssize(edges.kinds); ++kind) {
    const EdgeCondition& condition = edges.kinds[kind];
    const std::optional<Field>& value = condition.held[value_trace];
    if (!value || condition.is_from_exact || switches(*value).empty()) continue;
    AdaptiveQuadrature quadrature(space, {&*value, 1});
    for (const BoundaryFacet& facet : space.boundary_facets()) {
      if (edges.kind_of_piece[facet.piece] != kind ||
          !std::ranges::binary_search(quadrature.suspects(), facet.cell))
        continue;
      // Its two ends and a little more, which finds a jump on a knot too.
      PointRule rule = quadrature.rule_on(facet, 0).value_or(PointRule());
      const std::vector<Tile> tiles = space.tiles(facet, 0);
      const Point from = tiles.front().reference({0, 0, 0}), to = tiles.back().reference({1, 1, 1});
      const double beyond = space.may_end_piece(facet) ? -1e-6 : 1e-6;
      rule.points.insert(rule.points.end(),
                         {between(from, to, -beyond), between(from, to, 1 + beyond)});
      if (const auto at = jump_within(space, facet, rule, *value))
        found.push_back({.at = *at,
                         .cause = "a jump of the held value",
                         .parted = {facet.piece, facet.piece},
                         .is_told = false});
    }
  }
}

/// A corner of a held facet, and the value just inside it.
struct HeldCorner {
  Point at;
  double value;
  int piece;
};

// Where two edges hold different values, the flux between them grows without bound.
std::vector<Singularity> jumps_on_boundary(const EdgeConditions& edges, const Space& space) {
  const auto prescribes = [](const EdgeCondition& kind) {
    return kind.held[value_trace] && !kind.held[value_trace]->is_zero() && !kind.is_from_exact;
  };
  if (std::ranges::none_of(edges.kinds, prescribes)) return {};

  std::vector<HeldCorner> corners;
  std::vector<Bounds> boxes;
  Interval range{all_numbers.high, all_numbers.low};
  for (int kind = 0; kind < std::ssize(edges.kinds); ++kind) {
    const std::optional<Field>& value = edges.kinds[kind].held[value_trace];
    if (!value) continue;
    FieldEvaluator evaluator({&*value, 1});
    for (const BoundaryFacet& facet : space.boundary_facets()) {
      if (edges.kind_of_piece[facet.piece] != kind || !space.may_end_piece(facet)) continue;
      const std::vector<Tile> tiles = space.tiles(facet, 0);
      for (const double end : {0.0, 1.0}) {
        const Tile& tile = end == 0 ? tiles.front() : tiles.back();
        const Point corner{end, end, end}, at = tile.position(corner);
        const Point inside = tile.reference(between(corner, {0.5, 0.5, 0.5}, 1e-6));
        Tabulation table;
        space.tabulate(facet, {&inside, 1}, {}, 0, table);
        evaluator.evaluate(table.points());
        const double here = *evaluator.values(0);
        range = {std::min(range.low, here), std::max(range.high, here)};
        corners.push_back({at, here, facet.piece});
        boxes.push_back(widened({at, at}, 1e-5 * diagonal(tile.position.bounds())));
      }
    }
  }

  std::vector<Singularity> found;
  for (const auto& [i, j] : meeting_pairs(boxes)) {
    const double step = std::abs(corners[i].value - corners[j].value);
    if (corners[i].piece == corners[j].piece || step <= 0.02 * range.width() ||
        step <= 1e-9 * range.greatest_magnitude()) {
      continue;
    }
    found.push_back({.at = corners[i].at,
                     .cause = "a jump of the held value",
                     .exponent = 0,
                     .parted = {corners[i].piece, corners[j].piece},
                     .is_told = false});
  }
  add_jumps_within_sides(edges, space, found);
  return found;
}

void add_jumps_at_walls(const Model& model, const EdgeConditions& edges,
                        std::vector<Singularity>& found) {
  if (!model.outline || edges.lines.empty()) return;
  const Plan& plan = model.outline->plan();
  const std::vector<EdgeRole> roles = roles_of(plan, edges);
  for (const Fan& fan : fans_of(plan)) {
    Singularity jump{.at = fan.at, .cause = "a jump of the held value", .is_told = false};
    Interval range{HUGE_VAL, -HUGE_VAL};
    double scale = 0;
    for (const int edge : fan.edges) {
      const Field* held = roles[edge].held(value_trace);
      if (held == nullptr) continue;
      const auto value_at = [&](double parameter) {
        const Point at = moved(plan.origin, 1, plan.edges[edge].arc(parameter)),
                    tangent = plan.edges[edge].arc.derivative(parameter);
        const Point normal = scaled({tangent[1], -tangent[0], 0}, 1 / norm(tangent));
        return values_at(*held, {1,
                                 {&at[0], &at[1], &at[2]},
                                 {&normal[0], &normal[1], &normal[2]},
                                 plan.edges[edge].left})
            .front();
      };
      const double value = value_at(
          moved(plan.origin, 1, plan.edges[edge].arc.points.front()) == fan.at ? 1e-9 : 1 - 1e-9);
      range = {std::min(range.low, value), std::max(range.high, value)};
      scale = std::max({scale, std::abs(value), std::abs(value_at(0.5))});
      roles[edge].piece >= 0 ? jump.parted.push_back(roles[edge].piece)
                             : jump.parted_walls.push_back(roles[edge].support);
    }
    if (!jump.parted_walls.empty() && range.width() > 1e-4 * scale)
      found.push_back(std::move(jump));
  }
}

std::string cause_of(const BoundaryCorner& corner) {
  constexpr double pi = std::numbers::pi;
  const auto& [start, angle, edges] = corner.wedge;
  if (corner.junction != nullptr && !corner.junction->line.empty())
    return "the end of a " + corner.junction->line;
  if (corner.is_straight && edges[0] != edges[1]) return "a change of support along an edge";
  if (!corner.is_straight && angle > pi) return "a re-entrant corner";
  if (!corner.is_straight && angle > pi / 2 + pi / 180) return "an obtuse corner";
  return corner.junction != nullptr ? "the end of a border between materials"
                                    : "a corner of an anisotropic material";
}

/// The force on an edge, r^(s - 2 order + 1), has no integral below this, or hardly one.
double parting_exponent(const Physics& physics, double margin) {
  return 2 * physics.order() - 2 + margin * (physics.order() - 1);
}

/// Beams may twist differently where they meet, so that the plate's moments depend on the
/// direction.
void add_twist(const Model& model, const Junction& junction, std::vector<Singularity>& found) {
  if (junction.has_torsion)
    found.push_back({.at = junction.at,
                     .cause = "a joint of beams",
                     .exponent = 1.0 * model.physics.order(),
                     .is_sure = false});
}

std::vector<Singularity> singular_corners(const Model& model, const Discretisation& basis) {
  const Physics& physics = model.physics;
  JunctionExponents exponents(physics.elastic);
  CornerExponents of_one_material(physics.elastic);
  std::vector<Singularity> found;
  for (const BoundaryCorner& corner : boundary_corners(model, basis)) {
    const auto [first, second] = corner.wedge.edges;
    const Junction* junction = corner.junction;
    const bool trades_much = corner.is_held && (first.holds_slope || second.holds_slope);
    const double margin = trades_much ? trading_margin : slow_margin;
    const auto is_here = [&](const Probe& probe) {
      return distance(probe.at, corner.at) < 1e-6 * model.size();
    };
    const bool has_shear =
        physics.component_count() == 1 && std::ranges::any_of(model.problem.probes, is_here);
    const double sought = has_shear ? shear_margin : margin;
    const std::optional<double> exponent =
        junction != nullptr && (junction->wedges.size() > 1 || junction->line.empty())
            ? exponents(junction->wedges, corner.wedge.edges, sought)
            : of_one_material(corner.inside, corner.region, corner.wedge, sought);
    if (!exponent) continue;
    Singularity& point = found.emplace_back(Singularity{corner.at, cause_of(corner), *exponent});
    if (*exponent > physics.order()) {
      point.cause = *exponent < physics.order() + margin
                        ? "a corner where the moments hardly settle"
                        : "a corner with unbounded shear forces";
      point.is_told = false;
    }
    point.is_sure = !model.problem.exact;
    if (*exponent > parting_exponent(physics, margin)) continue;
    if (junction != nullptr) point.parted_walls = junction->supports;
    for (const int piece : corner.pieces) {
      if (corner.is_held ||
          (!point.parted_walls.empty() && model.edges.on(piece).held[value_trace]))
        point.parted.push_back(piece);
    }
  }
  return found;
}

std::vector<Singularity> inner_corners(const Model& model) {
  std::vector<Singularity> found;
  for (const Junction& junction : model.junctions) {
    add_twist(model, junction, found);
    if (junction.is_on_boundary) continue;
    Singularity& point = found.emplace_back(Singularity{
        .at = junction.at,
        .cause = junction.chord_turn > 0 ? "a vertex between the chords of a curve"
                                         : "a corner of a material",
        .exponent = junction.exponent,
        .is_sure = !model.problem.exact,
        .is_told = junction.chord_turn == 0 && junction.exponent <= model.physics.order()});
    if (!junction.line.empty())
      point.cause =
          (junction.wedges.size() == 1 ? "the end of a " : "a corner of a ") + junction.line;
    if (junction.exponent <= parting_exponent(model.physics, slow_margin))
      point.parted_walls = junction.supports;
  }
  return found;
}

/// The bending moment that heat leaves on an edge calls for a twist of log r where that edge ends.
void add_heated_corners(const Model& model, const Discretisation& basis,
                        std::vector<Singularity>& found) {
  std::optional<std::vector<BoundaryCorner>> corners;
  for (const LoadTable& table : load_tables(model.problem)) {
    if (!table.load->temperature_difference || model.physics.order() < 2) continue;
    if (!corners) corners = boundary_corners(model, basis);
    for (const BoundaryCorner& corner : *corners) {
      const auto [first, second] = corner.wedge.edges;
      if (corner.is_straight || (first.holds_slope && second.holds_slope) ||
          !(first.holds_value || second.holds_value))
        continue;
      found.push_back({.at = corner.at,
                       .cause = "a corner of a heated plate",
                       .exponent = 2,
                       .load_case = table.load_case});
      if (corner.is_held) found.back().parted = {corner.pieces[0], corner.pieces[1]};
    }
  }
}

void add_point_forces(const Model& model, const PointSupports& supports, int dimension,
                      std::vector<Singularity>& found) {
  const Problem& problem = model.problem;
  const auto add = [&](Singularity point) {
    // That of Green's function, which may have a logarithm beside it, or else of a beam's.
    const bool is_spread = is_on_beam(problem, point.at);
    point.exponent = is_spread ? 3 : 2 * (model.physics.continuity() + 1) - dimension;
    point.is_told = dimension > 1 && !is_spread;
    found.push_back(std::move(point));
  };
  for (const LoadTable& table : load_tables(problem)) {
    const bool vibrates = problem.analysis == Analysis::modes && table.load_case == every_case;
    const bool is_static = problem.analysis == Analysis::statics;
    for (const PointLoad& load : table.load->points) {
      if (load.force != 0 && is_static)
        add({.at = load.at, .cause = "a point load", .load_case = table.load_case});
    }
    for (const PointMass& point : problem.masses) {
      if (point.mass > 0 && (vibrates || (is_static && table.load->gravity != 0)))
        add({.at = point.at,
             .cause = "a point mass",
             .holds_value = vibrates,
             .load_case = table.load_case});
    }
  }
  for (std::size_t i = 0; i < model.bearings.size(); ++i) {
    if (std::holds_alternative<AtPoint>(model.bearings[i].place) &&
        supports.state(i) != PointSupports::State::redundant)
      add({.at = model.bearings[i].at, .cause = "a point support (a column)", .holds_value = true});
  }
}

}  // namespace

std::vector<Singularity> jumps_of_held_values(const Model& model, const Space& space) {
  std::vector<Singularity> found;
  if (model.problem.analysis != Analysis::statics || space.dimension() == 1) return found;
  for (int load_case = every_case; load_case < std::ssize(model.case_edges); ++load_case) {
    const EdgeConditions* edges = model.edges_in(load_case);
    if (edges == nullptr) continue;
    std::vector<Singularity> own = jumps_on_boundary(*edges, space);
    add_jumps_at_walls(model, *edges, own);
    for (Singularity& jump : own) {
      jump.load_case = load_case;
      found.push_back(std::move(jump));
    }
  }
  return found;
}

std::vector<Singularity> singular_points(const Model& model, const Discretisation& basis,
                                         const PointSupports& supports) {
  std::vector<Singularity> found;
  add_point_forces(model, supports, basis.space().dimension(), found);
  std::ranges::move(singular_corners(model, basis), std::back_inserter(found));
  std::ranges::move(inner_corners(model), std::back_inserter(found));
  if (model.problem.analysis == Analysis::statics) add_heated_corners(model, basis, found);
  // A jump of the curvature is one of the moment along the edge, and the twist goes as log r.
  for (const auto& [at, changes_curvature] : model.rough_joints) {
    found.push_back({.at = at,
                     .cause = changes_curvature ? "a jump in the curvature of a held edge"
                                                : "a kink that was smoothed",
                     .exponent = model.physics.order() + (changes_curvature ? 0.0 : 1.0),
                     .is_told = changes_curvature});
  }
  std::ranges::move(jumps_of_held_values(model, basis.space()), std::back_inserter(found));
  return found;
}

std::optional<std::string> slow_corner(const Model& model, const Discretisation& basis) {
  // With first derivatives alone, that takes a corner which is far rarer and does far less harm.
  if (model.physics.order() == 1 || model.problem.exact || wanted_accuracy(model.problem))
    return std::nullopt;
  const std::vector<Singularity> corners = singular_corners(model, basis);
  // The error of the energy goes as the cell size to the power 2 (s - order + 1).
  const auto slow = std::ranges::find_if(corners, [&](const Singularity& corner) {
    return corner.exponent - model.physics.order() + 1 < 0.49;
  });
  if (slow == corners.end()) return std::nullopt;
  const std::array<std::string, 3> spoilt{
      "even " + model.physics.outputs.front().name + " converges", "the frequencies converge",
      "the load factors converge"};
  return fmt::format(
      "the edges that meet at {}, {}, make the moments so singular that {} slowly and may be 10% "
      "off; basis.accuracy has the mesh refined there",
      describe(slow->at, 2), slow->cause, spoilt.at(static_cast<int>(model.problem.analysis)));
}

}  // namespace splinefem::detail
