#include <splinefem/solver/warnings/singularities.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include <splinefem/assembly/equations/corner_exponent.hpp>
#include <splinefem/assembly/forms/form_evaluator.hpp>
#include <splinefem/assembly/quadrature/adaptive_quadrature.hpp>
#include <splinefem/assembly/quadrature/tile.hpp>
#include <splinefem/meshes/vectors.hpp>
#include <splinefem/solver/model/boundary_shape.hpp>
#include <splinefem/solver/problem/validation.hpp>

namespace splinefem::detail {
namespace {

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

EdgeKind kind_of(const EdgeCondition& condition) {
  return {condition.held[value_trace].has_value(), condition.held[normal_rotation].has_value()};
}

std::vector<Singularity> singular_corners(const Model& model, const Discretisation& basis) {
  const Space& space = basis.space();
  if (space.dimension() != 2) return {};
  const BoundaryShape shape(space, model.size());
  constexpr double pi = std::numbers::pi, degree = pi / 180;
  // The chords of a curve turn a little at every vertex.
  const std::vector<Point> vertices = basis.chord_vertices();

  std::vector<Singularity> found;
  for (const auto& [i, j] : shape.joints) {
    const Stretch &before = shape.stretches[i], &after = shape.stretches[j];
    const Point &in = before.normals[1], &out = after.normals[0];
    double angle = pi - std::atan2(cross(in, out)[2], dot(in, out));
    if (angle < 0.1 * degree) angle = 2 * pi;  // the tip of a slit
    const EdgeKind a = kind_of(model.edges.on(after.facet.piece)),
                   b = kind_of(model.edges.on(before.facet.piece));
    const bool is_on_curve = std::ranges::any_of(vertices, [&](const Point& vertex) {
      return distance(vertex, after.ends[0]) <= 1e-3 * distance(after.ends[0], after.ends[1]);
    });
    const double smooth = (is_on_curve ? 35 : 1) * degree;
    const bool is_straight = std::abs(angle - pi) < smooth;
    // Its mirror image continues a supported edge in a straight line.
    const bool is_mirrored =
        a.holds_value != b.holds_value && a.holds_slope == b.holds_value &&
        b.holds_slope == a.holds_value &&
        std::abs(angle - pi / 2) < (basis.traits().has_chords ? 30 : 1) * degree;
    if ((is_straight && a == b) || is_mirrored) continue;

    const Point inside =
        moved(after.insides[0], -distance(after.ends[0], after.insides[0]) / 10, out);
    const std::optional<double> exponent =
        singular_exponent(model.physics.elastic, inside, after.region,
                          {std::atan2(out[0], -out[1]), angle, {a, b}}, slow_margin);
    if (!exponent) continue;
    found.push_back({after.ends[0], is_straight  ? "a change of support along an edge"
                                    : angle > pi ? "a re-entrant corner"
                                    : angle > pi / 2 + degree
                                        ? "an obtuse corner"
                                        : "a corner of an anisotropic material"});
    found.back().exponent = *exponent;
    if (*exponent > model.physics.order()) {
      found.back().cause = "a corner where the moments hardly settle";
      found.back().is_told = false;
    }
    found.back().is_sure = !model.problem.exact;
    // The force on an edge, r^(s - 2 order + 1), then has no integral, or hardly one.
    if (a.holds_value && b.holds_value &&
        *exponent <= 2 * model.physics.order() - 2 + slow_margin * (model.physics.order() - 1))
      found.back().parted = {before.facet.piece, after.facet.piece};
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
  for (std::size_t i = 0; i < supports.rows().size(); ++i) {
    if (supports.state(i) == PointSupports::State::redundant) continue;
    found.push_back({.at = problem.supports[i].at,
                     .cause = "a point support (a column)",
                     .exponent = exponent,
                     .holds_value = true});
  }
  std::ranges::move(singular_corners(model, basis), std::back_inserter(found));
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
