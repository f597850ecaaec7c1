#include <splinefem/solver/model/floating.hpp>

#include <cmath>

#include <fmt/format.h>

#include <splinefem/assembly/spaces/point_supports.hpp>
#include <splinefem/basis/errors.hpp>
#include <splinefem/solver/model/totals.hpp>
#include <splinefem/solver/petsc/ranks.hpp>

namespace splinefem::detail {
namespace {

/// Shares of the loads' magnitude: one that goes without a word, and one that chords may cause.
constexpr double unnoticed_imbalance = 1e-6, greatest_imbalance = 1e-2;
constexpr double rounding_share = 1e-10;

}  // namespace

double gross_load(const Model& model, const Integrator& integrator) {
  double sum = 0;
  on_every_rank([&] {
    std::vector<Term> terms;
    for (const Term& term : model.terms) {
      for (const Field& field : term.load.coefficients())
        terms.push_back({term.role, term.place, {}, gross_magnitude(field) * Operator::unknown()});
    }
    const auto pieces = static_cast<int>(model.edges.kind_of_piece.size());
    sum = AssembledTerms(integrator, 1, pieces, std::move(terms), {}).loads().magnitude;
  });
  return sum_over_ranks(sum);
}

void balance(const Model& model, const Integrator& integrator, const AssembledTerms& terms,
             const Scenario& scenario, Loads& loads, std::vector<std::string>& warnings) {
  Coefficients measures(terms.functions(), 1), finer = measures;
  on_every_rank([&] {
    Loads sum = terms.loads(2);
    for (const auto& [load_case, factor] : scenario.factors)
      sum.add(factor, terms.loads(2, load_case));
    finer = std::move(sum.vector);
    integrator.add_load(Operator::unknown(), measures);
  });
  const double magnitude = sum_over_ranks(loads.magnitude);
  const double net = total(loads.vector), true_net = total(finer);

  if (std::abs(true_net) > unnoticed_imbalance * magnitude + 2 * std::abs(net - true_net) &&
      std::abs(true_net) > rounding_share * gross_load(model, integrator)) {
    const std::string cause = fmt::format(
        "no boundary fixes the level of u, so the source and the boundary fluxes must balance, but "
        "they sum to {:.6g}{}, which is {:.3g}% of their magnitudes",
        true_net, scenario.phrase(), 100 * std::abs(true_net) / magnitude);
    if (std::abs(true_net) > greatest_imbalance * magnitude)
      throw InputError(model.message("load." + model.rules.says.load_key, cause));
    warnings.push_back(model.message("load." + model.rules.says.load_key,
                                     cause + "; that much is taken evenly from the source"));
  }

  const double mean = net / total(measures);
  for (std::size_t i = 0; i < measures.values.size(); ++i)
    loads.vector.values[i] -= mean * measures.values[i];
  loads.applied -= mean * force_of(measures.values, 1);
}

Constraints pinned(const Space& space, Constraints constraints) {
  const double middle = 1.0 / 3;
  const Combination row = value_at(space, {space.cell_count() / 2, {middle, middle, middle}}, 1);
  constraints.fixed.push_back(
      {std::ranges::max_element(row, {}, &Combination::value_type::second)->first, 0, {}});
  return constraints;
}

}  // namespace splinefem::detail
