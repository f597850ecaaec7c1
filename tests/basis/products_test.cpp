#include <catch2/catch.hpp>

#include <fstream>
#include <numbers>
#include <numeric>
#include <sstream>
#include <string>

#include <splinefem/basis/errors.hpp>
#include <splinefem/basis/interpolation.hpp>
#include <splinefem/basis/product_matrix.hpp>
#include <splinefem/basis/products.hpp>
#include <splinefem/basis/weighted.hpp>

#include "samples.hpp"

using namespace splinefem;
using namespace splinefem::testing;

namespace {

std::vector<std::istringstream> table_rows(const std::string& name) {
  std::ifstream file(SPLINEFEM_SOURCE_DIR "/tests/basis/data/" + name);
  std::vector<std::istringstream> rows;
  for (std::string line; std::getline(file, line);) {
    if (!line.starts_with('#')) rows.emplace_back(line);
  }
  return rows;
}

double read(std::istream& row) {
  double value = NAN;
  row >> value;
  return value;
}

Spline read_derivative_of_b_spline(std::istream& row) {
  const int derivative = static_cast<int>(read(row));
  Numbers knots(static_cast<int>(read(row)));
  for (double& knot : knots) knot = read(row);
  return partition_of_unity_b_spline(knots).derivative(derivative);
}

Numbers unit_vector(int size, int i) {
  Numbers result(size);
  result[i] = 1;
  return result;
}

Spline moved(const Spline& spline, double unit, double origin) {
  const Numbers knots =
      values_at(spline.knots().knots(), [&](double t) { return origin + unit * t; });
  return {KnotVector(spline.degree(), knots), spline.coefficients()};
}

double factorial(int n) { return n > 1 ? n * factorial(n - 1) : 1; }

}  // namespace

TEST_CASE("the methods reproduce Vermeulen's stability tables") {
  auto rows = table_rows("stability.txt");
  REQUIRE(rows.size() == 48);
  for (auto& row : rows) {
    const int order = static_cast<int>(read(row));
    const double r = read(row);
    const double exact = read(row) * factorial(order) * factorial(order) / factorial(2 * order - 1);
    Numbers knots(order + 1);
    std::iota(knots.begin(), knots.end(), 5.0);
    knots[2] = 6 + std::pow(10, -r);
    const Spline b = unit_integral_b_spline(knots);
    for (const ProductMethod method : product_methods) {
      if (method == ProductMethod::parts && r > 4) continue;
      CAPTURE(order, r, name_of(method));
      CHECK(std::abs(integrate_product(b, b, {}, method) / exact - 1) < 1e-13);
    }
  }
}

TEST_CASE("the methods give the exact integrals of products of derivatives of B-splines") {
  auto rows = table_rows("b_spline_products.txt");
  REQUIRE(rows.size() == 80);
  for (auto& row : rows) {
    const Spline e = read_derivative_of_b_spline(row);
    const Spline f = read_derivative_of_b_spline(row);
    const Limits limits{read(row), read(row)};
    const double exact = read(row);
    for (const ProductMethod method : product_methods) {
      CAPTURE(row.str(), name_of(method));
      const double tolerance =
          (method == ProductMethod::parts ? 1e-11 : 1e-13) * std::max(1.0, std::abs(exact));
      CHECK(std::abs(integrate_product(e, f, limits, method) - exact) < tolerance);
    }
  }
}

TEST_CASE("the methods agree for any degrees, knots and limits") {
  Samples samples(10);
  for (int trial = 0; trial < 150; ++trial) {
    const Spline e =
        samples.spline(samples.any_knots(samples.integer(0, 5), samples.integer(1, 9)));
    const Spline other =
        samples.spline(samples.any_knots(samples.integer(0, 5), samples.integer(1, 40)));
    const Spline f = trial % 3 == 0 ? samples.spline(e.knots()) : moved(other, 1, trial % 2 * 0.25);
    const Limits limits{samples.number(-0.3, 1.3), samples.number(-0.3, 1.3)};
    const double expected = integrate_product(e, f, limits, ProductMethod::gauss);
    for (const ProductMethod method : product_methods) {
      CAPTURE(trial, name_of(method));
      const double tolerance = method == ProductMethod::parts ? 1e-10 : 1e-14;
      CHECK(std::abs(integrate_product(e, f, limits, method) - expected) < tolerance);
    }
  }
}

TEST_CASE("the default keeps its digits where one spline is much finer") {
  Samples samples(11);
  for (const int degree : {0, 1, 3, 6, 10, 20}) {
    for (const int fine_spans : {40, 300, 3000}) {
      const KnotVector even = samples.knots(degree, 9);
      Numbers close = even.knots();
      close[degree + 4] = close[degree + 3] + 1e-13;
      const Spline f(samples.knots(3, fine_spans), samples.numbers(fine_spans + 3, 0, 1));
      for (const Spline& e : {samples.spline(even), samples.spline(KnotVector(degree, close))}) {
        CAPTURE(degree, fine_spans);
        CHECK(std::abs(integrate_product(f, e) -
                       integrate_product(e, f, {}, ProductMethod::gauss)) < 2e-14);
      }
    }
  }
}

TEST_CASE("integration by parts does not degrade with the length of the splines") {
  Samples samples(12);
  const Spline e = samples.spline(samples.knots(5, 1000));
  const Spline f = samples.spline(samples.knots(5, 1001));
  CHECK(std::abs(integrate_product(e, f, {}, ProductMethod::parts) -
                 integrate_product(e, f, {}, ProductMethod::gauss)) < 1e-13);
}

TEST_CASE("integrals of products do not depend on unit or origin") {
  Samples samples(13);
  const Spline e = samples.spline(KnotVector::uniform(4, 4));
  const Spline f = samples.spline(KnotVector::uniform(3, 32));
  const double expected = integrate_product(e, f, {}, ProductMethod::gauss);
  for (const auto& [unit, origin] :
       {std::pair(0x1p-300, 0.0), std::pair(0x1p300, 0.0), std::pair(1.0, 1e9)}) {
    for (const ProductMethod method : product_methods) {
      CAPTURE(unit, origin, name_of(method));
      const double value =
          integrate_product(moved(e, unit, origin), moved(f, unit, origin), {}, method);
      CHECK(std::abs(value / unit - expected) < 1e-13);
    }
  }
}

TEST_CASE("limits may be reversed, infinite or beside the splines") {
  const Spline hat = partition_of_unity_b_spline({0, 1, 2});
  CHECK(integrate_product(hat, hat, {INFINITY, 1}) == Approx(-1. / 3).epsilon(1e-15));
  CHECK(integrate_product(hat, hat, {2, 5}) == 0);
  CHECK(integrate_product(hat, moved(hat, 1, 2)) == 0);
  CHECK_THROWS_AS(integrate_product(hat, hat, {NAN, 1}), InputError);
  CHECK_THROWS_AS(multiply(hat, moved(hat, 1, 2)), RangeError);
}

TEST_CASE("the product spline has the product's values and the fewest knots") {
  Samples samples(14);
  for (int trial = 0; trial < 30; ++trial) {
    const Spline e = samples.spline(samples.any_knots(trial % 5, 3));
    const Spline f = samples.spline(samples.any_knots(trial % 6, 4));
    CHECK(gap_between(multiply(e, f), [&](double x) { return e(x) * f(x); }) < 1e-14);
  }
  const Spline e = samples.spline(KnotVector(1, {0, 0, 1, 2, 3, 3}));
  const Spline f = samples.spline(KnotVector(2, {0, 0, 0, 1, 1.5, 3, 3, 3}));
  CHECK(multiply(e, f).knots() ==
        KnotVector(3, {0, 0, 0, 0, 1, 1, 1, 1.5, 1.5, 2, 2, 2, 3, 3, 3, 3}));
}

TEST_CASE("a spline times a sinusoid integrates to its Fourier transform") {
  const double omega = 2.5;
  const Function wave = [&](double x) { return std::cos(omega * x); };
  const auto antiderivative = [&](int m, double x) {
    return std::cos(omega * x - m * std::numbers::pi / 2) / std::pow(omega, m);
  };
  for (int order = 1; order <= 6; ++order) {
    const Spline b = unit_integral_b_spline(evenly_spaced(order + 1, -order / 2.0, order / 2.0));
    const double exact = std::pow(std::sin(omega / 2) / (omega / 2), order);
    CHECK(
        gap({integrate_with_antiderivatives(b, antiderivative), integrate_with_gauss(b, wave, 12)},
            {exact, exact}) < 1e-14);
  }
  const Spline rough = Samples(15).spline(KnotVector(2, {0, 0, 0, 1, 1, 2, 2, 2, 3, 4, 4, 4}));
  for (const Limits limits : {Limits{0.5, 3.5}, Limits{2, 4}, Limits{2, 1}}) {
    CHECK(std::abs(integrate_with_antiderivatives(rough, antiderivative, limits) -
                   integrate_with_gauss(rough, wave, 12, limits)) < 1e-14);
  }
}

TEST_CASE("Gauss rules with a B-spline as the weight are exact for polynomials") {
  const QuadratureRule on_hat = gauss_rule_for_weight(unit_integral_b_spline({-1, 0, 1}), 2);
  CHECK(gap(on_hat.points, {-1 / std::sqrt(6), 1 / std::sqrt(6)}) < 1e-15);
  CHECK(gap(on_hat.weights, {0.5, 0.5}) < 1e-15);

  // Moment n of a unit-integral B-spline of order k is h_n(knots) / C(n + k, k), where h_n is the
  // sum of all monomials of degree n.
  const Numbers knots = {0.1, 0.3, 0.3, 0.35, 1.2};
  for (const int count : {1, 3, 12}) {
    const QuadratureRule rule = gauss_rule_for_weight(unit_integral_b_spline(knots), count);
    Numbers monomials = unit_vector(2 * count, 0);
    for (const double knot : knots) {
      for (int n = 1; n < 2 * count; ++n) monomials[n] += knot * monomials[n - 1];
    }
    for (int n = 0; n < 2 * count; ++n) {
      double sum = 0;
      for (int q = 0; q < count; ++q) sum += rule.weights[q] * std::pow(rule.points[q], n);
      CHECK(sum == Approx(monomials[n] * factorial(n) * 24 / factorial(n + 4)).epsilon(1e-13));
    }
  }
  CHECK_THROWS_AS(gauss_rule_for_weight(Spline(KnotVector::uniform(1, 1), {-1, 2}), 2), InputError);
}

TEST_CASE("Gauss-Legendre rules are exact to degree 2 count - 1") {
  for (const int count : {1, 2, 5, 24, 25, 60}) {
    const QuadratureRule rule = gauss_legendre(count, 0, 2);
    const Numbers powers =
        values_at(rule.points, [&](double x) { return std::pow(x / 2, 2 * count - 1); });
    CHECK(std::inner_product(powers.begin(), powers.end(), rule.weights.begin(), 0.0) ==
          Approx(1.0 / count).epsilon(1e-14));
  }
  CHECK_THROWS_AS(gauss_legendre(0), InputError);
}

TEST_CASE("product matrices have the known stencils of uniform quadratics") {
  const KnotVector knots = KnotVector::uniform(2, 8, 1e9, 1e9 + 8);
  const auto stencil = [&](int row_derivative, int column_derivative, double scale) {
    const BandMatrix matrix = product_matrix(knots, row_derivative, column_derivative);
    return values_at({2, 3, 4, 5, 6},
                     [&](double j) { return scale * matrix(4, static_cast<int>(j)); });
  };
  CHECK(gap(stencil(0, 0, 120), {1, 26, 66, 26, 1}) < 1e-13);
  CHECK(gap(stencil(0, 1, 24), {-1, -10, 0, 10, 1}) < 1e-13);
  CHECK(gap(stencil(1, 1, 6), {-1, -2, 6, -2, -1}) < 1e-13);
  CHECK(gap(stencil(2, 2, 1), {1, -4, 6, -4, 1}) < 1e-13);
  CHECK(gap(stencil(3, 0, 1), Numbers(5)) == 0);
  CHECK_THROWS_AS(product_matrix(knots, 0, 0, Numbers(3)), SizeError);
}

TEST_CASE("weighted product matrices agree with the Bezier form") {
  Samples samples(16);
  for (int degree = 0; degree <= 10; ++degree) {
    const KnotVector knots = samples.any_knots(degree, 4);
    const Numbers breaks = knots.breaks();
    const Numbers weight = samples.numbers(4);
    const Spline u = samples.spline(knots);
    const Spline v = samples.spline(knots);
    const Numbers image = product_matrix(knots, degree % 2, degree % 3, weight) * v.coefficients();
    double expected = 0;
    for (int s = 0; s < 4; ++s) {
      expected += weight[s] * integrate_product(u.derivative(degree % 2), v.derivative(degree % 3),
                                                {breaks[s], breaks[s + 1]});
    }
    CHECK(std::inner_product(image.begin(), image.end(), u.coefficients().begin(), 0.0) ==
          Approx(expected).epsilon(1e-12));
  }
}

TEST_CASE("Rogina's recurrence agrees with integrals span by span") {
  Samples samples(17);
  for (int degree = 0; degree <= 10; ++degree) {
    const KnotVector knots = samples.any_knots(degree, 5);
    const Spline weight(KnotVector(0, knots.breaks()), samples.numbers(5, 0.1, 10));
    for (const Limits limits : {Limits{}, Limits{.to = 0.37}, Limits{0.9, 0.15}}) {
      Numbers expected(knots.size());
      for (int i = 0; i < knots.size(); ++i) {
        expected[i] =
            integrate_product(Spline(knots, unit_vector(knots.size(), i)), weight, limits);
      }
      CHECK(gap(weighted_integrals(knots, weight.coefficients(), limits), expected) < 1e-14);
    }
  }
  CHECK_THROWS_AS(weighted_integrals(KnotVector::uniform(2, 3), {1, 2}), SizeError);
}

TEST_CASE("Rogina's recurrence keeps the digits of tiny integrals") {
  // The first cubic B-spline is (1 - x)^3 up to x = 1, where its primitive has all but reached 1/4.
  const double h = 0x1p-30;
  const double tail = weighted_integrals(KnotVector::uniform(3, 2, 0, 2), {3, 1}, {1 - h, 2})[0];
  CHECK(tail == Approx(3 * h * h * h * h / 4).epsilon(1e-14));
  // All the weight is on one short span, on which the hat that peaks at its start falls to zero.
  const KnotVector hats(1, {0, 0, 1, 1 + h, 2, 2});
  CHECK(weighted_integrals(hats, {0, 1, 0})[1] == Approx(h / 2).epsilon(1e-14));
}

TEST_CASE("weighted B-splines are a local partition of unity with a smooth bending moment") {
  Samples samples(18);
  for (int degree = 2; degree <= 7; ++degree) {
    const KnotVector knots = samples.knots(degree, 6, std::max(1, degree - 2));
    const Numbers weight = values_at(samples.numbers(6), [](double e) { return std::pow(100, e); });
    const WeightedBasis basis(knots, weight);
    const Numbers& t = knots.knots();
    CHECK(gap_between(basis.spline(Numbers(knots.size(), 1)), [](double) { return 1; }) < 1e-14);
    for (int i = 0; i < knots.size(); ++i) {
      const Spline b = basis.spline(unit_vector(knots.size(), i));
      CHECK(std::ranges::min(b.coefficients()) >= 0);
      CHECK(gap({b.integral({0, t[i]}), b.integral({t[i + degree + 1], 1})}, {0, 0}) < 1e-15);
    }

    const Numbers coefficients = samples.numbers(knots.size());
    const Spline s = basis.spline(coefficients);
    const Numbers breaks = knots.breaks();
    for (int k = 1; k < 6; ++k) {
      const Spline before = s.restricted(0, breaks[k]);
      for (int order = 2; order <= degree - knots.multiplicity(breaks[k]); ++order) {
        CHECK(weight[k - 1] * before(breaks[k], order) ==
              Approx(weight[k] * s(breaks[k], order)).epsilon(1e-6));
      }
    }
    const Numbers sites = knots.greville();
    CHECK(gap_between(basis.interpolate(sites, values_at(sites, s)), s) < 1e-11);
    CHECK(gap_between(WeightedBasis(knots, Numbers(6, 7)).spline(coefficients),
                      Spline(knots, coefficients)) < 1e-14);
  }
}

TEST_CASE("the weighted cubic has the least weighted bending energy") {
  // By hand: the moment weight * s'' is -4 at the middle site.
  const Spline by_hand = interpolate_weighted_cubic({0, 1, 2}, {0, 1, 0}, {1, 2});
  CHECK(gap({by_hand(0.5), by_hand(1.5), by_hand(1, 2)}, {0.75, 0.625, -2}) < 1e-14);

  // At the minimum, the energy is orthogonal to every change that vanishes at the sites.
  Samples samples(19);
  const Numbers sites = samples.sites(7);
  const Numbers values = samples.numbers(7);
  const Spline weight(KnotVector(0, sites), samples.numbers(6, 0.01, 10));
  const Spline s = interpolate_weighted_cubic(sites, values, weight.coefficients());
  const Spline change = interpolate_hermite(sites, Numbers(7), samples.numbers(7));
  CHECK(gap(values_at(sites, s), values) < 1e-14);
  CHECK(std::abs(integrate_product(multiply(weight, s.derivative(2)), change.derivative(2))) <
        1e-11);
}

TEST_CASE("weighted splines refuse what they cannot hold") {
  const KnotVector knots = KnotVector::uniform(3, 2);
  CHECK_THROWS_WITH(WeightedBasis(knots, {1, 0}), Catch::Contains("positive"));
  CHECK_THROWS_AS(WeightedBasis(knots, {1}), SizeError);
  CHECK_THROWS_AS(WeightedBasis(KnotVector::uniform(1, 2), {1, 1}), KnotError);
  CHECK_THROWS_AS(WeightedBasis(KnotVector::uniform(3, 1).subdivided(2, 0), {1, 1}), KnotError);
  CHECK_THROWS_AS(WeightedBasis(knots, {1, 2}).interpolate({0, 0.1, 0.2, 0.3, 0.4}, Numbers(5)),
                  FitError);
}
