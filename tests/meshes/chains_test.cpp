#include <algorithm>
#include <numbers>
#include <random>

#include <catch2/catch.hpp>

#include "dxf_helpers.hpp"

using namespace splinefem;
using namespace splinefem::detail;
using namespace splinefem::testing;
using Catch::Contains;
using std::numbers::pi;

namespace {

const std::vector<Point> corners{{0, 0}, {4, 0}, {4, 3}, {0, 3}};
const std::string three_sides = dxf_lines({{4, 0}, {4, 3}, {0, 3}, {0, 0}});
const std::string four_sides = three_sides + dxf_lines({{0, 0}, {4, 0}});

Chains chained(const std::string& entities, std::optional<double> tolerance = {}) {
  return chains_of(drawing_of(entities), {}, tolerance);
}

void check_one_loop(const Chains& chains, double area, std::size_t arcs, std::size_t open = 0,
                    double margin = 1e-12) {
  REQUIRE(chains.loops.size() == 1);
  const std::vector<BezierArc>& loop = chains.loops[0].arcs();
  CHECK(std::abs(enclosed_area(chains.loops[0]) - area) <= margin);
  CHECK(loop.size() == arcs);
  CHECK(chains.open.size() == open);
  for (std::size_t i = 0; i < loop.size(); ++i) {
    CHECK(loop[i].points.back() == loop[(i + 1) % loop.size()].points.front());
  }
}

}  // namespace

TEST_CASE("Doubled and overlapping strokes count once") {
  check_one_loop(chained(four_sides + four_sides + dxf_lines({{4, 0}, {0, 0}})), 12, 4);
  check_one_loop(chained(three_sides + dxf_lines({{0, 0}, {3, 0}, {1, 0}, {4, 0}})), 12, 4);
  check_one_loop(chained(four_sides + dxf_lines({{1, 1e-6}, {2, -1e-6}})), 12, 4);
  check_one_loop(chained(four_sides + dxf_polyline(corners, true)), 12, 4);
  check_one_loop(chained(dxf_polyline(corners, true) + three_sides), 12, 4);
  check_one_loop(chained("0 CIRCLE 40 1 0 CIRCLE 10 1e-6 40 1 0 ARC 40 1 50 10 51 99"), pi, 4);
  check_one_loop(chained("0 ARC 40 1 50 0 51 270 0 ARC 40 1 50 250 51 20"), pi, 5);
}

TEST_CASE("Two arcs between the same ends are no doubles") {
  check_one_loop(chained("0 ARC 40 1 50 0 51 90" + dxf_lines({{1, 0}, {0, 1}})), pi / 4 - 0.5, 2);
}

TEST_CASE("Gaps close without a piece of their own") {
  for (const double gap : {2e-5, -2e-5}) {
    check_one_loop(chained(three_sides + dxf_lines({{gap, 0}, {4 + gap, 0}})), 12, 4);
    check_one_loop(chained(dxf_polyline({{0, 0}, {4, 0}, {4, 3}, {0, 3}, {0, gap}}, true)), 12, 4);
    // The line gives way to the arc.
    check_one_loop(chained(dxf_lines({{-1, gap}, {1 + gap, 0}}) + "0 ARC 40 1 50 0 51 180"), pi / 2,
                   3);
  }
}

TEST_CASE("A wide tolerance spoils nothing that was drawn exactly") {
  const std::string slit = dxf_lines({{0, 0}, {2, 0}, {2, 2}, {2.01, 2}, {2.01, 0}, {3.95, 0}});
  check_one_loop(chained(three_sides + slit, 0.1), 12 - 0.02, 8);
}

TEST_CASE("Spurs and strays are left open, and do not divide a loop's arcs") {
  check_one_loop(chained(four_sides + dxf_lines({{4, 3}, {5, 4}, {6, 4}}) +
                         dxf_lines({{2, 0}, {2, -1}}) + dxf_lines({{-1, 1}, {5, 1}})),
                 12, 4, 3);
  check_one_loop(chained(dxf_polyline({{0, 0}, {4, 0}, {5, 0}, {4, 0}, {4, 3}, {0, 3}}, true)), 12,
                 4, 1);
}

TEST_CASE("Ends that overshoot make a corner") {
  check_one_loop(chained(three_sides + dxf_lines({{-1, 0}, {5, 0}})), 12, 4, 2);
  const std::string crossed = dxf_lines({{-0.02, 0}, {4, 0}, {4, 3}, {0, 3}, {0, -0.03}});
  check_one_loop(chained(crossed), 12, 4, 1);
  check_one_loop(chained(crossed, 0.05), 12, 4);
}

TEST_CASE("Of lines that branch the outermost loop counts, but closed strokes all do") {
  const Chains divided = chained(four_sides + dxf_lines({{1, 0}, {1, 3}}));
  check_one_loop(divided, 12, 4, 1);
  REQUIRE(divided.warnings.size() == 1);
  CHECK_THAT(divided.warnings[0], Contains("divide a loop") && Contains("(1, "));
  check_one_loop(chained(four_sides + dxf_lines({{0, 0}, {4, 3}}) + dxf_lines({{4, 0}, {0, 3}})),
                 12, 4, 2);

  const std::string neighbour = dxf_polyline({{4, 0}, {6, 0}, {6, 3}, {4, 3}}, true);
  CHECK(chained(dxf_polyline(corners, true) + neighbour).loops.size() == 2);
  const Chains tethered =
      chained(four_sides + dxf_lines({{0, 0}, {1, 1}, {2, 1}, {2, 2}, {1, 2}, {1, 1}}));
  CHECK(tethered.loops.size() == 2);
  CHECK(tethered.open.size() == 1);
}

TEST_CASE("An open stroke stays whole where another ends on it") {
  const Chains walls = chained(dxf_polyline(corners, false) + dxf_lines({{2, 0}, {2, 1}}));
  REQUIRE(walls.open.size() == 2);
  CHECK(walls.open[0].length() == Approx(11));
  CHECK(walls.open[0].arcs().size() == 3);
}

TEST_CASE("A loop may lie on several layers") {
  const Drawing drawing = drawing_of(dxf_lines({{0, 0}, {4, 0}}, "BASE") +
                                     dxf_lines({{4, 0}, {4, 3}, {0, 3}, {0, 0}}, "REST"));
  const Chains chains = chains_of(drawing, {"base", "rest"}, {});
  check_one_loop(chains, 12, 4);
  CHECK(chains.loops[0].name() == "REST");
  CHECK(chains_of(drawing, {"base"}, {}).open.size() == 1);
}

TEST_CASE("A loop that nearly closes is an error, whose remedy works") {
  const std::string gaps = three_sides + dxf_lines({{0.01, 0}, {3.97, 0}}, "EDGE");
  CHECK_THAT(refusal([&] { chained(gaps); }),
             Contains("file: ") && Contains("not closed") && Contains("gap of 0.03") &&
                 Contains("(3.97, 0)") && Contains("geometry.tolerance from 5e-05 to 0.031"));
  check_one_loop(chained(gaps, 0.031), 12, 4);
  CHECK(chained(three_sides + dxf_lines({{0, 0}, {3.9, 0}})).loops.empty());
  // Neither the two faces of a wall nor two ticks on an outline were meant to close.
  CHECK(chained(dxf_lines({{0, 0}, {9, 0}}) + dxf_lines({{0, 0.05}, {9, 0.05}})).open.size() == 2);
  check_one_loop(
      chained(four_sides + dxf_lines({{1, 0}, {1, -1}}) + dxf_lines({{1.02, 0}, {1.02, -1}})), 12,
      4, 2);
}

TEST_CASE("Shuffled, reversed, doubled and shaken lines give their polygon") {
  const unsigned seed = GENERATE(range(0U, 40U));
  CAPTURE(seed);
  std::mt19937 random(seed);
  const auto uniform = [&](double reach) { return reach * (random() / 2147483648.0 - 1); };
  const int sides = 3 + static_cast<int>(seed) * 5;
  const double shake = 3e-6, far = seed % 2 * 1e6;
  const auto corner = [&](int i) {
    return Point{far + std::cos(2 * pi * i / sides), far + std::sin(2 * pi * i / sides)};
  };
  const auto shaken = [&](int i) { return moved(corner(i), 1, {uniform(shake), uniform(shake)}); };
  std::vector<std::string> lines;
  for (int i = 0; i < sides; ++i) {
    for (unsigned copies = 1 + random() % 3; copies > 0; --copies) {
      const int reversed = static_cast<int>(random() % 2);
      lines.push_back(dxf_lines({shaken(i + reversed), shaken(i + 1 - reversed)}));
    }
  }
  std::ranges::shuffle(lines, random);
  std::string entities;
  for (const std::string& line : lines) entities += line;
  // No side moves by more than the diagonal of the shake.
  check_one_loop(chained(entities), sides / 2.0 * std::sin(2 * pi / sides), sides, 0,
                 2 * pi * std::numbers::sqrt2 * shake);
}

TEST_CASE("Shaken arcs that overlap give their circle, which is an outline") {
  const unsigned seed = GENERATE(range(0U, 40U));
  CAPTURE(seed);
  std::mt19937 random(seed);
  const auto uniform = [&](double reach) { return reach * (random() / 2147483648.0 - 1); };
  // Odd seeds shake by more than the default tolerance.
  const double shake = seed % 2 ? 1e-4 : 3e-6;
  std::string arcs;
  for (int start = 0; start < 360; start += 120) {
    const int overlap = static_cast<int>(random() % 3) * 55;
    arcs += " 0 ARC 40 1 50 " + std::to_string(start) + " 51 " +
            std::to_string(start + 120 + overlap) + dxf_point({uniform(shake), uniform(shake)});
  }
  const Chains chains = chained(arcs, seed % 2 ? std::optional(5 * shake) : std::nullopt);
  CHECK(chains.open.empty());
  CHECK(std::abs(Outline::nested(chains.loops).area() - pi) < 2 * pi * std::numbers::sqrt2 * shake);
}

TEST_CASE("Countless overlaps are refused") {
  std::string lines;
  for (int i = 0; i < 1500; ++i) lines += dxf_lines({{1.0 * i, 0}, {i + 2000.0, 0}});
  CHECK_THAT(refusal([&] { chained(lines); }), Contains("lines overlap at more than the limit"));
}
