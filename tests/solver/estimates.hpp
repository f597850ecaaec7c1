#pragma once

#include <algorithm>
#include <catch2/catch.hpp>
#include <cmath>
#include <optional>
#include <string>

#include "solving.hpp"

inline Case estimated(const Case& problem) { return problem.with("solver.estimate=true"); }

/// Leaves the mesh to the solver. `keys` are those of [basis].
inline Case adaptive(const Case& problem, const std::string& keys = {}) {
  return estimated(problem).with("basis={" + keys + "}");
}

inline const splinefem::Quantity& quantity(const splinefem::ProbeResult& probe,
                                           const std::string& name) {
  const auto found = std::ranges::find(probe.quantities, name, &splinefem::Quantity::name);
  REQUIRE(found != probe.quantities.end());
  return *found;
}

inline const splinefem::Extreme& extreme(const splinefem::Results& results,
                                         const std::string& name) {
  const auto found = std::ranges::find(results.extremes, name, &splinefem::Extreme::name);
  REQUIRE(found != results.extremes.end());
  return *found;
}

inline void check_reached(const splinefem::Results& results, double accuracy) {
  INFO(warnings(results));
  CHECK(results.wanted_accuracy == accuracy);
  CHECK(results.accuracy.value_or(HUGE_VAL) <= accuracy);
  CHECK_THAT(warnings(results), !Catch::Contains("not reached"));
  REQUIRE(!results.refinements.empty());
  CHECK(results.refinements.back().dofs == results.dofs);
}

/// The true error is within the relative accuracy, and within twice the estimate.
inline void check_value(double value, std::optional<double> estimate, double exact,
                        double accuracy) {
  CAPTURE(value, exact);
  CHECK(std::abs(value - exact) <= accuracy * std::abs(exact));
  CHECK(std::abs(value - exact) <= 2 * estimate.value_or(NAN));
}

inline void check_probe(const splinefem::Results& results, const std::string& name, double exact,
                        double accuracy, int component = 0) {
  CAPTURE(name, component);
  const splinefem::Quantity& found = quantity(results.probe("here"), name);
  REQUIRE(found.errors.size() == found.components.size());
  check_value(found.components.at(component), found.errors.at(component), exact, accuracy);
}

/// [-1, 1]^2 without the quadrant x > 0, y < 0.
inline std::string l_shape() {
  return square::patches({"[-1, -1], [0, -1], [-1, 0], [0, 0]", "[-1, 0], [0, 0], [-1, 1], [0, 1]",
                          "[0, 0], [1, 0], [0, 1], [1, 1]"});
}
