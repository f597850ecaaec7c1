// Refined results and their estimates, against closed forms, series and published figures.

#include <fmt/format.h>

#include <numbers>

#include "closeness.hpp"
#include "estimates.hpp"

using namespace splinefem;
using Catch::Contains;
using std::numbers::pi;

namespace {

/// Navier's series for a supported a x b plate with D = 1 and nu = 0.3, under a unit pressure on
/// the rectangle from `low` to `high`.
struct Navier {
  double w = 0, mx = 0, my = 0;

  Navier(double a, double b, const Point& low, const Point& high, const Point& at) {
    constexpr int terms = 3000;
    const auto factors = [&](int k, double length) {
      std::vector<std::pair<double, double>> found;
      for (int m = 1; m <= terms; ++m) {
        const double wave = m * pi / length;
        // Without the filter, the jumps of the load leave ripples of 1e-6 in the moments.
        const double filter = std::exp(-36 * std::pow(1.0 * m / terms, 6));
        found.emplace_back(wave * wave, 2 * filter *
                                            (std::cos(wave * low[k]) - std::cos(wave * high[k])) /
                                            (m * pi) * std::sin(wave * at[k]));
      }
      return found;
    };
    const auto across = factors(1, b);
    for (const auto& [xx, f] : factors(0, a)) {
      for (const auto& [yy, g] : across) {
        const double term = f * g / ((xx + yy) * (xx + yy));
        w += term;
        mx += (xx + 0.3 * yy) * term;
        my += (yy + 0.3 * xx) * term;
      }
    }
  }
};

/// The lowest eigenvalues of the Laplacian on a held a x b rectangle.
std::vector<double> membrane_spectrum(double a, double b, int count) {
  std::vector<double> all;
  for (int m = 1; m <= count; ++m) {
    for (int n = 1; n <= count; ++n) all.push_back(pi * pi * (m * m / (a * a) + n * n / (b * b)));
  }
  std::ranges::sort(all);
  all.resize(count);
  return all;
}

Case supported(const Case& plate) { return plate.edge("all", "simply_supported"); }

/// Sides of 1 at 30 degrees, with the probe at its centre.
Case morley() {
  return supported(Case::kirchhoff())
      .with(square::patches({"[0, 0], [1, 0], ['sqrt(0.75)', 0.5], ['1 + sqrt(0.75)', 0.5]"}),
            "load.pressure=1")
      .at("'(1 + sqrt(0.75)) / 2', 0.25");
}
/// Morley gives 4.08e-4 and 0.0191; the further digits are from a series of singular functions.
constexpr double morley_w = 4.07845e-4, morley_m1 = 0.0190620;

Case sine_hump() {
  return Case::poisson()
      .with("load.source=5 * pi^2 * sin(pi * x) * sin(2 * pi * y)")
      .edge("all", "dirichlet")
      .at("0.4, 0.3");
}

}  // namespace

TEST_CASE("a rod with a layer meets the accuracy in every value", "[accuracy]") {
  // u = 1 - cosh(k (1 - x)) / cosh(k), with k = 200.
  const double accuracy = GENERATE(1e-2, 1e-4, 1e-7);
  CAPTURE(accuracy);
  const Results results =
      adaptive(Case::poisson())
          .with("geometry.shape=interval", "material.reaction=4e4", "load.source=4e4")
          .set("basis.accuracy", accuracy)
          .edge("left", "dirichlet")
          .at("0.004")
          .results();
  check_reached(results, accuracy);
  check_probe(results, "u", 1 - std::exp(-0.8), accuracy);
  check_probe(results, "flux", -200 * std::exp(-0.8), accuracy);
  check_value(results.integral.value_or(0), results.integral_error, 0.995, accuracy);
  check_value(results.outflows.at(0).force, results.outflows.at(0).error, 200, accuracy);
}

TEST_CASE("a peak in a sheet meets the accuracy on either basis", "[accuracy]") {
  const std::string type = GENERATE("bspline", "simplex");
  CAPTURE(type);
  const Results results =
      adaptive(Case::poisson(), "accuracy=3e-3")
          .with("basis.type=" + type, "exact.solution=exp(-400 * ((x - 0.37)^2 + (y - 0.58)^2))")
          .edge("all", "dirichlet")
          .at("0.4, 0.6")
          .results();
  check_reached(results, 3e-3);
  CHECK(results.refinements.size() > 1);
  const double u = std::exp(-400 * 0.0013);
  check_probe(results, "u", u, 3e-3);
  check_probe(results, "flux", 800 * 0.03 * u, 3e-3, 0);
  check_probe(results, "flux", 800 * 0.02 * u, 3e-3, 1);
  check_value(extreme(results, "u").value, extreme(results, "u").error, 1, 3e-3);
}

TEST_CASE("a peak in a solid meets the accuracy", "[accuracy]") {
  const Results results =
      adaptive(Case::poisson())
          .with("geometry.shape=box", "exact.solution=exp(-60 * (x^2 + y^2 + z^2))")
          .edge("right", "dirichlet")
          .at("0.1, 0.05, 0")
          .results();
  check_reached(results, 0.01);
  CHECK(results.refinements.size() > 1);
  check_probe(results, "u", std::exp(-0.75), 0.01);
  check_probe(results, "flux", 12 * std::exp(-0.75), 0.01);
}

TEST_CASE("a thin layer along a side is resolved with few unknowns", "[accuracy]") {
  // u = 1 - exp(-1000 x)
  const Results results = adaptive(Case::poisson())
                              .with("material.reaction=1e6", "load.source=1e6")
                              .edge("left", "dirichlet")
                              .at("0.001, 0.4")
                              .results();
  check_reached(results, 0.01);
  check_probe(results, "u", 1 - std::exp(-1), 0.01);
  check_probe(results, "flux", -1000 * std::exp(-1), 0.01);
  CHECK(extreme(results, "u").value == near(1, 0.01));
  CHECK(results.dofs < 20'000);  // a uniform mesh needs about a million
}

TEST_CASE("a thin plate meets the accuracy on either basis", "[accuracy]") {
  const auto [type, accuracy] =
      GENERATE(table<std::string, double>({{"bspline", 1e-3}, {"simplex", 1e-2}}));
  CAPTURE(type);
  const Results results =
      adaptive(supported(Case::kirchhoff()))
          .with("basis.type=" + type, "geometry.size=[1.5, 1]", "load.pressure=if(x < 0.6, 1, 0)")
          .set("basis.accuracy", accuracy)
          .at("0.4, 0.3")
          .results();
  check_reached(results, accuracy);
  const Navier exact(1.5, 1, {0, 0}, {0.6, 1}, {0.4, 0.3});
  check_probe(results, "w", exact.w, accuracy);
  check_probe(results, "mx", exact.mx, accuracy);
  check_probe(results, "my", exact.my, accuracy);
}

TEST_CASE("a thick clamped disk meets the accuracy", "[accuracy]") {
  const Results results = adaptive(Case::mindlin(0.2), "accuracy=1e-3")
                              .with("geometry.shape=disk", "load.pressure=1")
                              .edge("all", "clamped")
                              .at("0.4, 0")
                              .results();
  check_reached(results, 1e-3);
  check_probe(results, "w", 0.84 * 0.84 / 64 + 0.84 / (4 * shear_stiffness(0.2)), 1e-3);
  check_probe(results, "mx", (1.3 - 3.3 * 0.16) / 16, 1e-3);
  check_probe(results, "qx", -0.2, 3e-3);
  check_value(extreme(results, "m2").value, extreme(results, "m2").error, -0.125, 1e-3);
}

TEST_CASE("frequencies meet the accuracy", "[accuracy]") {
  const bool is_plate = GENERATE(false, true);
  const auto [type, accuracy, count] =
      GENERATE(table<std::string, double, int>({{"bspline", 1e-4, 14}, {"simplex", 1e-3, 5}}));
  CAPTURE(is_plate, type);
  const Results results =
      adaptive(is_plate ? supported(Case::kirchhoff()) : Case::poisson().edge("all", "dirichlet"))
          .with("basis.type=" + type, "problem.analysis=modes", "geometry.size=[7, 1]")
          .set("basis.accuracy", accuracy)
          .set("problem.count", count)
          .results();
  check_reached(results, accuracy);
  const std::vector<double> exact = membrane_spectrum(7, 1, count);
  for (int k = 0; k < count; ++k) {
    CAPTURE(k);
    const double omega = is_plate ? exact[k] : std::sqrt(exact[k]);
    check_value(results.omega.at(k), results.omega_errors.at(k), omega, accuracy);
    check_value(results.frequency.at(k), results.frequency_errors.at(k), omega / (2 * pi),
                accuracy);
  }
}

TEST_CASE("the L-shaped membrane meets a tight accuracy", "[accuracy]") {
  const Results results = adaptive(Case::poisson(), "accuracy=1e-6")
                              .with(l_shape(), "problem.analysis=modes", "problem.count=1")
                              .edge("all", "dirichlet")
                              .results();
  check_reached(results, 1e-6);
  // Trefethen and Betcke
  check_value(results.omega.at(0), results.omega_errors.at(0), std::sqrt(9.6397238440219), 1e-6);
}

TEST_CASE("a thick plate's frequencies and load factors meet the accuracy", "[accuracy]") {
  const double shear = shear_stiffness(0.1), inertia = 0.1 * 0.1 / 12;
  const Case plate = adaptive(supported(Case::mindlin(0.1)), "accuracy=1e-6")
                         .with("geometry.size=[3, 1]", "problem.count=3");
  const Results modes = plate.with("problem.analysis=modes").results();
  const Results buckling =
      plate.with("problem.analysis=buckling", "load.membrane=[-1, -1, 0]").results();
  check_reached(modes, 1e-6);
  check_reached(buckling, 1e-6);
  const std::vector<double> waves = membrane_spectrum(3, 1, 3);
  for (int k = 0; k < 3; ++k) {
    CAPTURE(k);
    // The lower root s of (shear wave - s) (wave + shear - inertia s) = shear^2 wave.
    const double wave = waves[k], b = wave + shear + inertia * shear * wave;
    const double c = shear * wave * wave, s = 2 * c / (b + std::sqrt(b * b - 4 * inertia * c));
    check_value(modes.omega.at(k), modes.omega_errors.at(k), std::sqrt(s), 1e-6);
    check_value(buckling.load_factors.at(k), buckling.load_factor_errors.at(k),
                wave / (1 + wave / shear), 1e-6);
  }
}

TEST_CASE("a long plate buckles in square waves", "[accuracy]") {
  const auto [type, length] = GENERATE(table<std::string, int>({{"bspline", 36}, {"simplex", 12}}));
  CAPTURE(type);
  const Results results =
      adaptive(supported(Case::kirchhoff()))
          .with("basis.type=" + type, "problem.analysis=buckling", "problem.count=1",
                fmt::format("geometry.size=[1, {}]", length), "load.membrane=[0, -2, 0]")
          .results();
  check_reached(results, 0.01);
  check_value(results.load_factors.at(0), results.load_factor_errors.at(0), 2 * pi * pi, 0.01);
}

TEST_CASE("a cantilever of 1000 to 1 is a beam", "[accuracy]") {
  const Results results =
      adaptive(Case::kirchhoff())
          .with("geometry.size=[0.01, 10]", "material.poisson_ratio=0", "load.pressure=1")
          .set("material.young", 12)
          .edge("bottom", "clamped")
          .at("0.005, 10")
          .results();
  check_reached(results, 0.01);
  check_probe(results, "w", 1e4 / 8, 0.01);
  check_value(extreme(results, "my").value, extreme(results, "my").error, -50, 0.01);
}

TEST_CASE("the moments under a wheel meet the accuracy", "[accuracy]") {
  const Results results =
      adaptive(supported(Case::kirchhoff()))
          .with("geometry.size=[12, 7]",
                "load.pressure=if(abs(x - 4.9) < 0.15 && abs(y - 2.8) < 0.25, 1, 0)")
          .at("4.9, 2.8")
          .results();
  check_reached(results, 0.01);
  const Navier exact(12, 7, {4.75, 2.55}, {5.05, 3.05}, {4.9, 2.8});
  check_probe(results, "w", exact.w, 0.01);
  check_probe(results, "mx", exact.mx, 0.01);
  check_probe(results, "my", exact.my, 0.01);
  CHECK(extreme(results, "my").singularity.empty());
  CHECK(extreme(results, "my").value == near(exact.my, 0.01));
}

TEST_CASE("Morley's rhombus reaches 0.1% in under 20,000 unknowns", "[accuracy]") {
  const Results results = adaptive(morley(), "accuracy=1e-3").results();
  check_reached(results, 1e-3);
  check_probe(results, "w", morley_w, 1e-3);
  check_probe(results, "m1", morley_m1, 1e-3);
  CHECK(results.dofs < 20'000);
}

TEST_CASE("a fixed mesh is kept, and a large error on it is told", "[accuracy]") {
  const Results results = estimated(morley()).with("basis.subdivisions=16").results();
  CHECK(results.dofs == 19 * 19);
  CHECK(!results.wanted_accuracy);
  const double error = std::abs(probed(results, "w") - morley_w);
  CHECK(error / morley_w == Approx(0.13).margin(0.01));
  const double estimate = quantity(results.probe("here"), "w").errors.at(0);
  CHECK(estimate >= error);
  CHECK(estimate < 3 * error);
  CHECK(results.accuracy > 0.13);
  CHECK_THAT(warnings(results),
             Contains("this mesh leaves an estimated error of") && Contains("give basis.accuracy"));
}

TEST_CASE("the default mesh is left alone where it suffices", "[accuracy]") {
  const Results chosen = adaptive(sine_hump()).results();
  const Results fixed = estimated(sine_hump()).with("basis.subdivisions=16").results();
  check_reached(chosen, 0.01);
  CHECK(chosen.refinements.size() == 1);
  CHECK(chosen.degree == 3);
  CHECK(chosen.dofs == fixed.dofs);
  CHECK(chosen.integral == fixed.integral);
  CHECK(extreme(chosen, "u").value == extreme(fixed, "u").value);
  for (const char* name : {"u", "flux"}) {
    CHECK(quantity(chosen.probe("here"), name).components ==
          quantity(fixed.probe("here"), name).components);
  }
  CHECK(chosen.warnings.empty());
  CHECK(fixed.warnings.empty());
  check_probe(fixed, "u", std::sin(0.4 * pi) * std::sin(0.6 * pi), 0.01);
}

TEST_CASE("max_dofs is kept, and the miss is told", "[accuracy]") {
  const int limit = GENERATE(200, 2000);  // below and above the default mesh
  const Results results =
      adaptive(morley(), "accuracy=1e-7").set("basis.max_dofs", limit).results();
  for (const RefinementStep& step : results.refinements) CHECK(step.dofs <= limit);
  CHECK(results.dofs <= limit);
  CHECK(results.accuracy > 1e-7);
  CHECK_THAT(warnings(results),
             Contains("not reached") && Contains(fmt::format("basis.max_dofs is {}", limit)));
  check_probe(results, "w", morley_w, 2 * results.accuracy.value_or(0));
}

TEST_CASE("a given degree is kept", "[accuracy]") {
  const int degree = GENERATE(2, 3);
  const Results results =
      adaptive(sine_hump(), "accuracy=3e-4").set("basis.degree", degree).results();
  check_reached(results, 3e-4);
  CHECK(results.refinements.size() > 1);
  CHECK(results.degree == degree);
}

TEST_CASE("refinement starts from the subdivisions that are given", "[accuracy]") {
  const Results results = adaptive(sine_hump(), "subdivisions=5, accuracy=1e-3").results();
  check_reached(results, 1e-3);
  CHECK(results.refinements.front().dofs == 8 * 8);
  check_probe(results, "u", std::sin(0.4 * pi) * std::sin(0.6 * pi), 1e-3);
}

TEST_CASE("output.matrices keeps the mesh", "[accuracy]") {
  const Results results = adaptive(morley()).with("output.matrices=true").results();
  CHECK(results.dofs == 19 * 19);
  CHECK(!results.wanted_accuracy);
  CHECK(results.accuracy > 0.02);
}

TEST_CASE("solver.estimate = false gives no estimates", "[accuracy]") {
  const Results results = morley().with("solver.estimate=false").results();
  CHECK(probed(results, "w") == estimated(morley())["w"]);
  CHECK(!results.accuracy);
  CHECK(!results.integral_error);
  CHECK(!results.reaction_error);
  CHECK(results.refinements.empty());
  for (const Quantity& one : results.probe("here").quantities) CHECK(one.errors.empty());
  for (const Extreme& one : results.extremes) CHECK(!one.error);
  CHECK_THAT(warnings(results), !Contains("estimated error"));
}

TEST_CASE("each point of a line has an error", "[accuracy]") {
  const Results results = adaptive(sine_hump(), "accuracy=1e-4")
                              .with("line=[{name='cut', from=[0.2, 0.1], to=[0.7, 0.4], points=9}]")
                              .results();
  check_reached(results, 1e-4);
  REQUIRE(results.lines.at(0).points.size() == 9);
  for (const ProbeResult& point : results.lines.at(0).points) {
    CAPTURE(point.at);
    check_value(point.value("u"), quantity(point, "u").errors.at(0),
                std::sin(pi * point.at[0]) * std::sin(2 * pi * point.at[1]), 1e-4);
    CHECK(quantity(point, "flux").errors.size() == 2);
  }
}

TEST_CASE("progress names the steps", "[accuracy]") {
  std::string told;
  const Results results = adaptive(morley())
                              .solution({}, [&](const std::string& text) { told += text + '\n'; })
                              .results;
  REQUIRE(results.refinements.size() > 1);
  CHECK_THAT(told, Contains("estimating the error") && Contains("refining the mesh"));
  for (std::size_t k = 1; k < results.refinements.size(); ++k) {
    CHECK_THAT(told, Contains(fmt::format("step {}, after {} unknowns gave ", k + 1,
                                          results.refinements[k - 1].dofs)));
  }
}

TEST_CASE("a solution is evaluated on its refined mesh", "[accuracy]") {
  const std::string type = GENERATE("bspline", "simplex");
  CAPTURE(type);
  const Solution solution = adaptive(Case::poisson())
                                .with("basis.type=" + type, "exact.solution=exp(-900*(x^2 + y^2))")
                                .edge("right", "dirichlet")
                                .at("0.02, 0.01")
                                .solution();
  REQUIRE(solution.results.refinements.size() > 1);
  const std::vector<Point> points{{0.02, 0.01}, {0, 0}, {0.03125, 0.03125}, {0.5, 0.25}, {1, 1}};
  const std::vector<double> u = solution.evaluate("u", points);
  for (std::size_t i = 0; i < points.size(); ++i) {
    const double exact = std::exp(-900 * (std::pow(points[i][0], 2) + std::pow(points[i][1], 2)));
    CHECK(u[i] - exact == nothing(0.01));
  }
  CHECK(u[0] == near(probed(solution.results, "u"), 1e-12));
  CHECK(solution.evaluate("flux", points, {.component = 1})[0] ==
        near(probed(solution.results, "flux", 1), 1e-10));
}
