#include <splinefem/solver/evaluation/reactions.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>

#include <fmt/format.h>

#include <splinefem/assembly/forms/cell_loop.hpp>
#include <splinefem/assembly/spaces/nitsche.hpp>
#include <splinefem/meshes/geometry/geometry.hpp>
#include <splinefem/solver/model/totals.hpp>
#include <splinefem/solver/petsc/ranks.hpp>

namespace splinefem::detail {
namespace {

/// Shares of the loads' magnitude by which the reactions may miss: silently, and at all.
constexpr double unnoticed_miss = 1e-4, greatest_miss = 0.05;

void share(const Fixed& fixed, double force, std::vector<double>& forces) {
  for (const int piece : fixed.pieces)
    forces[piece] += force / static_cast<double>(fixed.pieces.size());
}

/// The work of the fluxes on the traces that an edge holds by fixing coefficients.
BilinearForm fixed_work(const Physics& physics, const EdgeCondition& condition) {
  BilinearForm work;
  for (std::size_t trace = 0; trace < physics.edge.size(); ++trace) {
    const Conjugate& pair = physics.edge[trace];
    if (condition.held[trace] && pair.kind != Conjugate::Kind::combination)
      work += pair.trace * pair.flux;
  }
  return work;
}

Operator prestress_work(const Physics& physics, const EdgeCondition& condition,
                        const Prestress& prestress) {
  Operator work;
  for (std::size_t trace = 0; trace < physics.edge.size(); ++trace) {
    const Conjugate& pair = physics.edge[trace];
    if (condition.held[trace] && pair.kind != Conjugate::Kind::combination)
      work += prestress.fluxes[trace] * pair.trace;
  }
  return work;
}

/// A function at a corner bears on both edges. Each takes what its own shear and moments put on
/// that function, so that only the rest is shared blindly: that alone would be of first order.
void settle_corners(const Model& model, const DiscreteModel& discrete, const Scenario& scenario,
                    const Coefficients& solution, std::vector<double>& forces) {
  const Space& space = discrete.space();
  const std::vector<Fixed>& all = discrete.constraints.fixed;
  if (all.empty() || space.dimension() == 1) return;
  // A solid has many corners, and about half the points integrate this small correction.
  const bool is_solid = space.dimension() == 3;
  const int extra_points = is_solid ? -space.degree() / 2 : 0;

  Coefficients work = discrete.zeros();
  const std::optional<Prestress> prestress = model.prestress_in(scenario);
  for (int kind = 0; kind < std::ssize(model.edges.kinds); ++kind) {
    if (!model.edges.kinds[kind].held[value_trace]) continue;
    const BilinearForm form = fixed_work(model.physics, model.edges.kinds[kind]);
    FormEvaluator evaluator(form, space.dimension());
    OperatorEvaluator given(
        std::array{prestress ? prestress_work(model.physics, model.edges.kinds[kind], *prestress)
                             : Operator()},
        space.dimension());
    const Sweep sweep{.order = form.order(),
                      .input = &solution,
                      .output = &work,
                      .visit = [&](const Batch& batch) {
                        evaluator.apply(batch);
                        if (!prestress) return;
                        given.evaluate(batch.points);
                        given.test(0, batch);
                      }};
    TableSweeper sweeper(sweep, space.dimension());
    for (const BoundaryFacet& facet : space.boundary_facets()) {
      if (!discrete.cells().contains(facet.cell) || model.edges.kind_of_piece[facet.piece] != kind)
        continue;
      if (model.physics.order() == 1 && !space.may_end_piece(facet)) continue;
      space.integrate(facet, sweep.order, extra_points, [&](Tabulation table) {
        table.x = moved_inside(table);
        sweeper(table);
        for (const int function : table.functions) {
          const double force = std::exchange(work(function, 0), 0);
          if (force == 0) continue;
          const auto fixed =
              std::ranges::lower_bound(all, function * work.components, {}, &Fixed::dof);
          if (fixed == all.end() || fixed->dof != function * work.components) continue;
          forces[facet.piece] -= force;
          share(*fixed, force, forces);
        }
      });
    }
  }
}

/// Adds the forces on the fixed coefficients, less what point supports put on them.
void add_fixed_forces(const DiscreteModel& discrete, const Coefficients& residual,
                      const std::vector<double>& on_supports, std::vector<double>& on_pieces) {
  Combination from_supports;
  for (std::size_t i = 0; i < on_supports.size(); ++i) {
    for (const auto& [dof, value] : discrete.supports.rows()[i])
      from_supports[dof] += on_supports[i] * value;
  }
  for (const Fixed& fixed : discrete.constraints.fixed) {
    const auto supported = from_supports.find(fixed.dof);
    share(fixed,
          entry_or_zero(residual, fixed.dof) -
              (supported == from_supports.end() ? 0 : supported->second),
          on_pieces);
  }
}

/// At a finely graded corner, huge forces of both signs cancel, and what rounding leaves of them
/// spoils the sum. The balance gives it back to the pieces that bear them.
void settle_rounding(const Loads& loads, std::vector<double> gross, double elsewhere,
                     std::vector<double>& on_pieces) {
  constexpr double huge = 1e3, rounding = 1e-7;
  sum_over_ranks(gross);
  const double all = std::accumulate(gross.begin(), gross.end(), 0.0);
  const double miss = sum_over_ranks(loads.applied) -
                      std::accumulate(on_pieces.begin(), on_pieces.end(), elsewhere);
  if (all <= huge * sum_over_ranks(loads.magnitude) || std::abs(miss) > rounding * all) return;
  for (std::size_t piece = 0; piece < gross.size(); ++piece)
    on_pieces[piece] += miss * gross[piece] / all;
}

/// The load that the held values put on their neighbours, a share of which is lost in solving.
double load_of_held_values(const DiscreteModel& discrete, const Action& action) {
  const Constraints& constraints = action.held ? *action.held : discrete.constraints;
  Coefficients held = discrete.zeros();
  const auto set = [&](int dof, double value) {
    if (held.functions.contains(dof / held.components))
      held(dof / held.components, dof % held.components) = value;
  };
  for (const Fixed& fixed : constraints.fixed) set(fixed.dof, fixed.value);
  for (const Tie& tie : constraints.ties) set(tie.dof, tie.offset);
  on_every_rank([&] {
    held = discrete.integrator.residual(discrete.terms.stiffness(), action.loads.vector, held);
  });
  for (double& value : held.values) value = std::abs(value);
  return total(held);
}

}  // namespace

// Named groups, then numbered ones and single sides as far as they add a piece. Where given fluxes
// are loads, only held pieces count.
std::vector<Group> bearing_edges(const Model& model) {
  const std::size_t pieces = model.edges.kind_of_piece.size();
  const auto geometry = model.geometry();
  std::vector<Group> groups = geometry->groups_and_labelled_pieces();
  const auto numbered = std::stable_partition(
      groups.begin(), groups.begin() + std::ssize(geometry->boundary_groups()),
      [](const Group& group) { return !group.name.empty(); });
  const std::size_t named = numbered - groups.begin();
  std::vector<bool> is_listed(pieces);
  for (const Group& group : groups) {
    for (const int piece : group.members) is_listed[piece] = true;
  }
  Group& rest = groups.emplace_back(Group{"unnamed", 0, {}});
  for (int piece = 0; piece < std::ssize(is_listed); ++piece) {
    if (!is_listed[piece]) rest.members.push_back(piece);
  }

  std::vector<Group> bearing;
  is_listed.assign(pieces, false);
  for (std::size_t g = 0; g < groups.size(); ++g) {
    const Group& group = groups[g];
    const auto counts = [&](int piece) {
      const EdgeCondition& own = model.edges.on(piece);
      const bool bears = model.rules.edge_flux_role == Term::Role::support ||
                         own.held[value_trace] || !own.spring.is_zero() || own.contact;
      return bears && own.support < 0 && (g < named || !is_listed[piece]);
    };
    if (std::none_of(group.members.begin(), group.members.end(), counts)) continue;
    bearing.push_back(group);
    if (group.name.empty()) bearing.back().name = std::to_string(group.number);
    for (const int piece : group.members) is_listed[piece] = true;
  }
  return bearing;
}

std::vector<int> listed_bearings(const Model& model) {
  std::vector<int> counts(model.problem.supports.size()), listed;
  for (const Bearing& bearing : model.bearings) ++counts[bearing.entry];
  for (int k = 0; k < std::ssize(model.bearings); ++k) {
    if (counts[model.bearings[k].entry] > 1) listed.push_back(k);
  }
  return listed;
}

Forces forces_of(const Model& model, const DiscreteModel& discrete, const Scenario& scenario,
                 const Loads& loads, const Response& response) {
  std::vector<double> on_supports, on_pieces = loads.on_pieces, gross(on_pieces.size());
  std::map<int, double> on_springs = loads.on_supports;
  double on_foundation = loads.on_foundation;
  on_every_rank([&] {
    on_foundation += discrete.terms.add_support_forces(response.solution, on_pieces, on_springs);
    if (discrete.constraints.fixed.empty() &&
        (discrete.constraints.ties.empty() || model.bearings.empty()))
      return;
    std::optional<Coefficients> own;
    if (!response.residual)
      own =
          discrete.integrator.residual(discrete.terms.stiffness(), loads.vector, response.solution);
    const Coefficients& residual = own ? *own : *response.residual;
    on_supports = discrete.supports.forces(residual);
    add_fixed_forces(discrete, residual, on_supports, on_pieces);
    for (const Fixed& fixed : discrete.constraints.fixed)
      share(fixed, std::abs(entry_or_zero(residual, fixed.dof)), gross);
    settle_corners(model, discrete, scenario, response.solution, on_pieces);
  });
  on_supports.resize(model.bearings.size());
  for (const auto& [support, force] : on_springs) on_supports[support] += force;
  for (int piece = 0; piece < std::ssize(on_pieces); ++piece) {
    if (const int wall = model.edges.on(piece).support; wall >= 0)
      on_supports[wall] += std::exchange(on_pieces[piece], 0);
  }
  sum_over_ranks(on_supports);
  sum_over_ranks(on_pieces);
  on_foundation = sum_over_ranks(on_foundation);
  const double elsewhere = std::accumulate(on_supports.begin(), on_supports.end(), on_foundation);
  const bool has_offset =
      model.case_edges.empty() ? discrete.constraints.has_offset() : model.is_displaced();
  if (!has_offset) settle_rounding(loads, std::move(gross), elsewhere, on_pieces);

  Forces forces;
  forces.total = std::accumulate(on_pieces.begin(), on_pieces.end(), elsewhere);
  if (!model.loaded.foundation.is_zero()) forces.foundation = on_foundation;
  for (const Group& edge : bearing_edges(model)) {
    double& force = forces.edges.emplace_back(Reaction{edge.name}).force;
    for (const int piece : edge.members) force += on_pieces[piece];
  }
  for (std::string& name : names_of(model.problem.supports))
    forces.supports.push_back({std::move(name)});
  for (std::size_t k = 0; k < on_supports.size(); ++k)
    forces.supports[model.bearings[k].entry].force += on_supports[k];
  for (const int k : listed_bearings(model))
    forces.parts.push_back(
        {{forces.supports[model.bearings[k].entry].name, on_supports[k]}, model.bearings[k].at});
  return forces;
}

std::optional<std::string> check_balance(const Model& model, const DiscreteModel& discrete,
                                         const Action& action, const Forces& forces,
                                         bool is_direct) {
  const double load = sum_over_ranks(action.loads.applied);
  double scale = sum_over_ranks(action.loads.magnitude), miss = std::abs(forces.total - load);
  if (miss <= unnoticed_miss * scale) return std::nullopt;

  // Edges that are held at different values load each other.
  if (model.is_displaced()) {
    const double precision =
        is_direct ? 1e-11 : std::min(10 * model.problem.solver.tolerance, 1e-8);
    miss -= precision * load_of_held_values(discrete, action);
    for (const Reaction& edge : forces.edges) scale += std::abs(edge.force);
    for (const Reaction& support : forces.supports) scale += std::abs(support.force);
    if (miss <= unnoticed_miss * scale) return std::nullopt;
  }
  std::string cause = fmt::format(
      "the {} sum to {:.6g}, but the load is {:.6g}: rounding or too loose a tolerance has spoilt "
      "the solution",
      model.rules.says.forces, forces.total, load);
  if (!(miss <= greatest_miss * scale)) throw RunError("the solve did not converge, as " + cause);
  return cause;
}

}  // namespace splinefem::detail
