// Springs along edges and at points, settlements, and point masses.

#include <fmt/format.h>

#include <numbers>

#include "closeness.hpp"
#include "estimates.hpp"

using namespace splinefem;
using Catch::Contains;
using std::numbers::pi;

namespace {

/// The unit square in each of the ways to solve on it.
Case square_as(const std::string& way, const Case& plate) {
  if (way == "outline")
    return adaptive(plate).with("geometry={outline=[[0, 0], [1, 0], [1, 1], [0, 1]]}");
  return adaptive(plate, way == "simplex" ? "type='simplex'" : "");
}

/// Navier's w at a point of the simply supported square, under a unit force there that swings.
double receptance(double x, double y, double omega) {
  double sum = 0;
  for (int m = 1; m <= 600; ++m) {
    for (int n = 1; n <= 600; ++n) {
      sum += 4 * std::pow(std::sin(m * pi * x) * std::sin(n * pi * y), 2) /
             (std::pow(pi * pi * (m * m + n * n), 2) - omega * omega);
    }
  }
  return sum;
}

}  // namespace

TEST_CASE("A strip on springs at its ends is a beam on springs", "[springs]") {
  const std::string way = GENERATE("patch", "outline", "simplex", "thick");
  CAPTURE(way);
  const double lateral = 40, rotary = 3, end_moment = 1.0 / 12 / (1 + 2 / rotary);
  const Results results =
      square_as(way, way == "thick" ? Case::mindlin(0.1) : Case::kirchhoff())
          .with("load.pressure=1")
          .edge("y * (1 - y) == 0", "symmetry")
          .edge("x * (1 - x) == 0", "free",
                fmt::format("stiffness={}, rotational_stiffness={}", lateral, rotary))
          .results();
  check_reached(results, 1e-2);
  const double shear = way == "thick" ? 0.125 / shear_stiffness(0.1) : 0;
  CHECK(probed(results, "w") == near(0.5 / lateral + 5.0 / 384 - end_moment / 8 + shear, 1e-4));
  check_probe(results, "mx", 0.125 - end_moment, 1e-2);
  CHECK(results.reaction.value() == near(1, 1e-8));
  double on_edges = 0;
  for (const Reaction& edge : results.edge_reactions) on_edges += edge.force;
  CHECK(on_edges == near(1, 1e-8));
}

TEST_CASE("A disk whose rim is restrained lies between the supported and the clamped one",
          "[springs]") {
  const double k = GENERATE(0.5, 20.0, 1e6);
  const std::string geometry = GENERATE("shape='disk'", "outline={centre=[0, 0], radius=1}");
  CAPTURE(k, geometry);
  const Results results =
      adaptive(Case::kirchhoff())
          .with("load.pressure=1", "geometry={" + geometry + "}")
          .edge("all", "simply_supported", fmt::format("rotational_stiffness={}", k))
          .at("0, 0")
          .results();
  CHECK(probed(results, "w") == near((5.3 + k) / (1.3 + k) / 64, 1e-4));
}

TEST_CASE("An exact solution supplies what springs leave over", "[springs]") {
  const Results results = Case::kirchhoff()
                              .with(square::distorted, "exact.solution='1 + x - y + x * y'",
                                    "basis={degree=4, subdivisions=16}")
                              .edge("all", "free", "stiffness='5 + x', rotational_stiffness=2")
                              .results();
  CHECK(results.errors.at("h1") < 1e-6);
}

TEST_CASE("Springs hold only the motions that they resist", "[springs]") {
  const Case plate = Case::kirchhoff().with("load.pressure=1");
  CHECK_THROWS_WITH(plate.edge("left", "free", "stiffness=10").results(), Contains("in 1 way"));
  CHECK_THROWS_WITH(plate.edge("all", "free", "rotational_stiffness=10").results(),
                    Contains("in 1 way"));
  CHECK(plate.edge("left", "free", "stiffness=10, rotational_stiffness=10")
            .results()
            .reaction.value() == near(1, 1e-8));
}

TEST_CASE("A point support may yield and settle", "[springs]") {
  const std::string way = GENERATE("patch", "outline", "simplex");
  CAPTURE(way);
  const Case plate = square_as(way, Case::kirchhoff())
                         .with("load.pressure=1", "probe=[]")
                         .edge("all", "simply_supported");
  const double free = 0.00406235266, flexibility = receptance(0.5, 0.5, 0);
  for (const auto& [keys, force] : std::vector<std::pair<std::string, double>>{
           {"stiffness=200", free / (flexibility + 1.0 / 200)},
           {"stiffness=1e22, value=0.001", (free - 0.001) / flexibility},
           {"value=0.001", (free - 0.001) / flexibility},
           {"stiffness=50, value=0.01", (free - 0.01) / (flexibility + 1.0 / 50)}}) {
    CAPTURE(keys);
    const Results results = plate.with("support=[{at=[0.5, 0.5], " + keys + "}]").results();
    check_reached(results, 1e-2);
    CHECK(results.support_reactions.at(0).force == near(force, 1e-2));
    CHECK(results.reaction.value() == near(1, 1e-7));
  }
}

TEST_CASE("Three supports that settle tilt a plate and strain nothing", "[springs]") {
  const std::string keys = GENERATE("", ", stiffness=1e3");
  const Results results = adaptive(Case::kirchhoff())
                              .with(fmt::format("support=[{{at=[0.1, 0.1]{0}}}, {{at=[0.9, 0.1], "
                                                "value=0.8{0}}}, {{at=[0.1, 0.7]{0}}}]",
                                                keys))
                              .results();
  CAPTURE(keys);
  check_reached(results, 1e-2);
  CHECK(results.refinements.size() == 1);
  CHECK(probed(results, "w") == near(0.4, 1e-8));
}

TEST_CASE("A plate that tips over on springs buckles without strain", "[springs]") {
  const std::string way = GENERATE("patch", "outline", "simplex");
  CAPTURE(way);
  const Results results = square_as(way, Case::kirchhoff())
                              .with("problem.analysis=buckling", "problem.count=1",
                                    "load.membrane=[-1, 0, 0]", "probe=[]")
                              .edge("x == 0", "simply_supported")
                              .edge("x == 1", "free", "stiffness=2")
                              .results();
  check_reached(results, 1e-2);
  CHECK(results.refinements.size() == 1);
  CHECK(results.load_factors.at(0) == near(2, 1e-7));
}

TEST_CASE("A point mass lowers a frequency, and has weight", "[springs]") {
  const std::string way = GENERATE("patch", "outline", "simplex");
  CAPTURE(way);
  const Case plate = square_as(way, Case::kirchhoff())
                         .with("mass=[{at=[0.3, 0.6], mass=0.5}]", "probe=[]")
                         .edge("all", "simply_supported");
  const Results modes = plate.with("problem.analysis=modes", "problem.count=1").results();
  check_reached(modes, 1e-2);
  // The force of its inertia swings the plate as far as the mass itself.
  double low = 1, high = 2 * pi * pi;
  for (int halving = 0; halving < 20; ++halving) {
    const double omega = (low + high) / 2;
    (0.5 * omega * omega * receptance(0.3, 0.6, omega) < 1 ? low : high) = omega;
  }
  check_value(modes.omega.at(0), modes.omega_errors.at(0), low, 1e-2);
  CHECK(plate.with("load.gravity=10").results().reaction.value() == near(15, 1e-7));
}

TEST_CASE("Springs and masses that make no sense are refused or told", "[springs]") {
  const Case plate = Case::kirchhoff().with("load.pressure=1").edge("all", "clamped");
  const auto refused = [](const Case& problem, const std::string& words) {
    CHECK_THROWS_WITH(problem.results(), Contains(words));
  };
  refused(plate.edge("left", "clamped", "stiffness=1"), "a clamped boundary has no stiffness");
  refused(plate.edge("left", "symmetry", "rotational_stiffness=1"), "has no rotational_stiffness");
  refused(plate.edge("left", "free", "stiffness=1e20"), "give a type that holds it");
  refused(plate.edge("left", "free", "stiffness=-1"), "must not be negative");
  refused(plate.edge("left", "free", "stiffness='y - 0.5'"), "must not be negative");
  refused(plate.with("support=[{at=[0.5, 0.5], stiffness=0}]"), "must be positive");
  refused(plate.with("support=[{at=[0, 0.5], value=1}]"), "cannot be met");
  refused(plate.with("mass=[{at=[0.5, 0.5], mass=-1}]"), "mass.0.mass");
  refused(plate.with("mass=[{at=[2, 0.5], mass=1}]"), "lies outside");
  refused(Case::poisson().with("mass=[{at=[0.5, 0.5], mass=1}]"), "only for plates");
  plate.with("mass=[{at=[0.5, 0.5], mass=1}]").solution([](Problem& read) {
    CHECK_THAT(read.warnings.front(),
               Contains("mass: has no effect") && Contains("without load.gravity"));
  });
}
