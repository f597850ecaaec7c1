// With constant coefficients, (x + mu y)^s solves the equation for each root mu of its symbol. The
// exponents are those for which a combination of these powers meets the conditions of both edges.
#include <splinefem/assembly/equations/corner_exponent.hpp>

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>

#include <splinefem/assembly/forms/form_evaluator.hpp>

namespace splinefem::detail {
namespace {

using Complex = std::complex<double>;
using Roots = std::array<Complex, 4>;
/// Between the derivatives of the highest order, by their order in y.
using Moduli = std::array<std::array<double, 3>, 3>;

/// An exponent this near a whole number stands for a polynomial, or one degree of the angle.
constexpr double nearly_regular = 0.015;

Moduli moduli_at(const BilinearForm& elastic, const Point& at, int region) {
  Moduli moduli{};
  for (const auto& [pair, field] : elastic.terms) {
    const auto& [test, trial] = pair;
    if (test.component != 0 || trial.component != 0 ||
        order_of(test.derivative) + order_of(trial.derivative) != 2 * elastic.order()) {
      continue;
    }
    moduli[test.derivative[1]][trial.derivative[1]] =
        values_at(field, {1, {&at[0], &at[1], &at[2]}, {}, region}).front();
  }
  return moduli;
}

/// The logarithm of x + mu y at the second edge over that at the first, followed round the corner.
Complex log_turn(Complex mu, const Wedge& wedge) {
  constexpr int steps = 4;
  const auto z = [&](int step) {
    const double direction = wedge.start + wedge.angle * step / steps;
    return std::cos(direction) + mu * std::sin(direction);
  };
  Complex sum = 0;
  for (int step = 0; step < steps; ++step) sum += std::log(z(step + 1) / z(step));
  return sum;
}

/// In stretched coordinates the equation is Laplace's, on a wedge of another angle.
double second_order_exponent(const Moduli& k, const Wedge& wedge) {
  const Complex mu = Complex(-k[0][1], std::sqrt(k[0][0] * k[1][1] - k[0][1] * k[0][1])) / k[1][1];
  const bool are_alike = wedge.edges[0].holds_value == wedge.edges[1].holds_value;
  return std::numbers::pi / (are_alike ? 1 : 2) / log_turn(mu, wedge).imag();
}

/// By the simultaneous iteration of Weierstrass.
Roots symbol_roots(const Moduli& moduli) {
  std::array<double, 5> polynomial{};
  for (int i = 0; i < 3; ++i) {
    for (int j = 0; j < 3; ++j) polynomial[i + j] += moduli[i][j] / moduli[2][2];
  }
  Roots roots;
  for (int k = 0; k < 4; ++k) roots[k] = std::polar(std::pow(polynomial[0], 0.25), 0.4 + 1.5 * k);
  for (int iteration = 0; iteration < 100; ++iteration) {
    for (int k = 0; k < 4; ++k) {
      Complex step = 0;
      for (int n = 4; n >= 0; --n) step = step * roots[k] + polynomial[n];
      for (int other = 1; other < 4; ++other) step /= roots[k] - roots[(k + other) % 4];
      roots[k] -= step;
    }
  }
  return roots;
}

class PlateCorner {
 public:
  PlateCorner(Moduli moduli, const Wedge& wedge) {
    // An isotropic plate has double roots, which a slightly stiffer twist sets apart.
    moduli[1][1] *= 1 + 1e-4;
    const Roots roots = symbol_roots(moduli);
    for (int k = 0; k < 4; ++k) {
      turns_[k] = log_turn(roots[k], wedge);
      for (int e = 0; e < 2; ++e) {
        const auto [first, second] =
            conditions(moduli, roots[k], wedge.start + e * wedge.angle, wedge.edges[e]);
        rows_[2 * e][k] = first;
        rows_[2 * e + 1][k] = second;
      }
    }
  }

  /// By the secant method; NaN if it strays.
  Complex root_near(Complex s) const {
    Complex before = s + 0.01, value_before = determinant(before);
    for (int iteration = 0; iteration < 40 && std::abs(s - 1.5) < 3; ++iteration) {
      const Complex value = determinant(s);
      const Complex step = value * (s - before) / (value - value_before);
      before = s;
      value_before = value;
      s -= step;
      if (std::abs(step) < 1e-7 && std::abs(value) < 1e-3 * std::abs(determinant(s + 0.01)))
        return s;
    }
    return std::nan("");
  }

 private:
  /// What the two conditions of an edge give for one power, apart from factors common to all.
  static std::array<Complex, 2> conditions(const Moduli& moduli, Complex mu, double direction,
                                           EdgeKind kind) {
    const double c = std::cos(direction), s = std::sin(direction);
    const Complex along = c + mu * s, across = mu * c - s;
    const auto work = [&](int i) { return moduli[i][0] + mu * (moduli[i][1] + mu * moduli[i][2]); };
    const Complex mx = work(0), mxy = work(1) / 2.0, my = work(2);
    const Complex moment = s * s * mx - 2 * s * c * mxy + c * c * my;
    const Complex twist = s * c * (my - mx) + (c * c - s * s) * mxy;
    const Complex shear = c * (mxy + mu * my) - s * (mx + mu * mxy) + along * twist;
    return {kind.holds_value ? 1 : shear / (along * along * along),
            kind.holds_slope ? across / along : moment / (along * along)};
  }

  Complex determinant(Complex s) const {
    const auto minor = [&](int row, int a, int b) {
      return rows_[row][a] * rows_[row + 1][b] - rows_[row][b] * rows_[row + 1][a];
    };
    constexpr std::array<std::array<int, 4>, 6> even_orders{
        {{0, 1, 2, 3}, {0, 2, 3, 1}, {0, 3, 1, 2}, {1, 2, 0, 3}, {1, 3, 2, 0}, {2, 3, 0, 1}}};
    Complex sum = 0;
    for (const auto& [a, b, c, d] : even_orders)
      sum += minor(0, a, b) * minor(2, c, d) * std::exp(s * (turns_[c] + turns_[d]));
    return sum;
  }

  Roots turns_;
  std::array<Roots, 4> rows_;
};

}  // namespace

std::optional<double> singular_exponent(const BilinearForm& elastic, const Point& at, int region,
                                        const Wedge& wedge, double margin) {
  const Moduli moduli = moduli_at(elastic, at, region);
  const double limit = elastic.order() + (elastic.order() == 2 ? margin : 0);
  double least = limit;
  if (elastic.order() == 1) {
    least = second_order_exponent(moduli, wedge);
  } else {
    const PlateCorner corner(moduli, wedge);
    for (const double imaginary : {0.01, 0.3, 0.7}) {
      for (int k = 0; k < 10 * (1 + margin); ++k) {
        const double found = corner.root_near({1.03 + 0.1 * k, imaginary}).real();
        if (found > 1 + nearly_regular / 5 && std::abs(found - 2) > nearly_regular)
          least = std::min(least, found);
      }
    }
  }
  return least < limit - nearly_regular ? std::optional(least) : std::nullopt;
}

}  // namespace splinefem::detail
