#include <splinefem/solver/model/discrete_model.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include <splinefem/basis/errors.hpp>
#include <splinefem/meshes/vectors.hpp>
#include <splinefem/solver/petsc/ranks.hpp>
#include <splinefem/solver/problem/validation.hpp>

namespace splinefem::detail {
namespace {

void require_points_inside(const Problem& problem, const Space& space) {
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
  for (std::size_t i = 0; i < problem.load.points.size(); ++i)
    check(problem.load.points[i].at, fmt::format("load.point.{}.at", i), "the load");
  for (std::size_t i = 0; i < problem.supports.size(); ++i)
    check(problem.supports[i].at, fmt::format("support.{}.at", i), "the support");
  for (std::size_t i = 0; i < problem.masses.size(); ++i)
    check(problem.masses[i].at, fmt::format("mass.{}.at", i), "the mass");
  if (!mistakes.empty()) throw InputError(mistakes);
}

std::unique_ptr<const Discretisation> checked_discretisation(
    const Model& model, std::unique_ptr<const Discretisation> discretisation) {
  if (!discretisation) discretisation = discretise(model.problem, model.meshed, model.physics);
  require_points_inside(model.problem, discretisation->space());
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

std::vector<PointSupports::Hold> support_holds(const Model& model, const Space& space) {
  std::vector<PointSupports::Hold> holds;
  for (const Support& support : model.problem.supports) {
    const std::vector<CellPoint> found = space.locate(support.at);
    holds.push_back({is_on_held_edge(space, model.edges, found)
                         ? Combination()
                         : value_at(space, found.front(), model.physics.component_count()),
                     support.value, !support.stiffness});
  }
  return holds;
}

/// A rigid support that repeats another hold cannot have a value of its own.
void require_free_settlements(const Model& model, const PointSupports& supports) {
  const std::vector<Support>& all = model.problem.supports;
  for (std::size_t i = 0; i < all.size() && model.problem.analysis == Analysis::statics; ++i) {
    if (all[i].stiffness || supports.state(i) != PointSupports::State::redundant) continue;
    double held = 0;
    for (std::size_t other = 0; other < i; ++other) {
      if (!all[other].stiffness && all[other].at == all[i].at) held = all[other].value;
    }
    if (all[i].value == held) continue;
    throw InputError(
        model.message(fmt::format("support.{}.value", i),
                      "cannot be met, as an edge or another support holds this point"));
  }
}

}  // namespace

DiscreteModel::DiscreteModel(const Model& model, std::unique_ptr<const Discretisation> basis)
    : discretisation(checked_discretisation(model, std::move(basis))),
      components(model.physics.component_count()),
      integrator(space(), space().share(this_rank(), rank_count()),
                 model.problem.solver.assembly == SolverOptions::Assembly::gauss),
      constraints(discretisation->impose(model.physics, model.edges, cells())),
      dofs(space().size() * components - std::ssize(constraints.ties)),
      terms(integrator, components, static_cast<int>(model.edges.kind_of_piece.size()), model.terms,
            std::exchange(constraints.blocks, {})),
      supports(support_holds(model, space()), constraints),
      outputs(model.physics.outputs) {
  require_free_settlements(model, supports);
  if (model.rules.review != nullptr)
    warnings = model.rules.review(model.problem, *discretisation, model.edges, outputs);
  warnings.insert(warnings.end(), constraints.warnings.begin(), constraints.warnings.end());
}

DiscreteForm mass_of(const Model& model, const Integrator& integrator, const BilinearForm& spread) {
  const int components = model.physics.component_count();
  const Operator u = Physics::displacement();
  DiscreteForm mass = integrator.discretised(spread, components);
  for (const PointMass& point : model.problem.masses)
    mass.add(point.mass, integrator.discretised(u * u, components, AtPoint{point.at}));
  return mass;
}

}  // namespace splinefem::detail
