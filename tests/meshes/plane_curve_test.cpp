#include <catch2/catch.hpp>

#include "helpers.hpp"
#include "plans.hpp"

using namespace splinefem;
using namespace splinefem::detail;
using namespace splinefem::testing;
using Catch::Matchers::Contains;
using Catch::Matchers::WithinAbs;
using std::numbers::pi;

TEST_CASE("ellipses are exact, near the origin and far from it") {
  for (const Point& centre : {Point{}, Point{500000, 4000000}}) {
    const PlaneCurve ellipse = PlaneCurve::ellipse(centre, 2, 1, 25);
    const double slack = centre[1] == 0 ? 1e-14 : 1e-9;  // doubles near 4e6 are 4.7e-10 apart
    for (const BezierArc& arc : ellipse.arcs()) {
      for (const double t : {0.0, 0.1, 0.5, 0.77, 1.0}) {
        const auto [x, y, z] = Motion{-25}(difference(arc(t), centre));
        CHECK_THAT(std::hypot(x / 2, y), WithinAbs(1, slack));
        CHECK_THAT(curvature_at(arc, t),
                   WithinAbs(2 / std::pow(x * x / 4 + 4 * y * y, 1.5), 9 * slack));
      }
    }
    CHECK(ellipse.is_closed());
    // 8 E(m = 3/4)
    CHECK_THAT(ellipse.length(), WithinAbs(9.688448220547676, 4 * slack));
    const double half_width = std::hypot(2 * std::cos(25 * pi / 180), std::sin(25 * pi / 180));
    CHECK_THAT(ellipse.bounds().upper[0] - centre[0], WithinAbs(half_width, slack));
    CHECK_THAT(Outline(ellipse).area(), WithinAbs(2 * pi, 4 * slack));
    CHECK(Outline(ellipse).plan().pieces.size() == 1);
    CHECK(flaw_in(Outline(ellipse).plan()).empty());
  }
}

TEST_CASE("a path bends into the circle through three points") {
  const auto at = [](double angle) { return Point{1 + 3 * std::cos(angle), 3 * std::sin(angle)}; };
  for (const double sweep : {0.01, 1.0, pi, -4.0, 6.2}) {
    const PlaneCurve arc = PlaneCurve::path({{at(1), at(1 + 0.3 * sweep)}, {at(1 + sweep)}}, false);
    CHECK_THAT(arc.length(), WithinAbs(3 * std::abs(sweep), 1e-12));
    CHECK(arc.arcs().back()(1) == at(1 + sweep));
    for (const BezierArc& part : arc.arcs())
      CHECK_THAT(distance(part(0.4), {1, 0}), WithinAbs(3, 1e-13));
  }
  CHECK(PlaneCurve::path({{{0, 0}, Point{1, 1}}, {{3, 3}}}, false).arcs()[0].degree() == 1);
  const PlaneCurve half_disk = PlaneCurve::path({{{-1, 0}}, {{1, 0}, Point{0, 1}}}, true);
  CHECK_THAT(half_disk.length(), WithinAbs(2 + pi, 1e-14));
}

TEST_CASE("a spline passes through its points, and closes smoothly") {
  std::vector<Point> points(40);
  for (int i = 0; i < 40; ++i) points[i] = {std::cos(i * pi / 20), std::sin(i * pi / 20)};
  const PlaneCurve loop = PlaneCurve::spline(points, true);
  for (int i = 0; i < 40; ++i) {
    CHECK(loop.arcs()[i](0) == points[i]);
    CHECK_THAT(curvature_at(loop.arcs()[i], 1),
               WithinAbs(curvature_at(loop.arcs()[(i + 1) % 40], 0), 1e-11));
  }
  // A cubic spline errs by at most 5 h^4 / 384 in each coordinate.
  CHECK_THAT(Outline(loop).area(), WithinAbs(pi, 2 * pi * 5 * std::pow(pi / 20, 4) / 384));
  CHECK(Outline(loop).plan().pieces.size() == 1);
  CHECK_THAT(PlaneCurve::spline({{0, 0}, {3, 4}}, false).length(), WithinAbs(5, 1e-14));
  CHECK(flaw_in(Outline(PlaneCurve::spline({{0, 0}, {1, 0}, {0, 1}}, true)).plan()).empty());
}

TEST_CASE("arcs are cut and inverted to rounding") {
  const BezierArc quarter = PlaneCurve::circle({}, 1).arcs()[0];
  for (const double x : {1e-300, 1e-9, 0.3, 0.999, 1 - 1e-12}) {
    for (int axis = 0; axis < 2; ++axis) {
      CHECK_THAT(quarter(parameter_at(quarter, axis, x))[axis], WithinAbs(x, 4e-16));
    }
  }
  CHECK(parameter_at(quarter, 0, 2) == 0);
  CHECK(parameter_at(quarter, 0, -2) == 1);
  CHECK(parameter_at({{{1, 0}, {5, 0}}}, 0, 2) == 0.25);
  const BezierArc flat_spot{{{0, -1}, {1, 1}, {2, -1}, {3, 1}}};  // y = (2 t - 1)^3
  CHECK_THAT(parameter_at(flat_spot, 1, 0.001), WithinAbs(0.55, 1e-14));

  const BezierArc back = part_of(quarter, 0.9, 0.2);
  CHECK(back(0) == quarter(0.9));
  CHECK(back(1) == quarter(0.2));
  CHECK(distance(back(0.5), quarter(0.55)) < 1e-15);
  CHECK_THAT(curvature_at(back, 0.3), WithinAbs(-1, 1e-14));
}

TEST_CASE("curves with no meaning are refused") {
  CHECK_THAT(refusal([] { PlaneCurve::circle({}, 0); }), Contains("radius must be positive"));
  CHECK_THAT(refusal([] { PlaneCurve::circle({NAN, 0}, 1); }), Contains("not a finite point"));
  CHECK_THAT(refusal([] { PlaneCurve::rectangle({}, 1, -1); }), Contains("height"));
  CHECK_THAT(refusal([] { PlaneCurve::polygon({{1, 1}, {1, 1}}); }), Contains("no length"));
  CHECK_THAT(refusal([] { PlaneCurve::polygon({}); }), Contains("no points"));
  CHECK_THAT(refusal([] { PlaneCurve::spline({{0, 0}, {1, 1}}, true); }), Contains("three"));
  CHECK_THAT(refusal([] {
               PlaneCurve::path({{{0, 0}, Point{2, 0}}, {{1, 0}}}, false);
             }),
             Contains("no circular arc leads from (0, 0) through (2, 0) to (1, 0)"));
  const std::vector<BezierArc> apart{{{{0, 0}, {1, 0}}}, {{{1, 1}, {2, 1}}}};
  CHECK_THAT(refusal([&] { return PlaneCurve(apart); }), Contains("gap from (1, 0) to (1, 1)"));
}
