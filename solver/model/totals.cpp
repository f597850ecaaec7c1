#include <splinefem/solver/model/totals.hpp>

#include <algorithm>
#include <numeric>

#include <splinefem/assembly/forms/terms.hpp>
#include <splinefem/solver/petsc/ranks.hpp>

namespace splinefem::detail {

std::vector<double> integrals_of(const Integrator& integrator, std::span<const Field> fields) {
  std::vector<double> sums;
  on_every_rank([&] { sums = integrator.integrals(fields); });
  sum_over_ranks(sums);
  return sums;
}

double integral_of(const Integrator& integrator, const Field& field) {
  return integrals_of(integrator, {&field, 1}).front();
}

double total(const Coefficients& part) {
  return sum_over_ranks(force_of(part.values, part.components));
}

double energy_of(const Integrator& integrator, const DiscreteForm& form, const Coefficients& x) {
  Coefficients image(x.functions, x.components);
  on_every_rank([&] { integrator.apply(form, x, image); });
  return sum_over_ranks(
      std::inner_product(image.values.begin(), image.values.end(), x.values.begin(), 0.0));
}

WholeSolution whole_solution(const Discretisation& basis, const Coefficients& part) {
  if (rank_count() == 1) return {&basis, part};
  Coefficients whole({0, basis.space().size()}, part.components);
  std::vector<double> holders(basis.space().size());
  std::ranges::copy(part.values, whole.values.begin() + part.functions.begin * part.components);
  std::fill_n(holders.begin() + part.functions.begin, part.functions.size(), 1);
  sum_over_ranks(whole.values);
  sum_over_ranks(holders);
  for (std::size_t i = 0; i < whole.values.size(); ++i)
    whole.values[i] /= holders[i / part.components];
  return {&basis, std::move(whole)};
}

}  // namespace splinefem::detail
