#include <numbers>

#include <splinefem/assembly/expression/functions.hpp>
#include <splinefem/meshes/shapes.hpp>

#include "places_reading.hpp"

using namespace splinefem;
using namespace splinefem::detail;
using Catch::Contains;
using places::length_of_entry;
using places::read;
using places::Strings;
using places::warnings_of;
using std::numbers::pi;

namespace {

using Cells = std::array<int, 2>;

const std::string strip = "geometry = {shape = 'rectangle', size = [2, 1]}\n";
/// The same as two squares, of which the first is the physical surface "west".
const std::string bays = "geometry.file = 'two_bays.msh'\n";

std::string along(const std::string& curve) {
  return "boundary = [{on = 'all', type = 'neumann'}, {type = 'dirichlet', along = " + curve +
         "}]\n";
}

std::string regions(const std::string& entries) { return "material.region = [" + entries + "]\n"; }

double value_at(const Model& model, const Field& field, const Point& at) {
  const Plan& plan = model.outline.value().plan();
  const int region = RegionFinder(plan)({at[0] - plan.origin[0], at[1] - plan.origin[1]});
  return restricted(field, region)(at);
}

double conductivity_at(const Model& model, const Point& at) {
  return value_at(model, model.problem.material.conductivity, at);
}

std::ptrdiff_t pieces_of_entry(const Model& model, int entry) {
  return std::ranges::count(model.edges.kind_of_piece, entry);
}

}  // namespace

TEST_CASE("a later region overrides an earlier one, key by key") {
  const Model model(read(bays + regions(R"(
    {over = {centre = [1, 0.5], radius = 0.3}, conductivity = 5, reaction = 7},
    {on = "west", conductivity = 2},
    {over = {origin = [1.2, -1], size = [5, 5]}, conductivity = "x"})")));
  CHECK(conductivity_at(model, {0.1, 0.1}) == 2);
  CHECK(conductivity_at(model, {0.9, 0.5}) == 2);
  CHECK(conductivity_at(model, {1.1, 0.5}) == 5);
  CHECK(conductivity_at(model, {1.1, 0.1}) == 1);
  CHECK(conductivity_at(model, {1.25, 0.5}) == 1.25);
  CHECK(value_at(model, model.problem.material.reaction, {1.25, 0.5}) == 7);
  CHECK(value_at(model, model.problem.material.reaction, {1.5, 0.5}) == 0);
}

TEST_CASE("only borders between materials remain in the plan") {
  const auto region_count = [](const std::string& text) {
    return Model(read(text)).geometry()->regions().size();
  };
  CHECK(region_count(bays + "basis.type = 'bspline'") == 1);
  CHECK(region_count("geometry.file = 'half_ring.xml'\n" + along("[[1, 0], [1.5, 0]]")) == 1);
  CHECK(region_count(strip + regions("{over = {radius = 1}, conductivity = 1}")) == 1);
  CHECK(region_count(strip +
                     regions("{over = {radius = 1}, conductivity = 2}, "
                             "{over = {centre = [1, 0], radius = 0.5}, conductivity = 2}")) == 2);
}

TEST_CASE("a program gives regions and parts of sides as a file does") {
  Problem problem(Outline(PlaneCurve::rectangle({1, 1}, 2, 1)));
  problem.regions.push_back({.over = {PlaneCurve::circle({2, 1}, 0.5)}, .conductivity = 3});
  problem.boundaries.push_back(
      {.on = {}, .along = {PlaneCurve::path({{{0, 2}}, {{1.5, 2}}}, false)}});
  const Model model(problem);
  CHECK(conductivity_at(model, {2, 1.2}) == 3);
  CHECK(conductivity_at(model, {2, 1.8}) == 1);
  CHECK(length_of_entry(model, 0) == Approx(0.5));
  CHECK(&model.with({}).outline->plan() == &model.outline->plan());
  problem.regions[0].conductivity = -1;
  CHECK_THROWS_WITH(validate(problem), Contains("conductivity: must be positive"));
}

TEST_CASE("regions that do nothing, or leave a gap, are told") {
  const std::string far = "{centre = [9, 9], radius = 1}", near = "{radius = 0.5}";
  CHECK_THROWS_WITH(read(strip + regions("{conductivity = 2, over = " + far + "}")),
                    Contains("material.region.0.over: selects nothing") && Contains("(8, 8)"));
  CHECK_THAT(warnings_of(strip + regions("{conductivity = 2, over = [" + near + ", " + far + "]}")),
             Contains("wholly outside"));
  CHECK_THAT(warnings_of(strip + regions("{conductivity = 2, over = " + near +
                                         "}, {conductivity = 3, over = {radius = 1}}")),
             Contains("material.region.0.conductivity: has no effect, as later entries"));
  CHECK_THROWS_WITH(read(strip + regions("{thickness = 2, over = " + near + "}")),
                    Contains("missing for the rest of patch 1"));
  CHECK_THROWS_WITH(
      read(strip + regions("{conductivity = 2, over = [[0, 0], [1, 1], [1, 0], [0, 1]]}")),
      Contains("material.region.0.over") && Contains("(0.5, 0.5)") && !Contains("\n"));
  CHECK_THROWS_WITH(read(strip + regions("{conductivity = 2, on = 1, over = " + near + "}")),
                    Contains("clashes with on"));
}

TEST_CASE("along takes a part of a side from an earlier entry") {
  const auto [geometry, curve, length, rest] =
      GENERATE(table<std::string, std::string, double, double>({
          {strip, "[[0, 0], [0.4, 0]]", 0.4, 5.6},
          {strip, "[[1.5, 0], [2, 0], [2, 7]]", 1.5, 4.5},
          {strip, "[[[0.2, 0], [0.4, 0]], [[0.3, 0], [0.7, 0]]]", 0.5, 5.5},
          {strip, "[[0.5, 1e-6], [1, -1e-6]]", 0.5, 5.5},
          {bays, "[[0.2, 1], [1.2, 1]]", 1, 5},
          {"geometry.shape = 'disk'\n", "[[0.6, 0.8], {through = [0, 1]}, [-0.8, 0.6]]", pi / 2,
           1.5 * pi},
          {"geometry.outline = {radius = 1}\n", "[[0.6, -0.8], {through = [1, 0]}, [0.8, 0.6]]",
           pi / 2, 1.5 * pi},
      }));
  CAPTURE(geometry, curve);
  const Model model(read(geometry + along(curve)));
  CHECK_THAT(warnings_of(geometry + along(curve)), !Contains("boundary.1"));
  CHECK(length_of_entry(model, 1) == Approx(length));
  CHECK(length_of_entry(model, 0) == Approx(rest));
}

TEST_CASE("along on whole sides or edges cuts nothing") {
  const Model patch(read(strip + along("[[-1, 0], [2, 0], [2, 1]]")));
  CHECK(!patch.outline);
  CHECK(patch.edges.kind_of_piece == std::vector{0, 1, 1, 0});
  const std::string simplex = "basis = {type = 'simplex', subdivisions = 3}\n";
  CHECK(pieces_of_entry(Model(read(strip + simplex + along("[[0, 0], [2, 0]]"))), 1) == 3);
  CHECK(pieces_of_entry(Model(read(bays + simplex + along("[[0, 0], [1.5, 0]]"))), 1) == 9);
  const Model named(read(bays + along("'left'")));
  CHECK(!named.outline);
  CHECK(pieces_of_entry(named, 1) == 2);
}

TEST_CASE("along selects the chords of a curve, and no chamfer") {
  std::vector<Point> vertices{{0, 0}};
  std::vector<std::array<int, 3>> fan;
  for (int k = 0; k <= 4; ++k) vertices.push_back({std::cos(k * pi / 8), std::sin(k * pi / 8)});
  for (int k = 1; k <= 4; ++k) fan.push_back({0, k, k + 1});
  Problem problem(Triangulation(vertices, fan));
  problem.boundaries.push_back({.on = {}, .along = {PlaneCurve::circle({}, 1)}});
  CHECK(pieces_of_entry(Model(problem), 0) == 4);
  problem.boundaries[0].along = {
      PlaneCurve::path({{vertices[1]}, {{1, 0.3}}, {vertices[2]}}, false)};
  CHECK_THROWS_WITH(validate(problem), Contains("boundary.0.along: selects nothing"));
}

TEST_CASE("a curve that only crosses or touches the boundary selects nothing") {
  for (const char* curve : {"[[1, -1], [1, 2]]", "{centre = [1, 0.5], radius = 0.5}"}) {
    CHECK_THROWS_WITH(read(strip + along(curve)), Contains("boundary.1.along: selects nothing"));
  }
  CHECK_THAT(warnings_of(strip + along("[[[0, 0], [1, 0]], [[1, 0.2], [1, 0.4]]]")),
             Contains("through (1, 0.3) runs along no part"));
  CHECK_THROWS_WITH(read(strip + along("[[0, 0], [1, 0]], on = 'left'")),
                    Contains("clashes with along"));
}

TEST_CASE("the name of a curve along the boundary is that of a group") {
  const Model model(read(strip + along("{name = 'door', points = [[0.5, 0], [1, 0]]}")));
  CHECK(std::ranges::count(model.geometry()->boundary_groups(), "door", &Group::name) == 1);
}

TEST_CASE("a mesh is cut only where simplex splines fall short") {
  CHECK(!is_cut(read(bays)));
  CHECK(!is_cut(read("geometry.file = 'two_bays_v2.msh'")));  // of order 2, but straight
  CHECK(!is_cut(read(bays + regions("{on = 'west', reaction = 2}"))));
  CHECK(!is_cut(read(bays + regions("{on = 'slab', conductivity = 2}"))));
  CHECK(is_cut(read(bays + regions("{on = 'west', conductivity = 2}"))));
  CHECK(is_cut(read(bays + regions("{over = 'west', conductivity = 2}"))));
  CHECK(!is_cut(read(bays + regions("{on = 'west', conductivity = 2}"), {"basis.type=simplex"})));
  CHECK(is_cut(read(bays, {"basis.type=bspline"})));
  CHECK(is_cut(read(bays + "material = {young = 1, poisson_ratio = 0, thickness = 1}",
                    {"problem.equation=mindlin"})));
}

TEST_CASE("on and where select on a cut geometry what they do on its own") {
  const std::string cut = regions("{over = {centre = [0.3, 0], radius = 0.1}, conductivity = 2}");
  const Model mesh(read(bays + cut + R"(boundary = [{on = "left", type = "dirichlet"},
    {where = "y == 0 && x < 1.5", type = "dirichlet"}])"));
  CHECK(length_of_entry(mesh, 0) == Approx(1));
  CHECK(length_of_entry(mesh, 1) == Approx(1.5));
  const Model patch(read(strip + cut + R"(boundary = [{on = "1:3", type = "dirichlet"},
    {on = 1, type = "dirichlet"}, {where = "ny == 1", type = "dirichlet"}])"));
  CHECK(length_of_entry(patch, 0) == Approx(2));
  CHECK(length_of_entry(patch, 1) == Approx(1));
  CHECK(length_of_entry(patch, 2) == Approx(2));
}

TEST_CASE("what a basis or a dimension cannot do is refused by name") {
  const std::string over = regions("{over = {radius = 1}, conductivity = 2}");
  const Strings simplex{"basis.type=simplex"};
  CHECK_THROWS_WITH(read(bays + over, simplex),
                    Contains("region.0.over: is not supported with simplex") && !Contains("\n"));
  CHECK_THROWS_WITH(read(strip + along("[[0, 0], [1, 0]]"), simplex),
                    Contains("boundary.1.along") && Contains("bspline"));
  CHECK_THROWS_WITH(read("geometry.outline = {radius = 1}", simplex),
                    Contains("basis.type: simplex is not supported on an outline"));
  CHECK_THROWS_WITH(read(strip + over, {"basis.continuity=1"}),
                    Contains("basis.continuity: below degree - 1 is not supported"));
  CHECK_THROWS_WITH(read("geometry.shape = 'box'\n" + over),
                    Contains("over: needs a plane geometry") && !Contains("\n"));
  CHECK_THROWS_WITH(read("geometry.shape = 'interval'\n" + along("[[0, 0], [1, 0]]")),
                    Contains("along: needs a plane geometry") && !Contains("\n"));
}

TEST_CASE("the first grid follows the subdivisions") {
  const std::string tall = "geometry.outline = {size = [1, 3]}\n";
  CHECK(grid_cells(read(tall)) == Cells{5, 16});
  CHECK(grid_cells(read(tall, {"basis.subdivisions=1"})) == Cells{1, 1});
  CHECK(grid_cells(read(tall, {"basis.subdivisions=[7, 2]"})) == Cells{7, 2});
  CHECK(grid_cells(read(strip + along("[[0, 0], [1, 0]]"), {"basis.subdivisions=[6, 15]"})) ==
        Cells{6, 15});
  CHECK(grid_cells(read(bays, {"basis={type='bspline', subdivisions=10}"})) == Cells{10, 5});
  const std::string kinked = bays + regions("{on = 'west', conductivity = 2}");
  CHECK(grid_cells(read(kinked)) == Cells{16, 8});
  CHECK(grid_cells(read(kinked, {"basis.subdivisions=2"})) == Cells{32, 16});
  CHECK_THROWS_WITH(read(tall, {"basis.subdivisions=1e9"}), Contains("is too large"));
}
