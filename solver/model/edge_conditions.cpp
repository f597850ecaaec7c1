#include <splinefem/solver/model/edge_conditions.hpp>

#include <algorithm>
#include <map>

#include <fmt/format.h>

#include <splinefem/meshes/vectors.hpp>
#include <splinefem/solver/model/bearings.hpp>
#include <splinefem/solver/problem/places/layout.hpp>
#include <splinefem/solver/problem/validation.hpp>
#include <splinefem/solver/problem/words.hpp>

namespace splinefem::detail {
namespace {

/// What the entry leaves out is zero, or follows from the exact solution.
EdgeCondition condition_of(const Boundary& entry, const BoundaryRule& rule, const Physics& physics,
                           const std::optional<Field>& exact) {
  const auto of_exact = [&](const Operator& of) { return exact ? of(*exact) : Field(); };
  EdgeCondition condition;
  for (std::size_t trace = 0; trace < physics.edge.size(); ++trace)
    condition.flux[trace] = of_exact(physics.edge[trace].flux);
  for (const Trace trace : rule.holds) condition.held[trace] = of_exact(physics.edge[trace].trace);
  condition.is_from_exact = exact.has_value();

  bool has_given_flux = false;
  for (const BoundaryRule::Key& key : rule.keys) {
    const BoundaryKey& known = *std::ranges::find(boundary_keys(), key.name, &BoundaryKey::name);
    const std::optional<Field>& given = entry.*known.member;
    if (!given) continue;
    if (known.is_spring) {
      (key.trace == value_trace ? condition.spring : condition.rotary_spring) = *given;
    } else if (condition.held[key.trace]) {
      condition.held[key.trace] = *given;
      condition.is_from_exact = false;
    } else {
      condition.flux[key.trace] = key.flux_sign * *given;
      has_given_flux = has_given_flux || key.trace == value_trace;
    }
  }

  if (has_given_flux) {
    // A given force is the whole effective shear, which includes the twisting moment's part.
    condition.flux[tangent_rotation] = 0;
  } else {
    condition.flux[value_trace] =
        condition.flux[value_trace] + condition.spring * exact.value_or(0);
  }
  if (!condition.rotary_spring.is_zero() && !entry.moment) {
    condition.flux[normal_rotation] =
        condition.flux[normal_rotation] +
        condition.rotary_spring * of_exact(physics.edge[normal_rotation].trace);
  }
  if (condition.held[tangent_rotation])
    condition.held[tangent_rotation] =
        physics.edge[tangent_rotation].trace(*condition.held[value_trace]);
  for (const Trace trace : rule.holds) condition.flux[trace] = 0;
  return condition;
}

void release(EdgeCondition& condition) {
  condition.contact = {condition.held[value_trace] ? std::nullopt : std::optional(condition.spring),
                       condition.held[value_trace].value_or(0)};
  condition.held[value_trace] = condition.held[tangent_rotation] = std::nullopt;
  condition.spring = 0;
}

class ConditionMaker {
 public:
  ConditionMaker(const Problem& problem, const Physics& physics, int load_case)
      : problem_(problem),
        physics_(physics),
        load_case_(load_case),
        tracks_(problem.layout->tracks),
        entries_(problem.boundaries) {
    for (std::size_t k = 0; k < entries_.size(); ++k) {
      for (const BoundaryKey& key : boundary_keys()) {
        std::optional<Field>& value = entries_[k].*key.member;
        if (value && key.range)
          value = checked(*value, label(problem.places, fmt::format("boundary.{}.{}", k, key.name)),
                          *key.range);
      }
    }
    entries_.push_back({{}, rules_of(problem).plain_edge});
  }

  EdgeConditions conditions(const Domain& meshed) && {
    const int plain = static_cast<int>(problem_.boundaries.size());
    for (int entry = 0; entry <= plain; ++entry)
      kind_for(entry, is_own(entries_[entry]) ? entry : -1, {});
    edges_.kind_of_piece = select_boundaries(problem_, meshed);
    std::ranges::replace(edges_.kind_of_piece, -1, plain);
    const std::vector<int> givers = problem_.cases.empty()
                                        ? edges_.kind_of_piece
                                        : select_boundaries(problem_, meshed, load_case_);
    for (int piece = 0; piece < std::ssize(givers); ++piece) {
      int& kind = edges_.kind_of_piece[piece];
      int giver = givers[piece];
      if (giver >= 0 && entries_[giver].type != entries_[kind].type)
        giver = overridden(giver, kind);
      kind =
          kind_for(kind, giver < 0 && is_own(entries_[kind]) ? kind : giver, wall_on(piece, kind));
    }
    for (int mark = 0; mark < std::ssize(tracks_); ++mark) edges_.lines.push_back(line_of(mark));
    return std::move(edges_);
  }

 private:
  template <class Entry>
  bool is_own(const Entry& entry) const {
    return case_named(problem_, entry.load_case) == load_case_;
  }

  int overridden(int giver, int holder) const {
    if (load_case_ == every_case) return -1;
    throw InputError(message_at(
        problem_, fmt::format("boundary.{}.type", giver),
        fmt::format(
            "differs from that of boundary.{} on the same edge, but all cases share one structure",
            holder)));
  }

  /// The mark of a wall on a piece of the boundary.
  std::optional<int> wall_on(int piece, int entry) const {
    if (!problem_.layout->outline) return std::nullopt;
    const Plan& plan = problem_.layout->outline->plan();
    const Plan::Edge& edge = plan.edges[plan.pieces[piece].edges.front()];
    const auto mark = std::ranges::find(edge.marks, Track::Role::wall,
                                        [&](int one) { return tracks_[one].role; });
    if (mark == edge.marks.end()) return std::nullopt;
    if (std::ranges::count(rules_of(problem_).rule_for(entries_[entry].type)->holds, value_trace) ==
        0)
      return *mark;
    throw InputError(message_at(
        problem_, tracks_[*mark].key + ".along",
        fmt::format("the support through {} is given twice: boundary.{} holds that edge too",
                    describe(moved(plan.origin, 1, edge.arc(0.5)), 2), entry)));
  }

  /// With the type and the springs of one entry, and the values of another or of none.
  int kind_for(int holder, int giver, std::optional<int> wall) {
    const auto [known, is_new] =
        kinds_.try_emplace({holder, giver, wall}, std::ssize(edges_.kinds));
    if (!is_new) return known->second;
    Boundary entry = entries_[holder];
    for (const BoundaryKey& key : boundary_keys()) {
      if (!key.is_spring)
        entry.*key.member = giver < 0 ? std::nullopt : entries_[giver].*key.member;
    }
    EdgeCondition& condition = edges_.kinds.emplace_back(
        condition_of(entry, *rules_of(problem_).rule_for(entry.type), physics_, problem_.exact));
    condition.key = fmt::format("boundary.{}", std::max(holder, giver));
    if (entry.lifts) release(condition);
    if (wall) add_wall(*wall, true, condition);
    return known->second;
  }

  /// A thick plate may twist on a wall inside it, but on its edge a wall is a simple support.
  void add_wall(int mark, bool is_on_boundary, EdgeCondition& condition) const {
    const Support& support = problem_.supports[tracks_[mark].entry];
    if (clamps(support)) {
      condition.held[normal_rotation] = 0;
      condition.flux[normal_rotation] = 0;
    }
    if (support.stiffness || support.lifts) return;
    condition.held[value_trace] = is_own(support) ? support.value : 0;
    condition.is_from_exact = false;
    condition.support = bearing_of_wall(mark);
    condition.key = tracks_[mark].key;
    if (physics_.order() == 2 &&
        (is_on_boundary || clamps(support) || physics_.component_count() == 1))
      condition.held[tangent_rotation] =
          physics_.edge[tangent_rotation].trace(*condition.held[value_trace]);
  }

  LineCondition line_of(int mark) {
    const Track& track = tracks_[mark];
    LineCondition line{.is_hinge = track.role == Track::Role::hinge,
                       .has_terms = track.role != Track::Role::hinge};
    if (track.role == Track::Role::beam) {
      const Beam& beam = problem_.beams[track.entry];
      if (!beam.bending.is_zero() || !beam.torsion.is_zero())
        line.beam = {beam.bending, beam.torsion};
    }
    if (track.role != Track::Role::wall) return line;
    const Support& support = problem_.supports[track.entry];
    line.has_terms = support.stiffness || support.lifts ||
                     !(clamps(support) || support.rotational_stiffness.is_zero());
    line.kind = static_cast<int>(edges_.kinds.size());
    add_wall(mark, false, edges_.kinds.emplace_back());
    return line;
  }

  const Problem& problem_;
  const Physics& physics_;
  int load_case_;
  const std::vector<Track>& tracks_;
  std::vector<Boundary> entries_;
  std::map<std::tuple<int, int, std::optional<int>>, int> kinds_;
  EdgeConditions edges_;
};

}  // namespace

EdgeConditions edge_conditions(const Problem& problem, const Domain& meshed, const Physics& physics,
                               int load_case) {
  return ConditionMaker(problem, physics, load_case).conditions(meshed);
}

}  // namespace splinefem::detail
