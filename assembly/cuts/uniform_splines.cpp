#include <splinefem/assembly/cuts/uniform_splines.hpp>

#include <cassert>

namespace splinefem::detail {

UniformSplines::UniformSplines(int degree) : degree_(degree), powers_(degree + 1) {
  assert(degree >= 0 && degree <= highest_degree);
  // Cox and de Boor's recurrence, on polynomials.
  powers_[0][0][0] = 1;
  for (int p = 1; p <= degree; ++p) {
    const std::vector<Values> lower = powers_;
    const auto of = [&](int power, int spline) {
      return power < 0 || spline < 0 ? 0 : lower[power][0][spline];
    };
    for (int k = 0; k <= p; ++k) {
      for (int a = 0; a <= p; ++a) {
        powers_[k][0][a] = ((p - a + 0.5) * of(k, a - 1) + of(k - 1, a - 1) + (a + 0.5) * of(k, a) -
                            of(k - 1, a)) /
                           p;
      }
    }
  }
  for (int d = 1; d <= highest_order; ++d) {
    for (int k = 0; k < degree; ++k) {
      for (int a = 0; a <= degree; ++a) powers_[k][d][a] = (k + 1) * powers_[k + 1][d - 1][a];
    }
  }
}

void UniformSplines::evaluate(double t, double step, int order, Values& values) const {
  assert(order <= highest_order);
  const double x = t - 0.5;
  double scale = 1;
  for (int d = 0; d <= order; ++d, scale /= step) {
    // Over the whole row, whose length is fixed, so that it stays in vector registers.
    Values::value_type sums{};
    for (int k = degree_ - d; k >= 0; --k) {
      for (std::size_t a = 0; a < sums.size(); ++a) sums[a] = sums[a] * x + powers_[k][d][a];
    }
    for (std::size_t a = 0; a < sums.size(); ++a) values[d][a] = scale * sums[a];
  }
}

}  // namespace splinefem::detail
