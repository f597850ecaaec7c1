#include <numbers>

#include "places_reading.hpp"

using namespace splinefem;
using namespace splinefem::detail;
using Catch::Contains;
using places::read;
using places::Strings;
using std::numbers::pi;

namespace {

Outline outline_of(const std::string& curve, const std::string& more = "") {
  return read("geometry.outline = " + curve + "\n" + more).outline.value();
}

auto exactly(double value) { return Approx(value).epsilon(1e-12).margin(1e-12); }

}  // namespace

TEST_CASE("every form of a curve holds the area that it should") {
  CHECK(outline_of("[[0, 0], [4, 0], [0, 3]]").area() == exactly(6));
  CHECK(outline_of("[[0, 0], [0, 3], [4, 0], [0, 0]]").area() == exactly(6));
  CHECK(outline_of("[[0, 0], [4, 0], {through = [5, 1]}, [4, 2], [0, 2]]").area() ==
        exactly(8 + pi / 2));
  CHECK(outline_of("[[-1, 0], [1, 0], {through = [0, 1]}]").area() == exactly(pi / 2));
  CHECK(outline_of("{center = [1, 2], radius = '2 * r'}", "parameters.r = 1.5").area() ==
        exactly(9 * pi));
  CHECK(outline_of("{radii = [2, 1], angle = 25}").area() == exactly(2 * pi));
  CHECK(outline_of("{points = [['0', 0], ['sqrt(4)', 0], [0, 1]]}").area() == exactly(1));
  // The periodic cubic is four Bezier arcs with arms k = 1/2, each over 1/2 + 0.6 k - 0.15 k^2.
  CHECK(outline_of("{points = [[1, 0], [0, 1], [-1, 0], [0, -1]], smooth = true}").area() ==
        exactly(3.05));
}

TEST_CASE("a rectangle turns about the point that places it") {
  const Bounds corner = outline_of("{origin = [1, 1], size = [4, 2], angle = 90}").bounds();
  CHECK(corner.lower[0] == exactly(-1));
  CHECK(corner.upper[1] == exactly(5));
  const Bounds centre = outline_of("{centre = [1, 1], size = [4, 2], angle = 90}").bounds();
  CHECK(centre.lower[0] == exactly(0));
  CHECK(centre.upper[1] == exactly(3));
}

TEST_CASE("holes are one curve or a list of them, and their names select boundaries") {
  const std::string square = "{origin = [0, 0], size = [4, 4]}";
  CHECK(outline_of(square, "geometry.holes = [[1, 1], [2, 1], [1, 2]]").area() == exactly(15.5));
  CHECK(outline_of(square, "geometry.holes = []").area() == exactly(16));
  const Model model(read("geometry.outline = " + square + R"(
    geometry.holes = [[[1, 1], [2, 1], [2, 2], [1, 2]], {name = "port", centre = [3, 3], radius = 0.5}]
    boundary = [{on = "outer", type = "dirichlet"}, {on = "holes", type = "dirichlet"},
                {on = "port", type = "neumann"}, {where = "x == 4", type = "neumann"}])"));
  CHECK(places::length_of_entry(model, 0) == Approx(12));
  CHECK(places::length_of_entry(model, 1) == Approx(4));
  CHECK(places::length_of_entry(model, 2) == Approx(pi));
  CHECK(places::length_of_entry(model, 3) == Approx(4));
  CHECK(bounds(model.meshed).upper == Point{4, 4, 0});
}

TEST_CASE("a mistake in a curve names its line, its key and its cause") {
  const auto [curve, message] = GENERATE(table<std::string, std::string>({
      {"{radius = -1}", "geometry.outline.radius: must be positive"},
      {"{radios = 1}", "did you mean"},
      {"{radius = 1, angle = 3}", "geometry.outline.angle: is not a key of a circle"},
      {"{centre = [0, 0]}", "needs radius for a circle"},
      {"{origin = [0, 0], centre = [0, 0], size = [1, 1]}", "centre: clashes with origin"},
      {"[[0, 0], [1], [1, 1]]", "geometry.outline.1: needs one number for each direction"},
      {"[[0, 0], ['x', 0], [1, 1]]", "geometry.outline.1.0: must be one number"},
      {"[{through = [0, 1]}, [0, 0], [1, 1]]", "geometry.outline.0: must follow a point"},
      {"[[0, 0], [1, 0]]", "needs at least three points"},
      {"{points = [[0, 0], {through = [1, 1]}, [2, 0]], smooth = true}", "takes only points"},
      {"[0, 1]", "must be a curve"},
      {"true", "must be a curve"},
      {"[]", "is an empty list"},
      {"'SLAB'", "neither a drawing nor a Gmsh mesh"},
      {"[[0, 0], [1, 1], [1, 0], [0, 1]]", "(0.5, 0.5)"},
  }));
  CAPTURE(curve);
  CHECK_THROWS_WITH(outline_of(curve), Contains("case.toml:2: geometry.outline") &&
                                           Contains(message) && !Contains("\n"));
}

TEST_CASE("keys of the geometry that do not go together are told") {
  CHECK_THROWS_WITH(outline_of("{radius = 1}", "geometry.holes = [{centre = [3, 3], radius = 1}]"),
                    Contains("case.toml:3: geometry.holes") && Contains("outside"));
  CHECK_THROWS_WITH(outline_of("{radius = 1}", "geometry.shape = 'disk'"),
                    Contains("has shape, outline"));
  CHECK_THROWS_WITH(outline_of("{radius = 1}", "geometry.file = 'two_bays.msh'"),
                    Contains("only a drawing"));
  CHECK_THROWS_WITH(read("geometry = {shape = 'disk', holes = [{radius = 0.5}]}"),
                    Contains("give the body as geometry.outline"));
  CHECK_THAT(places::warnings_of("geometry = {outline = {radius = 1}, scale = 2, tolerance = 0.1}"),
             Contains("scale: has no effect without a file") &&
                 Contains("tolerance: has no effect without a drawing"));
}

TEST_CASE("scale multiplies the coordinates of any file, and keeps its names") {
  const Problem mesh = read(R"(geometry = {file = "two_bays.msh", scale = 1e-3}
    boundary = [{on = "left", type = "dirichlet"}])");
  CHECK(bounds(mesh.domain).upper == Point{0.002, 0.001, 0});
  CHECK(std::ranges::count(select_boundaries(mesh, mesh.domain), 0) == 2);
  const Problem ring = read(R"(geometry = {file = "half_ring.xml", scale = 10}
    boundary = [{on = "arcs", type = "dirichlet"}])");
  CHECK(Outline::of(ring.domain).area() == exactly(150 * pi));
  CHECK(std::ranges::count(select_boundaries(ring, ring.domain), 0) == 4);
  CHECK_THROWS_WITH(read("geometry = {file = 'two_bays.msh', scale = 0}"),
                    Contains("geometry.scale: must be positive"));
}
