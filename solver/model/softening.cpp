#include <splinefem/solver/model/softening.hpp>

#include <cmath>
#include <numbers>
#include <random>

#include <fmt/format.h>

#include <splinefem/solver/model/totals.hpp>
#include <splinefem/solver/petsc/ranks.hpp>

namespace splinefem::detail {
namespace {

/// Whether a test of some fields' values holds anywhere in a place.
bool holds_somewhere(const Integrator& integrator, const Place& place,
                     std::span<const Field> fields,
                     const std::function<bool(std::span<const double>)>& test) {
  std::vector<double> values;
  for (const Field& field : fields) {
    if (field.constant()) values.push_back(*field.constant());
  }
  if (values.size() == fields.size()) return test(values);

  values.resize(fields.size());
  FieldEvaluator evaluator(fields);
  bool found = false;
  on_every_rank([&] {
    integrator.visit_points(fields, place, [&](const Points& points, const double*) {
      evaluator.evaluate(points);
      for (int q = 0; q < points.count && !found; ++q) {
        for (std::size_t f = 0; f < values.size(); ++f) values[f] = evaluator.values(f)[q];
        found = test(values);
      }
    });
  });
  return max_over_ranks(found) > 0;
}

/// About the relative error of the eigenvalue of a shape, from its wave number k and the cell size
/// h: a spline of degree p adds to each wave an alias of size (k h / (2 pi - k h))^(p + 1).
double eigenvalue_error(const Integrator& integrator, int order, const Coefficients& shape) {
  const Space& space = integrator.space();
  const Operator u = Operator::unknown();
  BilinearForm gradients;
  for (int axis = 0; axis < space.dimension(); ++axis)
    gradients += BilinearForm(u.derivative(axis), u.derivative(axis));
  const double wave_number =
      std::sqrt(energy_of(integrator, {gradients}, shape) / energy_of(integrator, {{u, u}}, shape));
  const double measure = integral_of(integrator, 1);
  const double size = std::pow(measure / space.cell_count(), 1.0 / space.dimension());
  const double phase = std::min(wave_number * size, std::numbers::pi);
  return 4 * std::pow(phase / (2 * std::numbers::pi - phase), 2 * (space.degree() + 1 - order));
}

bool has_struts(const Model& model) {
  return std::ranges::any_of(model.problem.beams, [](const Beam& beam) { return beam.axial < 0; });
}

/// The key of what softens a model.
std::string softening_key(const Model& model) {
  if (model.physics.membrane_forces) return "load.membrane";
  if (has_struts(model)) return "beam";
  return model.physics.foundation.is_zero() ? "boundary"
                                            : "material." + model.rules.says.foundation_key;
}

}  // namespace

bool compresses(const Model& model, const Integrator& integrator) {
  if (has_struts(model)) return true;
  const auto& membrane = model.loaded.membrane_forces;
  return membrane &&
         holds_somewhere(integrator, Everywhere{}, *membrane, [](std::span<const double> n) {
           return (n[0] + n[1]) / 2 < (1 - 1e-12) * std::hypot((n[0] - n[1]) / 2, n[2]);
         });
}

bool has_negative_springs(const Model& model, const Integrator& integrator) {
  return std::ranges::any_of(model.terms, [&](const Term& term) {
    return term.role == Term::Role::support && !term.stiffness.is_zero() &&
           holds_somewhere(integrator, term.place, term.stiffness.coefficients(),
                           [](std::span<const double> values) { return values[0] < 0; });
  });
}

InputError instability(const Model& model) {
  const char* cause = "the operator has a negative eigenvalue, which has no frequency";
  if (model.physics.membrane_forces || has_struts(model)) {
    cause =
        "these forces are at or past the buckling load; analysis = \"buckling\" gives the factor "
        "that the plate can bear";
  } else if (model.problem.analysis == Analysis::statics) {
    cause =
        "the negative coefficient cancels an eigenvalue, as far as this mesh can tell, and at this "
        "resonance there is no solution or no unique one";
  }
  return InputError(model.message(softening_key(model), cause));
}

// Inverse iteration finds the shape that has least left of its elastic energy.
std::optional<std::string> check_resonance(const Model& model, const DiscreteModel& discrete,
                                           LinearSolver& solver) {
  const Integrator& integrator = discrete.integrator;
  DiscreteForm elastic;
  on_every_rank([&] {
    elastic = integrator.discretised(model.physics.elastic, model.physics.component_count());
    for (const Term& term : model.terms) {
      const bool is_beam =
          std::holds_alternative<AlongCurve>(term.place) && term.stiffness.order() == 2;
      if (is_beam)
        elastic.add(1, integrator.discretised(term.stiffness, discrete.components, term.place));
    }
  });
  Coefficients load = discrete.zeros();
  std::mt19937 random(this_rank() + 1);
  for (double& value : load.values) value = std::uniform_real_distribution(-1.0, 1.0)(random);

  Coefficients shape = solver.apply_inverse(load);
  double left = 1;
  for (int step = 0; step < 2; ++step) {
    const double before = energy_of(integrator, elastic, shape);
    load = discrete.zeros();
    on_every_rank([&] { integrator.apply(elastic, shape, load); });
    shape = solver.apply_inverse(load);
    left = std::sqrt(before / energy_of(integrator, elastic, shape));
  }

  // Singular corners add an error that the wave number does not show, and seldom reach this.
  constexpr double always_near = 1e-2, never_near = 0.3;
  const double error = eigenvalue_error(integrator, model.physics.order(), shape);
  if (left < std::clamp(error, 1e-8, 1e-3)) throw instability(model);
  if (!(left < std::min(always_near + 10 * error, never_near))) return std::nullopt;
  const bool buckles = model.physics.membrane_forces || has_struts(model);
  return model.message(
      softening_key(model),
      fmt::format("this is within {:.2g}% of {}, which magnifies the solution and the error of the "
                  "mesh about {:.0f} times",
                  100 * left, buckles ? "the buckling load" : "resonance with an eigenvalue",
                  1 / left));
}

}  // namespace splinefem::detail
