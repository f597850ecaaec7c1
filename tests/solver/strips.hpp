#pragma once

#include <cmath>
#include <string>

#include <fmt/format.h>

#include "estimates.hpp"

/// The unit square without contraction, which bends as a beam with EI = 1. A thickness makes it a
/// Mindlin plate, with k G t = 5 / t^2.
inline Case strip(double thickness = 0) {
  const double t = thickness > 0 ? thickness : 1;
  return adaptive(thickness > 0 ? Case::mindlin(t) : Case::kirchhoff(), "accuracy=1e-3")
      .with("material.poisson_ratio=0")
      .set("material.young", 12 / (t * t * t));
}

inline Case spanning(const Case& plate) {
  return plate.edge("x == 0 || x == 1", "simply_supported");
}

/// The curve across the strip at x.
inline std::string across(double x) { return fmt::format("[[{0}, 0], [{0}, 1]]", x); }

/// Deflections at x of a simple span of 1: under a uniform load of 1, and a force of 1 at x.
inline double sag_under_pressure(double x, double shear_compliance = 0) {
  return x * (1 - 2 * x * x + x * x * x) / 24 + shear_compliance * x * (1 - x) / 2;
}
inline double sag_under_force(double x, double shear_compliance = 0) {
  return std::pow(x * (1 - x), 2) / 3 + shear_compliance * x * (1 - x);
}

/// Writes the points of the unit square as they lie after a turn about the origin.
struct Turned {
  double angle = 0;

  std::string coordinates(double x, double y) const {
    return fmt::format("{}, {}", x * std::cos(angle) - y * std::sin(angle),
                       x * std::sin(angle) + y * std::cos(angle));
  }
  std::string operator()(double x, double y) const { return "[" + coordinates(x, y) + "]"; }
  std::string line(double x0, double y0, double x1, double y1) const {
    return fmt::format("[{}, {}]", (*this)(x0, y0), (*this)(x1, y1));
  }
  std::string square() const {
    const Turned& at = *this;
    return fmt::format("geometry={{outline=[{}, {}, {}, {}]}}", at(0, 0), at(1, 0), at(1, 1),
                       at(0, 1));
  }
};
