#include <catch2/catch.hpp>

#include <numeric>

#include <splinefem/basis/errors.hpp>
#include <splinefem/basis/interpolation.hpp>
#include <splinefem/basis/least_squares.hpp>
#include <splinefem/basis/products.hpp>
#include <splinefem/basis/quasi_interpolation.hpp>
#include <splinefem/basis/refinement.hpp>

#include "samples.hpp"

// Quasi-interpolants, and the theorems of Lyche and Morken's "Spline Methods".

using namespace splinefem;
using namespace splinefem::testing;

namespace {

int sign_changes(Numbers values) {
  std::erase(values, 0.0);
  int changes = 0;
  for (std::size_t i = 1; i < values.size(); ++i) changes += values[i - 1] * values[i] < 0 ? 1 : 0;
  return changes;
}

/// By expansion along the first row.
double minor_of(const BandMatrix& matrix, std::span<const int> rows,
                const std::vector<int>& columns) {
  if (rows.empty()) return 1;
  double sum = 0;
  for (std::size_t j = 0; j < columns.size(); ++j) {
    std::vector<int> others = columns;
    others.erase(others.begin() + j);
    sum += (j % 2 == 0 ? 1 : -1) * matrix(rows[0], columns[j]) *
           minor_of(matrix, rows.subspan(1), others);
  }
  return sum;
}

std::vector<int> ascending_choice(Samples& samples, int count, int among) {
  std::vector<int> chosen(among);
  std::iota(chosen.begin(), chosen.end(), 0);
  while (std::ssize(chosen) > count) {
    chosen.erase(chosen.begin() + samples.integer(0, static_cast<int>(chosen.size()) - 1));
  }
  return chosen;
}

/// The weight that coefficient i of a scheme gives to f at each site.
template <class Scheme>
Numbers functional(const Scheme& scheme, const KnotVector& knots, int i, const Numbers& sites,
                   double scale) {
  return values_at(sites, [&](double site) {
    return scheme(knots, [&](double x) { return x == site ? scale : 0; }).coefficients()[i];
  });
}

double exponential(double x, int derivative) { return std::pow(2, derivative) * std::exp(2 * x); }

}  // namespace

TEST_CASE("B-splines are a partition of unity and obey Marsden's identity") {
  Samples samples(30);
  for (int degree = 0; degree <= 24; ++degree) {
    const KnotVector knots = samples.any_knots(degree, 5);
    const double x = samples.number(0, 1);
    const double y = samples.number(0, 1);
    const int span = knots.span(x);
    Numbers values(degree + 1);
    knots.evaluate(span, x, 0, values);
    double sum = 0;
    double magnitude = 0;
    for (int j = 0; j <= degree; ++j) {
      double term = values[j];
      for (int k = 1; k <= degree; ++k) term *= y - knots.knots()[span - degree + j + k];
      sum += term;
      magnitude += std::abs(term);
    }
    CHECK(std::ranges::min(values) >= 0);
    CHECK(std::accumulate(values.begin(), values.end(), 0.0) == Approx(1).epsilon(1e-14));
    CHECK(std::abs(sum - std::pow(y - x, degree)) <= 1e-14 * magnitude);
  }
}

TEST_CASE("a spline changes sign no more often than its coefficients, refined or not") {
  Samples samples(31);
  for (int trial = 0; trial < 40; ++trial) {
    const int degree = trial % 8;
    const Spline spline = samples.spline(samples.any_knots(degree, 6));
    const int refined =
        sign_changes(spline.refined(spline.knots().subdivided(3, degree - 1)).coefficients());
    CHECK(sign_changes(values_at(evenly_spaced(300), spline)) <= refined);
    CHECK(refined <= sign_changes(spline.coefficients()));
  }
}

TEST_CASE("collocation and knot insertion matrices are totally positive") {
  Samples samples(32);
  for (int degree = 1; degree <= 5; ++degree) {
    const KnotVector knots = samples.knots(degree, 4, degree);
    for (const BandMatrix& matrix : {collocation_matrix(knots, samples.sites(12)),
                                     refinement_matrix(knots, knots.subdivided(2, degree - 1))}) {
      Numbers minors(200);
      for (double& minor : minors) {
        const int size = samples.integer(2, 4);
        minor = minor_of(matrix, ascending_choice(samples, size, matrix.rows()),
                         ascending_choice(samples, size, matrix.columns()));
      }
      CHECK(std::ranges::min(minors) > -1e-16);
      CHECK(std::ranges::max(minors) > 0.01);
    }
  }
}

TEST_CASE("interpolation is refused just when the collocation matrix is singular") {
  Samples samples(33);
  const KnotVector knots(2, {0, 0, 0, 1, 2, 2, 3, 3, 3});
  const std::vector<int> all = {0, 1, 2, 3, 4, 5};
  int refusals = 0;
  for (int trial = 0; trial < 200; ++trial) {
    Numbers sites(6);
    for (double& site : sites) site = samples.integer(0, 6) / 2.0;
    std::ranges::sort(sites);
    CAPTURE(sites);
    if (std::abs(minor_of(collocation_matrix(knots, sites), all, all)) > 1e-12) {
      CHECK_NOTHROW(interpolate(knots, sites, Numbers(6, 1)));
    } else {
      CHECK_THROWS_WITH(interpolate(knots, sites, Numbers(6, 1)), Catch::Contains("fails: site"));
      ++refusals;
    }
  }
  CHECK((refusals > 20 && refusals < 180));
}

TEST_CASE("the variation diminishing approximation keeps bounds, monotonicity and convexity") {
  Samples samples(34);
  const Function kinked = [](double x) { return std::max(0.1 * x, 5 * x - 3); };
  const Function line = [](double x) { return 2 - 3 * x; };
  for (int degree = 2; degree <= 8; ++degree) {
    const KnotVector knots = samples.knots(degree, 7, degree - 1);
    const Spline spline = variation_diminishing(knots, kinked);
    for (int derivative = 0; derivative <= 2; ++derivative) {
      CHECK(std::ranges::min(values_at(evenly_spaced(200), spline.derivative(derivative))) >
            -1e-11);
    }
    CHECK(std::ranges::max(values_at(evenly_spaced(200), spline)) <= 2);
    CHECK(gap_between(variation_diminishing(knots, line), line) < 1e-14);
  }
}

TEST_CASE("the control polygon closes on the spline as the square of the spacing") {
  Samples samples(35);
  const Spline spline = samples.spline(samples.knots(4, 3));
  const auto distance = [&](int parts) {
    const Spline fine = spline.refined(spline.knots().subdivided(parts, 3));
    return gap(fine.coefficients(), values_at(fine.knots().greville(), spline));
  };
  CHECK(std::log2(distance(128) / distance(256)) == Approx(2).margin(0.1));
}

TEST_CASE("the natural cubic bends less than other interpolants") {
  Samples samples(36);
  const auto energy = [](const Spline& s) {
    return integrate_product(s.derivative(2), s.derivative(2));
  };
  for (int count = 4; count < 12; ++count) {
    const Numbers x = samples.sites(count);
    const Numbers y = samples.numbers(count);
    const Spline natural = interpolate_cubic(x, y, CubicEnds::natural);
    CHECK(energy(natural) < energy(interpolate_cubic(x, y)));
    CHECK(energy(natural) < energy(interpolate_bessel(x, y)));
    CHECK(energy(natural) < energy(interpolate_cubic(x, y, natural(0, 1) + 0.01, natural(1, 1))));
  }
}

TEST_CASE("the three- and five-point functionals have the weights of section 8.2") {
  const KnotVector quadratic(2, {0, 0, 0, 1, 1.5, 4, 4, 4});
  CHECK(gap(functional(quasi_interpolate_three_point, quadratic, 2, {1, 1.25, 1.5}, 2),
            {-1, 4, -1}) < 1e-13);
  CHECK(gap(functional(quasi_interpolate_three_point, quadratic, 4, {1.5, 2.75, 4}, 1), {0, 0, 1}) <
        1e-13);
  const KnotVector cubic = KnotVector::uniform(3, 6, 0, 6);
  const auto five_point = [&](int i, double from, double scale) {
    return functional(quasi_interpolate_five_point, cubic, i, evenly_spaced(5, from, from + 2),
                      scale);
  };
  CHECK(gap(five_point(4, 2, 6), {1, -8, 20, -8, 1}) < 1e-13);
  CHECK(gap(five_point(0, 0, 1), {1, 0, 0, 0, 0}) < 1e-13);
  // The book misprints these: its weights do not sum to one.
  CHECK(gap(five_point(1, 0, 18), {-5, 40, -24, 8, -1}) < 1e-13);
  CHECK(gap(five_point(7, 4, 18), {-1, 8, -24, 40, -5}) < 1e-13);
}

TEST_CASE("quasi-interpolants reproduce splines") {
  Samples samples(37);
  for (const int spans : {1, 2, 7}) {
    const Spline quadratic = samples.spline(samples.knots(2, spans));
    const Spline cubic = samples.spline(samples.knots(3, spans));
    CHECK(gap_between(quasi_interpolate_three_point(quadratic.knots(), quadratic), quadratic) <
          1e-14);
    CHECK(gap_between(quasi_interpolate_five_point(cubic.knots(), cubic), cubic) < 1e-14);
  }
  for (int trial = 0; trial < 24; ++trial) {
    const int degree = trial % 6;
    const Spline rough = samples.spline(samples.any_knots(degree, 6));
    const Spline continuous = samples.spline(samples.knots(degree, 6, std::max(degree, 1)));
    const auto local_fit = [&](const KnotVector& local) { return least_squares(local, rough); };
    CAPTURE(trial);
    CHECK(gap_between(quasi_interpolate_values(rough.knots(), rough, degree), rough) < 1e-11);
    CHECK(gap_between(quasi_interpolate_moments(rough.knots(), rough, degree), rough) < 1e-11);
    CHECK(gap_between(quasi_interpolate(rough.knots(), 3, local_fit), rough) < 1e-11);
    CHECK(gap_between(quasi_interpolate_derivatives(continuous.knots(), continuous, degree),
                      continuous) < 1e-13);
  }
}

TEST_CASE("de Boor and Fix's quasi-interpolant matches example 8.6") {
  const KnotVector knots = Samples(38).knots(3, 5);
  const Numbers& t = knots.knots();
  const Numbers sites(t.begin() + 2, t.end() - 2);
  Numbers expected(knots.size());
  for (int j = 0; j < knots.size(); ++j) {
    const double before = t[j + 2] - t[j + 1];
    const double after = t[j + 3] - t[j + 2];
    expected[j] = exponential(sites[j], 0) + (after - before) / 3 * exponential(sites[j], 1) -
                  after * before / 6 * exponential(sites[j], 2);
  }
  CHECK(gap(quasi_interpolate_derivatives(knots, exponential, 3, sites).coefficients(), expected) <
        1e-14);
  CHECK(gap_between(quasi_interpolate_derivatives(knots, exponential, 1),
                    variation_diminishing(knots, [](double x) { return exponential(x, 0); })) <
        1e-14);
}

TEST_CASE("a quasi-interpolant converges at one order more than the degree that it reproduces") {
  const auto cubics = [](int spans) { return KnotVector::uniform(3, spans); };
  for (int exact = 0; exact <= 3; ++exact) {
    const auto expected = Approx(exact + 1).margin(0.2);
    CHECK(convergence_order([&](int n, const Function& f) {
            return quasi_interpolate_values(cubics(n), f, exact);
          }) == expected);
    CHECK(convergence_order([&](int n, const Function& f) {
            return quasi_interpolate_moments(cubics(n), f, exact);
          }) == expected);
    if (exact == 0) continue;  // At the knot averages it reproduces lines all the same.
    CHECK(convergence_order([&](int n, const Function&) {
            return quasi_interpolate_derivatives(cubics(n), exponential, exact);
          }) == expected);
  }
}

TEST_CASE("the named schemes converge at their orders") {
  const auto on_knots = [](int degree, const auto& scheme) {
    return convergence_order(
        [&](int n, const Function& f) { return scheme(KnotVector::uniform(degree, n), f); });
  };
  const auto on_sites = [](const auto& scheme) {
    return convergence_order([&](int n, const Function& f) {
      const Numbers x = evenly_spaced(n + 1);
      return scheme(x, values_at(x, f));
    });
  };
  const Numbers orders = {on_knots(3, variation_diminishing),
                          on_knots(2, quasi_interpolate_three_point),
                          on_knots(3, quasi_interpolate_five_point),
                          on_sites(interpolate_linear),
                          on_sites(interpolate_bessel),
                          on_sites([](const Numbers& x, const Numbers& y) {
                            return interpolate_hermite(
                                x, y, values_at(y, [](double v) { return 2 * v; }));
                          }),
                          on_sites([](const Numbers& x, const Numbers& y) {
                            return interpolate_cubic(x, y, 2 * y.front(), 2 * y.back());
                          }),
                          on_sites([](const Numbers& x, const Numbers& y) {
                            return interpolate_cubic(x, y, CubicEnds::natural);
                          })};
  CAPTURE(orders);
  CHECK(gap(orders, {2, 3, 4, 2, 3, 4, 4, 2}) < 0.2);
}

TEST_CASE("quasi-interpolants refuse knots and degrees that do not suit them") {
  const Function one = [](double) { return 1; };
  const KnotVector cubic = KnotVector::uniform(3, 2);
  CHECK_THROWS_AS(quasi_interpolate_three_point(cubic, one), KnotError);
  CHECK_THROWS_AS(quasi_interpolate_five_point(cubic.subdivided(2, 1), one), KnotError);
  CHECK_THROWS_AS(quasi_interpolate_values(cubic, one, 4), InputError);
  CHECK_THROWS_AS(quasi_interpolate_derivatives(cubic, exponential, 3, Numbers(5, 0.9)),
                  RangeError);
  CHECK_THROWS_AS(variation_diminishing(cubic, [](double x) { return 1 / x; }), InputError);
}
