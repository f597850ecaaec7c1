// Walls and columns, against beam theory, Navier's series and the round plate.

#include <numbers>
#include <random>

#include "closeness.hpp"
#include "strips.hpp"

using namespace splinefem;
using Catch::Contains;
using std::numbers::pi;

TEST_CASE("A wall makes a strip a continuous beam", "[walls]") {
  const std::string way = GENERATE("plain", "distorted", "five", "simplex", "thick");
  CAPTURE(way);
  const double thickness = way == "thick" ? 0.1 : 0, compliance = thickness * thickness / 5;
  Case plate = spanning(strip(thickness))
                   .with("load.pressure=1", "support.0.along=" + across(0.4))
                   .at("0.4, 0.5");
  if (way == "distorted") plate = plate.with(square::distorted);
  if (way == "five") plate = plate.with(square::five);
  if (way == "simplex")
    plate = plate.with("basis={type='simplex', subdivisions=10}").at("0.7, 0.5");
  const Results results = plate.results();

  const double force = sag_under_pressure(0.4, compliance) / sag_under_force(0.4, compliance);
  const Reaction& wall = results.support_reactions.at(0);
  CHECK(*results.reaction == near(1, 1e-7));
  if (way == "simplex") {
    CHECK(wall.force == near(force, 1e-2));
    CHECK(probed(results, "mx") == near(0.7 * 0.3 / 2 - force * 0.4 * 0.3, 1e-2));
    return;
  }
  check_reached(results, 1e-3);
  check_value(wall.force, wall.error, force, 1e-3);
  check_probe(results, "mx", 0.4 * 0.6 * (0.5 - force), 1e-3);
}

TEST_CASE("Walls at any angle spring, settle and bear what stands on them", "[walls]") {
  std::mt19937 random(15);
  const auto between = [&](double low, double high) {
    return std::uniform_real_distribution(low, high)(random);
  };
  for (int trial = 0; trial < 6; ++trial) {
    const Turned turned{between(0, 2 * pi)};
    const double x = between(0.2, 0.8), settlement = between(-2e-3, 2e-3), on_top = between(0, 2);
    const double stiffness = trial % 2 == 0 ? 1e20 : between(20, 500);
    CAPTURE(turned.angle, x, settlement, on_top, stiffness);
    const std::string line = turned.line(x, 0, x, 1);
    const Results results =
        strip()
            .with(turned.square(), "load.pressure=1", "support.0.along=" + line,
                  "support.1.along=" + turned.line(0, 0, 0, 1),
                  "support.2.along=" + turned.line(1, 0, 1, 1), "load.line.0.along=" + line)
            .set("load.line.0.force", on_top)
            .set("support.0.value", settlement)
            .set("support.0.stiffness", stiffness)
            .at(turned.coordinates(x, 0.5))
            .results();

    const double force = (sag_under_pressure(x) + on_top * sag_under_force(x) - settlement) /
                         (sag_under_force(x) + 1 / stiffness);
    CHECK(results.support_reactions.at(0).force == near(force, 1e-3));
    CHECK(*results.reaction == near(1 + on_top, 1e-7));
    CHECK(probed(results, "w") == near(settlement + force / stiffness, 1e-3));
    const std::vector<WallResult::Sample>& samples = results.walls.at(0).samples;
    REQUIRE(samples.size() == 100);
    for (const int k : {20, 50, 80}) CHECK(samples[k].force == near(force, 2e-2));
  }
}

TEST_CASE("A wall that resists turning carries a cantilever", "[walls]") {
  const double rotary = GENERATE(2.0, HUGE_VAL);
  const Results results =
      strip()
          .with("support.0.along=" + across(0.4),
                "load.area=[{over={origin=[0.4, 0], size=[0.6, 1]}, pressure=1}]")
          .set("support.0.rotational_stiffness", rotary)
          .at("1, 0.5")
          .results();
  check_probe(results, "w", std::pow(0.6, 4) / 8 + 0.18 / rotary * 0.6, 1e-3);
}

TEST_CASE("A round wall does not lock", "[walls]") {
  const double nu = 0.3, b = 0.45;
  const auto w = [&](double r) {
    const double of_pressure = (1 - r * r) * ((5 + nu) / (1 + nu) - r * r) / 64;
    const double of_ring = ((b * b + r * r) * std::log(b) +
                            (1 - b * b) * (3 + nu - (1 - nu) * r * r) / (2 * (1 + nu))) /
                           8;
    return of_pressure - of_ring;
  };
  const Results results =
      adaptive(Case::kirchhoff(), "accuracy=3e-3")
          .with("geometry={outline={centre=[0, 0], radius=1}}", "load.pressure=1",
                "support.0.along={centre=[0, 0], radius=0.45}")
          .at("0, 0")
          .results();
  check_reached(results, 3e-3);
  check_probe(results, "w", w(0) - w(b), 3e-3);
}

TEST_CASE("Crossing walls clamp the bays between them", "[walls]") {
  // Timoshenko and Woinowsky-Krieger, Table 35: 0.00126532 q a^4 / D.
  const Results results =
      adaptive(Case::kirchhoff())
          .edge("all", "clamped")
          .with("load.pressure=1", "support.0.along=[" + across(0.5) + ", [[0, 0.5], [1, 0.5]]]")
          .at("0.25, 0.75")
          .results();
  check_probe(results, "w", 0.00126532 / 16, 1e-2);
  REQUIRE(results.support_parts.size() == 2);
  CHECK(results.support_parts[0].force == near(results.support_parts[1].force, 1e-2));
}

TEST_CASE("A column presses evenly, and has a finite moment", "[columns]") {
  const std::string basis = GENERATE("accuracy=2e-3", "type='simplex'");
  const double stiffness = GENERATE(150.0, 1e20), x = 0.4, y = 0.55, a = 0.2, b = 0.12;
  CAPTURE(basis, stiffness);
  double sag = 0, flexibility = 0, moment_of_load = 0, moment_of_force = 0;
  for (int m = 1; m <= 400; ++m) {
    for (int n = 1; n <= 400; ++n) {
      const double shape = std::sin(m * pi * x) * std::sin(n * pi * y);
      const double mean = shape * std::sin(m * pi * a / 2) * std::sin(n * pi * b / 2) /
                          (m * n * pi * pi * a * b / 4);
      const double load = m % 2 * (n % 2) * 16 / (pi * pi * m * n);
      const double compliance = std::pow(pi * pi * (m * m + n * n), -2);
      const double moment = pi * pi * (m * m + 0.3 * n * n) * shape * compliance;
      sag += load * mean * compliance;
      flexibility += 4 * mean * mean * compliance;
      moment_of_load += load * moment;
      moment_of_force += 4 * mean * moment;
    }
  }
  const double force = sag / (flexibility + 1 / stiffness);
  const Results results =
      adaptive(Case::kirchhoff(), basis)
          .edge("all", "simply_supported")
          .with("load.pressure=1", "support.0.over={centre=[0.4, 0.55], size=[0.2, 0.12]}")
          .set("support.0.stiffness", stiffness)
          .at("0.4, 0.55")
          .results();
  CHECK(warnings(results).empty());
  CHECK(results.support_reactions.at(0).force == near(force, *results.wanted_accuracy));
  CHECK(probed(results, "mx") ==
        near(moment_of_load - force * moment_of_force, *results.wanted_accuracy));
}

TEST_CASE("Poisson's held lines and sources", "[walls]") {
  const Case bar = adaptive(Case::poisson(), "accuracy=1e-3")
                       .edge("x == 0 || x == 1", "dirichlet")
                       .at("0.3, 0.5");
  const Case held = bar.with("support.0.along=" + across(0.3), "support.0.value=2");
  CHECK(held.at("0.65, 0.2")["u"] == near(1, 1e-6));
  CHECK(held.results().support_reactions.at(0).force == near(-2 / 0.21, 1e-6));
  CHECK(held.with("support.0.stiffness=5")["u"] == near(2 * 5 / (5 + 1 / 0.21), 1e-6));
  CHECK(bar.with("load.line=[{along=" + across(0.3) + ", source=3}]")["u"] == near(0.63, 1e-6));
  CHECK(bar.with("load.area=[{over={origin=[0.5, 0], size=[0.5, 1]}, source=8}]")["u"] ==
        near(0.3, 1e-3));
}

TEST_CASE("Supports that make no sense are named", "[walls][columns]") {
  const Case plate = spanning(strip()).with("load.pressure=1");
  const std::string column = "{centre=[0.5, 0.5], radius=0.1}";
  CHECK_THROWS_WITH(plate.with("support.0.along=" + across(3)).results(),
                    Contains("support.0.along") && Contains("outside"));
  CHECK_THROWS_WITH(plate.with("support.0.over={centre=[3, 3], radius=0.1}").results(),
                    Contains("support.0.over") && Contains("outside"));
  CHECK_THROWS_WITH(
      plate.with("support.0.along=" + across(0.5), "support.1.along=" + across(0.5)).results(),
      Contains("support.1") && Contains("twice"));
  CHECK_THROWS_WITH(plate.with("support.0.over=" + column, "support.1.over=" + column).results(),
                    Contains("support.1") && Contains("twice"));
  CHECK_THROWS_WITH(plate.with("support.0.over=" + column, "support.0.at=[0.2, 0.2]").results(),
                    Contains("support.0"));
  CHECK_THROWS_WITH(strip().with("load.pressure=1", "support.0.along=" + across(0.3)).results(),
                    Contains("rigid"));
}
