// Loads on lines and areas, heat, lift-off, and cases with their combinations.

#include <numbers>

#include "closeness.hpp"
#include "strips.hpp"

using namespace splinefem;
using Catch::Contains;
using std::numbers::pi;

TEST_CASE("A line load is a force on a beam", "[loads]") {
  const double thickness = GENERATE(0.0, 0.2);
  const Results results = spanning(strip(thickness))
                              .with("load.line=[{along=" + across(0.3) + ", force=2}]")
                              .at("0.3, 0.5")
                              .results();
  check_probe(results, "w", 2 * sag_under_force(0.3, thickness * thickness / 5), 1e-3);
  check_probe(results, "mx", 2 * 0.21, 1e-3);
}

TEST_CASE("Areas load the plate where they lie on it", "[loads]") {
  const std::string basis = GENERATE("subdivisions=7", "type='simplex', subdivisions=7");
  const Results results =
      spanning(Case::kirchhoff())
          .with("basis={" + basis + "}",
                "load.area=[{over={centre=[0.4, 0.5], radius=0.23}, pressure='x'},"
                "{over=[[0.5, 0.5], [1.5, 0.5], [1.5, 0.6], [0.5, 0.6]], pressure=2}]")
          .results();
  CHECK(*results.load == near(0.4 * pi * 0.23 * 0.23 + 0.1, 1e-6));
  CHECK(*results.reaction == near(*results.load, 1e-7));
}

TEST_CASE("Heat curves a free plate, and strains a clamped one", "[loads]") {
  const Case plate = GENERATE(Case::kirchhoff(), Case::mindlin(1));
  const std::string geometry = GENERATE(as<std::string>(), square::plain, Turned{}.square());
  const Case warm =
      plate.with(geometry, "material.expansion=1e-3", "load.temperature_difference=5");
  const Results free = warm.with("support=[{at=[0, 0]}, {at=[1, 0]}, {at=[0, 1]}]").results();
  CHECK(probed(free, "w") == near(5e-3 / 4, 1e-7));
  CHECK(probed(free, "mx") == nothing(1e-9));
  const Results clamped = warm.edge("all", "clamped").results();
  CHECK(probed(clamped, "w") == nothing(1e-10));
  CHECK(probed(clamped, "my") == near(-1.3 * 5e-3, 1e-7));
}

TEST_CASE("An unloaded span lifts off its end", "[lift-off]") {
  const Case spans = strip()
                         .edge("left", "simply_supported")
                         .with("support.0.along=" + across(0.6), "basis.accuracy=1e-2",
                               "load.area=[{over={origin=[0, 0], size=[0.6, 1]}, pressure=1}]")
                         .at("1, 0.5");
  const Case plate =
      GENERATE_COPY(spans.edge("right", "simply_supported", "lifts=true"),
                    spans.with("support.1={along=" + across(0.9) + ", stiffness=500, lifts=true}"),
                    spans.with("support.1={over={centre=[0.9, 0.5], radius=0.05}, lifts=true}"),
                    spans.with("support.1={at=[0.9, 0.5], lifts=true}"));
  const Results results = plate.results();
  CHECK(probed(results, "w") == near(-std::pow(0.6, 3) / 24 * 0.4, 1e-3));
  CHECK(results.support_reactions.at(0).force == near(0.3, 1e-3));
}

TEST_CASE("A support that is pressed holds as if it could pull", "[lift-off]") {
  const Results results =
      spanning(strip())
          .with("load.pressure=1", "support.0={along=" + across(0.4) + ", lifts=true}")
          .with("basis.accuracy=1e-2")
          .results();
  CHECK(results.support_reactions.at(0).force ==
        near(sag_under_pressure(0.4) / sag_under_force(0.4), 1e-2));
}

TEST_CASE("A stiff footing bears on a triangle of pressure, or tips over", "[lift-off]") {
  const Case footing = strip()
                           .with("material.foundation=1e-2", "material.foundation_lifts=true",
                                 "load.line=[{along=" + across(0.2) + ", force=1}]")
                           .at("0, 0.5");
  const Results results = footing.results();
  CHECK(probed(results, "w") == near(2 / (3 * 0.2) / 1e-2, 2e-3));
  CHECK(*results.foundation_reaction == near(1, 1e-6));
  CHECK_THROWS_WITH(footing.with("load.line.1={along=" + across(0.9) + ", force=-0.5}").results(),
                    Contains("tips over"));
}

TEST_CASE("Combinations sum their cases, and the envelope takes the worst", "[cases]") {
  const Results results =
      spanning(strip())
          .with("support=[{along=" + across(0.4) + ", value=1e-3, case='sinks'}]",
                "case=[{name='dead', pressure=1}, {name='sinks'},"
                "{name='live', line=[{along=" +
                    across(0.4) + ", force=2}]}]",
                "combination=[{name='most', factors={dead=1.35, live=1.5}},"
                "{name='least', factors={dead=1, sinks=2}}]")
          .results();
  const double dead = sag_under_pressure(0.4) / sag_under_force(0.4);
  const double sinks = -1e-3 / sag_under_force(0.4);
  const auto wall = [](const Results& of) { return of.support_reactions.at(0).force; };
  CHECK(wall(results.under("dead")) == near(dead, 1e-3));
  CHECK(wall(results.under("sinks")) == near(sinks, 1e-3));
  CHECK(wall(results.under("live")) == near(2, 1e-6));
  CHECK(*results.under("most").reaction == near(1.35 + 3, 1e-7));
  CHECK(wall(results.envelope->max) == near(1.35 * dead + 3, 1e-3));
  CHECK(wall(results.envelope->min) == near(dead + 2 * sinks, 1e-3));
  CHECK(results.accuracy.value_or(1) <= 1e-3);
  CHECK_THROWS_WITH(results.under("wind"), Contains("wind"));
}

TEST_CASE("Each of many cases gives what it gives among few", "[cases]") {
  const std::string way = GENERATE("patch", "cut", "simplex", "thick");
  CAPTURE(way);
  Case plate = estimated(way == "thick" ? Case::mindlin(0.1) : Case::kirchhoff())
                   .edge("x == 0", "clamped", "value=1e-6")
                   .with("material.foundation=9", "material.expansion=1e-3");
  if (way == "simplex") plate = plate.with("basis={type='simplex', subdivisions=4}");
  plate = plate.with(way == "cut" ? "support.0.over={centre=[0.7, 0.6], size=[0.1, 0.1]}"
                                  : "support.0.at=[0.75, 0.5]");
  const auto loads = [&](int k) {
    const double pressure = k % 2 == 0 ? 1e6 : -1e-3;
    if (k == 3) return std::string("temperature_difference=5");
    if (way != "cut") return fmt::format("pressure='{} * (x + {} * y^2)'", pressure, k);
    return fmt::format("area=[{{over={{origin=[{}, {}], size=[0.2, 0.3]}}, pressure={}}}]",
                       0.03 * k, 0.1 * (k % 7), pressure);
  };
  Case all = plate;
  for (int k = 0; k < 20; ++k)
    all = all.with(fmt::format("case.{0}={{name='{0}', {1}}}", k, loads(k)));
  const Results together = all.results();
  for (const int k : {0, 3, 7, 19}) {
    CAPTURE(k);
    // Heat makes corners singular, which the estimates of all cases allow for.
    const Results alone =
        plate.with("case=[{name='own', " + loads(k) + "}, {name='heat', " + loads(3) + "}]")
            .results()
            .under("own");
    const Results& among = together.cases.at(k);
    CHECK(probed(among, "mx") == near(probed(alone, "mx"), 1e-7));
    CHECK(*among.foundation_reaction == near(*alone.foundation_reaction, 1e-7));
    CHECK(among.support_reactions.at(0).force == near(alone.support_reactions.at(0).force, 1e-7));
    CHECK(among.edge_reactions.at(0).force == near(alone.edge_reactions.at(0).force, 1e-7));
    CHECK(*among.integral_error == near(*alone.integral_error, 1e-2));
    CHECK(*extreme(among, "w").error == near(*extreme(alone, "w").error, 1e-2));
    for (const Extreme& own : alone.extremes)
      CHECK(extreme(among, own.name).value == near(own.value, 1e-6));
  }
}

TEST_CASE("Cases that are unknown or given twice are named", "[cases]") {
  const Case plate = spanning(strip()).with("case=[{name='dead', pressure=1}]");
  CHECK_THROWS_WITH(plate.with("combination=[{name='c', factors={deed=1}}]").results(),
                    Contains("combination.0.factors") && Contains("deed"));
  CHECK_THROWS_WITH(plate.with("support=[{at=[0.5, 0.5], value=1, case='wind'}]").results(),
                    Contains("support.0.case") && Contains("wind"));
  CHECK_THROWS_WITH(plate.with("case.1={name='dead'}").results(),
                    Contains("case.1") && Contains("dead"));
  CHECK_THROWS_WITH(plate.with("load.pressure=1").results(), Contains("load.pressure"));
}
