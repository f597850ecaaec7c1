#include <splinefem/solver/model/model.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cassert>

#include <splinefem/meshes/vectors.hpp>
#include <splinefem/solver/model/chords.hpp>
#include <splinefem/solver/model/stiff_springs.hpp>
#include <splinefem/solver/problem/validation.hpp>
#include <splinefem/solver/problem/words.hpp>

namespace splinefem::detail {
namespace {

Physics physics_at_rest(Problem problem) {
  problem.load.membrane.reset();
  return rules_of(problem).physics(problem);
}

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

EdgeConditions edge_conditions(const Problem& problem, const Domain& meshed,
                               const Physics& physics) {
  const EquationRules& rules = rules_of(problem);
  EdgeConditions edges{{}, select_boundaries(problem, meshed)};
  std::vector<Boundary> entries = problem.boundaries;
  for (std::size_t k = 0; k < entries.size(); ++k) {
    for (const BoundaryKey& key : boundary_keys()) {
      std::optional<Field>& value = entries[k].*key.member;
      if (value && key.range)
        value = checked(*value, label(problem.places, fmt::format("boundary.{}.{}", k, key.name)),
                        *key.range);
    }
  }
  entries.push_back({{}, rules.plain_edge});
  for (const Boundary& entry : entries)
    edges.kinds.push_back(condition_of(entry, *rules.rule_for(entry.type), physics, problem.exact));
  std::ranges::replace(edges.kind_of_piece, -1, static_cast<int>(problem.boundaries.size()));
  return edges;
}

std::vector<Term> terms_of(const Problem& problem, const Physics& physics,
                           const EdgeConditions& edges) {
  using enum Term::Role;
  const EquationRules& rules = rules_of(problem);
  const Operator u = Physics::displacement(), v = Physics::displacement();
  std::optional<Field> distributed = rules.load(problem);
  if (!distributed && problem.exact) distributed = physics.stiffness().strong_form(*problem.exact);

  std::vector<Term> terms{{internal, Everywhere{}, physics.elastic + physics.geometric},
                          {support, Everywhere{}, v * (physics.foundation * u)},
                          {load, Everywhere{}, {}, distributed.value_or(0) * v}};
  for (const PointLoad& point : problem.load.points)
    terms.push_back({load, AtPoint{point.at}, {}, point.force * v});
  for (const PointMass& point : problem.masses)
    terms.push_back({load, AtPoint{point.at}, {}, problem.load.gravity * point.mass * v});
  for (int k = 0; k < std::ssize(problem.supports); ++k) {
    const Support& point = problem.supports[k];
    const double stiffness = point.stiffness.value_or(0);
    terms.push_back(
        {support, AtPoint{point.at}, v * (stiffness * u), stiffness * point.value * v, k});
  }
  for (int kind = 0; kind < std::ssize(edges.kinds); ++kind) {
    const EdgeCondition& condition = edges.kinds[kind];
    const OnBoundary place{edges.pieces_of(kind)};
    Operator work;
    for (std::size_t trace = 0; trace < physics.edge.size(); ++trace)
      work += condition.flux[trace] * physics.edge[trace].trace;
    terms.push_back({rules.edge_flux_role, place, {}, work});
    terms.push_back({support, place, v * (condition.spring * u)});
    if (condition.rotary_spring.is_zero()) continue;
    const Operator& rotation = physics.edge[normal_rotation].trace;
    terms.push_back({internal, place, rotation * (condition.rotary_spring * rotation)});
  }
  std::erase_if(terms,
                [](const Term& term) { return term.stiffness.is_zero() && term.load.is_zero(); });
  return terms;
}

}  // namespace

Model::Model(Validated given)
    : problem(std::move(given.problem)),
      warnings(std::move(given.warnings)),
      rules(rules_of(problem)),
      meshed(meshed_domain(problem)),
      loaded(rules.physics(problem)),
      physics(problem.analysis == Analysis::buckling ? physics_at_rest(problem) : loaded),
      edges(edge_conditions(problem, meshed, physics)) {
  assert(rules.order == physics.order() && rules.components == physics.component_count());
  limit_springs(problem, physics, size());
  terms = terms_of(problem, physics, edges);
  read_chords(problem, physics, edges, warnings);
  rough_joints = smooth_slight_kinks(problem, physics, edges, warnings);
  outline = problem.layout->outline;
  junctions = junctions_of(meshed, outline, physics.elastic);
}

Model Model::with(const BasisOptions& basis) const {
  Model other = *this;
  other.problem.basis = basis;
  return other;
}

Model Model::on(Triangulation refined) const {
  Model other = *this;
  other.meshed = std::move(refined);
  other.edges = edge_conditions(problem, other.meshed, physics);
  other.terms = terms_of(problem, physics, other.edges);
  return other;
}

std::string Model::message(const std::string& key, const std::string& cause) const {
  return message_at(problem, key, cause);
}

double Model::size() const { return diagonal(bounds(meshed)); }

std::unique_ptr<Geometry> Model::geometry() const {
  return outline ? geometry_of(*outline) : geometry_of(meshed);
}

}  // namespace splinefem::detail
