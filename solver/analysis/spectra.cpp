#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include <fmt/format.h>

#include <splinefem/solver/analysis/analyses.hpp>
#include <splinefem/solver/evaluation/extremes.hpp>
#include <splinefem/solver/model/model_terms.hpp>
#include <splinefem/solver/model/softening.hpp>
#include <splinefem/solver/model/stiff_springs.hpp>
#include <splinefem/solver/model/totals.hpp>
#include <splinefem/solver/petsc/ranks.hpp>
#include <splinefem/solver/strategy/strategy.hpp>

namespace splinefem::detail {
namespace {

void scale(Coefficients& shape, double factor) {
  for (double& value : shape.values) value *= factor;
}

/// About the lowest elastic eigenvalue, in the problem's own units.
double typical_eigenvalue(const Model& model, const Integrator& integrator) {
  const Physics& physics = model.physics;
  const int order = physics.elastic.order();

  const std::vector<double> sums =
      integrals_of(integrator, std::array{physics.rigidity(), physics.mass.terms.at({})});
  return sums[0] / sums[1] * std::pow(3 / model.size(), 2 * order);
}

/// Descending, with vectors of unit energy.
std::vector<EigenPair> eigenpairs(Trial& trial, const DiscreteForm& stiffness,
                                  const DiscreteForm& form, const Progress& progress) {
  const Model& model = *trial.model;
  const DiscreteModel& discrete = *trial.discrete;
  Results& results = trial.results;
  std::vector<EigenPair> pairs;
  Strategy(model, discrete, stiffness)
      .run(discrete.constraints, progress, results, [&](LinearSolver& solver) {
        pairs = solver.largest_eigenpairs(form, model.problem.count);
      });
  if (!discrete.discretisation->traits().has_fast_product) return pairs;

  // The energy by quadrature has the digits that a fine plate's matrix has lost.
  constexpr auto rounding_cause =
      "the mesh is too fine, or a patch has a singular corner on a free edge";
  double worst = 0;
  for (EigenPair& pair : pairs) {
    const double energy = energy_of(discrete.integrator, stiffness, pair.vector);
    if (!(std::abs(energy - 1) < 1e-2)) {
      throw RunError(fmt::format(
          "the eigenvalue solver did not converge: rounding has spoilt the matrix, as {}",
          rounding_cause));
    }
    worst = std::max(worst, std::abs(energy - 1));
    pair.value /= energy;
    scale(pair.vector, 1 / std::sqrt(energy));
  }
  // The quotient with that energy has about the square of the error of its shape.
  trial.rounding = std::max(worst * worst, results.solver.residual * results.solver.residual);
  if (worst > 1e-4) {
    results.warnings.push_back(
        fmt::format("rounding may have changed the eigenvalues by {:.0e} of their size, as {}",
                    worst, rounding_cause));
  }
  std::stable_sort(pairs.begin(), pairs.end(),
                   [](const EigenPair& a, const EigenPair& b) { return a.value > b.value; });
  return pairs;
}

/// The sign of the largest coefficient of component 0, which makes shapes repeat from run to run.
double leading_sign(const Coefficients& shape) {
  double highest = 0, lowest = 0;
  for (auto i = shape.functions.begin; i < shape.functions.end; ++i) {
    highest = std::max(highest, shape(i, 0));
    lowest = std::min(lowest, shape(i, 0));
  }
  return max_over_ranks(highest) >= max_over_ranks(-lowest) ? 1 : -1;
}

void warn_if_few(const Model& model, std::size_t found, Results& results) {
  if (static_cast<int>(found) == model.problem.count) return;
  results.warnings.push_back(
      model.message("problem.count",
                    fmt::format("this mesh gives only {} of them; use more subdivisions", found)));
}

}  // namespace

void solve_modes(Trial& trial, const Progress& progress) {
  const Model& model = *trial.model;
  const DiscreteModel& discrete = *trial.discrete;
  Results& results = trial.results;
  const Restraint& restraint = trial.restraint;
  const Physics& physics = model.physics;
  // Adding some mass to the stiffness makes that of a free or softly bedded body safely positive.
  const bool may_float = restraint.rigid_motions > 0 || restraint.needs_tension ||
                         !physics.foundation.is_zero() || has_springs(model.problem);
  const double shift = may_float ? typical_eigenvalue(model, discrete.integrator) : 0;
  DiscreteForm mass, stiffness = discrete.terms.stiffness();
  on_every_rank([&] { mass = mass_of(model, discrete.integrator, physics.mass); });
  stiffness.add(shift, mass);
  std::vector<EigenPair> pairs = eigenpairs(trial, stiffness, mass, progress);
  warn_if_few(model, pairs.size(), results);

  const bool may_be_negative = physics.membrane_forces || compresses(model, discrete.integrator) ||
                               has_negative_springs(model, discrete.integrator);
  std::vector<Coefficients>& shapes = trial.solutions;
  for (EigenPair& pair : pairs) {
    double eigenvalue = 1 / pair.value - shift;
    if (may_be_negative && eigenvalue < -1e-6 * shift) throw instability(model);
    // Tension, however weak, gives a turning plate a frequency.
    const double rounding = (physics.geometric.is_zero() ? 1e-2 : 1e-10) * shift;
    const bool is_rigid = std::ssize(shapes) < restraint.rigid_motions && eigenvalue < rounding;
    if (is_rigid || eigenvalue < 0) eigenvalue = 0;
    results.omega.push_back(std::sqrt(eigenvalue));
    results.frequency.push_back(results.omega.back() / (2 * std::numbers::pi));
    scale(pair.vector, leading_sign(pair.vector) / std::sqrt(pair.value));
    shapes.push_back(std::move(pair.vector));
  }
}

void solve_buckling(Trial& trial, Trial::Purpose purpose, const Progress& progress) {
  const Model& model = *trial.model;
  const DiscreteModel& discrete = *trial.discrete;
  Results& results = trial.results;
  const BilinearForm buckling = -1 * model.loaded.geometric;
  DiscreteForm softening;
  on_every_rank([&] {
    softening = discrete.integrator.discretised(buckling, model.physics.component_count());
    for (const Term& term : axial_terms(model))
      softening.add(
          -1, discrete.integrator.discretised(term.stiffness, discrete.components, term.place));
    softening.add(
        1, {{}, discrete.discretisation->edge_terms(buckling, model.edges, discrete.cells())});
  });
  std::vector<EigenPair> pairs = eigenpairs(trial, discrete.terms.stiffness(), softening, progress);
  if (pairs.empty()) {
    throw InputError(
        model.message("load.membrane",
                      "tension outweighs the compression in every shape that this mesh "
                      "can take, so it does not buckle; use more subdivisions"));
  }
  warn_if_few(model, pairs.size(), results);
  std::vector<Coefficients>& shapes = trial.solutions;
  for (EigenPair& pair : pairs) {
    results.load_factors.push_back(1 / pair.value);
    Samplers shape(*discrete.discretisation, model.physics,
                   displacement_named("w", discrete.space().dimension()),
                   std::array{&std::as_const(pair.vector)});
    if (purpose == Trial::Purpose::report)
      scale(pair.vector, 1 / find_extremes(shape, discrete.cells()).front().front().value);
    shapes.push_back(std::move(pair.vector));
  }
}

}  // namespace splinefem::detail
