#include <algorithm>

#include <catch2/catch.hpp>

#include <splinefem/meshes/formats/readers.hpp>
#include <splinefem/meshes/shapes.hpp>

#include "helpers.hpp"

using namespace splinefem;
using namespace splinefem::testing;
using Catch::Contains;

namespace {

Triangulation parse(const std::string& bytes) {
  return std::get<Triangulation>(detail::parse_domain(bytes, "a.msh"));
}

std::string refusal_of(const std::string& bytes) {
  return refusal([&] { parse(bytes); });
}

std::string refusal_of(const std::vector<Point>& vertices,
                       const std::vector<std::array<int, 3>>& triangles) {
  return refusal([&] { Triangulation(vertices, triangles); });
}

/// A dart of area 1, whose shorter diagonal lies outside, with gaps in the numbers and a spare
/// node.
constexpr const char* dart = R"($MeshFormat
2.2 0 8
$EndMeshFormat
$Comments
anything
$EndComments
$Nodes
5
10 0 -0.5 7
900 3 0 7
20 0 0.5 7
30 1 0 7
5 9 9 9
$EndNodes
$Elements
2
4 15 2 0 1 5
77 3 0 10 900 20 30
$EndElements
)";

}  // namespace

TEST_CASE("every spelling of a Gmsh mesh gives the same triangulation") {
  const std::string name =
      GENERATE("two_bays.msh", "two_bays_binary.msh", "two_bays_v2.msh", "two_bays_v2_binary.msh");
  CAPTURE(name);
  const auto mesh = std::get<Triangulation>(read_domain(sample_path(name)));
  CHECK(mesh.vertices().size() == 15);
  CHECK(mesh.triangles().size() == 16);
  CHECK(measure(mesh) == Approx(2).epsilon(1e-12));
  CHECK(listing(mesh.boundary_groups()) == "left#1:2 outer rim#2:12 joint#3:0 #7:2");
  CHECK(listing(mesh.region_groups()) == "west#10:1 slab#11:2");
  for (std::size_t t = 0; t < 16; ++t) {
    const auto [a, b, c] = mesh.triangles()[t];
    const bool west = mesh.vertices()[a][0] + mesh.vertices()[b][0] + mesh.vertices()[c][0] < 3;
    CHECK(west == (mesh.regions()[t] == mesh.region_groups()[0].members[0]));
  }

  const std::string bytes = sample(name);
  for (std::size_t size = 0; size + 1 < bytes.size(); size += 3) {
    REQUIRE_THAT(refusal_of(bytes.substr(0, size)), Catch::StartsWith("a.msh"));
  }
}

TEST_CASE("Gmsh numbers may have gaps, and a quadrilateral is cut inside") {
  const Triangulation mesh = parse(dart);
  CHECK(mesh.vertices().size() == 4);
  CHECK(measure(mesh) == Approx(1));
  CHECK(mesh.boundary_groups().empty());
}

TEST_CASE("a bad Gmsh mesh is refused with its cause") {
  const auto with = [](const char* old, const char* text) {
    return refusal_of(replaced(dart, old, text));
  };
  CHECK_THAT(with("77 3", "77 4"), Contains("a.msh:18") && Contains("volume mesh"));
  CHECK_THAT(with("77 3 0 10 900 20 30", "77 2 0 10 900 900"),
             Contains("triangle 77 is degenerate"));
  CHECK_THAT(with("77 3 0 10 900 20 30", "77 1 0 10 900"), Contains("Physical Surface"));
  CHECK_THAT(with("900 20 30", "900 20 31"), Contains("element 77 uses node 31"));
  CHECK_THAT(with("3 0 7", "3 0 8"), Contains("not a flat domain"));
  CHECK_THAT(with("5 9 9 9", "30 9 9 9"), Contains("two nodes"));
  CHECK_THAT(with("2.2", "4"), Contains("2.2 or 4.1"));
  CHECK_THAT(with("$Nodes\n5", "$Nodes\n4"), Contains("count does not match"));
  CHECK_THAT(with("$Nodes\n5", "$Nodes\n6"), Contains("count does not match"));
  CHECK_THAT(with("$Nodes\n5", "$Nodes\n99999999999"), Contains("more than the rest of the file"));
}

TEST_CASE("cracks and overlaps between triangles are refused") {
  CHECK_THAT(refusal_of({{0, 0}, {1, 0}, {0, 1}, {0.2, 0.2}}, {{0, 1, 2}, {1, 2, 3}}),
             Contains("tangled"));
  CHECK_THAT(
      refusal_of({{0, 0}, {1, 0}, {0, 1}, {1, 1}, {2, 2}}, {{0, 1, 2}, {1, 2, 3}, {1, 2, 4}}),
      Contains("triangle 2 and triangle 3 overlap"));
  CHECK_THAT(refusal_of({{0, 0}, {1, 0}, {0, 1}, {1, 1e-9}, {1, 1}}, {{0, 1, 2}, {2, 3, 4}}),
             Contains("crack"));
  CHECK_THAT(
      refusal_of({{0, 0}, {2, 0}, {0, 2}, {1, 1}, {2, 2}}, {{0, 1, 2}, {1, 3, 4}, {2, 3, 4}}),
      Contains("touch at (1, 1)"));
  CHECK_THAT(refusal_of({{0, 0}, {4, 0}, {0, 4}, {1, 1}, {9, 8}, {8, 9}}, {{0, 1, 2}, {3, 4, 5}}),
             Contains("overlap"));
  CHECK_THAT(refusal_of({{0, 0}, {9, 0}, {0, 9}, {1, 1}, {2, 1}, {1, 2}}, {{0, 1, 2}, {3, 4, 5}}),
             Contains("triangle 2 overlaps"));
  CHECK_THAT(refusal_of({{0, 0}, {1, 0}, {0, 1}}, {{0, 1, 3}}), Contains("does not exist"));
  CHECK(refusal_of({{0, 0}, {1, 0}, {0, 1}, {-1, 0}, {0, -1}}, {{0, 1, 2}, {0, 3, 4}}) ==
        "accepted");
}

TEST_CASE("a group that is only partly on the boundary gets a warning") {
  const Triangulation mesh({{0, 0}, {1, 0}, {0, 1}, {1, 1}}, {{0, 1, 2}, {1, 2, 3}},
                           {.boundaries = {{"walls", 1, {{1, 0}, {1, 2}}}}});
  CHECK(listing(mesh.boundary_groups()) == "walls#1:1");
  CHECK_THAT(warnings(mesh).at(0), Contains("1 of the 2 edges of group \"walls\""));
}

TEST_CASE("refinement keeps the area, the groups and the regions") {
  const Triangulation mesh = parse(sample("two_bays.msh")).refined(4);
  CHECK(mesh.vertices().size() == 17 * 9);
  CHECK(mesh.triangles().size() == 16 * 16);
  CHECK(measure(mesh) == Approx(2).epsilon(1e-12));
  CHECK(listing(mesh.boundary_groups()) == "left#1:8 outer rim#2:48 joint#3:0 #7:8");
  CHECK(std::ranges::count(mesh.regions(), 1) == 128);
  CHECK_THAT(refusal([&] { mesh.refined(100000); }), Contains("too many"));
}

TEST_CASE("a rectangle becomes triangles with its names, and the domain on their left") {
  const Triangulation mesh = triangulate(rectangle({6000, 3000}, {4.5e8, 5.4e9}), 4, 3);
  CHECK(mesh.triangles().size() == 24);
  CHECK(measure(mesh) == Approx(1.8e7));
  CHECK(listing(mesh.boundary_groups()) == "left#1:3 right#2:3 bottom#3:4 top#4:4");
  for (const int piece : mesh.boundary_groups()[1].members) {
    const auto [from, to] = mesh.boundary()[piece].vertices;
    CHECK(mesh.vertices()[from][0] == 4.5e8 + 6000);
    CHECK(mesh.vertices()[to][1] - mesh.vertices()[from][1] == Approx(1000));
  }
  CHECK(measure(triangulate(MultiPatch({quad({0, 0}, {1, 1}, {3, 0}, {2, 1})}), 3, 2)) ==
        Approx(2));
  CHECK(triangulate(rectangle({1, 1e-6}), 2, 5).boundary().size() == 14);
  CHECK_THAT(refusal([] { triangulate(disk(), 2, 2); }), Contains("Gmsh"));
}
