#include <catch2/catch.hpp>

#include <cmath>
#include <numbers>
#include <random>

#include <splinefem/assembly/equations/corner_exponent.hpp>
#include <splinefem/assembly/equations/junction_exponent.hpp>
#include <splinefem/assembly/equations/plates.hpp>
#include <splinefem/assembly/equations/poisson.hpp>

using namespace splinefem;
using namespace splinefem::detail;
using std::numbers::pi;

namespace {

constexpr EdgeKind free_edge{false, false}, supported{true, false}, mirror{false, true},
    clamped{true, true};

/// The order of the form if the corner is regular.
double exponent(const Physics& physics, double degrees, EdgeKind a, EdgeKind b,
                double start = 0.3) {
  return singular_exponent(physics.elastic, {}, 0, {start, degrees * pi / 180, {a, b}})
      .value_or(physics.elastic.order());
}

Physics plate_of(const std::array<std::array<Field, 3>, 3>& rigidity) {
  PlateSection section;
  section.rigidity = rigidity;
  return kirchhoff(section);
}

}  // namespace

TEST_CASE("Corners of an isotropic plate have their known exponents") {
  const Physics plate = plate_of(isotropic_rigidity(1, 0.3));
  for (int degrees = 95; degrees < 180; degrees += 4) {
    CHECK(exponent(plate, degrees, supported, supported) == Approx(180.0 / degrees).epsilon(1e-3));
    CHECK(exponent(plate, degrees / 2.0, supported, mirror) ==
          Approx(180.0 / degrees).epsilon(1e-3));
  }
  // With z = s - 1: sin(z a) = -z sin(a) between clamped edges, and (3 + nu) sin(z a) = (1 - nu) z
  // |sin(a)| between free ones.
  for (int degrees = 200; degrees <= 360; degrees += 20) {
    const double angle = degrees * pi / 180;
    const double held = exponent(plate, degrees, clamped, clamped) - 1;
    const double loose = exponent(plate, degrees, free_edge, free_edge) - 1;
    CHECK(std::max(held, loose) < 0.98);
    CHECK(std::sin(held * angle) == Approx(-held * std::sin(angle)).margin(1e-3));
    CHECK(3.3 * std::sin(loose * angle) == Approx(-0.7 * loose * std::sin(angle)).margin(3e-3));
  }
  CHECK(exponent(plate, 180, clamped, free_edge) == Approx(1.5).epsilon(1e-3));
}

TEST_CASE("Moments are bounded up to the critical angle of each pair of edges") {
  const Physics plate = plate_of(isotropic_rigidity(1, 0.3));
  const auto [a, b, critical] = GENERATE(table<EdgeKind, EdgeKind, int>({{clamped, supported, 129},
                                                                         {clamped, free_edge, 95},
                                                                         {supported, free_edge, 90},
                                                                         {clamped, mirror, 90},
                                                                         {mirror, mirror, 90}}));
  for (int degrees = 10; degrees < 360; degrees += 7) {
    CAPTURE(critical, degrees);
    if (degrees < critical) CHECK(exponent(plate, degrees, a, b) == 2);
    if (degrees > critical + 3 && degrees < 177) CHECK(exponent(plate, degrees, b, a) < 2);
  }
}

TEST_CASE("A stretched material has the exponents of the stretched corner") {
  std::mt19937 random(7);
  for (int trial = 0; trial < 20; ++trial) {
    const double stretch = std::uniform_real_distribution(1.3, 3.0)(random), k = stretch * stretch;
    // A right angle about the stiff axis opens when that axis is shrunk.
    const double opened = 2 * std::atan(stretch);
    const Physics plate = plate_of({{{k * k, 0.3 * k, 0}, {0.3 * k, 1, 0}, {0, 0, 0.35 * k}}});
    CHECK(exponent(plate, 90, supported, supported, -pi / 4) == Approx(pi / opened).epsilon(1e-3));
    CHECK(exponent(poisson({{k, 0}, {0, 1}}, 0), 90, supported, free_edge, -pi / 4) ==
          Approx(pi / 2 / opened));
  }
}

namespace {

/// Wedges of equal angles from a direction, each read at x = its number.
std::vector<MaterialWedge> equal_wedges(int count, double angle, double start) {
  std::vector<MaterialWedge> wedges(count);
  for (int k = 0; k < count; ++k) wedges[k] = {start + k * angle, angle, {1.0 * k, 0, 0}};
  return wedges;
}

Field by_wedge(const std::vector<double>& values) {
  return Field([values](const Point& at) { return values.at(std::lround(at[0])); });
}

double junction(const Physics& physics, const std::vector<MaterialWedge>& wedges,
                const std::optional<std::array<EdgeKind, 2>>& edges = {}) {
  return JunctionExponents(physics.elastic)(distinct_wedges(physics.elastic, wedges, !edges), edges)
      .value_or(physics.elastic.order());
}

}  // namespace

TEST_CASE("Where conductors meet, the exponents have their closed forms") {
  const double k = GENERATE(1e-3, 0.2, 3.0, 100.0, 1e4), start = GENERATE(0.0, 2.5);
  CAPTURE(k, start);
  const auto of = [](const Field& field) { return poisson({{field, 0}, {0, field}}, 0); };
  const double least = std::min(k, 1 / k);
  CHECK(junction(of(by_wedge({k, 1, k, 1})), equal_wedges(4, pi / 2, start)) ==
        Approx(4 / pi * std::atan(std::sqrt(least))));
  CHECK(junction(of(by_wedge({1, 1, k, 1})), equal_wedges(4, pi / 2, start)) ==
        Approx(2 / pi * std::acos((1 - least) / (2 + 2 * least))));
  // Half a checkerboard, whose mirror lines halve its squares.
  CHECK(junction(of(by_wedge({k, 1})), equal_wedges(2, pi / 4, start),
                 std::array{supported, free_edge}) ==
        Approx(std::min(1.0, 4 / pi * std::atan(std::sqrt(k)))));
}

TEST_CASE("A rigid wedge clamps a plate, and a limp one leaves it free") {
  const auto of = [](const Field& field) { return plate_of(isotropic_rigidity(field, 0.3)); };
  const Physics plain = of(1);
  const std::vector<MaterialWedge> quarters = equal_wedges(4, pi / 2, 0.3);
  CHECK(junction(of(by_wedge({1, 1e5, 1, 1})), quarters) ==
        Approx(exponent(plain, 270, clamped, clamped)).epsilon(2e-3));
  CHECK(junction(of(by_wedge({1, 1e-5, 1, 1})), quarters) ==
        Approx(exponent(plain, 270, free_edge, free_edge)).epsilon(2e-3));
  CHECK(junction(of(by_wedge({1, 1.01, 1, 1})), quarters) == 2);
  CHECK(junction(of(by_wedge({1e5, 1, 1})), equal_wedges(3, 1.3, -1),
                 std::array{clamped, supported}) ==
        Approx(exponent(plain, 2.6 * 180 / pi, clamped, supported)).epsilon(2e-3));
}
