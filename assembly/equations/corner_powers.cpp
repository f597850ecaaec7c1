#include <splinefem/assembly/equations/corner_powers.hpp>

#include <splinefem/assembly/forms/form_evaluator.hpp>

namespace splinefem::detail::powers {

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

Complex second_order_root(const Moduli& moduli) {
  const double mixed = moduli[0][1];
  return Complex(-mixed, std::sqrt(moduli[0][0] * moduli[1][1] - mixed * mixed)) / moduli[1][1];
}

Moduli with_simple_roots(Moduli of_plate) {
  of_plate[1][1] *= 1 + 1e-4;
  return of_plate;
}

// By the simultaneous iteration of Weierstrass.
Roots plate_roots(const Moduli& moduli) {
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

std::array<Complex, 4> plate_state(const Moduli& moduli, Complex mu, double direction) {
  const double c = std::cos(direction), s = std::sin(direction);
  const Complex along = c + mu * s, across = mu * c - s;
  const auto work = [&](int i) { return moduli[i][0] + mu * (moduli[i][1] + mu * moduli[i][2]); };
  const Complex mx = work(0), mxy = work(1) / 2.0, my = work(2);
  const Complex moment = s * s * mx - 2 * s * c * mxy + c * c * my;
  const Complex twist = s * c * (my - mx) + (c * c - s * s) * mxy;
  const Complex shear = c * (mxy + mu * my) - s * (mx + mu * mxy) + along * twist;
  return {1, across / along, moment / (along * along), shear / (along * along * along)};
}

}  // namespace splinefem::detail::powers
