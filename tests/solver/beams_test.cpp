// Beams, hinges and the totals across a section.

#include <numbers>

#include "closeness.hpp"
#include "strips.hpp"

using namespace splinefem;
using Catch::Contains;
using std::numbers::pi;

namespace {

constexpr double beam_y = 0.4, beam_bending = 2;

/// The simply supported square, with a beam along y = beam_y.
Case ribbed(const Turned& turned = {}) {
  return adaptive(Case::kirchhoff(), "accuracy=2e-3")
      .edge("all", "simply_supported")
      .with(turned.square(), "beam.0.along=" + turned.line(0, beam_y, 1, beam_y))
      .set("beam.0.bending", beam_bending)
      .at(turned.coordinates(0.5, beam_y));
}

/// The plate's w on the beam's line under a force of sin(m pi x) there, with a softening.
double line_compliance(int m, double softening = 0) {
  double sum = 0;
  for (int n = 1; n <= 2000; ++n)
    sum += 2 * std::pow(std::sin(n * pi * beam_y), 2) /
           (std::pow(pi * pi * (m * m + n * n), 2) - softening);
  return sum;
}

/// The least factor at which plate and beam, each softened by its share of it, have no stiffness.
double critical_factor(double of_plate, double of_beam) {
  double low = 4 * std::pow(pi, 4) / of_plate, high = 25 * std::pow(pi, 4) / of_plate;
  for (int step = 0; step < 50; ++step) {
    const double factor = (low + high) / 2;
    const double stiffness = beam_bending * std::pow(pi, 4) - factor * of_beam;
    (line_compliance(1, factor * of_plate) + 1 / stiffness < 0 && stiffness > 0 ? low : high) =
        factor;
  }
  return low;
}

}  // namespace

TEST_CASE("A beam shares the load with the plate, at any angle", "[beams]") {
  const Turned turned{GENERATE(0.0, 0.37, pi / 4)};
  CAPTURE(turned.angle);
  double w = 0, moment = 0, shear = 0;
  for (int m = 1; m < 400; m += 2) {
    double unaided = 0;
    for (int n = 1; n < 2000; n += 2)
      unaided +=
          16 * std::sin(n * pi * beam_y) / (std::pow(pi, 6) * m * n) / std::pow(m * m + n * n, 2);
    const double own = 1 / (beam_bending * std::pow(m * pi, 4));
    const double force = unaided / (line_compliance(m) + own);
    w += force * own * std::sin(m * pi / 2);
    moment += force / std::pow(m * pi, 2) * std::sin(m * pi / 2);
    shear += force / (m * pi);
  }
  const Results results = ribbed(turned).with("load.pressure=1").results();
  check_probe(results, "w", w, 2e-3);
  CHECK(*results.reaction == near(1, 1e-6));
  const std::vector<Extreme>& extremes = results.beams.at(0).extremes;
  CHECK(extremes.at(0).value == near(moment, 2e-3));
  CHECK(std::abs(extremes.at(1).value) == near(shear, 3e-2));
}

TEST_CASE("A beam's mass vibrates, and its force buckles", "[beams]") {
  const Results modes =
      ribbed()
          .with("probe=[]", "problem.analysis=modes", "problem.count=1", "beam.0.mass=0.1")
          .results();
  CHECK(modes.omega.at(0) == near(std::sqrt(critical_factor(1, 0.1)), 2e-3));
  const Results buckling = ribbed()
                               .with("probe=[]", "problem.analysis=buckling", "problem.count=1",
                                     "load.membrane=[-1, 0, 0]", "beam.0.axial=-0.1")
                               .results();
  CHECK(buckling.load_factors.at(0) == near(critical_factor(pi * pi, 0.1 * pi * pi), 2e-3));
}

TEST_CASE("A hinge carries a span on a cantilever", "[hinges]") {
  const double thickness = GENERATE(0.0, 0.1), compliance = thickness * thickness / 5;
  const double a = 0.35, hung = (1 - a) / 2;
  const Case gerber = strip(thickness)
                          .edge("right", "simply_supported")
                          .with("load.pressure=1", "hinge.0.along=" + across(a))
                          .at("0.35, 0.5");
  const Results results = gerber.edge("left", "clamped").results();
  check_probe(results, "w",
              std::pow(a, 4) / 8 + hung * std::pow(a, 3) / 3 + compliance * (a * a / 2 + hung * a),
              1e-3);
  CHECK(probed(results, "mx") == nothing(1e-4));
  CHECK_THROWS_WITH(gerber.edge("left", "simply_supported").results(),
                    Contains("hinge") && Contains("mechanism"));
}

TEST_CASE("Statics gives what crosses a section, with the beams in it", "[sections]") {
  const bool has_beam = GENERATE(false, true);
  Case span = spanning(adaptive(Case::kirchhoff(), "accuracy=3e-3"))
                  .with("load.pressure=1", "line=[{name='cut', from=[0.3, 0], to=[0.3, 1]}]");
  if (has_beam) span = span.with("beam=[{along=[[0, 0.7], [1, 0.7]], bending=1.5, torsion=0.5}]");
  const std::vector<Extreme> totals = span.results().lines.at(0).totals;
  REQUIRE(totals.size() == 2);
  CHECK(totals[0].value == near(0.3 * 0.7 / 2, 3e-3));
  CHECK(totals[1].value == near(0.2, 1e-2));
}

TEST_CASE("Wood and Armer's moments of a plate in pure twist", "[sections]") {
  // Forces of P at the corners twist it by P / 2, which needs steel of that strength everywhere.
  const Results results = Case::kirchhoff()
                              .with("support=[{at=[0, 0]}, {at=[1, 0]}, {at=[0, 1]}]",
                                    "load.point=[{at=[1, 1], force=3}]")
                              .results();
  for (const auto* name : {"mx_bottom", "my_bottom"})
    CHECK(probed(results, name) == near(1.5, 1e-7));
  for (const auto* name : {"mx_top", "my_top"}) CHECK(probed(results, name) == near(-1.5, 1e-7));
}

TEST_CASE("Simplex splines refuse beams and hinges by name", "[beams][hinges]") {
  const Case plate = spanning(strip()).with("load.pressure=1", "basis={type='simplex'}");
  CHECK_THROWS_WITH(plate.with("beam=[{along=" + across(0.5) + ", bending=1}]").results(),
                    Contains("beam") && Contains("simplex"));
  CHECK_THROWS_WITH(plate.with("hinge.0.along=" + across(0.5)).results(),
                    Contains("hinge") && Contains("simplex"));
}
