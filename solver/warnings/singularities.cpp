#include <splinefem/solver/warnings/singularities.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include <splinefem/assembly/forms/form_evaluator.hpp>
#include <splinefem/assembly/quadrature/adaptive_quadrature.hpp>
#include <splinefem/assembly/quadrature/tile.hpp>
#include <splinefem/meshes/vectors.hpp>
#include <splinefem/solver/model/boundary_corners.hpp>
#include <splinefem/solver/problem/validation.hpp>

namespace splinefem::detail {
namespace {

/// In place of the slow margin, where two edges trade much of their force: see TradingCorner.
constexpr double trading_margin = 0.4;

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

void add_jumps_within_sides(const Model& model, const Space& space,
                            std::vector<Singularity>& found) {
  for (int kind = 0; kind < std::ssize(model.edges.kinds); ++kind) {
    const EdgeCondition& condition = model.edges.kinds[kind];
    const std::optional<Field>& value = condition.held[value_trace];
    if (!value || condition.is_from_exact || switches(*value).empty()) continue;
    AdaptiveQuadrature quadrature(space, {&*value, 1});
    for (const BoundaryFacet& facet : space.boundary_facets()) {
      if (model.edges.kind_of_piece[facet.piece] != kind ||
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

std::string cause_of(const BoundaryCorner& corner) {
  constexpr double pi = std::numbers::pi;
  const auto& [start, angle, edges] = corner.wedge;
  if (corner.is_straight && edges[0] != edges[1]) return "a change of support along an edge";
  if (!corner.is_straight && angle > pi) return "a re-entrant corner";
  if (!corner.is_straight && angle > pi / 2 + pi / 180) return "an obtuse corner";
  return corner.junction != nullptr ? "the end of a border between materials"
                                    : "a corner of an anisotropic material";
}

std::vector<Singularity> singular_corners(const Model& model, const Discretisation& basis) {
  const BilinearForm& elastic = model.physics.elastic;
  JunctionExponents exponents(elastic);
  CornerExponents of_one_material(elastic);
  std::vector<Singularity> found;
  for (const BoundaryCorner& corner : boundary_corners(model, basis)) {
    const auto [first, second] = corner.wedge.edges;
    const bool are_held = first.holds_value && second.holds_value;
    const bool trades_much = are_held && (first.holds_slope || second.holds_slope);
    const double margin = trades_much ? trading_margin : slow_margin;
    const std::optional<double> exponent =
        corner.junction != nullptr
            ? exponents(corner.junction->wedges, corner.wedge.edges)
            : of_one_material(corner.inside, corner.region, corner.wedge, margin);
    if (!exponent) continue;
    found.push_back({corner.at, cause_of(corner), *exponent});
    if (*exponent > model.physics.order()) {
      found.back().cause = "a corner where the moments hardly settle";
      found.back().is_told = false;
    }
    found.back().is_sure = !model.problem.exact;
    // The force on an edge, r^(s - 2 order + 1), then has no integral, or hardly one.
    if (are_held &&
        *exponent <= 2 * model.physics.order() - 2 + margin * (model.physics.order() - 1))
      found.back().parted = {corner.pieces[0], corner.pieces[1]};
  }
  return found;
}

std::vector<Singularity> corners_of_materials(const Model& model) {
  std::vector<Singularity> found;
  for (const Junction& junction : model.junctions) {
    if (junction.is_on_boundary) continue;
    found.push_back({.at = junction.at,
                     .cause = junction.chord_turn > 0 ? "a vertex between the chords of a curve"
                                                      : "a corner of a material",
                     .exponent = junction.exponent,
                     .is_sure = !model.problem.exact,
                     .is_told = junction.chord_turn == 0});
  }
  return found;
}

}  // namespace

// Where two edges hold different values, the flux between them grows without bound.
std::vector<Singularity> jumps_of_held_values(const Model& model, const Space& space) {
  const auto prescribes = [](const EdgeCondition& kind) {
    return kind.held[value_trace] && !kind.held[value_trace]->is_zero() && !kind.is_from_exact;
  };
  const bool is_static = model.problem.analysis == Analysis::statics;
  if (!is_static || space.dimension() == 1 || std::ranges::none_of(model.edges.kinds, prescribes))
    return {};

  std::vector<HeldCorner> corners;
  std::vector<Bounds> boxes;
  Interval range{all_numbers.high, all_numbers.low};
  for (int kind = 0; kind < std::ssize(model.edges.kinds); ++kind) {
    const std::optional<Field>& value = model.edges.kinds[kind].held[value_trace];
    if (!value) continue;
    FieldEvaluator evaluator({&*value, 1});
    for (const BoundaryFacet& facet : space.boundary_facets()) {
      if (model.edges.kind_of_piece[facet.piece] != kind || !space.may_end_piece(facet)) continue;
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
  add_jumps_within_sides(model, space, found);
  return found;
}

std::vector<Singularity> singular_points(const Model& model, const Discretisation& basis,
                                         const PointSupports& supports) {
  const Problem& problem = model.problem;
  const int dimension = basis.space().dimension();
  // Of Green's function, which may have a logarithm beside it.
  const double exponent = 2 * (model.physics.continuity() + 1) - dimension;
  std::vector<Singularity> found;
  for (const PointLoad& load : problem.load.points) {
    if (load.force == 0 || problem.analysis != Analysis::statics) continue;
    found.push_back(
        {.at = load.at, .cause = "a point load", .exponent = exponent, .is_told = dimension > 1});
  }
  const bool vibrates = problem.analysis == Analysis::modes;
  for (const PointMass& point : problem.masses) {
    if (point.mass > 0 &&
        (vibrates || (problem.analysis == Analysis::statics && problem.load.gravity != 0)))
      found.push_back(
          {.at = point.at, .cause = "a point mass", .exponent = exponent, .holds_value = vibrates});
  }
  for (std::size_t i = 0; i < supports.rows().size(); ++i) {
    if (supports.state(i) == PointSupports::State::redundant) continue;
    found.push_back({.at = problem.supports[i].at,
                     .cause = "a point support (a column)",
                     .exponent = exponent,
                     .holds_value = true});
  }
  std::ranges::move(singular_corners(model, basis), std::back_inserter(found));
  std::ranges::move(corners_of_materials(model), std::back_inserter(found));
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
