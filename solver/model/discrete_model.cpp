#include <splinefem/solver/model/discrete_model.hpp>

#include <algorithm>
#include <cassert>
#include <utility>

#include <fmt/format.h>

#include <splinefem/basis/errors.hpp>
#include <splinefem/meshes/vectors.hpp>
#include <splinefem/solver/model/model_terms.hpp>
#include <splinefem/solver/petsc/ranks.hpp>
#include <splinefem/solver/problem/places/tracks.hpp>
#include <splinefem/solver/problem/validation.hpp>

namespace splinefem::detail {
namespace {

void require_points_inside(const Model& model, const Space& space) {
  const Problem& problem = model.problem;
  std::string mistakes;
  const auto check = [&](const Point& at, const std::string& key, const std::string& what) {
    if (!space.locate(at).empty()) return;
    if (!mistakes.empty()) mistakes += '\n';
    mistakes += message_at(
        problem, key,
        fmt::format("{} at {} lies outside the domain", what, describe(at, space.dimension())));
  };
  for (std::size_t i = 0; i < problem.probes.size(); ++i) {
    check(problem.probes[i].at, fmt::format("probe.{}.at", i),
          fmt::format("the probe \"{}\"", problem.probes[i].name));
  }
  for (const LoadTable& table : load_tables(problem)) {
    for (std::size_t i = 0; i < table.load->points.size(); ++i)
      check(table.load->points[i].at, fmt::format("{}.point.{}.at", table.key, i), "the load");
  }
  for (const Bearing& bearing : model.bearings) {
    if (std::holds_alternative<AtPoint>(bearing.place))
      check(bearing.at, fmt::format("support.{}.at", bearing.entry), "the support");
  }
  for (std::size_t i = 0; i < problem.masses.size(); ++i)
    check(problem.masses[i].at, fmt::format("mass.{}.at", i), "the mass");
  if (!mistakes.empty()) throw InputError(mistakes);
}

std::unique_ptr<const Discretisation> checked_discretisation(
    const Model& model, std::unique_ptr<const Discretisation> discretisation) {
  if (!discretisation) discretisation = discretise(model.problem, model.meshed, model.physics);
  require_points_inside(model, discretisation->space());
  return discretisation;
}

/// Whether a point of these cells lies on an edge that holds the value.
bool is_on_held_edge(const Space& space, const EdgeConditions& edges,
                     std::span<const CellPoint> cells) {
  for (const CellPoint& point : cells) {
    for (const BoundaryFacet& facet :
         std::ranges::equal_range(space.boundary_facets(), point.cell, {}, &BoundaryFacet::cell)) {
      if (edges.on(facet.piece).held[value_trace] && space.lies_on(facet, point.reference))
        return true;
    }
  }
  return false;
}

bool is_on_rigid_wall(const Model& model, const Point& at) {
  return std::ranges::any_of(model.bearings, [&](const Bearing& other) {
    const auto* wall = std::get_if<AlongCurve>(&other.place);
    const Support& support = model.support_of(other);
    return wall != nullptr && !support.stiffness && !support.lifts &&
           is_near(wall->curve, at, 1e-5 * model.size());
  });
}

std::map<int, AreaMeans> column_means(const Model& model, const Space& space) {
  std::map<int, AreaMeans> means;
  for (int k = 0; k < std::ssize(model.bearings); ++k) {
    if (const auto* area = std::get_if<OverArea>(&model.bearings[k].place))
      means[k] = means_over(space, *area, model.physics.component_count());
  }
  return means;
}

std::vector<PointSupports::Hold> support_holds(const Model& model, const DiscreteModel& discrete,
                                               int load_case) {
  const Space& space = discrete.space();
  std::vector<PointSupports::Hold> holds;
  for (const Bearing& bearing : model.bearings) {
    const Support& support = model.support_of(bearing);
    Combination row;
    if (!support.over.empty()) {
      row = discrete.means.at(static_cast<int>(holds.size())).value;
    } else if (is_point(support) && !is_on_rigid_wall(model, bearing.at)) {
      const std::vector<CellPoint> found = space.locate(bearing.at);
      if (!is_on_held_edge(space, model.edges, found))
        row = value_at(space, found.front(), discrete.components);
    }
    const bool settles =
        is_tied(support) && case_named(model.problem, support.load_case) == load_case;
    holds.push_back({std::move(row), settles ? support.value(bearing.at) : 0, is_tied(support)});
  }
  for (const auto& [bearing, means] : discrete.means) {
    if (!clamps(model.support_of(model.bearings[bearing]))) continue;
    for (const Combination& tilt : means.tilts) holds.push_back({tilt});
  }
  return holds;
}

/// A rigid support that repeats another hold cannot have a value of its own.
void require_free_settlements(const Model& model, const PointSupports& supports) {
  const std::vector<Bearing>& all = model.bearings;
  for (std::size_t i = 0; i < all.size() && model.problem.analysis == Analysis::statics; ++i) {
    const Support& own = model.support_of(all[i]);
    if (!is_tied(own) || supports.state(i) != PointSupports::State::redundant) continue;
    double held = 0;
    for (const Bearing& other : std::span(all).first(i)) {
      const Support& earlier = model.support_of(other);
      if (is_tied(earlier) && other.at == all[i].at) held = earlier.value(other.at);
    }
    if (own.value(all[i].at) == held) continue;
    throw InputError(
        model.message(fmt::format("support.{}.value", all[i].entry),
                      "cannot be met, as an edge or another support holds this point"));
  }
}

/// With the blocks of the beds that do not lift.
Constraints imposed(const Model& model, const DiscreteModel& discrete, const Physics& physics,
                    int load_case) {
  Constraints held =
      discrete.discretisation->impose(physics, *model.edges_in(load_case), discrete.cells());
  for (const Springs& some : discrete.springs) {
    if (model.beds[some.bed].lifts) continue;
    held.blocks.push_back(some.block(
        some.stiffnesses, some.levels_in([&](int own) { return own == load_case ? 1 : 0; }),
        discrete.components));
  }
  return held;
}

Range functions_of(const std::vector<Springs>& springs) {
  if (springs.empty()) return {};
  Range range{springs.front().functions.front(), 0};
  for (const Springs& some : springs) {
    const auto [lowest, highest] = std::ranges::minmax(some.functions);
    range = {std::min<std::int64_t>(range.begin, lowest),
             std::max<std::int64_t>(range.end, highest + 1)};
  }
  return range;
}

}  // namespace

DiscreteModel::DiscreteModel(const Model& model, std::unique_ptr<const Discretisation> basis)
    : discretisation(checked_discretisation(model, std::move(basis))),
      components(model.physics.component_count()),
      integrator(space(), space().share(this_rank(), rank_count()),
                 model.problem.solver.assembly == SolverOptions::Assembly::gauss),
      means(column_means(model, space())),
      springs(springs_of(model, integrator, means)),
      constraints(imposed(model, *this, model.physics, every_case)),
      dofs(space().size() * components - std::ssize(constraints.ties)),
      terms(integrator, components, static_cast<int>(model.edges.kind_of_piece.size()), model.terms,
            std::exchange(constraints.blocks, {}), functions_of(springs)),
      supports(support_holds(model, *this, every_case), constraints),
      outputs(model.physics.outputs) {
  require_free_settlements(model, supports);
  if (model.rules.review != nullptr)
    warnings = model.rules.review(model.problem, *discretisation, model.edges, outputs);
  warnings.insert(warnings.end(), constraints.warnings.begin(), constraints.warnings.end());
}

Constraints DiscreteModel::held_in(const Model& model, int load_case) const {
  const std::optional<Prestress> prestress = model.prestress_in({.factors = {{load_case, 1}}});
  Constraints held =
      imposed(model, *this, prestress ? model.physics.under(*prestress) : model.physics, load_case);
  const PointSupports ties(support_holds(model, *this, load_case), held);
  assert(held.fixed.size() == constraints.fixed.size() &&
         held.ties.size() == constraints.ties.size());
  return held;
}

std::vector<Output> DiscreteModel::outputs_in(const Model& model, const Scenario& scenario) const {
  std::vector<Output> own = outputs;
  if (const std::optional<Prestress> prestress = model.prestress_in(scenario)) {
    for (Output& output : own) {
      const auto offset = prestress->offsets.find(output.name);
      if (offset != prestress->offsets.end())
        output.offset = output.prestress_share * offset->second;
    }
  }
  return own;
}

DiscreteForm mass_of(const Model& model, const Integrator& integrator, const BilinearForm& spread) {
  const int components = model.physics.component_count();
  const Operator u = Physics::displacement();
  DiscreteForm mass = integrator.discretised(spread, components);
  for (const PointMass& point : model.problem.masses)
    mass.add(point.mass, integrator.discretised(u * u, components, AtPoint{point.at}));
  for (const Term& term : beam_masses(model))
    mass.add(1, integrator.discretised(term.stiffness, components, term.place));
  return mass;
}

}  // namespace splinefem::detail
