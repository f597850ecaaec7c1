// Corners of materials, and corners at which held edges trade their forces.

#include <fmt/format.h>

#include <numbers>

#include "closeness.hpp"
#include "estimates.hpp"

using namespace splinefem;
using Catch::Contains;
using std::numbers::pi;

namespace {

const Reaction& named(const std::vector<Reaction>& forces, const std::string& name) {
  const auto found = std::ranges::find(forces, name, &Reaction::name);
  REQUIRE(found != forces.end());
  return *found;
}

}  // namespace

TEST_CASE("The value at a corner of a material has its error", "[junctions]") {
  // Green's function for the centre is radial, so u is 1 / (4 k) with the mean k round it.
  const double k = GENERATE(0.1, 8.0, 30.0);
  CAPTURE(k);
  const Results results =
      adaptive(Case::poisson())
          .with("geometry={outline={centre=[0, 0], radius=1}}", "load.source=1",
                fmt::format("material.region=[{{over={{origin=[0, 0], size=[2, 2]}}, "
                            "conductivity={}}}]",
                            k))
          .edge("all", "dirichlet")
          .at("0, 0")
          .results();
  check_reached(results, 1e-2);
  check_probe(results, "u", 1 / (3 + k), 1e-2);
  CHECK(quantity(results.probe("here"), "flux").singularity == "a corner of a material");
}

TEST_CASE("A checkerboard conducts as the geometric mean of its materials", "[junctions]") {
  const std::string patches = square::patches(
      {"[0, 0], [0.5, 0], [0, 0.5], [0.5, 0.5]", "[0.5, 0], [1, 0], [0.5, 0.5], [1, 0.5]",
       "[0, 0.5], [0.5, 0.5], [0, 1], [0.5, 1]", "[0.5, 0.5], [1, 0.5], [0.5, 1], [1, 1]"});
  const Case board = adaptive(Case::poisson()).at("0.5, 0.5");
  const Results results =
      (GENERATE(false, true)
           ? board.with(patches, "material.region=[{on=[1, 4], conductivity=25}]")
           : board.with("material.region=[{over=[{origin=[0, 0], size=[0.5, 0.5]}, "
                        "{origin=[0.5, 0.5], size=[0.5, 0.5]}], conductivity=25}]"))
          .edge("x == 0", "dirichlet")
          .edge("x == 1", "dirichlet", "value=1")
          .results();
  check_reached(results, 1e-2);
  double flow = 0, error = 0;
  for (const Reaction& side : results.outflows) {
    flow += std::abs(side.force) / 2;
    error += side.error.value_or(NAN) / 2;
  }
  check_value(flow, error, 5, 1e-2);
}

TEST_CASE("The moments at a corner of a drop panel are known to be singular", "[junctions]") {
  const bool is_thick = GENERATE(false, true);
  const Results results =
      adaptive(is_thick ? Case::mindlin(0.05) : Case::kirchhoff())
          .with("load.pressure=1",
                fmt::format("material.region=[{{over={{centre=[0.5, 0.5], size=[0.4, 0.3], "
                            "angle=10}}, thickness={}}}]",
                            is_thick ? 0.1 : 2))
          .edge("all", "simply_supported")
          .results();
  check_reached(results, 1e-2);
  CHECK(extreme(results, "m1").singularity == "a corner of a material");
  CHECK(results.refinements.size() <= 4);
}

TEST_CASE("The reactions beside a corner of a clamped and a supported edge settle", "[junctions]") {
  const double x = 2 * std::cos(107 * pi / 180), y = 2 * std::sin(107 * pi / 180);
  const Case plate = Case::kirchhoff().with("load.pressure=1", "probe=[]",
                                            fmt::format("support=[{{at=[2, {}]}}]", y));
  const Case patch =
      plate.with(square::patches({fmt::format("[0, 0], [2, 0], [{0}, {1}], [2, {1}]", x, y)}),
                 "boundary=[{on=3, type='clamped'}, {on=1, type='simply_supported'}]");
  // Uniform meshes converge as a power of their cells, whose limit is Aitken's.
  std::array<double, 3> levels{};
  for (int level = 0; level < 3; ++level) {
    const std::string basis = fmt::format("basis={{degree=4, subdivisions={}}}", 16 << level);
    levels[level] = named(patch.with(basis).results().edge_reactions, "1").force;
  }
  const double limit =
      levels[2] - std::pow(levels[2] - levels[1], 2) / (levels[2] - 2 * levels[1] + levels[0]);

  const Case outline = plate.with(
      fmt::format("geometry={{outline=[[0, 0], [2, 0], [2, {1}], [{0}, {1}]]}}", x, y),
      fmt::format("boundary=[{{along=[[0, 0], [2, 0]], type='clamped'}}, {{along={{points=[[0, 0], "
                  "[{}, {}]], name='wall'}}, type='simply_supported'}}]",
                  x, y));
  for (const auto& [problem, name] : {std::pair(patch, "1"), std::pair(outline, "wall")}) {
    CAPTURE(name);
    const Results results = adaptive(problem).results();
    check_reached(results, 1e-2);
    CHECK(named(results.edge_reactions, name).force == near(limit, 1e-2));
    const Reaction fixed =
        named(estimated(problem).with("basis={degree=4, subdivisions=64}").results().edge_reactions,
              name);
    CHECK(std::abs(fixed.force - limit) < 1.5 * fixed.error.value_or(NAN));
  }
}

TEST_CASE("A column just beside a held edge is told", "[junctions]") {
  const Case plate = Case::kirchhoff().with("load.pressure=1").edge("all", "simply_supported");
  CHECK_THAT(warnings(plate.with("support=[{at=[0.3, 0.001]}]").results()),
             Contains("just beside an edge"));
  CHECK_THAT(warnings(plate.with("support=[{at=[0.3, 0.05]}]").results()),
             !Contains("just beside an edge"));
}

TEST_CASE("A clamped trapezoid has the same reactions as a patch and as an outline",
          "[junctions]") {
  const Case plate =
      adaptive(Case::kirchhoff()).with("load.pressure=1", "probe=[]").edge("all", "clamped");
  const Results patch = plate.with(square::patches({"[0, 0], [8, 0], [3, 2], [5, 2]"})).results();
  const Results outline =
      plate
          .with("geometry={outline=[[0, 0], [8, 0], [5, 2], [3, 2]]}",
                "boundary.1={along={points=[[3, 2], [5, 2]], name='short'}, type='clamped'}")
          .results();
  const Reaction &one = named(patch.edge_reactions, "4"),
                 &other = named(outline.edge_reactions, "short");
  CHECK(std::abs(one.force - other.force) <
        2 * one.error.value_or(NAN) + other.error.value_or(NAN));
  CHECK(std::max(one.error, other.error) < 1e-2 * other.force);
}
