#pragma once

#include <array>
#include <cmath>
#include <complex>

#include <splinefem/assembly/equations/corner_exponent.hpp>

// With constant coefficients, (x + mu y)^s solves an equation for each root mu of its symbol.
namespace splinefem::detail::powers {

using Complex = std::complex<double>;
using Roots = std::array<Complex, 4>;
/// Between the derivatives of the highest order, by their order in y.
using Moduli = std::array<std::array<double, 3>, 3>;

/// An exponent this near a whole number stands for a polynomial, or one degree of the angle.
inline constexpr double nearly_regular = 0.015;

Moduli moduli_at(const BilinearForm& elastic, const Point& at, int region);

/// Of an equation of second order; the other is its conjugate.
Complex second_order_root(const Moduli& moduli);
/// An isotropic plate has double roots, which a slightly stiffer twist sets apart.
Moduli with_simple_roots(Moduli of_plate);
Roots plate_roots(const Moduli& moduli);

/// The logarithm of x + mu y at the second edge over that at the first, followed round the corner.
Complex log_turn(Complex mu, const Wedge& wedge);

/// The value, slope, moment and effective shear of a power on a ray of a plate, apart from factors
/// that are common to all powers.
std::array<Complex, 4> plate_state(const Moduli& moduli, Complex mu, double direction);

/// By the secant method; NaN if it strays.
template <class Function>
Complex root_near(const Function& function, Complex s) {
  Complex before = s + 0.01, value_before = function(before);
  for (int iteration = 0; iteration < 40 && std::abs(s - 1.5) < 3; ++iteration) {
    const Complex value = function(s);
    const Complex step = value * (s - before) / (value - value_before);
    before = s;
    value_before = value;
    s -= step;
    if (std::abs(step) < 1e-7 && std::abs(value) < 1e-3 * std::abs(function(s + 0.01))) return s;
  }
  return std::nan("");
}

}  // namespace splinefem::detail::powers
