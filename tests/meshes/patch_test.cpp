#include <numbers>
#include <random>

#include <catch2/catch.hpp>

#include <splinefem/meshes/coons.hpp>
#include <splinefem/meshes/shapes.hpp>

#include "helpers.hpp"

using namespace splinefem;
using namespace splinefem::testing;
using Catch::Contains;
using detail::distance;
using std::numbers::pi;

namespace {

/// Seeded parameters, many of them on or very near the sides.
std::vector<Point> some_parameters(const Patch& patch) {
  std::mt19937 engine(7);
  std::vector<Point> result(400);
  for (Point& point : result) {
    for (double& x : point) {
      const double any = std::uniform_real_distribution()(engine);
      x = std::array{0.0, 1.0, std::pow(any, 9), 1 - std::pow(any, 9), any, any}[engine() % 6];
    }
    point = detail::at_fractions(detail::parameter_box(patch), point);
  }
  return result;
}

std::vector<Point> arc(double radius, const std::vector<double>& degrees) {
  std::vector<Point> points;
  points.reserve(degrees.size());
  for (const double angle : degrees) {
    points.push_back({radius * std::cos(angle * pi / 180), radius * std::sin(angle * pi / 180)});
  }
  return points;
}

}  // namespace

TEST_CASE("shapes have their measures and names") {
  CHECK(measure(interval(2.5, -1)) == Approx(2.5).epsilon(1e-13));
  CHECK(measure(rectangle({2, 3}, {4.5e8, 5.4e9})) == Approx(6).epsilon(1e-13));
  CHECK(measure(box({2e-9, 3e-9, 4e-9})) * 1e27 == Approx(24).epsilon(1e-13));
  CHECK(measure(disk(2, {1, 1})) == Approx(4 * pi).epsilon(1e-12));
  for (const double degrees : {10.0, 90.0, 91.0, 270.0, 350.0, 360.0}) {
    CHECK(measure(annulus(1, 2, {3, 4}, degrees)) == Approx(pi * degrees / 120).epsilon(1e-12));
  }
  CHECK(listing(box().boundary_groups()) ==
        "left#1:1 right#2:1 front#3:1 back#4:1 bottom#5:1 top#6:1");
  CHECK(listing(disk().boundary_groups()) == "outer#0:4 #1:1 #2:1 #3:1 #4:1");
  CHECK(listing(annulus(1, 2).boundary_groups()) == "inner#1:1 outer#2:1");
  CHECK(annulus(1, 2, {}, 90).patches()[0].points().size() == 6);
  CHECK(disk(3000, {4.5e8, 5.4e9}).warnings().empty());
  CHECK(annulus(2000, 3000, {4.5e8, 5.4e9}).interfaces().size() == 1);
  CHECK(annulus(0.99999, 1).warnings().empty());
  CHECK(annulus(1e-5, 1).warnings().empty());
}

TEST_CASE("shapes refuse impossible sizes") {
  CHECK_THAT(refusal([] { rectangle({1, 0}); }), Contains("size must be positive"));
  CHECK_THAT(refusal([] { disk(-1); }), Contains("radius"));
  CHECK_THAT(refusal([] { annulus(2, 1); }), Contains("radii"));
  CHECK_THAT(refusal([] { annulus(1, 2, {}, 400); }), Contains("angle"));
}

TEST_CASE("a patch refuses data that do not fit") {
  const auto line = [](const KnotVector& knots, const std::vector<Point>& points,
                       const std::vector<double>& weights = {}) {
    return refusal([&] { Patch({knots}, points, weights); });
  };
  CHECK_THAT(line(bezier(2), {{0}, {1}}), Contains("3 points, but there are 2"));
  CHECK_THAT(line(bezier(1), {{0}, {1}}, {1}), Contains("1 weights"));
  CHECK_THAT(line(bezier(1), {{0}, {1}}, {1, -1}), Contains("weight 2"));
  CHECK_THAT(line(bezier(1), {{0}, {NAN}}), Contains("not finite"));
  CHECK_THAT(line(bezier(1), {{0}, {1, 1}}), Contains("not a flat domain"));
  CHECK_THAT(line(bezier(0), {{0}}), Contains("degree"));
  CHECK_THAT(line({1, {0, 0, 1, 1, 2, 2}}, {{0}, {1}, {1}, {2}}), Contains("cuts the patch"));
}

TEST_CASE("clamping keeps the map") {
  // Uniform quadratic B-splines are 1/2, 1/2 at a knot and 1/8, 6/8, 1/8 midway.
  const Patch patch({{2, {0, 1, 2, 3, 4, 5, 6}}}, {{0}, {2}, {3}, {7}}, {1, 3, 1, 1});
  CHECK(patch.knots(0).knots() == std::vector<double>{2, 2, 2, 3, 4, 4, 4});
  CHECK(patch({2})[0] == Approx(6.0 / 4));
  CHECK(patch({2.5})[0] == Approx(39.0 / 20));
  CHECK(patch({4})[0] == Approx(5));
}

TEST_CASE("refinement keeps the map, and tangents are its derivatives") {
  const Patch patch = disk(2).patches()[0];
  const Patch fine = patch.refined({KnotVector::uniform(4, 3), KnotVector::uniform(3, 5)});
  for (const Point& at : some_parameters(patch)) {
    REQUIRE(distance(patch(at), fine(at)) < 1e-14);
    for (int k = 0; k < 2; ++k) {
      const Point step{k == 0 ? 1e-6 : 0, k == 1 ? 1e-6 : 0};
      const Point change =
          detail::difference(patch(detail::moved(at, 1, step)), patch(detail::moved(at, -1, step)));
      REQUIRE(distance(detail::scaled(change, 5e5), fine.tangents(at)[k]) < 1e-8);
    }
  }
  CHECK_FALSE(block(0, 0, 1, 1).refined({KnotVector::uniform(3, 7), bezier(5)}).is_rational());
}

TEST_CASE("inversion finds points at singular corners, collapsed sides and seams") {
  const Patch pyramid({bezier(1), bezier(1), bezier(1)},
                      {{0, 0}, {1, 0}, {0, 1}, {1, 1}, {2, 0, 1}, {2, 0, 1}, {2, 0, 1}, {2, 0, 1}});
  for (const Patch& patch :
       {disk().patches()[0], disk(1e-9).patches()[0], disk(3000, {4.5e8, 5.4e9}).patches()[0],
        annulus(1, 2).patches()[0], annulus(0.9999, 1).patches()[0], annulus(0, 1).patches()[0],
        quad({0, 0}, {1, 1}, {0, 1e-5}, {1, 1 + 1e-5}), pyramid}) {
    const double tolerance = 1e-12 * detail::diagonal(patch.bounds());
    for (const Point& at : some_parameters(patch)) {
      CAPTURE(patch.points().back(), at);
      const std::optional<Point> found = patch.invert(patch(at), tolerance);
      REQUIRE(found);
      REQUIRE(distance(patch(*found), patch(at)) <=
              tolerance + 2 * detail::rounding(patch.bounds()));
    }
  }
}

TEST_CASE("inversion gives the nearest point only within the tolerance") {
  const Patch patch = disk().patches()[0];
  for (int degrees = 0; degrees < 360; degrees += 5) {
    const Point outside = arc(1.001, {1.0 * degrees})[0];
    REQUIRE_FALSE(patch.invert(outside, 0.0009));
    REQUIRE(distance(patch(patch.invert(outside, 0.0011).value()), outside) == Approx(0.001));
  }
  CHECK_FALSE(annulus(1, 2).patches()[0].invert({0.1, 0.2}, 1e-6));
}

TEST_CASE("a Coons patch follows its curves, whichever way they run") {
  const std::vector<Point> inner = arc(1, {0, 10, 25, 45, 60, 80, 90});
  const std::vector<Point> outer = arc(2, {90, 80.001, 70, 60, 45.001, 35, 25.001, 10, 0});
  const Patch patch = coons_patch(inner, outer, {{2, 0}, {1, 0}}, {{0, 1}, {0, 1.3}, {0, 2}});
  CHECK(measure(patch) == Approx(0.75 * pi).epsilon(1e-4));
  for (const Point& point : outer) CHECK(patch.invert(point, 1e-12).value()[0] == Approx(1));
  const std::vector<double> breaks = patch.knots(1).breaks();
  for (std::size_t i = 1; i < breaks.size(); ++i) CHECK(breaks[i] - breaks[i - 1] > 0.03);

  const Patch neighbour =
      coons_patch(arc(3, {90, 45, 0}), outer, {{0, 3}, {0, 2}}, {{3, 0}, {2, 0}});
  CHECK(MultiPatch({patch, neighbour}).interfaces().size() == 1);
  CHECK_THAT(refusal([&] {
               coons_patch(inner, outer, {{1, 0}, {2.1, 0}}, {{0, 1}, {0, 2}});
             }),
             Contains("right and bottom curves must meet"));
}
