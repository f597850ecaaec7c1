#include <catch2/catch.hpp>

#include <cmath>
#include <numbers>
#include <numeric>
#include <random>

#include <splinefem/assembly/cut_quadrature.hpp>
#include <splinefem/assembly/simplex/simplex_space.hpp>
#include <splinefem/assembly/tensor/patch_space.hpp>
#include <splinefem/meshes/shapes.hpp>

using namespace splinefem;
using namespace splinefem::detail;
using std::numbers::pi;

namespace {

const Field x = Field::coordinate(0);
const Field y = Field::coordinate(1);

Field less(const Field& a, const Field& b) { return combine(Operation::less, {a, b}); }
Field both(const Field& a, const Field& b) { return select(a, b, 0); }

Field circle(double cx, double cy, double radius) {
  return less(pow(x - cx, 2) + pow(y - cy, 2), radius * radius);
}

/// A square of side 2 * half, turned about its centre.
Field square(double cx, double cy, double half, double angle) {
  const Field u = std::cos(angle) * (x - cx) + std::sin(angle) * (y - cy);
  const Field v = std::cos(angle) * (y - cy) - std::sin(angle) * (x - cx);
  return less(maximum(abs(u), abs(v)), half);
}

PatchSpace cubics(const MultiPatch& domain, int parts) {
  const PatchKnots knots = conforming_knots(domain, 3, {parts, parts, 1}, 2);
  return {domain, knots, number_functions(domain, knots)};
}

std::vector<double> load_vector(const Space& space, const Field& load) {
  Coefficients vector({0, space.size()}, 1);
  FieldEvaluator evaluator({&load, 1});
  for (std::int64_t cell = 0; cell < space.cell_count(); ++cell) {
    space.integrate(cell, 0, 0, [&](const Tabulation& table) {
      evaluator.evaluate(table.points());
      for (int i = 0; i < table.count; ++i) {
        for (std::size_t f = 0; f < table.functions.size(); ++f) {
          vector(table.functions[f], 0) +=
              evaluator.values(0)[i] * table.weights[i] * table.at(0, i)[f];
        }
      }
    });
  }
  add_cut_cell_corrections(space, {0, space.cell_count()}, load, vector);
  return vector.values;
}

double total(const Space& space, const Field& load) {
  const std::vector<double> vector = load_vector(space, load);
  return std::accumulate(vector.begin(), vector.end(), 0.0);
}

Approx near(double value) { return Approx(value).epsilon(1e-8).scale(0); }

}  // namespace

TEST_CASE("a rectangular load gives each Bernstein polynomial its exact integral") {
  // The integrals from 0 to t of the four cubics.
  const auto primitives = [](double t) {
    const double s = 1 - t;
    const std::array quartics{4 * t * s * s * s, 6 * t * t * s * s, 4 * t * t * t * s,
                              t * t * t * t};
    std::array<double, 4> sums{};
    for (int i = 0; i < 4; ++i)
      sums[i] = std::accumulate(quartics.begin() + i, quartics.end(), 0.0) / 4;
    return sums;
  };
  const std::vector<double> vector =
      load_vector(cubics(rectangle(), 1), both(less(x, 0.3), less(y, 0.85)));
  for (int k = 0; k < 16; ++k)
    CHECK(vector[k] == near(primitives(0.3)[k % 4] * primitives(0.85)[k / 4]));
}

TEST_CASE("circles and turned squares of any size have their areas") {
  const PatchSpace space = cubics(GENERATE(rectangle({2, 2}, {-1, -1}), disk()), 4);
  std::mt19937 random(5);
  std::uniform_real_distribution place(-0.3, 0.3);
  for (const double size : {0.35, 0.1, 1e-2, 1e-4}) {
    const double cx = place(random);
    const double cy = place(random);
    CAPTURE(size, cx, cy);
    CHECK(total(space, circle(cx, cy, size)) == near(pi * size * size));
    CHECK(total(space, (2 + x) * square(cx, cy, size, 10 * cx)) ==
          near((2 + cx) * 4 * size * size));
    CHECK(total(space, square(cx, cy, size, 0)) == near(4 * size * size));
  }
}

TEST_CASE("outlines may touch, follow or barely cross the edges of cells") {
  const PatchSpace space = cubics(rectangle(), 4);
  CHECK(total(space, circle(0.5, 0.5, 0.25)) == near(pi / 16));
  CHECK(total(space, circle(0.4, 0.4, 0.15001)) == near(pi * 0.15001 * 0.15001));
  CHECK(total(space, square(0.5, 0.5, 0.25, 0)) == near(0.25));
  CHECK(total(space, less(x, y)) == near(0.5));
  CHECK(total(space, less(x, 0.3) + 2 * less(0.6, 2 * x)) == near(1.7));
  CHECK(total(space, abs(x - 0.3)) == near(0.29));
  CHECK(total(space, both(circle(0, 0, 0.9), less(combine(Operation::atan2, {y, x}), 0.4))) ==
        near(0.2 * 0.81));
  CHECK(total(space,
              less(0.5, combine(Operation::exp, {-1e6 * (pow(x - 0.3, 2) + pow(y - 0.6, 2))}))) ==
        near(pi * std::log(2.0) * 1e-6));
}

TEST_CASE("outlines cut triangles too, also through their vertices") {
  const SimplexSpace space(triangulate(rectangle(), 4, 4), 2);
  CHECK(total(space, circle(0.5, 0.5, 0.25)) == near(pi / 16));
  CHECK(total(space, x * circle(0.41, 0.63, 0.01)) == near(0.41 * pi * 1e-4));
  CHECK(total(space, square(0.45, 0.52, 0.2, 0.3)) == near(0.16));
  CHECK(total(space, less(x + y, 1)) == near(0.5));
}

TEST_CASE("a cut load far from the origin is as good as its coordinates") {
  const PatchSpace space = cubics(rectangle({6000, 6000}, {4.5e8, 5.4e9}), 8);
  CHECK(total(space, circle(4.5e8 + 3000, 5.4e9 + 2900, 500)) == Approx(pi * 25e4).epsilon(1e-7));
}

TEST_CASE("a load on part of an interval is exact") {
  const PatchSpace space = cubics(interval(2), 3);
  CHECK(total(space, x * less(x, 0.9)) == near(0.405));
  CHECK(total(space, less(pow(x - 1.1, 2), 1e-10)) == near(2e-5));
}

TEST_CASE("a smooth load needs no correction") {
  const PatchSpace space = cubics(rectangle(), 4);
  Coefficients vector({0, space.size()}, 1);
  add_cut_cell_corrections(space, {0, space.cell_count()}, x * y + less(x, 0.5), vector);
  CHECK(vector.values == std::vector<double>(space.size()));
}
