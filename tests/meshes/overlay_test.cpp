#include <catch2/catch.hpp>

#include <splinefem/meshes/geometry/kinds.hpp>
#include <splinefem/meshes/shapes.hpp>

#include "helpers.hpp"
#include "plans.hpp"

using namespace splinefem;
using namespace splinefem::detail;
using namespace splinefem::testing;
using Catch::Matchers::Contains;
using Catch::Matchers::WithinAbs;
using std::numbers::pi;

namespace {

using Areas = std::map<std::vector<int>, double>;

PlaneCurve block_curve(double x, double y, double width, double height) {
  return PlaneCurve::rectangle({x, y}, width, height);
}

/// Its arcs start at the angle.
PlaneCurve round_curve(double x, double y, double radius, double angle = 0) {
  return PlaneCurve::ellipse({x, y}, radius, radius, angle);
}

/// The first of `body` is its outline, and the rest are holes.
void check_areas(const std::vector<PlaneCurve>& body, const std::vector<PlaneCurve>& curves,
                 const Areas& expected) {
  for (const Motion& motion : motions(12)) {
    CAPTURE(motion.degrees, expected.begin()->second);
    const Outline outline(motion(body[0]), motion(std::vector(body.begin() + 1, body.end())));
    const auto [plan, regions] = overlaid(outline.plan(), motion(curves));
    CHECK_THAT(flaw_in(plan), Catch::Matchers::Equals(""));
    CHECK(plan.pieces.size() == outline.plan().pieces.size());
    REQUIRE(regions.size() == expected.size());
    const std::vector<double> areas = region_areas(plan);
    for (std::size_t r = 0; r < regions.size(); ++r) {
      // An edge may move by the plan's tolerance.
      CHECK_THAT(areas[r], WithinAbs(expected.at(regions[r].inside), 2 * plan_tolerance));
    }
  }
}

/// A rectangle or an ellipse that knows its own inside.
struct Shape {
  Motion place;
  Point radii;
  bool is_round;

  PlaneCurve curve() const {
    return place(is_round ? PlaneCurve::ellipse({}, radii[0], radii[1])
                          : block_curve(-radii[0], -radii[1], 2 * radii[0], 2 * radii[1]));
  }
  bool holds(const Point& point) const {
    const Point own = Motion{-place.degrees}(difference(point, place.shift));
    const double x = std::abs(own[0] / radii[0]), y = std::abs(own[1] / radii[1]);
    return (is_round ? std::hypot(x, y) : std::max(x, y)) < 1;
  }
};

/// On a coarse lattice, so that shapes often touch and coincide, or miss that by `jitter`.
Shape lattice_shape(std::mt19937& random, double jitter) {
  const auto pick = [&](int from, int count) {
    return (from + static_cast<int>(random() % count)) / 4.0 + uniform(random, -jitter, jitter);
  };
  Shape shape{{0, {pick(-2, 5), pick(-2, 5)}}, {pick(1, 3), pick(1, 3)}, random() % 3 > 0};
  if (random() % 2 == 0) shape.radii[1] = shape.radii[0];
  shape.place.degrees = random() % 3 == 0 ? uniform(random, 0, 360) : 360 * pick(0, 4);
  return shape;
}

}  // namespace

TEST_CASE("regions may run along edges, and be very thin") {
  const PlaneCurve square = block_curve(0, 0, 1, 1);
  for (const double width : {0.5, 2e-3, 1e-6}) {
    check_areas({square}, {block_curve(0.499, 0, width, 1)}, {{{}, 1 - width}, {{0}, width}});
    check_areas({square}, {block_curve(-1, -1, 3, 1 + width)}, {{{}, 1 - width}, {{0}, width}});
  }
  check_areas({square}, {square, block_curve(1, 0, 1, 1), round_curve(0, 0, 9)}, {{{0, 2}, 1}});
  check_areas({square}, {PlaneCurve::polygon({{0, 0}, {0, 1}, {1, 1}}), block_curve(0, 0, 1, 0.5)},
              {{{}, 0.125}, {{0}, 0.375}, {{1}, 0.375}, {{0, 1}, 0.125}});
}

TEST_CASE("regions may share, cross and touch curved edges") {
  const PlaneCurve square = block_curve(-1, -1, 2, 2), rim = round_curve(0, 0, 1);
  check_areas({square}, {round_curve(0, 0, 0.5), round_curve(0, 0, 0.5, 20)},
              {{{}, 4 - pi / 4}, {{0, 1}, pi / 4}});
  check_areas({square, round_curve(0, 0, 0.5)}, {round_curve(0, 0, 0.5, 70)}, {{{}, 4 - pi / 4}});
  for (const double angle : {0.0, 1e-7, 1e-3, 10.0}) {
    check_areas({square}, {round_curve(0, 0, 1, angle)}, {{{}, 4 - pi}, {{0}, pi}});
    check_areas({rim}, {round_curve(0.5, 0, 0.5, angle), round_curve(-0.5, 0, 0.5)},
                {{{}, pi / 2}, {{0}, pi / 4}, {{1}, pi / 4}});
  }
  const double lens = 2 * pi / 3 - std::sqrt(0.75), inner = pi * (1 - 1e-6) * (1 - 1e-6);
  check_areas({rim}, {round_curve(1, 0, 1)}, {{{}, pi - lens}, {{0}, lens}});
  check_areas({rim}, {round_curve(0, 0, 1 - 1e-6, 33)}, {{{}, pi - inner}, {{0}, inner}});
  // The circle of curvature at the ellipse's tip
  check_areas({PlaneCurve::ellipse({}, 1, 0.5)}, {round_curve(0.75, 0, 0.25, 5)},
              {{{}, pi / 2 - pi / 16}, {{0}, pi / 16}});
}

TEST_CASE("an overlay of many shapes puts each point in the shapes that hold it") {
  const int seed = GENERATE(range(0, 120));
  std::mt19937 random(seed);
  const double jitter = std::array{0.0, 0.0, 1e-12, 1e-9, 1e-8, 1e-6}[seed % 6];
  const Shape body{{}, {0.75, 0.75}, seed % 4 < 2};
  const Motion motion{seed % 5 == 0 ? 0 : uniform(random, 0, 360)};
  std::vector<Shape> shapes(6);
  std::vector<PlaneCurve> curves;
  for (Shape& shape : shapes) shape = lattice_shape(random, jitter);
  std::ranges::transform(shapes, std::back_inserter(curves), &Shape::curve);
  const auto [plan, regions] = overlaid(Outline(motion(body.curve())).plan(), motion(curves));
  CAPTURE(seed);
  CHECK_THAT(flaw_in(plan), Catch::Matchers::Equals(""));

  const RegionFinder region_at(plan);
  int misplaced = 0;
  for (int i = 0; i < 200; ++i) {
    const Point point{uniform(random, -0.8, 0.8), uniform(random, -0.8, 0.8)};
    std::vector<int> holders;
    for (int s = 0; s < std::ssize(shapes); ++s) {
      if (shapes[s].holds(point)) holders.push_back(s);
    }
    const int region = region_at(difference(motion(point), plan.origin));
    const bool is_right = body.holds(point) ? region >= 0 && regions[region].inside == holders
                                            : region == Plan::outside;
    misplaced += is_right ? 0 : 1;
  }
  CHECK(misplaced == 0);
}

TEST_CASE("regions keep their groups when they are split and merged") {
  const MultiPatch pair({block(0, 0, 1, 1), block(1, 0, 2, 1)}, {.regions = {{"east", 0, {1}}}});
  const auto [plan, regions] =
      overlaid(Outline::of(pair).plan(), {block_curve(0.5, 0, 1, 1e-6).named("film")});
  REQUIRE(regions.size() == 4);
  CHECK(regions[3].base == 1);
  CHECK(plan.region_groups[0].members == std::vector{2, 3});
  CHECK(plan.region_names[3] == "the part of patch 2 inside region curve 1 (\"film\")");
  const std::vector<RegionPoint> samples = make_geometry(plan)->samples(10);
  CHECK(std::ranges::count(samples, 3, &RegionPoint::region) == 1);

  const Plan two = merged(plan, {0, 1, 0, 1});
  CHECK(flaw_in(two).empty());
  CHECK_THAT(region_areas(two)[1], WithinAbs(1e-6, 1e-15));
  CHECK(std::ranges::count(two.edges, -1, &Plan::Edge::piece) == 4);
  CHECK_THAT(refusal([&] {
               overlaid(two, {PlaneCurve::polygon({{0, 0}, {1, 1}, {1, 0}, {0, 1}})});
             }),
             Contains("region curve 1 crosses itself at (0.5, 0.5)"));
}

TEST_CASE("pieces are cut where a curve joins and leaves them") {
  const auto on_hole = [](double angle) {
    return Point{0.5 * std::cos(angle), 0.5 * std::sin(angle)};
  };
  const std::vector curves{PlaneCurve::path({{{-3, -1}}, {{0.4, -1}}, {{0.4, 3}}}, false),
                           PlaneCurve::path({{on_hole(1), on_hole(2)}, {on_hole(3)}}, false)};
  for (const Motion& motion : motions(10)) {
    CAPTURE(motion.degrees);
    const Outline outline(motion(block_curve(-1, -1, 2, 2)), {motion(round_curve(0, 0, 0.5))});
    CHECK(pieces_along(outline.plan(), motion(curves)).empty());
    const Plan plan = divided(outline.plan(), motion(curves));
    CHECK_THAT(flaw_in(plan), Catch::Matchers::Equals(""));
    CHECK(plan.boundary_groups[0].members.size() == 5);
    CHECK_THAT(length_of_pieces(plan, pieces_along(plan, motion(curves[0]))), WithinAbs(1.4, 1e-9));
    CHECK_THAT(length_of_pieces(plan, pieces_along(plan, motion(curves[1]))), WithinAbs(1, 1e-9));
  }
}

TEST_CASE("a divided side keeps its label, and a divided mesh edge its ends") {
  const PlaneCurve part = PlaneCurve::path({{{0, 0}}, {{0.4, 0}}}, false);
  const Plan patch = divided(Outline::of(rectangle()).plan(), {part});
  CHECK_THAT(listing(make_geometry(patch)->boundary_groups()),
             Contains("bottom#3:2") && Contains("1:3#0:2"));
  const Plan mesh = divided(Outline::of(triangulate(rectangle(), 1, 1)).plan(), {part});
  const std::vector<int> pieces = pieces_along(mesh, part);
  REQUIRE(pieces.size() == 1);
  CHECK(make_geometry(mesh)->polygon().ends(pieces[0]) == std::array{Point{0, 0}, Point{0.4, 0}});
}
