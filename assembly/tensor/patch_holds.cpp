#include <splinefem/assembly/tensor/patch_holds.hpp>

#include <algorithm>
#include <map>

#include <splinefem/assembly/spaces/nitsche.hpp>

namespace splinefem::detail {
namespace {

/// The traces that shared coefficients do not make continuous.
std::vector<Trace> free_rotations(const Physics& physics) {
  std::vector<Trace> traces;
  for (int trace = 0; trace < std::ssize(physics.edge); ++trace) {
    const Conjugate::Kind kind = physics.edge[trace].kind;
    if (kind == Conjugate::Kind::slope || kind == Conjugate::Kind::combination)
      traces.push_back(static_cast<Trace>(trace));
  }
  return traces;
}

std::vector<Trace> weak_traces(const Physics& physics, const EdgeCondition& condition) {
  if (fixed_rows(physics, condition) == 2) return {};
  std::vector<Trace> traces = free_rotations(physics);
  std::erase_if(traces, [&](Trace trace) { return !condition.held[trace]; });
  return traces;
}

/// The same points of a joint, as its other facet sees them.
PointRule seen_across(PointRule rule, Facet from, Facet to, bool reversed) {
  for (Point& point : rule.points) {
    const double along = point[1 - from.side / 2];
    point[to.side / 2] = to.side % 2;
    point[1 - to.side / 2] = reversed ? 1 - along : along;
  }
  return rule;
}

}  // namespace

bool has_joints(const Physics& physics) { return !free_rotations(physics).empty(); }

KnotVector cut_at_kinks(const KnotVector& knots) {
  std::vector<double> cut = knots.knots();
  for (const double knot : knots.breaks()) {
    if (knots.multiplicity(knot) == knots.degree()) cut.push_back(knot);
  }
  std::sort(cut.begin(), cut.end());
  return {knots.degree(), std::move(cut)};
}

int fixed_rows(const Physics& physics, const EdgeCondition& condition) {
  if (!condition.held[value_trace]) return 0;
  return condition.held[normal_rotation] &&
                 physics.edge[normal_rotation].kind == Conjugate::Kind::slope
             ? 2
             : 1;
}

Constraints PatchHolds::impose(const Physics& physics, const EdgeConditions& edges,
                               Range cells) const {
  Constraints constraints;
  fix_sides(physics, edges, constraints);
  if (!free_rotations(physics).empty()) constraints.blocks = weak_blocks(physics, edges, cells);
  return constraints;
}

void PatchHolds::fix_sides(const Physics& physics, const EdgeConditions& edges,
                           Constraints& constraints) const {
  // Where sides meet, a value outranks a slope, and equals are averaged.
  struct Claim {
    int row = 2;
    double sum = 0;
    std::vector<int> pieces;
  };
  std::map<int, Claim> claims;
  const auto& boundary = domain.boundary();
  for (int piece = 0; piece < std::ssize(boundary); ++piece) {
    const EdgeCondition& condition = edges.on(piece);
    const int rows = fixed_rows(physics, condition);
    if (rows == 0 || domain.is_collapsed(boundary[piece])) continue;
    const auto slope = rows == 2 ? condition.held[normal_rotation] : std::nullopt;
    for (const auto& [function, row, value] : fit(piece, *condition.held[value_trace], slope)) {
      Claim& claim = claims[originals.empty() ? function : originals[function]];
      if (row < claim.row) claim = {row, 0, {}};
      if (row > claim.row) continue;
      claim.sum += value;
      claim.pieces.push_back(piece);
    }
  }

  const auto fix = [&](int function, const Claim& claim) {
    const auto count = static_cast<double>(claim.pieces.size());
    constraints.fixed.push_back(
        {function * physics.component_count(), claim.sum / count, claim.pieces});
  };
  if (originals.empty()) {
    for (const auto& [function, claim] : claims) fix(function, claim);
  }
  for (int function = 0; function < std::ssize(originals); ++function) {
    const int original = originals[function];
    if (const auto claim = claims.find(original); claim != claims.end()) {
      fix(function, claim->second);
    } else if (original != function) {
      constraints.ties.push_back(
          {function * physics.component_count(), {{original * physics.component_count(), 1.0}}});
    }
  }
}

std::vector<Block> PatchHolds::weak_blocks(const Physics& physics, const EdgeConditions& edges,
                                           Range cells) const {
  const std::vector<Trace> rotations = free_rotations(physics);
  std::map<std::int64_t, int> shares;
  for (const BoundaryFacet& facet : space.boundary_facets()) {
    shares[facet.cell] += static_cast<int>(weak_traces(physics, edges.on(facet.piece)).size());
  }
  for (const Joint& joint : joints) {
    for (const Facet& facet : {joint.first, joint.second}) {
      shares[facet.cell] += static_cast<int>(rotations.size());
    }
  }

  Nitsche nitsche(space, physics);
  std::vector<Block> blocks;
  const auto face = [&](Facet facet, const PointRule& rule) {
    return nitsche.face(facet, rule, physics.order(), shares[facet.cell]);
  };
  for (const BoundaryFacet& facet : space.boundary_facets()) {
    if (!cells.contains(facet.cell)) continue;
    for (const Trace trace : weak_traces(physics, edges.on(facet.piece))) {
      const Field& value = *edges.on(facet.piece).held[trace];
      const auto rule = nitsche.rule_on(facet, {edges.kind_of_piece[facet.piece], trace}, {value});
      blocks.push_back(nitsche.hold(face(facet, rule), trace, value));
      blocks.back().piece = facet.piece;
    }
  }

  constexpr std::pair joined{-1, normal_rotation};  // no kind of edge
  for (const auto& [first, second, reversed] : joints) {
    if (!cells.contains(first.cell)) continue;
    Nitsche::Rule rule = nitsche.rule_on(first, joined, {});
    if (!rule.is_adapted)
      rule = {seen_across(nitsche.rule_on(second, joined, {}), second, first, reversed)};
    const auto a = face(first, rule), b = face(second, seen_across(rule, first, second, reversed));
    for (const Trace trace : rotations) blocks.push_back(nitsche.join(a, b, trace));
  }
  return blocks;
}

}  // namespace splinefem::detail
