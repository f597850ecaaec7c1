// Values that cannot converge are marked, have no estimate, and do not stall the refinement.

#include <numbers>

#include "closeness.hpp"
#include "estimates.hpp"

using namespace splinefem;
using Catch::Contains;

namespace {

void check_singular(const Results& results, const std::string& name, const std::string& cause) {
  CAPTURE(name);
  const Quantity& found = quantity(results.probe("here"), name);
  CHECK(!found.singularity.empty());
  CHECK_THAT(found.singularity, Contains(cause));
  CHECK(found.errors.empty());
}

void check_no_stall(const Results& results, double accuracy) {
  check_reached(results, accuracy);
  CHECK(results.refinements.size() <= 12);
  CHECK(results.dofs < 30'000);
}

}  // namespace

TEST_CASE("moments under a point load are singular, and the deflection is not", "[accuracy]") {
  const Results results = adaptive(Case::kirchhoff(), "accuracy=1e-4")
                              .with("geometry.shape=disk", "load.point=[{at=[0, 0], force=16}]")
                              .edge("all", "clamped")
                              .at("0, 0")
                              .results();
  check_no_stall(results, 1e-4);
  check_probe(results, "w", 1 / std::numbers::pi, 1e-4);
  for (const char* name : {"mx", "m1", "qy"}) check_singular(results, name, "a point load");
  CHECK(extreme(results, "m1").singularity == "a point load");
  CHECK(!extreme(results, "m1").error);
}

TEST_CASE("the flux at a re-entrant corner is singular", "[accuracy]") {
  const Results results = adaptive(Case::poisson(), "accuracy=1e-4")
                              .with(l_shape(), "load.source=1")
                              .edge("all", "dirichlet")
                              .at("0, 0")
                              .results();
  check_no_stall(results, 1e-4);
  check_singular(results, "flux", "a re-entrant corner");
  // The energy of this problem is a common benchmark of adaptive methods.
  check_value(results.integral.value_or(0), results.integral_error, 0.2140758036140825, 1e-4);
}

TEST_CASE("a jump of the held value leaves its two outflows singular", "[accuracy]") {
  const Case lid = adaptive(Case::poisson())
                       .edge("left", "dirichlet")
                       .edge("right", "dirichlet")
                       .edge("bottom", "dirichlet")
                       .edge("top", "dirichlet", "value=1");
  const Results results = lid.results();
  check_no_stall(results, 0.01);
  // The four turns of the problem sum to u = 1.
  check_probe(results, "u", 0.25, 0.01);
  REQUIRE(results.outflows.size() == 4);
  for (const Reaction& flow : results.outflows) {
    CAPTURE(flow.name);
    if (flow.name == "bottom") {
      // The sum of 8 / (n pi sinh(n pi)) over odd n.
      check_value(flow.force, flow.error, std::numbers::ln2 / std::numbers::pi, 0.01);
    } else {
      CHECK(flow.singularity == "a jump of the held value");
      CHECK(!flow.error);
    }
  }

  const Results corner = lid.at("0, 1").results();
  check_no_stall(corner, 0.01);
  for (const char* name : {"u", "flux"}) check_singular(corner, name, "a jump of the held value");
}

TEST_CASE("the flux on a jump of the material is left out", "[accuracy]") {
  const Results results = adaptive(Case::poisson())
                              .with(square::halves, "material.conductivity=if(x < 0.5, 1, 9)")
                              .edge("x == 0 || x == 1", "dirichlet", "value='x'")
                              .results();
  check_no_stall(results, 0.01);
  check_probe(results, "u", 0.9, 0.01);
  check_singular(results, "flux", "a jump of the material");
}

TEST_CASE("the centre of a checkerboard is seen to be singular by refining", "[accuracy]") {
  const Case board =
      adaptive(Case::poisson())
          .with(square::patches(
                    {"[-1, -1], [0, -1], [-1, 0], [0, 0]", "[0, -1], [1, -1], [0, 0], [1, 0]",
                     "[-1, 0], [0, 0], [-1, 1], [0, 1]", "[0, 0], [1, 0], [0, 1], [1, 1]"}),
                "material.region=[{on=[1, 4], conductivity=4}]")
          .edge("x == -1", "dirichlet", "value=1")
          .edge("x == 1", "dirichlet");
  // Just beside the centre, where no rule marks the flux beforehand.
  const Results results = board.at("1e-9, 2e-9").results();
  check_no_stall(results, 0.01);
  check_singular(results, "flux", "");
  CHECK(probed(results, "u") == near(0.5, 0.01));
  // Keller and Dykhne: the board conducts as the geometric mean of its squares.
  double through = 0, error = 0;
  for (const Reaction& flow : results.outflows) {
    if (flow.force <= 0) continue;
    through += flow.force;
    error += flow.error.value_or(NAN);
  }
  check_value(through, error, 2, 0.01);
}

TEST_CASE("a kind of value that is zero counts as met", "[accuracy]") {
  const Case sheet = adaptive(Case::poisson(), "accuracy=1e-6");
  const Case plate = adaptive(Case::kirchhoff(), "accuracy=1e-6");
  const auto [name, problem] = GENERATE_COPY(table<std::string, Case>({
      {"u", sheet.edge("all", "dirichlet")},
      {"flux", sheet.edge("all", "dirichlet", "value=3")},
      {"mx", plate.with("material.foundation=10", "load.pressure=1")},
      {"qx", plate.edge("all", "clamped").with("exact.solution=x^2 + x * y")},
  }));
  CAPTURE(name);
  const Results results = problem.results();
  check_reached(results, 1e-6);
  CHECK(results.refinements.size() == 1);
  CHECK(probed(results, name) == nothing(1e-7));
}
