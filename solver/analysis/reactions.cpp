#include <splinefem/solver/analysis/reactions.hpp>

#include <algorithm>
#include <numeric>

#include <splinefem/assembly/cell_loop.hpp>
#include <splinefem/assembly/nitsche.hpp>
#include <splinefem/meshes/sides.hpp>
#include <splinefem/solver/petsc/ranks.hpp>

namespace splinefem::detail {
namespace {

Coefficients residual_of(const Setup& setup, const Coefficients& load,
                         const Coefficients& solution) {
  Coefficients residual = setup.zeros();
  if (setup.imposition.fixed.empty() && setup.supports->rows().empty()) return residual;
  setup.integrator.apply(setup.physics.stiffness(), setup.imposition.blocks, solution, residual);
  std::transform(load.values.begin(), load.values.end(), residual.values.begin(),
                 residual.values.begin(), std::minus<>());
  return residual;
}

void share(const Fixed& fixed, double force, std::vector<double>& forces) {
  for (const int piece : fixed.pieces)
    forces[piece] += force / static_cast<double>(fixed.pieces.size());
}

/// The work of the fluxes on the traces that an edge holds by fixing coefficients.
BilinearForm fixed_work(const Physics& physics, const EdgeCondition& condition) {
  BilinearForm work;
  for (const Trace trace : {value_trace, normal_rotation, tangent_rotation}) {
    if (condition.held[trace] && (trace == value_trace || physics.fields == 1)) {
      work += BilinearForm(physics.edge[trace].trace, physics.edge[trace].flux);
    }
  }
  return work;
}

/// A function at a corner bears on both edges. Each takes what its own shear and moments put on
/// that function, so that only the rest is shared blindly: that alone would be of first order.
void settle_corners(const Setup& setup, const Coefficients& solution, std::vector<double>& forces) {
  const std::vector<Fixed>& all = setup.imposition.fixed;
  std::vector<FormEvaluator> works;
  works.reserve(setup.edges.kinds.size());
  for (const EdgeCondition& kind : setup.edges.kinds)
    works.emplace_back(fixed_work(setup.physics, kind), 2);
  for (const BoundaryFacet& facet : setup.space().boundary_facets()) {
    if (!setup.cells().contains(facet.cell) || !setup.edges.on(facet.piece).held[value_trace])
      continue;
    setup.space().integrate(facet, 3, 0, [&](Tabulation table) {
      table.x = moved_inside(table);
      Block block{table.functions, {}, {}};
      add_local_matrix(works[setup.edges.kind_of_piece[facet.piece]], table, solution.fields,
                       block.matrix);
      const std::vector<double> work = product(block, solution);
      for (std::size_t i = 0; i < block.functions.size(); ++i) {
        const int dof = block.functions[i] * solution.fields;
        const auto fixed = std::ranges::lower_bound(all, dof, {}, &Fixed::dof);
        if (fixed == all.end() || fixed->dof != dof) continue;
        forces[facet.piece] -= work[i * solution.fields];
        share(*fixed, work[i * solution.fields], forces);
      }
    });
  }
}

std::vector<double> forces_on_pieces(const Setup& setup, const Coefficients& solution,
                                     const Coefficients& residual,
                                     const std::vector<double>& support_forces) {
  Combination from_supports;
  for (std::size_t i = 0; i < support_forces.size(); ++i) {
    for (const auto& [dof, value] : setup.supports->rows()[i])
      from_supports[dof] += support_forces[i] * value;
  }
  std::vector<double> forces(setup.edges.kind_of_piece.size());
  for (const Fixed& fixed : setup.imposition.fixed) {
    share(fixed, entry_or_zero(residual, fixed.dof) - from_supports[fixed.dof], forces);
  }
  if (setup.patches() != nullptr) settle_corners(setup, solution, forces);
  for (const Block& block : setup.imposition.blocks) {
    if (block.piece < 0) continue;
    const std::vector<double> force = product(block, solution);
    for (std::size_t i = 0; i < force.size(); i += solution.fields) {
      forces[block.piece] += force[i] - (block.vector.empty() ? 0 : block.vector[i]);
    }
  }
  return forces;
}

/// Named groups, then numbered ones and single sides as far as they add a held piece.
std::vector<Reaction> by_edge(const Setup& setup, const std::vector<double>& forces) {
  std::vector<Group> groups =
      std::visit([](const auto& domain) { return domain.boundary_groups(); }, setup.meshed);
  std::stable_partition(groups.begin(), groups.end(),
                        [](const Group& group) { return !group.name.empty(); });
  const std::size_t named = std::count_if(groups.begin(), groups.end(),
                                          [](const Group& group) { return !group.name.empty(); });
  if (const auto* domain = std::get_if<MultiPatch>(&setup.meshed)) {
    for (int piece = 0; piece < std::ssize(domain->boundary()); ++piece) {
      groups.push_back({side_name(domain->boundary()[piece]), 0, {piece}});
    }
  }
  std::vector<Reaction> reactions;
  std::vector<bool> is_listed(forces.size());
  for (std::size_t g = 0; g < groups.size(); ++g) {
    const Group& group = groups[g];
    const auto counts = [&](int piece) {
      return setup.edges.on(piece).held[value_trace] && (g < named || !is_listed[piece]);
    };
    if (std::none_of(group.members.begin(), group.members.end(), counts)) continue;
    Reaction& reaction = reactions.emplace_back(
        Reaction{group.name.empty() ? std::to_string(group.number) : group.name});
    for (const int piece : group.members) {
      reaction.force += forces[piece];
      is_listed[piece] = true;
    }
  }
  return reactions;
}

}  // namespace

void add_reactions(const Setup& setup, const Coefficients& load, const Coefficients& solution,
                   Results& results) {
  std::vector<double> on_supports, on_pieces;
  const Field& foundation = setup.physics.bedding;
  double on_foundation = 0;
  on_every_rank([&] {
    const Coefficients residual = residual_of(setup, load, solution);
    on_supports = setup.supports->forces(residual);
    on_pieces = forces_on_pieces(setup, solution, residual, on_supports);
    if (foundation.is_zero()) return;
    on_foundation = setup.integrator.integrals(std::array{foundation * Operator::unknown()},
                                               std::array{Field()}, &solution, false, 0)[0];
  });
  sum_over_ranks(on_supports);
  sum_over_ranks(on_pieces);
  on_foundation = sum_over_ranks(on_foundation);

  if (!foundation.is_zero()) results.foundation_reaction = on_foundation;
  results.edge_reactions = by_edge(setup, on_pieces);
  for (std::size_t i = 0; i < on_supports.size(); ++i) {
    const std::string& name = setup.problem.supports[i].name;
    results.support_reactions.push_back(
        {name.empty() ? std::to_string(i + 1) : name, on_supports[i]});
  }
  results.reaction = std::accumulate(on_pieces.begin(), on_pieces.end(), on_foundation) +
                     std::accumulate(on_supports.begin(), on_supports.end(), 0.0);
}

}  // namespace splinefem::detail
