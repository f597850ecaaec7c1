// Meshes whose straight edges stand for a circle.

#include <fmt/format.h>

#include <numbers>

#include <splinefem/meshes/vectors.hpp>

#include "closeness.hpp"
#include "estimates.hpp"

using namespace splinefem;
using Catch::Contains;
using std::numbers::pi;

namespace {

Point on_circle(double turns) { return {std::cos(2 * pi * turns), std::sin(2 * pi * turns), 0}; }

/// The unit disk, in rings of which each has half the vertices of the last.
Triangulation disk_of(int chords, bool is_curved) {
  std::vector<Point> vertices{{0, 0, 0}};
  std::vector<std::array<int, 3>> triangles;
  Triangulation::Labels labels;
  double radius = 1;
  for (int count = chords, first = 1; count > 0; count = count > 12 ? count / 2 : 0) {
    const int inner = first + count;
    for (int k = 0; k < count; ++k) {
      const int from = first + k, to = first + (k + 1) % count;
      vertices.push_back(detail::scaled(on_circle(1.0 * k / count), radius));
      const int apex = count > 12 ? inner + (k + 1) / 2 % (count / 2) : 0;
      triangles.push_back({apex, from, to});
      if (count > 12 && k % 2 == 1) triangles.push_back({inner + k / 2, from, apex});
      if (is_curved && count == chords)
        labels.curved_edges.push_back({{from, to}, {on_circle((k + 0.5) / chords)}});
    }
    first = inner;
    radius *= 1 - 8.0 / count;
  }
  return {vertices, triangles, labels};
}

Results on_disk(const Case& problem, int chords, bool is_curved = false) {
  return problem.with("load.pressure=1")
      .at("0, 0")
      .solution([&](Problem& changed) { changed.domain = disk_of(chords, is_curved); })
      .results;
}

}  // namespace

TEST_CASE("Chords that spoil the accuracy are told, with what they cost", "[chords]") {
  const std::string type = GENERATE("simplex", "bspline");
  CAPTURE(type);
  const Case plate = adaptive(Case::kirchhoff(), "type='" + type + "'").edge("all", "clamped");
  const Results coarse = on_disk(plate, 24);
  CHECK(coarse.measure == near(12 * std::sin(pi / 12), 1e-12));
  const std::string told = warnings(coarse), lead = "change the results by ";
  REQUIRE_THAT(told, Contains("chords") && Contains(lead));
  const double share = std::stod(told.substr(told.find(lead) + lead.size())) / 100;
  const double error = 1 - 64 * probed(coarse, "w");
  CHECK(share > 0.9 * error);
  CHECK(share < 2 * error);

  const Results fine = on_disk(plate, 64);
  CHECK_THAT(warnings(fine), !Contains("chords"));
  CHECK(probed(fine, "w") == near(1.0 / 64, 1e-2));
}

TEST_CASE("A supported plate on chords bends as the disk does, not as the polygon", "[chords]") {
  const bool is_thick = GENERATE(false, true), is_curved = GENERATE(false, true);
  CAPTURE(is_thick, is_curved);
  const Case plate = adaptive(is_thick ? Case::mindlin(0.05) : Case::kirchhoff(), "type='bspline'");
  const Results results = on_disk(plate.edge("all", "simply_supported"), 20, is_curved);
  check_reached(results, 1e-2);
  CHECK(probed(results, "w") ==
        near(5.3 / 1.3 / 64 + (is_thick ? 0.25 / shear_stiffness(0.05) : 0), 2e-3));
  CHECK((warnings(results).find("which replaces them") == std::string::npos) == is_curved);
}

TEST_CASE("Chords between materials are told too", "[chords]") {
  const auto with_core = [](int chords) {
    std::vector<Point> vertices{{0, 0, 0}};
    std::vector<std::array<int, 3>> triangles;
    Triangulation::Labels labels;
    labels.region_groups = {{"core", 1, {1}}};
    for (int k = 0; k < chords; ++k) {
      const int inner = 1 + 2 * k, next = 1 + 2 * ((k + 1) % chords);
      vertices.push_back(detail::scaled(on_circle(1.0 * k / chords), 0.8));
      vertices.push_back(on_circle(1.0 * k / chords));
      triangles.insert(triangles.end(),
                       {{0, inner, next}, {inner, inner + 1, next + 1}, {inner, next + 1, next}});
      labels.regions.insert(labels.regions.end(), {1, 0, 0});
      labels.curved_edges.push_back({{inner + 1, next + 1}, {on_circle((k + 0.5) / chords)}});
    }
    return Triangulation(vertices, triangles, labels);
  };
  const auto results_on = [&](int chords) {
    return adaptive(Case::poisson())
        .with("load.source=1")
        .edge("all", "dirichlet")
        .at("0, 0")
        .solution([&](Problem& changed) {
          changed.domain = with_core(chords);
          changed.regions = {{.on = {"core"}, .conductivity = 100}};
        })
        .results;
  };
  const Results fine = results_on(96);
  CHECK(probed(fine, "u") == near((0.36 + 0.64 / 100) / 4, 3e-3));
  CHECK_THAT(warnings(fine), !Contains("chords"));
  CHECK_THAT(warnings(results_on(16)), Contains("chords"));
}

TEST_CASE("Rounded coordinates make no corner in a supported edge", "[chords]") {
  const Case plate =
      adaptive(Case::kirchhoff()).with("load.pressure=1").edge("all", "simply_supported");
  const Results disk = plate
                           .with(
                               "geometry={outline=[[1, 0], {through=[0.707, 0.707]}, [0, 1], "
                               "{through=[-1, 0]}, [0, -1], {through=[0.707, -0.707]}]}")
                           .at("0, 0")
                           .results();
  check_reached(disk, 1e-2);
  CHECK(warnings(disk).empty());
  CHECK(probed(disk, "w") == near(5.3 / 1.3 / 64, 1e-3));
  CHECK(extreme(disk, "m1").value == near(3.3 / 16, 1e-3));

  const Results bent =
      plate.with("geometry={outline=[[0, 0], [0.5, -0.002], [1, 0], [1, 1], [0, 1]]}").results();
  CHECK_THAT(warnings(bent), Contains("turns by 0.46 degrees at (0.5, -0.002)"));
  CHECK(probed(bent, "w") == near(0.00406235, 1e-2));
}

TEST_CASE("A quarter disk whose arc misses its lines of symmetry is still a disk", "[chords]") {
  const Case quarter =
      adaptive(Case::kirchhoff())
          .with("load.pressure=1",
                "geometry={outline=[[0, 0], [1, 0], {through=[0.707, 0.707]}, [0, 1]]}")
          .edge("all", "simply_supported")
          .edge("x * y == 0", "symmetry");
  const Results results = quarter.at("0, 0").results();
  check_reached(results, 1e-2);
  CHECK(warnings(results).empty());
  CHECK(probed(results, "w") == near(5.3 / 1.3 / 64, 1e-3));
  const Results at_kink = quarter.at("1, 0").results();
  CHECK_THAT(warnings(at_kink), Contains("so it is smoothed"));
  CHECK(probed(at_kink, "my") == near(0.7 / 8, 0.03));
}

TEST_CASE("Where a supported line runs into an arc, the twist is known to be singular",
          "[chords]") {
  const Results results =
      adaptive(Case::kirchhoff())
          .with("load.pressure=1",
                "geometry={outline=[[0, 0], [2, 0], {through=[2.5, 0.5]}, [2, 1], [0, 1]]}")
          .edge("all", "simply_supported")
          .at("2, 0")
          .results();
  check_reached(results, 1e-2);
  CHECK_THAT(quantity(results.probe("here"), "mxy").singularity, Contains("curvature"));
  CHECK(results.refinements.size() <= 4);
}

TEST_CASE("Edges share a corner's force where rounding has made chords of one", "[chords]") {
  // The sides x = 0 and x = 1 of a square zigzag.
  constexpr int cells = 12;
  std::vector<Point> vertices;
  std::vector<std::array<int, 3>> triangles;
  Triangulation::Labels labels{.boundaries = {{"zigzag", 1, {}}}};
  for (int j = 0; j <= cells; ++j) {
    for (int i = 0; i <= cells; ++i) {
      const int k = static_cast<int>(vertices.size()), above = k + cells + 1;
      vertices.push_back({1.0 * i / cells + 1e-5 * (j % 2), 1.0 * j / cells, 0});
      if (j < cells && i % cells == 0) labels.boundaries[0].edges.push_back({k, above});
      if (j < cells && i < cells)
        triangles.insert(triangles.end(), {{k, k + 1, above + 1}, {k, above + 1, above}});
    }
  }
  const Results results = Case::kirchhoff()
                              .with("load.pressure=1", "basis={subdivisions=1}")
                              .edge("all", "simply_supported")
                              .solution([&](Problem& changed) {
                                changed.domain = Triangulation(vertices, triangles, labels);
                              })
                              .results;
  CHECK(results.edge_reactions.at(0).force == near(0.5, 0.02));
}

TEST_CASE("Facets of a supported edge are told", "[chords]") {
  std::string outline;
  for (int k = 0; k < 24; ++k)
    outline += fmt::format("[{}, {}],", on_circle(k / 24.0)[0], on_circle(k / 24.0)[1]);
  const Case plate =
      Case::kirchhoff().with("load.pressure=1", "geometry={outline=[" + outline + "]}");
  CHECK_THAT(warnings(plate.edge("all", "simply_supported").results()), Contains("facets"));
  CHECK_THAT(warnings(plate.edge("all", "clamped").results()), !Contains("facets"));
}
