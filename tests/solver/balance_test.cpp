// Reactions and outflows: where the load goes.
#include <fmt/format.h>

#include <cmath>
#include <random>

#include "closeness.hpp"
#include "solving.hpp"

using namespace splinefem;
using Catch::Contains;

namespace {

const std::string simplex = "basis.type=simplex";

double outflow(const Results& results, const std::string& name) {
  const auto found = std::ranges::find(results.outflows, name, &Reaction::name);
  REQUIRE(found != results.outflows.end());
  return found->force;
}

double sum(const std::vector<Reaction>& forces) {
  double total = 0;
  for (const Reaction& one : forces) total += one.force;
  return total;
}

std::string row_of_supports(const Point& from, const Point& to, int count) {
  std::string list;
  for (int i = 0; i < count; ++i) {
    const double share = i / (count - 1.0);
    list += fmt::format("{{at=[{}, {}]}},", std::lerp(from[0], to[0], share),
                        std::lerp(from[1], to[1], share));
  }
  return "support=[" + list + "]";
}

Case two_spans() {
  return Case::kirchhoff()
      .with("geometry.size=[8, 6]", "material.poisson_ratio=0", "material.young=12",
            "load.pressure=1")
      .edge("left", "simply_supported")
      .edge("right", "simply_supported")
      .at("2.5, 3");
}

}  // namespace

TEST_CASE("Each side's outflow is right, also where held sides meet") {
  for (const std::string& mesh : {square::plain, simplex}) {
    const Results results =
        Case::poisson().with(mesh).edge("all", "dirichlet", "value='x^2 - y^2 + x*y'").results();
    CHECK(outflow(results, "left") == near(0.5, 1e-8));
    CHECK(outflow(results, "right") == near(-2.5, 1e-8));
    CHECK(outflow(results, "top") == near(1.5, 1e-8));
    CHECK(results.warnings.empty());
  }
  const Results solid = Case::poisson()
                            .with("geometry.shape=box", "basis.subdivisions=3")
                            .at("0.5, 0.5, 0.5")
                            .edge("all", "dirichlet", "value='x^2 - y^2 + x*z'")
                            .results();
  CHECK(outflow(solid, "right") == near(-2.5, 1e-9));
  CHECK(outflow(solid, "bottom") == near(0.5, 1e-9));
}

TEST_CASE("The source flows out or is absorbed, through every kind of side") {
  // u = 1 + x.
  const Results results = Case::poisson()
                              .with(GENERATE(square::plain, simplex),
                                    GENERATE("solver.method=direct", "solver.method=iterative"),
                                    "material.reaction=2", "load.source=2 + 2*x")
                              .edge("left", "neumann", "value=-1")
                              .edge("right", "robin", "coefficient=3, value=7")
                              .results();
  CHECK(*results.load == near(3, 1e-10));
  CHECK(*results.absorbed == near(3, 1e-7));
  CHECK(outflow(results, "left") == near(1, 1e-10));
  CHECK(outflow(results, "right") == near(-1, 1e-7));
  CHECK(outflow(results, "top") == 0);
}

TEST_CASE("A narrow held value, source or rib shows in the outflow") {
  const Case wall =
      Case::poisson().with(GENERATE(square::plain, simplex)).edge("left", "dirichlet");
  const std::string spike = "exp(-((y - 0.3) / 2e-3)^2) / (2e-3 * sqrt(pi))";
  CHECK(outflow(wall.edge("right", "dirichlet", "value='" + spike + "'").results(), "left") ==
        near(1, 1e-6));
  CHECK(outflow(wall.with("load.source=" + spike).results(), "left") == near(1, 1e-6));
  const Results ribbed = wall.with("material.conductivity=1 + " + spike)
                             .edge("right", "dirichlet", "value=1")
                             .results();
  CHECK(outflow(ribbed, "left") == near(2, 1e-5));
  CHECK_THAT(warnings(ribbed), Contains("conductivity"));
}

TEST_CASE("Sides held at different values have no finite outflow") {
  const Case corner = Case::poisson()
                          .with(GENERATE(square::plain, simplex))
                          .edge("left", "dirichlet")
                          .edge("top", "dirichlet", "value=1");
  CHECK_THAT(warnings(corner.results()), Contains("held value jumps at (0, 1)"));
}

TEST_CASE("Fluxes that cancel within their formula balance") {
  const Results results = Case::poisson()
                              .with("geometry={shape='annulus', radii=[0.5, 2]}")
                              .with("solver.estimate=true")
                              .edge("all", "neumann", "value='y*nx - x*ny'")
                              .results();
  CHECK(probed(results, "u") == nothing(1e-10));
  CHECK(results.warnings.empty());
}

TEST_CASE("A row of more supports than the mesh can tell apart acts as a wall") {
  const int count = GENERATE(31, 301);
  const Results results =
      two_spans().with("basis.subdivisions=16", row_of_supports({5, 0}, {5, 6}, count)).results();
  // By the three-moment equation.
  CHECK(probed(results, "w") == near(4.42708333, 1e-6));
  CHECK(sum(results.support_reactions) == near(31.6, 1e-8));
  for (const Reaction& support : results.support_reactions) {
    CHECK(support.force > 0);
    CHECK(support.force < 1.5 * 31.6 / count);
  }
  CHECK_THAT(warnings(results), Contains("cannot tell"));
}

TEST_CASE("Dense rows of supports at any angle neither lock nor lose the balance") {
  std::mt19937 random(2);
  std::uniform_real_distribution place(3.5, 6.0);
  for (int trial = 0; trial < 4; ++trial) {
    const Point from{place(random), 0}, to{place(random), 6};
    CAPTURE(from, to);
    const double resolved =
        two_spans().with("basis.subdivisions=48", row_of_supports(from, to, 25))["w"];
    const Results results = two_spans()
                                .with(trial % 2 == 0 ? "basis.subdivisions=16" : simplex,
                                      row_of_supports(from, to, 150))
                                .results();
    CHECK(probed(results, "w") == near(resolved, 2e-2));
    CHECK(*results.reaction == near(48, 1e-7));
  }
}

TEST_CASE("Reactions that miss the load are reported") {
  const Case plate = Case::kirchhoff()
                         .with(square::distorted, "load.pressure=1", "basis.subdivisions=32",
                               "solver.method=iterative", "solver.tolerance=0.03")
                         .edge("all", "simply_supported");
  CHECK_THAT(warnings(plate.results()), Contains("the reactions sum to"));
}

TEST_CASE("Tension alone holds a hinged plate") {
  const Case hinged = Case::kirchhoff().edge("left", "simply_supported").at("1, 0.5");
  // As a rigid bar: q L^2 / (2 N), and omega^2 = 3 N / (m L^2).
  const Case taut = hinged.with(GENERATE(square::plain, simplex), "load.membrane=[0.01, 0, 0]");
  CHECK(taut.with("load.pressure=1")["w"] == near(50, 1e-3));
  CHECK(taut.with("problem.analysis=modes").results().omega.at(0) == near(std::sqrt(0.03), 1e-3));
  CHECK_THROWS_WITH(hinged.with("load.membrane=[0, 1, 0]").results(), Contains("in 1 way"));
}

TEST_CASE("A close pair of supports holds the slope between them") {
  const Results results =
      Case::kirchhoff()
          .with("load.pressure=1", "support=[{at=[0.3, 0.3]}, {at=[0.3, 0.302]}, {at=[0.8, 0.3]}]")
          .results();
  CHECK(results.support_reactions.at(1).force == near(100, 1e-6));
  CHECK(results.support_reactions.at(2).force == near(0.4, 1e-6));
}

TEST_CASE("The source of a harmonic function is only rounding, and needs no warning") {
  const Results results = Case::poisson()
                              .with(GENERATE(square::plain, simplex),
                                    "exact.solution=(x^2 + y^2)^(1/3) * sin(2/3 * atan2(y, x))")
                              .edge("all", "dirichlet")
                              .results();
  CHECK(*results.load == nothing(1e-12));
  CHECK(results.warnings.empty());
}
