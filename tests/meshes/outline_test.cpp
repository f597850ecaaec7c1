#include <catch2/catch.hpp>

#include <splinefem/meshes/formats/readers.hpp>
#include <splinefem/meshes/geometry/geometry.hpp>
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

PlaneCurve unit_square() { return PlaneCurve::rectangle({}, 1, 1); }

std::string verdict(const PlaneCurve& outer, const std::vector<PlaneCurve>& holes = {}) {
  return refusal([&] { return Outline(outer, holes); });
}

double filled_area(const Sketch& sketch) {
  double area = 0;
  for (const Sketch::Cell& cell : sketch.cells) {
    const auto at = [&](std::size_t k) { return sketch.points[cell.corners[k]]; };
    for (std::size_t k = 2; k < cell.corners.size(); ++k)
      area += twice_area(at(0), at(k - 1), at(k)) / 2;
  }
  return area;
}

/// The triangle (0, 0), (1, 0), (0, 1), whose other nodes follow.
Triangulation gmsh_triangle(int type, const std::vector<Point>& inner) {
  std::string nodes = "1 0 0 0\n2 1 0 0\n3 0 1 0\n", element = "1 2 3";
  for (std::size_t i = 0; i < inner.size(); ++i) {
    const std::string number = std::to_string(i + 4);
    nodes +=
        number + ' ' + std::to_string(inner[i][0]) + ' ' + std::to_string(inner[i][1]) + " 0\n";
    element += ' ' + number;
  }
  return parse_gmsh("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n" +
                        std::to_string(inner.size() + 3) + '\n' + nodes +
                        "$EndNodes\n$Elements\n1\n1 " + std::to_string(type) + " 0 " + element +
                        "\n$EndElements\n",
                    "one.msh");
}

}  // namespace

TEST_CASE("an outline keeps its area, pieces and names however it lies") {
  const PlaneCurve slab =
      PlaneCurve::path({{{0, 0}}, {{0, 2}}, {{4, 2}, Point{5, 1}}, {{4, 0}}}, true);
  const std::vector holes{PlaneCurve::circle({1, 1}, 0.5).named("bolt"),
                          PlaneCurve::rectangle({2, 0.5}, 1, 1e-6),
                          PlaneCurve::ellipse({3.5, 1}, 0.5, 0.001, 30).named("bolt")};
  for (const Motion& motion : motions(20)) {
    CAPTURE(motion.degrees);
    const Outline outline(motion(slab), motion(holes));
    CHECK_THAT(flaw_in(outline.plan()), Catch::Matchers::Equals(""));
    CHECK_THAT(outline.area(), WithinAbs(8 + pi / 2 - pi / 4 - 1e-6 - pi * 5e-4, 1e-9));
    CHECK(listing(outline.plan().boundary_groups) == "outer#0:4 holes#0:6 bolt#0:2");
    CHECK(outline.contains(motion(Point{4.99, 1})));
    CHECK(outline.contains(motion(Point{2, 1})));
    CHECK_FALSE(outline.contains(motion(Point{1, 1})));
    CHECK_FALSE(outline.contains(motion(Point{2.5, 0.5 + 5e-7})));
  }
}

TEST_CASE("loops nest by their depth") {
  std::vector<PlaneCurve> loops{PlaneCurve::rectangle({9, 0}, 1, 1)};
  for (const double radius : {2, 4, 1, 3}) loops.push_back(PlaneCurve::circle({}, radius));
  const Outline rings = Outline::nested(loops);
  CHECK_THAT(rings.area(), WithinAbs(1 + pi * (16 - 9 + 4 - 1), 1e-12));
  CHECK(listing(rings.plan().boundary_groups) == "outer#0:6 holes#0:2");
  CHECK(flaw_in(rings.plan()).empty());
  CHECK_THAT(Outline({loops[1], loops[2]}, {loops[4]}).area(), WithinAbs(11 * pi, 1e-12));
  CHECK_THAT(refusal([&] {
               return Outline({loops[1], loops[2]}, {});
             }),
             Contains("lies inside outline 2"));
  CHECK_THAT(refusal([] { Outline::nested({}); }), Contains("no closed curve"));
}

TEST_CASE("a bad outline is refused with its place and its name") {
  const auto hole = [](double x, double radius) { return PlaneCurve::circle({x, 0.5}, radius); };
  CHECK(verdict(PlaneCurve::polygon({{0, 0}, {1, 1}, {1, 0}, {0, 1}})) ==
        "the outline crosses itself at (0.5, 0.5)");
  CHECK(verdict(unit_square(), {hole(0.75, 0.25).named("BOLTS")}) ==
        "hole 1 (\"BOLTS\") touches the outline at (1, 0.5)");
  CHECK_THAT(verdict(unit_square(), {hole(0.9, 0.25)}),
             Contains("hole 1 crosses the outline at (1, "));
  CHECK(verdict(unit_square(), {hole(3, 0.25)}) ==
        "hole 1, through (3.25, 0.5), lies outside the outline");
  CHECK_THAT(verdict(unit_square(), {hole(0.5, 9)}), Contains("lies outside"));
  CHECK_THAT(verdict(unit_square(), {hole(0.5, 0.1), hole(0.5, 0.2)}),
             Contains("lies inside hole 2"));
  CHECK_THAT(verdict(unit_square(), {hole(0.5, 0.1), hole(0.5, 0.1)}),
             Contains("hole 2 runs along hole 1"));
  CHECK_THAT(verdict(PlaneCurve::path({{{0, 0}}, {{1, 0}}, {{1, 1}}}, false)),
             Contains("open: it starts at (0, 0) but ends at (1, 1)"));
  CHECK_THAT(verdict(PlaneCurve::polygon({{0, 0}, {1, 0}})), Contains("no area"));
  CHECK_THAT(verdict(PlaneCurve({{{{0, 0}, {3, 2}, {-2, 2}, {1, 0}}}, {{{1, 0}, {0, 0}}}})),
             Contains("crosses itself"));
  CHECK_THAT(verdict(PlaneCurve::polygon({{0, 0}, {2, 0}, {2, 1}, {1, 0}, {0, 1}})),
             Contains("touches itself at (1, 0)"));
}

TEST_CASE("curves may come very close, but not touch") {
  for (const Motion& motion : motions(10)) {
    CAPTURE(motion.degrees);
    const PlaneCurve rim = motion(PlaneCurve::circle({}, 1));
    const auto hole = [&](double x, double radius) {
      return motion(Motion{17}(PlaneCurve::ellipse({x, 0}, radius, radius, 31)));
    };
    CHECK_THAT(verdict(rim, {hole(0.5, 0.5)}), Contains("hole 1 touches the outline"));
    CHECK(verdict(rim, {hole(0.5, 0.5 - 1e-8)}) == "accepted");
    CHECK_THAT(Outline(rim, {hole(0, 1 - 1e-7)}).area(), WithinAbs(2e-7 * pi, 1e-10));
  }
}

TEST_CASE("cusps and arcs that start from rest are allowed") {
  const double r = std::sqrt(0.5);
  const PlaneCurve spandrel = PlaneCurve::path({{{1, 0}}, {{1, 1}}, {{0, 1}, Point{r, r}}}, true);
  // x = t^2 and y = t^3
  const PlaneCurve horn(
      {{{{0, 0}, {0, 0}, {1.0 / 3, 0}, {1, 1}}}, {{{1, 1}, {0, 1}}}, {{{0, 1}, {0, 0}}}});
  for (const Motion& motion : motions(10)) {
    CAPTURE(motion.degrees);
    for (const auto& [curve, area] : {std::pair{spandrel, 1 - pi / 4}, {horn, 0.6}}) {
      const Outline outline(motion(curve));
      CHECK_THAT(outline.area(), WithinAbs(area, 1e-9));
      CHECK(outline.plan().pieces.size() == 3);
      CHECK_THAT(flaw_in(outline.plan()), Catch::Matchers::Equals(""));
    }
  }
}

TEST_CASE("an outline is a geometry") {
  const Outline ring(PlaneCurve::circle({5, 0}, 2), {PlaneCurve::circle({5, 0}, 1)});
  const std::unique_ptr<Geometry> geometry = geometry_of(ring);
  CHECK(geometry->polygon().empty());
  CHECK(geometry->regions() == std::vector{0});
  for (const auto& [piece, radius] : {std::pair{0, 2}, {1, -1}}) {
    for (const auto& [position, normal] : geometry->sites_on(piece)) {
      CHECK(distance(moved(position, -radius, normal), {5, 0}) < 1e-14);
    }
  }
  const std::vector<RegionPoint> samples = geometry->samples(50);
  CHECK(samples.size() == 50);
  for (const RegionPoint& sample : samples)
    CHECK_THAT(distance(sample.position, {5, 0}), WithinAbs(1.5, 0.5));
  // The perimeter times the drawing's error.
  CHECK_THAT(filled_area(geometry->sketch()), WithinAbs(3 * pi, 6 * pi * 4e-5));
}

TEST_CASE("patches give their exact outline") {
  const std::vector<std::pair<Domain, double>> shapes{
      {disk(2, {1, 1}), 4 * pi},
      {five_patch_disk(), pi},
      {annulus(1, 2), 3 * pi},
      {annulus(0, 2, {}, 270), 3 * pi},
      {annulus(0, 1), pi},
      {MultiPatch({block(0, 0, 1, 1), block(2, 0, 1, 1), block(2, 2, 1, 1 + 1e-8)}), 3}};
  for (const auto& [domain, area] : shapes) {
    const Outline outline = Outline::of(domain);
    CHECK_THAT(flaw_in(outline.plan()), Catch::Matchers::Equals(""));
    CHECK_THAT(outline.area(), WithinAbs(area, area == 3 ? 1e-8 : 1e-13));
    CHECK(geometry_of(outline)->regions() == geometry_of(domain)->regions());
  }
  const Outline sector = Outline::of(annulus(0, 2, {}, 90));
  const std::unique_ptr<Geometry> geometry = geometry_of(sector);
  CHECK(geometry->piece_count() == 3);
  CHECK_THAT(length_of_pieces(sector.plan(), {*geometry->piece_labelled("1:2")}),
             WithinAbs(pi, 1e-14));
  CHECK_THAT(refusal([&] { geometry->piece_labelled("1:1"); }), Contains("not a boundary"));
  CHECK_THAT(refusal([] { Outline::of(box()); }), Contains("plane"));
}

TEST_CASE("a mesh gives its edges in order, with its regions and groups") {
  const Domain domain = read_domain(sample_path("two_bays.msh"));
  const auto& mesh = std::get<Triangulation>(domain);
  const Outline outline = Outline::of(domain);
  CHECK(flaw_in(outline.plan()).empty());
  CHECK_THAT(outline.area(), WithinAbs(measure(domain), 1e-13));
  CHECK(listing(outline.plan().boundary_groups) == listing(mesh.boundary_groups()));
  const std::unique_ptr<Geometry> own = geometry_of(outline), given = geometry_of(domain);
  REQUIRE(own->piece_count() == given->piece_count());
  for (int piece = 0; piece < own->piece_count(); ++piece) {
    CHECK(outline.plan().pieces[piece].is_chord);
    CHECK(own->polygon().ends(piece) == given->polygon().ends(piece));
    CHECK(distance(own->sites_on(piece)[1].position, given->sites_on(piece)[1].position) < 1e-14);
  }
  const RegionFinder region_at(outline.plan());
  for (const auto& [region, position] : given->samples(100)) {
    CHECK(region_at(difference(position, outline.plan().origin)) == region);
  }
}

TEST_CASE("a mesh of higher order keeps its curved edges") {
  CHECK_FALSE(gmsh_triangle(9, {{0.5, 0}, {0.5, 0.5}, {0, 0.5}}).has_curved_edges());

  const Triangulation parabola = gmsh_triangle(9, {{0.5, -0.3}, {0.5, 0.5}, {0, 0.5}});
  const Outline outline = Outline::of(parabola);
  CHECK(parabola.curved_edges().size() == 1);
  CHECK_THAT(outline.area(), WithinAbs(0.5 + 2 * 0.3 / 3, 1e-14));
  CHECK_THAT(outline.bounds().lower[1], WithinAbs(-0.3, 1e-15));
  CHECK_FALSE(outline.plan().pieces[0].is_chord);
  CHECK(outline.plan().pieces[1].is_chord);
  CHECK(outline.plan().warnings.empty());

  // Below the first edge, y = -x^2 (1 - x) times 0.64.
  const Triangulation quartic = gmsh_triangle(22, {{0.25, -0.03},
                                                   {0.5, -0.08},
                                                   {0.75, -0.09},
                                                   {0.75, 0.25},
                                                   {0.5, 0.5},
                                                   {0.25, 0.75},
                                                   {0, 0.75},
                                                   {0, 0.5},
                                                   {0, 0.25}});
  CHECK_THAT(Outline::of(quartic).area(), WithinAbs(0.5 + 0.64 / 12, 1e-14));
  CHECK(Outline::of(quartic).contains({0.75, -0.089}));

  const Triangulation halves({{0, 0}, {1, 0}, {1, 1}, {0, 1}}, {{0, 1, 2}, {0, 2, 3}},
                             {.regions = {0, 1}, .curved_edges = {{{2, 0}, {{0.4, 0.6}}}}});
  CHECK_THAT(region_areas(Outline::of(halves).plan())[0], WithinAbs(0.5 + 2 * 0.2 / 3, 1e-14));
  CHECK_THAT(refusal([] {
               Outline::of(gmsh_triangle(9, {{0.5, 0.6}, {0.5, 0.5}, {0, 0.5}}));
             }),
             Contains("crosses"));
}
