#include <catch2/catch.hpp>

#include <numeric>

#include <splinefem/basis/errors.hpp>
#include <splinefem/basis/polynomial.hpp>
#include <splinefem/basis/rational.hpp>
#include <splinefem/basis/refinement.hpp>
#include <splinefem/basis/spline.hpp>

#include "samples.hpp"

using namespace splinefem;
using namespace splinefem::testing;
using Catch::Contains;

namespace {

Numbers basis_values(const RationalBasis& basis, double x) {
  Numbers values(basis.knots().degree() + 1);
  basis.evaluate(basis.knots().span(x), x, 0, values);
  return values;
}

/// Rational B-splines of the span at x, straight from their definition.
Numbers defined_rational_values(const KnotVector& knots, const Numbers& weights, double x) {
  Numbers values;
  double denominator = 0;
  for (int i = knots.span(x) - knots.degree(); i <= knots.span(x); ++i) {
    const double b_spline = defined_b_spline(knots.knots(), i, knots.degree(), x);
    denominator += weights[i] * b_spline;
    values.push_back((weights[i] == 0 ? 1 : weights[i]) * b_spline);
  }
  return values_at(values, [&](double value) { return value / denominator; });
}

void check_rational_schemes(const RationalSpline& spline, double x) {
  const RationalBasis& basis = spline.basis();
  const int span = basis.knots().span(x);
  const Numbers expected = defined_rational_values(basis.knots(), basis.weights(), x);
  const double size = gap(expected, Numbers(expected.size()));
  const double tolerance = 1e-13 * std::max(1.0, size * size);
  const double value = std::inner_product(
      expected.begin(), expected.end(), &spline.coefficients()[span - basis.knots().degree()], 0.0);
  CHECK(gap(basis_values(basis, x), expected) < tolerance);
  CHECK(gap(basis.values_by_weight_recurrence(span, x), expected) < tolerance);
  CHECK(gap(basis.values_by_ratio_recurrence(span, x), expected) < tolerance);
  CHECK(gap({spline(x), spline.de_boor(x)}, {value, value}) < tolerance);
}

}  // namespace

TEST_CASE("bad knots and sizes throw typed errors") {
  CHECK_THROWS_AS(KnotVector(1, {0, 0, 2, 1, 3, 3}), KnotError);
  CHECK_THROWS_WITH(KnotVector(1, {0, 0, 2, 1, 3, 3}), Contains("1 follows 2"));
  CHECK_THROWS_AS(KnotVector(1, {0, 0, 1, 1, 1, 2, 2}), KnotError);
  CHECK_THROWS_AS(KnotVector(2, {0, 0, 0, 1, 1}), KnotError);
  CHECK_THROWS_AS(KnotVector(1, {0, 1, 1, 2}), KnotError);
  CHECK_THROWS_AS(KnotVector(-1, {0, 1}), KnotError);
  CHECK_THROWS_AS(KnotVector(0, {0, NAN}), KnotError);
  CHECK_THROWS_AS(KnotVector::uniform(2, 0), KnotError);
  CHECK_THROWS_AS(partition_of_unity_b_spline({1, 1, 1}), KnotError);
  CHECK_THROWS_AS(unit_integral_b_spline({0, 2, 1}), KnotError);

  const KnotVector knots = KnotVector::uniform(2, 2);
  Numbers two(2);
  CHECK_THROWS_AS(knots.evaluate(2, 0.1, 0, two), SizeError);
  CHECK_THROWS_AS(knots.evaluate(0, 0.1, 0, two), KnotError);
  CHECK_THROWS_AS(knots.raised(1), KnotError);
  CHECK_THROWS_AS(knots.subdivided(2, 2), KnotError);
  CHECK_THROWS_AS(Spline(knots, two), SizeError);
  CHECK_THROWS_AS(RationalBasis(knots, two), SizeError);
  CHECK_THROWS_AS(RationalSpline({knots, Numbers(4, 1)}, two), SizeError);
  CHECK_THROWS_AS(refinement_matrix(knots, KnotVector::uniform(2, 3)), KnotError);
  CHECK_THROWS_AS(refinement_matrix(knots, KnotVector::uniform(3, 2)), KnotError);
  CHECK_THROWS_AS(refinement_matrix(knots, KnotVector::uniform(2, 4, 0, 2)), KnotError);

  const Spline spline(knots, {1, 2, 3, 4});
  CHECK(spline(1 + 2e-16) == 4);
  CHECK_THROWS_AS(spline(1.001), RangeError);
  CHECK_THROWS_AS(spline(NAN), RangeError);
  CHECK_THROWS_AS(spline.restricted(0.5, 0.5), RangeError);
  CHECK_THROWS_AS(spline.with_knot(1), KnotError);
  CHECK_THROWS_AS(spline.refined(KnotVector::uniform(2, 3)), KnotError);
}

TEST_CASE("knot vectors find spans, and are raised and subdivided") {
  const KnotVector knots(2, {0, 0, 0, 1, 1, 3, 3, 3});
  CHECK(values_at({-1, 0, 0.5, 1, 3, 4}, [&](double x) { return knots.span(x); }) ==
        Numbers{2, 2, 2, 4, 4, 4});
  CHECK(knots.breaks() == Numbers{0, 1, 3});
  CHECK(knots.raised(3).knots() == Numbers{0, 0, 0, 0, 1, 1, 1, 3, 3, 3, 3});
  CHECK(knots.subdivided(2, 1).knots() == Numbers{0, 0, 0, 0.5, 1, 1, 2, 3, 3, 3});
  CHECK(knots.subdivided(2, 0).multiplicity(2) == 2);
  CHECK(knots.is_clamped());
  CHECK_FALSE(KnotVector(1, {0, 1, 2, 2}).is_clamped());
  // Lyche and Morken's example 5.26.
  CHECK(gap(KnotVector::uniform(3, 3).greville(), {0, 1. / 9, 1. / 3, 2. / 3, 8. / 9, 1}) < 1e-15);
}

TEST_CASE("B-splines, splines and their derivatives match the recursive definition") {
  Samples samples(20);
  for (int degree = 0; degree <= 10; ++degree) {
    const Spline spline = samples.spline(samples.any_knots(degree, 4));
    const KnotVector& knots = spline.knots();
    const int width = degree + 1;
    for (const double x : {0.0, knots.breaks()[2], samples.number(0, 1)}) {
      const int first = knots.span(x) - degree;
      Numbers table((degree + 3) * width, NAN);
      knots.evaluate(knots.span(x), x, degree + 2, table);
      for (int k = 0; k <= degree + 2; ++k) {
        Numbers expected(width);
        for (int j = 0; j < width; ++j)
          expected[j] = defined_b_spline(knots.knots(), first + j, degree, x, k);
        const double tolerance = 1e-14 * gap(expected, Numbers(width));
        const double value = std::inner_product(expected.begin(), expected.end(),
                                                &spline.coefficients()[first], 0.0);
        CAPTURE(degree, x, k);
        CHECK(gap({table.begin() + k * width, table.begin() + (k + 1) * width}, expected) <=
              tolerance);
        CHECK(gap({spline(x, k), spline.derivative(k)(x)}, {value, value}) <= tolerance);
      }
    }
  }
}

TEST_CASE("the two scalings of a B-spline differ by support / order") {
  const Spline summing = partition_of_unity_b_spline({0, 2, 4, 6, 8});
  const Spline integrating = unit_integral_b_spline({0, 2, 4, 6, 8});
  CHECK(gap(values_at({0, 2, 4, 8}, summing), {0, 1. / 6, 2. / 3, 0}) < 1e-15);
  CHECK(gap({integrating(4), integrating.integral(), summing.integral()}, {1. / 3, 1, 2}) < 1e-15);
  CHECK(gap(integrating.unit_integral_coefficients(), summing.coefficients()) < 1e-15);
}

TEST_CASE("antiderivatives and integrals undo derivatives") {
  const Spline cube(KnotVector::uniform(3, 1), {0, 0, 0, 1});
  CHECK(gap({cube.antiderivative()(0.5), cube.integral({2, 0.5})}, {1. / 64, -15. / 64}) < 1e-15);
  Samples samples(21);
  for (int degree = 0; degree <= 10; ++degree) {
    const Spline spline = samples.spline(samples.any_knots(degree, 5));
    const Spline primitive = spline.antiderivative();
    CHECK(gap_between(primitive.derivative(), spline) < 1e-13);
    CHECK(gap_between(primitive, [&](double x) { return spline.integral({.to = x}); }) < 1e-15);
  }
}

TEST_CASE("knot insertion matches Lyche and Morken's example 4.8") {
  const Spline coarse(KnotVector::uniform(2, 2, -1, 1), {1, -2, 2, -1});
  const KnotVector fine = coarse.knots().subdivided(2, 1);
  const BandMatrix matrix = refinement_matrix(coarse.knots(), fine);
  const std::vector<Numbers> rows = {{1, 0, 0, 0},       {0.5, 0.5, 0, 0}, {0, 0.75, 0.25, 0},
                                     {0, 0.25, 0.75, 0}, {0, 0, 0.5, 0.5}, {0, 0, 0, 1}};
  for (int i = 0; i < 6; ++i)
    CHECK(Numbers{matrix(i, 0), matrix(i, 1), matrix(i, 2), matrix(i, 3)} == rows[i]);
  const Numbers expected = {1, -0.5, -1, 1, 0.5, -1};
  CHECK(coarse.refined(fine).coefficients() == expected);
  CHECK(gap(coarse.with_knot(0.5).with_knot(-0.5).coefficients(), expected) < 1e-15);
}

TEST_CASE("refinement, raising and restriction leave the function as it was") {
  Samples samples(22);
  for (int degree = 0; degree <= 20; ++degree) {
    const Spline spline = samples.spline(samples.any_knots(degree, 4));
    const KnotVector& knots = spline.knots();
    const KnotVector fine = knots.raised(degree + degree % 4).subdivided(3, degree - 1);
    const BandMatrix matrix = refinement_matrix(knots, fine);
    CAPTURE(degree);
    CHECK(gap_between(Spline(fine, matrix * spline.coefficients()), spline) < 1e-14);
    CHECK(gap_between(spline.refined(fine), spline) < 1e-14);
    CHECK(gap_between(spline.with_knot(samples.number(0, 1)), spline) < 1e-14);
    CHECK(gap_between(spline.restricted(0.1, 0.7), spline, 0.1, 0.7) < 1e-14);
    CHECK(gap_between(spline.restricted(0.41, 0.42), spline, 0.41, 0.42) < 1e-14);
    double least = 0;
    for (int i = 0; i < matrix.rows(); ++i)
      least = std::min(least, std::ranges::min(matrix.row(i)));
    CHECK(least == 0);
  }
}

TEST_CASE("blossoms are symmetric, and give values and coefficients") {
  // The blossom of x^2 as a cubic is (ab + ac + bc) / 3.
  const Spline square(KnotVector::uniform(3, 1), {0, 0, 1. / 3, 1});
  CHECK(gap({square.blossom(0, {2, 3, -1}), square.blossom(0, {-1, 3, 2})}, {1. / 3, 1. / 3}) <
        1e-14);
  Samples samples(23);
  const Spline spline = samples.spline(samples.knots(3, 5));
  const Numbers& t = spline.knots().knots();
  CHECK(spline.blossom(0.3, Numbers(3, 0.3)) == spline(0.3));
  CHECK(spline.blossom(t[4], {t[3], t[5], t[4]}) ==
        Approx(spline.coefficients()[2]).epsilon(1e-13));
  CHECK_THROWS_AS(spline.blossom(0.3, {1, 2}), SizeError);
}

TEST_CASE("Neville-Aitken and de Casteljau evaluate polynomials") {
  const Function cubic = [](double x) { return 1 - 2 * x + x * x * x; };
  const Numbers sites = {-1, 0.2, 0.5, 3};
  CHECK(gap_between([&](double x) { return neville_aitken(sites, values_at(sites, cubic), x); },
                    cubic, -2, 2) < 1e-13);
  CHECK(gap_between(
            [](double x) {
              return de_casteljau({1, 1. / 3, -1. / 3, 0}, x);
            },
            cubic) < 1e-15);
  CHECK_THROWS_AS(neville_aitken({0, 0}, {1, 2}, 0), InputError);
  CHECK_THROWS_AS(de_casteljau({}, 0), SizeError);
}

TEST_CASE("all rational schemes match the definition, with weights of any sign") {
  Samples samples(24);
  for (int trial = 0; trial < 66; ++trial) {
    const KnotVector knots = samples.any_knots(trial % 11, 4);
    Numbers weights = samples.numbers(knots.size(), trial % 3 == 0 ? 0.1 : -1, 3);
    for (int i = 1; i < knots.size() && trial % 3 == 2 && knots.degree() > 0; i += 3)
      weights[i] = 0;
    CAPTURE(trial);
    check_rational_schemes({{knots, weights}, samples.numbers(knots.size())}, samples.number(0, 1));
  }
}

TEST_CASE("rational schemes pass through the poles of lower degrees") {
  // At 1/2, these make a weight of the first recurrence vanish, and a sum of the second.
  const KnotVector knots = KnotVector::uniform(2, 1);
  for (const Numbers& weights : {Numbers{1, -1, 3}, Numbers{3, -1, 1}, Numbers{1, 0, 0}}) {
    check_rational_schemes({{knots, weights}, {2, -1, 5}}, 0.5);
  }
}

TEST_CASE("a zero weight draws an exact semicircle") {
  const RationalBasis basis(KnotVector::uniform(2, 1), {1, 0, 1});
  const RationalSpline x(basis, {1, 0, -1});
  const RationalSpline y(basis, {0, 1, 0});
  CHECK(y(0.5) == 1);
  CHECK(gap_between([&](double t) { return std::hypot(x(t), y.de_boor(t)); },
                    [](double) { return 1; }) < 1e-15);
  CHECK(gap_between(y.refined(basis.knots().subdivided(3, 1)), y) < 1e-15);
  CHECK(gap_between(y.refined(basis.knots().raised(4)), y) < 1e-15);
}

TEST_CASE("rational derivatives match those of 1 / (1 + x)") {
  const RationalSpline line({KnotVector::uniform(1, 1), {1, 2}}, {1, 0.5});
  for (int degree = 1; degree <= 10; ++degree) {
    const RationalSpline spline = line.refined(KnotVector::uniform(degree, 2));
    double expected = 1 / 1.3;
    for (int k = 0; k <= 3; ++k) {
      CHECK(spline(0.3, k) == Approx(expected).epsilon(1e-11));
      expected *= -(k + 1) / 1.3;
    }
  }
}

TEST_CASE("every rational scheme reports a pole") {
  // The denominator is 1 - 3x, whose root is no floating-point number.
  const RationalSpline spline({KnotVector::uniform(1, 1), {1, -2}}, {1, 3});
  const double pole = 1.0 / 3;
  CHECK_THROWS_AS(spline(pole), PoleError);
  CHECK_THROWS_AS(spline.de_boor(pole), PoleError);
  CHECK_THROWS_AS(spline.basis().values_by_weight_recurrence(1, pole), PoleError);
  CHECK_THROWS_AS(spline.basis().values_by_ratio_recurrence(1, pole), PoleError);
  CHECK(spline(pole + 1e-6) == Approx(4e6 / 9 + 7. / 3).epsilon(1e-9));
  CHECK_THROWS_AS(RationalSpline({KnotVector::uniform(1, 2), {1, 0, 1}}, {1, 1, 1})(0.5),
                  PoleError);
}
