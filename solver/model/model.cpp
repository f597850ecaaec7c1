#include <splinefem/solver/model/model.hpp>

#include <algorithm>
#include <cassert>

#include <splinefem/meshes/vectors.hpp>
#include <splinefem/solver/model/chords.hpp>
#include <splinefem/solver/model/edge_conditions.hpp>
#include <splinefem/solver/model/model_terms.hpp>
#include <splinefem/solver/model/stiff_springs.hpp>
#include <splinefem/solver/problem/places/layout.hpp>
#include <splinefem/solver/problem/validation.hpp>

namespace splinefem::detail {
namespace {

Physics physics_at_rest(Problem problem) {
  problem.load.membrane.reset();
  return rules_of(problem).physics(problem);
}

}  // namespace

Model::Model(Validated given)
    : problem(std::move(given.problem)),
      warnings(std::move(given.warnings)),
      rules(rules_of(problem)),
      meshed(meshed_domain(problem)),
      loaded(rules.physics(problem)),
      physics(problem.analysis == Analysis::buckling ? physics_at_rest(problem) : loaded),
      scenarios(scenarios_of(problem)) {
  assert(rules.order == physics.order() && rules.components == physics.component_count());
  if (problem.material.foundation_lifts) physics.foundation = 0;
  if (const auto prestress = prestress_in({})) physics = physics.under(*prestress);
  limit_springs(problem, physics, size());
  find_edges();
  read_chords(problem, physics, edges, warnings);
  rough_joints = smooth_slight_kinks(problem, physics, edges, warnings);
  outline = problem.layout->outline;
  bearings = bearings_of(problem);
  find_terms();
  junctions = junctions_of(*this);
}

void Model::find_edges() {
  edges = edge_conditions(problem, meshed, physics, every_case);
  case_edges.assign(problem.analysis == Analysis::statics ? problem.cases.size() : 0, {});
  for (int k = 0; k < std::ssize(case_edges); ++k) {
    const auto is_own = [&](const auto& entry) { return entry.load_case == problem.cases[k].name; };
    const bool settles = std::ranges::any_of(problem.supports, is_own);
    if (settles || std::ranges::any_of(problem.boundaries, is_own) ||
        problem.cases[k].load.temperature_difference) {
      case_edges[k] = edge_conditions(problem, meshed, physics, k);
    }
  }
}

void Model::find_terms() {
  beds = beds_of(*this);
  terms = terms_of(*this);
}

std::optional<Prestress> Model::prestress_in(const Scenario& scenario) const {
  if (rules.prestress == nullptr || problem.analysis != Analysis::statics) return std::nullopt;
  Field warming = problem.load.temperature_difference.value_or(0);
  for (const auto& [load_case, factor] : scenario.factors)
    warming = warming + factor * problem.cases[load_case].load.temperature_difference.value_or(0);
  if (warming.is_zero()) return std::nullopt;
  return rules.prestress(problem, physics, warming);
}

std::vector<Range> Model::alike_scenarios(std::int64_t most) const {
  std::vector<Range> runs;
  bool may_join = false;
  for (std::int64_t k = 0; k < std::ssize(scenarios); ++k) {
    const bool is_plain = !prestress_in(scenarios[k]);
    if (!may_join || !is_plain || runs.back().size() == most) runs.push_back({k, k});
    ++runs.back().end;
    may_join = is_plain;
  }
  return runs;
}

const EdgeConditions* Model::edges_in(int load_case) const {
  if (load_case == every_case) return &edges;
  return case_edges[load_case] ? &*case_edges[load_case] : nullptr;
}

bool Model::is_displaced() const {
  const auto displaces = [](const EdgeConditions& some) {
    return std::ranges::any_of(some.kinds, [](const EdgeCondition& kind) {
      return std::ranges::any_of(kind.held,
                                 [](const auto& held) { return held && !held->is_zero(); });
    });
  };
  return displaces(edges) ||
         std::ranges::any_of(case_edges, [&](const auto& one) { return one && displaces(*one); }) ||
         !std::ranges::all_of(problem.supports, &Field::is_zero, &Support::value) ||
         std::ranges::any_of(beds, [](const Bed& bed) { return !bed.levels.empty(); });
}

Model Model::with(const BasisOptions& basis) const {
  Model other = *this;
  other.problem.basis = basis;
  return other;
}

Model Model::on(Triangulation refined) const {
  Model other = *this;
  other.meshed = std::move(refined);
  other.find_edges();
  other.find_terms();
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
