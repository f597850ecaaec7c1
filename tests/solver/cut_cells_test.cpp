// Solutions on grids that outlines and regions cut, against closed forms and against patches.

#include <fmt/format.h>

#include <numbers>
#include <random>

#include "closeness.hpp"
#include "estimates.hpp"

using namespace splinefem;
using Catch::Contains;
using std::numbers::pi;

namespace {

const std::string unit_disk = "geometry={outline={centre=[0, 0], radius=1}}";

/// The unit square, turned about its corner (0, 0).
std::string turned_square(double angle) {
  return fmt::format("geometry={{outline={{origin=[0, 0], size=[1, 1], angle={}}}}}", angle);
}
std::string turned_point(double angle, double x, double y) {
  const double c = std::cos(angle * pi / 180), s = std::sin(angle * pi / 180);
  return fmt::format("{}, {}", c * x - s * y, s * x + c * y);
}

Case pressed(const Case& plate) { return plate.with("load.pressure=1"); }

double error_norm(const Results& results, const std::string& name) {
  return results.errors.at(name);
}

}  // namespace

TEST_CASE("A cubic comes back wherever holes and regions lie on the grid", "[cuts]") {
  std::mt19937 random(14);
  const std::array hairs{0.0, 1e-15, 1e-13, 1e-12, 1e-9, 1e-6, 1e-3, 0.02};
  const std::array angles{0.0, 45.0, 90.0, 1e-9, 1e-4, 26.56505117707799, 11.0};
  const std::array types{"clamped", "simply_supported", "free", "symmetry"};
  const auto at = [&](double node) {
    return node + (random() % 2 == 0 ? 1 : -1) * hairs[random() % hairs.size()];
  };
  for (int trial = 0; trial < 32; ++trial) {
    const std::string geometry = fmt::format(
        "geometry={{outline={{origin=[0, 0], size=[1, 1]}}, holes=[{{centre=[{}, {}], radius={}}},"
        "{{origin=[{}, {}], size=[{}, {}], angle={}}}]}}",
        at(0.25), at(0.25), at(0.125), at(0.625), at(0.5), at(0.25), at(0.125),
        angles[random() % angles.size()]);
    const Case shape = (trial % 4 == 3 ? Case::poisson() : Case::kirchhoff())
                           .with(geometry, "exact.solution='x^3 - 2*x*y^2 + y^2'")
                           .at("0.1, 0.9");
    const Results results =
        (trial % 4 == 3 ? shape.edge("outer", "dirichlet")
                              .edge("holes", trial % 8 == 3 ? "dirichlet" : "neumann")
                        : shape.edge("outer", "clamped").edge("holes", types[trial / 4 % 4]))
            .results();
    CAPTURE(trial, geometry);
    CHECK(error_norm(results, "h1") < 1e-7);
  }
}

TEST_CASE("A plate's answer does not depend on how it is turned against the grid", "[cuts]") {
  const double angle = GENERATE(0.0, 1e-10, 1e-3, 7.0, 30.0, 45.0, 89.99999);
  CAPTURE(angle);
  const Case plate = pressed(Case::kirchhoff())
                         .with(turned_square(angle), "basis={degree=4, subdivisions=16}")
                         .at(turned_point(angle, 0.5, 0.5));
  // Timoshenko and Woinowsky-Krieger's cases, by series.
  CHECK(plate.edge("all", "clamped")["w"] == near(0.00126531909, 2e-5));
  const Results supported = plate.edge("all", "simply_supported").results();
  CHECK(probed(supported, "w") == near(0.00406235266, 2e-5));
  CHECK(supported.reaction.value() == near(1, 1e-9));

  const std::vector<double> omega = Case::kirchhoff()
                                        .with(turned_square(angle), "problem.analysis=modes",
                                              "probe=[]", "basis={degree=4, subdivisions=16}")
                                        .results()
                                        .omega;
  CHECK(omega[2] == nothing(1e-3));
  CHECK(omega[3] == near(13.468197, 1e-5));
  CHECK(omega[5] == near(24.270201, 1e-5));
}

TEST_CASE("Cutting costs no order, where free and held edges meet too", "[cuts]") {
  const Case plate =
      Case::kirchhoff()
          .with(
              "geometry={outline=[[0, 0], [2, 0.1], [1.9, 1], {through=[1, 1.6]}, [0.1, 1]],"
              "holes=[{centre=[0.8, 0.7], radius=0.3}]}",
              "exact.solution='sin(2*x) * exp(y)'", "probe=[]")
          .edge("holes", "simply_supported")
          .with("boundary.1={along=[[0, 0], [2, 0.1]], type='clamped'}");
  const Results coarse = plate.with("basis.subdivisions=16").results(),
                fine = plate.with("basis.subdivisions=32").results();
  CHECK(std::log2(error_norm(coarse, "h2") / error_norm(fine, "h2")) > 1.8);
  CHECK(std::log2(error_norm(coarse, "l2") / error_norm(fine, "l2")) > 3.4);
}

TEST_CASE("A Mindlin plate on a cut grid does not lock", "[cuts]") {
  const double thickness = GENERATE(0.2, 0.02, 1e-3, 1e-5);
  CAPTURE(thickness);
  const Case plate = pressed(Case::mindlin(thickness))
                         .with(turned_square(20), "basis={degree=3, subdivisions=20}")
                         .at(turned_point(20, 0.5, 0.5));
  // On hard supports, shear adds Marcus's moment over the shear stiffness.
  CHECK(plate.edge("all", "simply_supported")["w"] ==
        near(0.00406235266 + 0.0736713533 / shear_stiffness(thickness), 2e-4));
  CHECK(plate.with(unit_disk).at("0, 0").edge("all", "clamped")["w"] ==
        near(1.0 / 64 + 0.25 / shear_stiffness(thickness), 2e-4));
}

TEST_CASE("The solution kinks at a round inclusion", "[cuts]") {
  // In a uniform field, u = 2 x / (1 + k) inside.
  const double k = GENERATE(1e-3, 10.0, 1e5);
  const Results results =
      Case::poisson()
          .with("geometry={outline={centre=[0, 0], size=[2, 2]}}",
                "basis={degree=4, subdivisions=36}",
                fmt::format(
                    "material.region=[{{over={{centre=[0, 0], radius=0.4}}, conductivity={}}}]", k))
          .edge("all", "dirichlet",
                fmt::format("value='x * (1 + {} / (x^2 + y^2))'", 0.16 * (1 - k) / (1 + k)))
          .at("0.39, 0.05")
          .results();
  CAPTURE(k);
  CHECK(probed(results, "flux") == near(-2 * k / (1 + k), 3e-4));
  CHECK_THAT(warnings(results), !Contains("jumps"));
}

TEST_CASE("A slanted film far thinner than a cell has its resistance", "[cuts]") {
  const double thickness = GENERATE(1e-2, 1e-4, 1e-6), angle = GENERATE(0.0, 33.0);
  CAPTURE(thickness, angle);
  const Results results =
      Case::poisson()
          .with(turned_square(angle),
                fmt::format("material.region=[{{over={{origin=[{}], size=[{}, 3], angle={}}}, "
                            "conductivity={}}}]",
                            turned_point(angle, 0.47, -1), thickness, angle, thickness),
                fmt::format("boundary=[{{along=[[0, 0], [{}]], type='dirichlet'}},"
                            "{{along=[[{}], [{}]], type='dirichlet', value=1}}]",
                            turned_point(angle, 0, 1), turned_point(angle, 1, 0),
                            turned_point(angle, 1, 1)))
          .at(turned_point(angle, 0.25, 0.5))
          .results();
  // The thinner the film, the fewer digits of a cell it has.
  CHECK(probed(results, "u") == near(0.25 / (2 - thickness), 1e-8 + 1e-11 / thickness));
}

TEST_CASE("Regions of a plate give what patches of their shape give", "[cuts]") {
  // The step runs from a clamped edge to a free one, and has a corner.
  const std::string patches = square::patches(
      {"[0, 0], [0.43, 0], [0, 0.6], [0.43, 0.6]", "[0.43, 0], [1, 0], [0.43, 0.6], [1, 0.6]",
       "[0, 0.6], [0.43, 0.6], [0, 1], [0.43, 1]", "[0.43, 0.6], [1, 0.6], [0.43, 1], [1, 1]"});
  const bool is_thick = GENERATE(false, true);
  const Case plate = pressed(is_thick ? Case::mindlin(0.1) : Case::kirchhoff())
                         .edge("x == 0", "clamped")
                         .at("1, 0.3");
  const std::string stiffer = is_thick ? "thickness=0.15" : "thickness=1.5";
  const double expected = plate.with(patches, "material.region=[{on=1, " + stiffer + "}]",
                                     "basis={degree=4, subdivisions=24}")["w"];
  CHECK(plate.with("material.region=[{over={origin=[0, 0], size=[0.43, 0.6]}, " + stiffer + "}]",
                   "basis={degree=4, subdivisions=48}")["w"] == near(expected, 1e-3));
}

TEST_CASE("A cut plate buckles, and carries membrane forces", "[cuts]") {
  const Case plate = Case::kirchhoff()
                         .with(turned_square(25), "basis={degree=4, subdivisions=16}")
                         .edge("all", "simply_supported");
  CHECK(plate.with("problem.analysis=buckling", "load.membrane=[-1, -1, 0]", "probe=[]")
            .results()
            .load_factors.front() == near(2 * pi * pi, 1e-6));
  CHECK(plate.with("problem.analysis=modes", "load.membrane=[50, 50, 0]", "probe=[]")
            .results()
            .omega.front() == near(std::sqrt(2 * pi * pi * (2 * pi * pi + 50)), 1e-6));
}

TEST_CASE("Refinement on an outline reaches its accuracy at corners and small holes", "[cuts]") {
  const Results morley = adaptive(pressed(Case::kirchhoff()), "accuracy=2e-3")
                             .with(
                                 "geometry={outline=[[0, 0], [1, 0], [1.8660254037844386, 0.5], "
                                 "[0.8660254037844386, 0.5]]}")
                             .edge("all", "simply_supported")
                             .at("0.9330127018922193, 0.25")
                             .results();
  check_reached(morley, 2e-3);
  check_probe(morley, "w", 4.07845e-4, 2e-3);

  // An insulated hole doubles a uniform flux at its sides.
  const Case holed = Case::poisson()
                         .with(
                             "geometry={outline={centre=[0, 0], size=[2, 2]}, holes=[{centre=[0, "
                             "0], radius=1e-3}]}")
                         .edge("outer", "dirichlet", "value='x * (1 + 1e-6 / (x^2 + y^2))'")
                         .at("0, 1e-3");
  const Results refined = adaptive(holed).results();
  check_reached(refined, 1e-2);
  check_probe(refined, "flux", -2, 1e-2);
  CHECK_THAT(warnings(estimated(holed).results()), Contains("far smaller than the cells"));
}

TEST_CASE("A sliver of another material along a held edge changes nothing", "[cuts]") {
  const bool is_thick = GENERATE(false, true);
  const std::string type = GENERATE("simply_supported", "clamped");
  const Case plate = pressed(is_thick ? Case::mindlin(0.1) : Case::kirchhoff())
                         .edge("all", type)
                         .with("basis={degree=4, subdivisions=12}");
  const double expected = plate["w"];
  for (const double width : {1e-5, 1e-7, 1e-8}) {
    CAPTURE(is_thick, type, width);
    CHECK(plate.with(fmt::format("material.region=[{{over={{origin=[-1, -1], size=[{}, 3]}}, "
                                 "thickness={}}}]",
                                 1 + width, is_thick ? 0.12 : 1.2))["w"] == near(expected, 3e-4));
  }
}

TEST_CASE("A strip far narrower than a cell bends as a beam", "[cuts]") {
  // A beam of width b has the stiffness D (1 - nu^2) b.
  const double width = GENERATE(1e-2, 1e-3);
  CAPTURE(width);
  const Case strip =
      pressed(Case::kirchhoff())
          .with(
              fmt::format("geometry={{outline={{origin=[0, 0], size=[1, {}], angle=20}}}}", width),
              fmt::format("boundary=[{{along=[[0, 0], [{}]], type='simply_supported'}},"
                          "{{along=[[{}], [{}]], type='simply_supported'}}]",
                          turned_point(20, 0, 1), turned_point(20, 1, 0), turned_point(20, 1, 1)),
              "basis={degree=4, subdivisions=8}")
          .at(turned_point(20, 0.5, width / 2));
  CHECK(strip["w"] == near(5 / 384.0 / 0.91, 2e-3));
}

TEST_CASE("The kernels of a refined cut grid equal the plain cell loop", "[cuts]") {
  const Case plate =
      adaptive(pressed(GENERATE(false, true) ? Case::mindlin(0.1) : Case::kirchhoff()))
          .with(
              "geometry={outline={centre=[0, 0], radius=1}, holes=[{centre=[0.2, 0], radius=0.1}]}",
              "load.pressure='1 + x'")
          .edge("outer", "clamped");
  const Results fast = plate.results(), plain = plate.with("solver.assembly=gauss").results();
  CHECK(fast.dofs == plain.dofs);
  CHECK(probed(fast, "mx") == near(probed(plain, "mx"), 1e-8));
  CHECK(fast.integral.value() == near(plain.integral.value(), 1e-10));
}
