#include <catch2/catch.hpp>

#include <algorithm>

#include <splinefem/assembly/expression/functions.hpp>
#include <splinefem/meshes/shapes.hpp>
#include <splinefem/solver/formula/formula.hpp>
#include <splinefem/solver/problem/sections.hpp>
#include <splinefem/solver/problem/selection/selection.hpp>
#include <splinefem/solver/problem/validation.hpp>

using namespace splinefem;
using namespace splinefem::detail;
using Catch::Contains;

namespace {

using Strings = std::vector<std::string>;

const std::string plate = R"([problem]
equation = "kirchhoff"
[geometry]
shape = "rectangle"
size = [2, 1]
[material]
young = 10.92
poisson_ratio = 0.3
thickness = 1
[load]
pressure = 1
[[boundary]]
on = "all"
type = "clamped"
[[probe]]
name = "centre"
at = [1, 0.5]
)";

const std::string two_patches = R"(problem.equation = "poisson"
[[geometry.patch]]
degree = [1, 1]
knots = [[0, 0, 1, 1], [0, 0, 1, 1]]
points = [[0, 0], [1, 0], [0, 1], [1, 1]]
[[geometry.patch]]
degree = 1
knots = [[0, 0, 1, 1], [0, 0, 1, 1]]
points = [[2, 0], [1, 0], [2, 1], [1, 1]]
)";

Problem parsed(const std::string& text, const Strings& overrides = {}) {
  return parse_problem(text, "case.toml", overrides);
}

Strings mistakes(const std::string& text, const Strings& overrides = {}) {
  Strings lines;
  try {
    parsed(text, overrides);
  } catch (const InputError& error) {
    std::istringstream stream(error.what());
    for (std::string line; std::getline(stream, line);) lines.push_back(line);
  }
  return lines;
}

std::vector<int> selection(const std::string& text, const Strings& overrides = {}) {
  const Problem problem = parsed(text, overrides);
  return select_boundaries(problem, meshed_domain(problem));
}

}  // namespace

TEST_CASE("a clean problem file is read, with its defaults") {
  const Problem problem = parsed(plate);
  CHECK(problem.equation == Equation::kirchhoff);
  CHECK(problem.material.young->constant() == 10.92);
  CHECK(problem.load.pressure->constant() == 1.0);
  CHECK(problem.boundaries.at(0).type == Boundary::Type::clamped);
  CHECK(problem.probes.at(0).at == Point{1, 0.5, 0});
  CHECK(bounds(problem.domain).upper == Point{2, 1, 0});
  CHECK(subdivisions(problem) == std::array{16, 16, 1});
  CHECK(problem.warnings.empty());
  CHECK(message_at(problem, "probe.0.at", "why") == "case.toml:17: probe.0.at: why");
  CHECK(message_at(problem, "material.density", "why") == "case.toml:6: material.density: why");
}

TEST_CASE("what people type has one meaning") {
  const Problem problem = parsed(R"(Title = "true .5"
[Parameters]
D = "d * 4"
d = "ν"
ν = .5
[PROBLEM]
Equation = " Kirchhoff "
[geometry]
shape = "Disk"
Center = [1., 2.0D+00, 0]
[basis]
type = "B-spline"
degree = 4.0
subdivisions = "0.6 / 0.1"
[material]
rigidity = "D"
Poisson-Ratio = "1/4"
[Boundary]
on = "OUTER"
type = "Simply Supported"
[[boundary]]
on = 1.0
type = "simply-supported"
[output]
vtk = False
)");
  CHECK(problem.title == "true .5");
  CHECK(problem.material.rigidity->constant() == 2.0);
  CHECK(problem.material.poisson_ratio->constant() == 0.25);
  CHECK(bounds(problem.domain).upper[1] + bounds(problem.domain).lower[1] == Approx(4));
  CHECK(problem.basis.degree == 4);
  CHECK(problem.basis.subdivisions == std::vector{6});
  CHECK(select_boundaries(problem, problem.domain) == std::vector{1, 0, 0, 0});
  CHECK(problem.boundaries[1].type == Boundary::Type::simply_supported);
  CHECK_FALSE(problem.output.vtk);
}

TEST_CASE("overrides reach any key by its dotted path") {
  const Problem problem =
      parsed(plate, {"Boundary.0.Type=free", "boundary[1]={on=1, type='clamped'}", "title=a = b",
                     "geometry.size.1=3", "parameters.Q=2", "load.pressure=Q*x", "probe.name=7"});
  CHECK(problem.boundaries.at(0).type == Boundary::Type::free);
  CHECK(problem.boundaries.at(1).on == Strings{"1"});
  CHECK(problem.title == "a = b");
  CHECK(bounds(problem.domain).upper == Point{2, 3, 0});
  CHECK((*problem.load.pressure)({4, 0, 0}) == 8);
  CHECK(problem.probes.at(0).name == "7");
}

TEST_CASE("each mistake gives one message that names it") {
  const auto [overrides, words] = GENERATE(table<Strings, std::string>({
      {{"material.poison_ratio=0.3"}, "unknown key; did you mean \"poisson_ratio\""},
      {{"material.degree=3"}, "[basis]"},
      {{"material=1"}, "must be a table"},
      {{"material.poisson_ratio=0.7"}, "poisson_ratio: must be above -1 and at most 0.5"},
      {{"material.poisson_ratio=0,3"}, "decimals"},
      {{"material.thickness=x-0.5"}, "thickness: must be positive"},
      {{"material.young=nan"}, "young: is not a number"},
      {{"material.rigidity=1"}, "clashes with young"},
      {{"material={rigidity=1}"}, "poisson_ratio: is missing"},
      {{"material={rigidity=[[1,0,0],[0.1,1,0],[0,0,1]]}"}, "rigidity: must be symmetric"},
      {{"material={rigidity=[[1,2,0],[2,1,0],[0,0,1]]}"}, "positive definite"},
      {{"material={rigidity=[[1,'x',0],['x',1,0],[0,0,1]]}"}, "positive definite"},
      {{"material={rigidity=[1,2,3]}"}, "3 rows of 3"},
      {{"load.pressure=sqrt(x-3)"}, "pressure: is not a number (NaN) at x = "},
      {{"load.pressure=z"}, "uses z, but the geometry has dimension 2"},
      {{"load.pressure=nx"}, "only boundary values"},
      {{"load.pressure=[1]"}, "must be a number or a formula"},
      {{"load.gravity=9.81"}, "density: is missing"},
      {{"load.membrane=[1,2]"}, "[Nx, Ny, Nxy]"},
      {{"load.point={at=[1,1]}"}, "load.point.0.force: is missing"},
      {{"problem.equation=kirchoff"}, "did you mean \"kirchhoff\""},
      {{"problem.analysis=modes"}, "density: is missing"},
      {{"problem.analysis=buckling"}, "membrane: is missing"},
      {{"problem.count=0"}, "count: must be from 1"},
      {{"problem.equation=poisson"}, "clamped is not a type for poisson"},
      {{"problem.equation=mindlin", "exact.solution=x"}, "not supported for mindlin"},
      {{"problem.equation=mindlin", "basis.type=simplex"}, "mindlin is not supported"},
      {{"geometry.size=[1,0]"}, "size.1: must be positive"},
      {{"geometry.size=[1,1,1]"}, "one number for each direction"},
      {{"geometry.size=['x',1]"}, "cannot depend on position"},
      {{"geometry.file=a.txt"}, "needs one of shape, file"},
      {{"geometry={file='nowhere.txt'}"}, "nowhere.txt"},
      {{"geometry={shape='box'}", "probe=[]"}, "dimension 2"},
      {{"geometry={shape='annulus', radii=[2,1]}"}, "radii"},
      {{"geometry={shape='disk'}", "basis.type=simplex"}, "simplex splines need"},
      {{"basis.degree=1"}, "at least 2 for a plate"},
      {{"basis.degree=500"}, "limit of 10"},
      {{"basis.degree=2.5"}, "whole number"},
      {{"basis={type='simplex', degree=4}"}, "2 or 3"},
      {{"basis.continuity=3"}, "continuity: must be from 0"},
      {{"basis.subdivisions=0"}, "at least 1"},
      {{"basis.subdivisions=[1,2,3]"}, "each of 2 directions"},
      {{"basis.subdivisions=1000000"}, "too large"},
      {{"basis.subdivisions=1e30"}, "too large"},
      {{"boundary.0.on=north"}, "left (1)"},
      {{"boundary.0.on=[]"}, "missing or empty"},
      {{"boundary.0.where=x<1"}, "clashes with where"},
      {{"boundary={where='x>5', type='free'}"}, "selects nothing"},
      {{"boundary.0.moment=1"}, "a clamped boundary has no moment"},
      {{"boundary.5.on=1"}, "past the end"},
      {{"probe.1={name='centre', at=[0,0]}"}, "duplicate"},
      {{"probe.0.at=[1]"}, "one number for each direction"},
      {{"line={name='a', from=[0,0], to=[0,0]}"}, "same point"},
      {{"solver.tolerance=0"}, "between 0 and 1"},
      {{"parameters={a='b', b='2*a', c='a'}", "load.pressure=c"}, "a -> b -> a"},
      {{"parameters.x=1"}, "built in"},
      {{"degree"}, "KEY=VALUE"},
  }));
  const Strings found = mistakes(plate, overrides);
  CAPTURE(overrides, found);
  REQUIRE(found.size() == 1);
  CHECK_THAT(found[0], Contains(words));
}

TEST_CASE("all mistakes come at once, in order, each with its line") {
  const Strings found = mistakes(R"([problem]
equation = "kirchhoff"
[geometry]
shape = "rectangle"
[material]
young = 2 * 3
poisson_ratio = 0,3
thickness = -1
Thickness = 1
[basis]
degree = 1
degree = 2
[[boundary]]
on = "lft"
type = "clamped"
colour = "red"
)");
  Strings places;
  for (const std::string& line : found) places.push_back(line.substr(10, line.find(": ") - 10));
  CAPTURE(found);
  CHECK(places == Strings{"6", "7", "8", "9", "11", "12", "14", "16"});
}

TEST_CASE("text that is not TOML is refused with its line") {
  CHECK_THAT(mistakes("title = 'a'\n[problem\n").at(0), Contains("case.toml:2:"));
  CHECK_THAT(mistakes(plate + "file = \"C:\\data\"").at(0), Contains("single quotes"));
  std::string long_key = "a";
  for (int k = 0; k < 100'000; ++k) long_key += ".a";
  CHECK_THAT(mistakes(long_key + " = 1").at(0), Contains("case.toml:1: a key has more parts"));
}

TEST_CASE("a key without effect gets a warning") {
  const auto [change, words] = GENERATE(table<std::string, std::string>({
      {"load.source=1", "load.source: has no effect"},
      {"material.density=1", "material.density: has no effect"},
      {"material.region={on=1, conductivity=2}", "material.region.0.conductivity: has no effect"},
      {"problem.count=3", "problem.count: has no effect"},
      {"basis={subdivisions=4, max_dofs=100}", "max_dofs: has no effect on a mesh that basis.sub"},
      {"solver.estimate=false", "solver.estimate: has no effect on a mesh that is refined"},
      {"geometry.radius=1", "geometry.radius: has no effect"},
      {"parameters.t=1", "no formula uses it"},
      {"boundary.1={on='all', type='free'}", "case.toml:12: boundary.0: has no effect"},
  }));
  const Strings warnings = parsed(plate, {change}).warnings;
  CAPTURE(change, warnings);
  REQUIRE(warnings.size() == 1);
  CHECK_THAT(warnings[0], Contains(words));
}

TEST_CASE("the file says whether its mesh is kept or refined") {
  const auto wanted = [](const Strings& overrides) {
    const Problem problem = parsed(plate, overrides);
    CHECK(problem.warnings.empty());
    return wanted_accuracy(problem);
  };
  CHECK(wanted({"solver.estimate=true", "basis.max_dofs=500"}) == 0.01);
  CHECK(wanted({"basis.accuracy=1e-12"}) == 1e-12);
  CHECK(wanted({"basis={accuracy=0.5, subdivisions=4, max_dofs=500}"}) == 0.5);
  CHECK_FALSE(wanted({"basis.subdivisions=4", "solver.estimate=false"}));
  CHECK_FALSE(wanted({"output.matrices=true"}));

  CHECK(parsed(plate, {"basis.max_dofs=1e5"}).basis.max_dofs == 100'000);
  CHECK_FALSE(parsed(plate, {"solver.estimate=false"}).solver.estimate);
  CHECK_FALSE(parsed(plate).basis.keeps_degree);
  CHECK(parsed(plate, {"basis.degree=3"}).basis.keeps_degree);
  CHECK(parsed(plate + "[basis]\ndegree = 4").basis.keeps_degree);
}

TEST_CASE("an accuracy or a size out of range is refused") {
  const auto [change, words] = GENERATE(table<std::string, std::string>({
      {"basis.accuracy=1", "for 1%, write 0.01"},
      {"basis.accuracy=5", "for 5%, write 0.05"},
      {"basis.accuracy=2%", "not a percentage"},
      {"basis.accuracy=0", "must be from 1e-12 to 0.5, but is 0"},
      {"basis.accuracy=1e-13", "must be from 1e-12 to 0.5"},
      {"basis.max_dofs=0", "must be at least 1"},
      {"basis.max_dofs=10.5", "must be a whole number"},
      {"solver.estimate=maybe", "must be true or false"},
  }));
  const Strings found = mistakes(plate, {change});
  CAPTURE(change, found);
  REQUIRE(found.size() == 1);
  CHECK_THAT(found[0], Contains(words));

  Problem problem = parsed(plate);
  problem.basis.accuracy = NAN;
  problem.basis.max_dofs = -1;
  CHECK_THROWS_WITH(validate(problem), Contains("basis.accuracy") && Contains("basis.max_dofs"));
}

TEST_CASE("boundaries are selected by name, number, side or formula") {
  const auto where = [](const std::string& condition, Strings overrides = {}) {
    overrides.push_back(std::string("boundary={type='free', where='").append(condition) + "'}");
    return selection(plate, overrides);
  };
  CHECK(selection(plate, {"boundary.0.on=['Top', 2, '1:1']"}) == std::vector{0, 0, -1, 0});
  CHECK(where("x < 1e-9") == std::vector{0, -1, -1, -1});
  CHECK(where("x < 2") == std::vector{0, -1, 0, 0});
  CHECK(where("ny == -1 || nx > 0.5") == std::vector{-1, 0, 0, -1});
  CHECK(where("x^2 + y^2 == 0.09", {"geometry={shape='annulus', radii=[0.1, 0.3]}"}) ==
        std::vector{-1, 0});
  CHECK(std::ranges::count(where("x < 1 && y == 0", {"basis={type='simplex', subdivisions=4}"}),
                           0) == 2);
  CHECK(std::ranges::count(selection(plate, {"basis={type='simplex', subdivisions=[4, 3]}",
                                             "boundary.0.on='1:2'"}),
                           0) == 3);
  CHECK_THAT(parsed(plate, {"boundary={type='free', where='x < 1'}"}).warnings.at(0),
             Contains("only a part of side 1:3"));

  // The second patch is left-handed.
  CHECK(selection(two_patches, {"boundary={type='dirichlet', where='nx > 0.5'}"}) ==
        std::vector{-1, -1, -1, 0, -1, -1});
  CHECK_THAT(mistakes(two_patches, {"boundary={type='dirichlet', on='1:2'}"}).at(0),
             Contains("interface"));
  CHECK_THAT(mistakes(two_patches, {"boundary={type='dirichlet', on=1}"}).at(0),
             Contains("PATCH:SIDE"));
}

TEST_CASE("material may differ by patch") {
  const Field k =
      parsed(two_patches, {"material.region={on=2, conductivity='x - 1'}"}).material.conductivity;
  CHECK(restricted(k, 0).constant() == 1.0);
  CHECK(restricted(k, 1)({1.25, 0, 0}) == 0.25);
  CHECK_THAT(mistakes(two_patches, {"material.region={on=1, conductivity='x - 1'}"}).at(0),
             Contains("material.region.0.conductivity: must be positive"));
  CHECK_THAT(mistakes(two_patches, {"material.region={on=3}"}).at(0), Contains("patches 1 to 2"));

  Strings slab{"problem.equation=kirchhoff", "material={young=1, poisson_ratio=0}",
               "material.region.0={on=1, thickness=2}"};
  CHECK_THAT(mistakes(two_patches, slab).at(0), Contains("missing for patch 2"));
  slab.emplace_back("material.region.1={on=2, thickness=3}");
  CHECK(restricted(*parsed(two_patches, slab).material.thickness, 1).constant() == 3.0);
}

TEST_CASE("a number is a patch, and a subdomain has a name") {
  const Domain domain = MultiPatch(std::get<MultiPatch>(parsed(two_patches).domain).patches(),
                                   {.regions = {{"Core", 1, {1}}}});
  CHECK(regions_named(*geometry_of(domain), "1") == std::vector{0});
  CHECK(regions_named(*geometry_of(domain), "Core") == std::vector{1});
  CHECK(regions_named(*geometry_of(domain), "Subdomain 1") == std::vector{1});
  CHECK_THROWS_WITH(regions_named(*geometry_of(domain), "Cor"), Contains("did you mean \"Core\""));
}

TEST_CASE("a faulty inline patch is refused with its line") {
  CHECK_THAT(mistakes(two_patches, {"geometry.patch.1.knots.0=[0,1,0,1]"}).at(0),
             Contains("geometry.patch.1.knots.0"));
  CHECK_THAT(mistakes(two_patches, {"geometry.patch.1.weights=[1]"}).at(0),
             Contains("case.toml:6: geometry.patch.1"));
}

TEST_CASE("a problem built in C++ is validated too") {
  Problem problem(rectangle());
  CHECK_NOTHROW(validate(problem));
  problem.material.conductivity = formula("x - 0.5");
  problem.probes = {{"a", {0, 0, 1}}};
  problem.boundaries = {{{"left"}, Boundary::Type::clamped}};
  CHECK_THROWS_WITH(validate(problem), Contains("material.conductivity: must be positive") &&
                                           Contains("probe.0.at") && Contains("boundary.0.type"));
}

TEST_CASE("a patch of four curves passes through its points and names its sides") {
  const std::string text = R"(problem.equation = "poisson"
boundary = { on = "top", type = "dirichlet" }
[[geometry.patch]]
left = [[0, 0], [0, 1]]
right = [[2, 1], [2, 0]]
bottom = [[0, 0], [2, 0]]
top = [[0, 1], [1, 1.5], [2, 1]]
)";
  const Point crown = std::get<MultiPatch>(parsed(text).domain).patches()[0]({0.5, 1, 0});
  CHECK(crown[1] == Approx(1.5));
  CHECK(selection(text) == std::vector{-1, -1, -1, 0});
  CHECK_THAT(mistakes(text, {"geometry.patch.left.1=[0, 0.9]"}).at(0), Contains("case.toml:3"));
}
