#include <splinefem/basis/polynomial.hpp>

#include <splinefem/basis/detail/checks.hpp>
#include <splinefem/basis/detail/recurrence.hpp>
#include <splinefem/basis/errors.hpp>

namespace splinefem {

double neville_aitken(const std::vector<double>& sites, std::vector<double> values, double x) {
  detail::require_increasing(sites);
  detail::require_count(values.size(), sites.size(), "values, one for each site");
  for (std::size_t level = 1; level < sites.size(); ++level) {
    for (std::size_t i = 0; i + level < sites.size(); ++i) {
      const double share = (x - sites[i]) / (sites[i + level] - sites[i]);
      values[i] = detail::blend(values[i], values[i + 1], share);
    }
  }
  return values[0];
}

double de_casteljau(std::vector<double> coefficients, double x) {
  if (coefficients.empty()) throw SizeError("a polynomial needs at least one coefficient");
  for (std::size_t left = coefficients.size() - 1; left > 0; --left) {
    for (std::size_t i = 0; i < left; ++i) {
      coefficients[i] = detail::blend(coefficients[i], coefficients[i + 1], x);
    }
  }
  return coefficients[0];
}

}  // namespace splinefem
