#include <catch2/catch.hpp>

#include <numbers>

#include <splinefem/basis/curve.hpp>
#include <splinefem/basis/errors.hpp>
#include <splinefem/basis/interpolation.hpp>
#include <splinefem/basis/least_squares.hpp>
#include <splinefem/basis/tensor_spline.hpp>

#include "samples.hpp"

using namespace splinefem;
using namespace splinefem::testing;
using Catch::Contains;
using Point = Curve::Point;

namespace {

Numbers grid_values(GridSites sites, const std::function<double(const Point&)>& f) {
  sites.resize(3, {0.0});
  Numbers values;
  for (const double z : sites[2]) {
    for (const double y : sites[1]) {
      for (const double x : sites[0]) values.push_back(f({x, y, z}));
    }
  }
  return values;
}

double distance(const Point& a, const Point& b) {
  return std::hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
}

}  // namespace

TEST_CASE("Hermite interpolation of x^4 matches Lyche and Morken's examples 5.6 and 5.7") {
  CHECK(gap(interpolate_hermite({0, 1}, {0, 1}, {0, 4}).coefficients(), {0, 0, -1. / 3, 1}) <
        1e-15);
  const Numbers expected = {0, 0, -1. / 48, 7. / 48, 1. / 3, 1};
  const Spline spline = interpolate_hermite({0, 0.5, 1}, {0, 0.0625, 1}, {0, 0.5, 4});
  CHECK(gap(spline.coefficients(), expected) < 1e-15);
  const Spline by_repeats =
      interpolate(spline.knots(), {0, 0, 0.5, 0.5, 1, 1}, {0, 0, 0.0625, 0.5, 1, 4});
  CHECK(gap(by_repeats.coefficients(), expected) < 1e-15);
}

TEST_CASE("cubic interpolants meet the data and each end condition") {
  Samples samples(1);
  for (const int count : {2, 3, 4, 5, 12}) {
    const Numbers x = samples.sites(count);
    Numbers y = samples.numbers(count);
    y.back() = y.front();
    const Spline free = interpolate_cubic(x, y);
    const Spline natural = interpolate_cubic(x, y, CubicEnds::natural);
    const Spline periodic = interpolate_cubic(x, y, CubicEnds::periodic);
    const Spline sloped = interpolate_cubic(x, y, 2, -3);
    for (const Spline& s :
         {free, natural, periodic, sloped, interpolate_bessel(x, y), interpolate_linear(x, y)}) {
      CHECK(gap(values_at(x, s), y) < 1e-14);
    }
    CHECK(free.degree() == 3);
    CHECK(free(0, 3) == Approx(free(x[1], 3)).margin(1e-10));
    CHECK(free(1, 3) == Approx(free(x[std::max(count - 3, 0)], 3)).margin(1e-10));
    CHECK(gap({natural(0, 2), natural(1, 2)}, {0, 0}) < 1e-11);
    CHECK(gap({periodic(0, 1), periodic(0, 2)}, {periodic(1, 1), periodic(1, 2)}) < 1e-11);
    CHECK(gap({sloped(0, 1), sloped(1, 1)}, {2, -3}) < 1e-13);
  }
  // By hand: 3x/2 - x^3/2 on the first span.
  CHECK(interpolate_cubic({0, 1, 2}, {0, 1, 0}, CubicEnds::natural)(0.5) ==
        Approx(0.6875).epsilon(1e-14));
}

TEST_CASE("interpolation does not depend on the unit of length") {
  const Numbers y = {1, -2, 0.5, 3, 1};
  for (const CubicEnds ends : {CubicEnds::free, CubicEnds::natural, CubicEnds::periodic}) {
    const Numbers expected = interpolate_cubic(evenly_spaced(5), y, ends).coefficients();
    for (const double unit : {1e-12, 1e12}) {
      CHECK(gap(interpolate_cubic(evenly_spaced(5, 0, unit), y, ends).coefficients(), expected) <
            1e-13);
    }
  }
}

TEST_CASE("Bessel interpolation reproduces parabolas") {
  const Function parabola = [](double x) { return 1 - 2 * x + 5 * x * x; };
  const Numbers x = Samples(2).sites(6);
  CHECK(gap_between(interpolate_bessel(x, values_at(x, parabola)), parabola) < 1e-14);
}

TEST_CASE("interpolation and least squares reproduce splines") {
  Samples samples(3);
  for (int degree = 0; degree <= 10; ++degree) {
    const Spline spline = samples.spline(samples.knots(degree, 5, std::max(degree, 1)));
    const KnotVector& knots = spline.knots();
    const Numbers x = knots.greville();
    CHECK(gap(interpolate(knots, x, values_at(x, spline)).coefficients(), spline.coefficients()) <
          1e-12);
    const Numbers scattered = samples.numbers(400, 0, 1);
    const Spline fit =
        least_squares(knots, scattered, values_at(scattered, spline), samples.numbers(400, 0.1, 5));
    CHECK(gap(fit.coefficients(), spline.coefficients()) < 1e-11);
    CHECK(gap(least_squares(knots, spline).coefficients(), spline.coefficients()) < 1e-12);
  }
}

TEST_CASE("interpolation and least squares converge at order degree + 1") {
  for (int degree = 1; degree <= 5; ++degree) {
    const auto interpolant = [&](int spans, const Function& f) {
      const Numbers x = evenly_spaced(spans + 1);
      return interpolate(interpolation_knots(degree, x), x, values_at(x, f));
    };
    const auto projection = [&](int spans, const Function& f) {
      return least_squares(KnotVector::uniform(degree, spans), f);
    };
    CHECK(convergence_order(interpolant) == Approx(degree + 1).margin(0.2));
    CHECK(convergence_order(projection) == Approx(degree + 1).margin(0.2));
  }
}

TEST_CASE("least squares gives the closed forms for a line") {
  const KnotVector line = KnotVector::uniform(1, 1);
  // With data only at the two ends, the line goes through their weighted means.
  const Spline means = least_squares(line, {1, 0, 0, 1, 0.5}, {1, 2, 6, 4, 99}, {2, 3, 1, 1, 0});
  CHECK(gap(means.coefficients(), {3, 2}) < 1e-14);
  const Spline nearest = least_squares(line, [](double x) { return x * x; });
  CHECK(gap(nearest.coefficients(), {-1. / 6, 5. / 6}) < 1e-15);
}

TEST_CASE("data that cannot be fitted are refused with the cause") {
  const KnotVector knots = KnotVector::uniform(1, 3, 0, 3);
  const Numbers y = {1, 2, 3, 4};
  CHECK_THROWS_AS(interpolate(knots, {0, 0.5, 1, 3}, y), FitError);
  CHECK_THROWS_WITH(interpolate(knots, {0, 0.5, 1, 3}, y),
                    Contains("Schoenberg-Whitney") && Contains("site 2"));
  CHECK_THROWS_AS(interpolate(knots, {0, 1.5, 1.5, 1.5}, y), FitError);
  CHECK_THROWS_AS(interpolate(knots, {0, 1, 2, 4}, y), RangeError);
  CHECK_THROWS_AS(interpolate(knots, {0, 1, 2}, y), SizeError);
  CHECK_THROWS_AS(interpolate(knots, {0, 1, 2, 3}, {1, 2}), SizeError);
  CHECK_THROWS_AS(interpolate(knots, {0, 1, 2, 3}, {1, 2, NAN, 4}), InputError);
  CHECK_THROWS_AS(least_squares(knots, {0, 0.5, 0.5, 3}, y), FitError);
  CHECK_THROWS_AS(least_squares(knots, {0, 1, 2, 3}, y, {1, 1, 0, 1}), FitError);
  CHECK_THROWS_AS(least_squares(knots, {0, 1, 2, 3}, y, {1, 1}), SizeError);
  CHECK_THROWS_WITH(least_squares(knots, {0, 1, 2, 3}, y, {1, 1, -1, 1}), Contains("negative"));
  CHECK_THROWS_AS(least_squares(KnotVector::uniform(1, 1), {0.5, 0.5 + 1e-16}, {0, 1}), FitError);
  CHECK_THROWS_WITH(interpolate_cubic({0, 2, 1, 3}, y), Contains("1 follows 2"));
  CHECK_THROWS_WITH(interpolate_cubic({0, 1, 2, 3}, y, CubicEnds::periodic), Contains("periodic"));
  CHECK_THROWS_AS(interpolate_linear({0}, {1}), SizeError);
  CHECK_THROWS_AS(interpolation_knots(3, {0, 1, 2}), SizeError);
}

TEST_CASE("fits on grids reproduce polynomials and their derivatives") {
  Samples samples(4);
  const auto f = [](const Point& p) {
    return p[0] * p[0] * p[0] * (1 + p[2]) + p[0] * p[1] * p[1] - p[2];
  };
  const Point p = {0.3, 0.8, 0.45};
  for (const std::size_t dimension : {1, 2, 3}) {
    std::vector<KnotVector> knots = {samples.knots(3, 4), samples.knots(2, 2), samples.knots(1, 2)};
    knots.erase(knots.begin() + dimension, knots.end());
    GridSites few;
    GridSites many;
    GridSites weights;
    for (const KnotVector& direction : knots) {
      few.push_back(direction.greville());
      many.push_back(samples.sites(2 * direction.size()));
      weights.push_back(samples.numbers(2 * direction.size(), 0.5, 2));
    }
    const double y = dimension > 1 ? p[1] : 0;
    const double z = dimension > 2 ? p[2] : 0;
    for (const TensorSpline& s : {interpolate_grid(knots, few, grid_values(few, f)),
                                  least_squares_grid(knots, many, grid_values(many, f), weights)}) {
      CHECK(gap({s(p), s(p, {2, 0, 0}), s(p, {1, 1, 0}), s(p, {4, 0, 0})},
                {f({p[0], y, z}), 6 * p[0] * (1 + z), 2 * y, 0}) < 1e-12);
    }
  }
}

TEST_CASE("the residual of least squares on a grid is orthogonal to the splines") {
  Samples samples(5);
  const std::vector<KnotVector> knots = {samples.knots(2, 3), samples.knots(3, 2)};
  const GridSites sites = {samples.sites(9), samples.sites(11)};
  const GridSites weights = {samples.numbers(9, 0.1, 3), samples.numbers(11, 0.1, 3)};
  const Numbers values = samples.numbers(99);
  const Numbers fitted = grid_values(sites, least_squares_grid(knots, sites, values, weights));
  const Numbers other = grid_values(sites, TensorSpline(knots, samples.numbers(25)));
  double sum = 0;
  for (int i = 0; i < 99; ++i)
    sum += weights[0][i % 9] * weights[1][i / 9] * (fitted[i] - values[i]) * other[i];
  CHECK(std::abs(sum) < 1e-13);
}

TEST_CASE("any schemes combine on a grid") {
  const GridSites sites = {{0, 0.2, 0.7, 1}, {0, 0.4, 1}};
  const auto f = [](const Point& p) { return p[0] * p[0] * (1 + 2 * p[1]); };
  const TensorSpline mixed =
      fit_grid({interpolate_bessel, interpolate_linear}, sites, grid_values(sites, f));
  CHECK(mixed({0.5, 0.75}) == Approx(0.625).epsilon(1e-14));
  const TensorSpline bilinear =
      variation_diminishing_grid(mixed.knots(), [](const Point& p) { return p[0] * p[1] + 1; });
  CHECK(bilinear({0.5, 0.75}) == Approx(1.375).epsilon(1e-14));
  CHECK_THROWS_AS(mixed({0.5, 1.1}), RangeError);
  CHECK_THROWS_AS(TensorSpline(mixed.knots(), {1, 2}), SizeError);
  CHECK_THROWS_AS(TensorSpline({}, {1}), SizeError);
  CHECK_THROWS_AS(interpolate_grid(mixed.knots(), sites, {1, 2}), SizeError);
}

TEST_CASE("curves pass through their points with each parametrisation") {
  const std::vector<Point> points = {{0, 0, 0}, {1, 0, 0}, {1, 4, 0}, {1, 4, 9}};
  CHECK(gap(curve_parameters(points, Parametrisation::uniform), {0, 1. / 3, 2. / 3, 1}) < 1e-15);
  CHECK(gap(curve_parameters(points, Parametrisation::chord_length), {0, 1. / 14, 5. / 14, 1}) <
        1e-15);
  CHECK(gap(curve_parameters(points, Parametrisation::centripetal), {0, 1. / 6, 0.5, 1}) < 1e-15);
  const Curve curve = interpolate_curve(points, Parametrisation::centripetal, CubicEnds::natural);
  CHECK(distance(curve(0.5), points[2]) < 1e-14);
  const Curve fine = curve.refined(curve.knots().raised(4).subdivided(2, 3));
  CHECK(distance(Curve(fine.knots(), fine.control_points())(0.3, 1), curve(0.3, 1)) < 1e-12);
  CHECK_THROWS_WITH(interpolate_curve({{0, 0}, {1, 1}, {1, 1}}), Contains("coincide"));
  CHECK_THROWS_WITH(interpolate_curve(points, Parametrisation::uniform, CubicEnds::periodic),
                    Contains("repeat"));
}

TEST_CASE("arc length matches closed forms") {
  const Curve parabola(KnotVector::uniform(2, 1), {{0, 0}, {0.5, 0}, {1, 1}});
  const auto length = [](double x) { return x * std::hypot(1, 2 * x) / 2 + std::asinh(2 * x) / 4; };
  CHECK(gap({parabola.arc_length(), parabola.arc_length({0.2, 0.7})},
            {length(1), length(0.7) - length(0.2)}) < 1e-13);
  CHECK(gap({parabola.parameter_at_length(length(0.4)), parabola.parameter_at_length(length(1))},
            {0.4, 1}) < 1e-13);
  CHECK_THROWS_AS(parabola.parameter_at_length(2), RangeError);

  // (t - a)^2 stops at a and turns back, even where no Gauss point sees it.
  for (const double a : {0.3, 0.001}) {
    const Curve back(KnotVector::uniform(2, 1), {{a * a}, {a * a - a}, {(1 - a) * (1 - a)}});
    CHECK(back.arc_length() == Approx(a * a + (1 - a) * (1 - a)).epsilon(1e-12));
  }

  std::vector<Point> ring;
  for (const double angle : evenly_spaced(65, 0, 2 * std::numbers::pi))
    ring.push_back({std::cos(angle), std::sin(angle)});
  const Curve circle = interpolate_curve(ring, Parametrisation::chord_length, CubicEnds::periodic);
  CHECK(circle.arc_length() == Approx(2 * std::numbers::pi).epsilon(1e-6));
}
