#include <splinefem/basis/simplex/simplex_products.hpp>

#include <algorithm>
#include <cmath>

#include <splinefem/basis/errors.hpp>
#include <splinefem/basis/simplex/convex_cells.hpp>
#include <splinefem/basis/simplex/degree_recurrence.hpp>
#include <splinefem/basis/simplex/dimension_recurrence.hpp>

namespace splinefem {
namespace {

using detail::Segment;
using detail::Vec2;

/// Measures both lists from the first knot, in a power of two that is near their extent, and
/// returns that unit.
template <std::size_t Dim>
double normalise(CoordinateList<Dim>& x, CoordinateList<Dim>& y) {
  const Coordinates<Dim> origin = x[0];
  const auto each_coordinate = [&](const auto& change) {
    for (auto* knots : {&x, &y}) {
      for (auto& knot : *knots) {
        for (std::size_t k = 0; k < Dim; ++k) change(knot[k], k);
      }
    }
  };
  double extent = 0;
  each_coordinate([&](double& value, std::size_t k) {
    value -= origin[k];
    extent = std::max(extent, std::abs(value));
  });
  const double unit = std::ldexp(1.0, std::ilogb(extent));
  // On this grid the difference of two knots is exact.
  each_coordinate(
      [&](double& value, std::size_t) { value = std::round(value / unit * 0x1p51) * 0x1p-51; });
  return unit;
}

/// The product is the density at 0 of the difference of two random points. Each staircase through
/// the pairs of knots is one simplex of their joint domain, and all have the same volume.
template <std::size_t Dim>
double product_by_staircases(CoordinateList<Dim> x, CoordinateList<Dim> y) {
  const double unit = normalise(x, y);
  std::vector<int> steps_in_x(x.size() + y.size() - 2);
  std::fill_n(steps_in_x.begin(), x.size() - 1, 1);
  CoordinateList<Dim> knots(steps_in_x.size() + 1);
  double sum = 0;
  double count = 0;
  do {
    std::size_t i = 0;
    for (std::size_t step = 0; step < knots.size(); ++step) {
      if (step > 0) i += steps_in_x[step - 1];
      for (std::size_t k = 0; k < Dim; ++k) knots[step][k] = x[i][k] - y[step - i][k];
    }
    sum += detail::by_degree<Dim>(knots, {});
    ++count;
  } while (std::ranges::prev_permutation(steps_in_x).found);
  return sum / count / std::pow(unit, Dim);
}

void add_knot_lines(const CoordinateList<2>& knots, std::vector<Segment>& lines) {
  for (std::size_t i = 0; i < knots.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      lines.push_back({{knots[i][0], knots[i][1]}, {knots[j][0], knots[j][1]}});
    }
  }
}

}  // namespace

template <std::size_t Dim>
double inner_product(const SimplexSpline<Dim>& a, const SimplexSpline<Dim>& b,
                     const CoordinateList<Dim>& a_directions,
                     const CoordinateList<Dim>& b_directions) {
  const auto b_terms = detail::derivative_terms(b.knots(), b_directions);
  double sum = 0;
  for (const auto& [a_weight, x] : detail::derivative_terms(a.knots(), a_directions)) {
    for (const auto& [b_weight, y] : b_terms) {
      const auto product = detail::product_by_dimension(x, y);
      sum += a_weight * b_weight * (product ? *product : product_by_staircases(x, y));
    }
  }
  return sum;
}

double inner_product_over(const CoordinateList<2>& polygon, const SimplexSpline<2>& a,
                          const SimplexSpline<2>& b, const CoordinateList<2>& a_directions,
                          const CoordinateList<2>& b_directions) {
  if (polygon.size() < 3) throw SizeError("a polygon needs at least three corners");
  CoordinateList<2> a_knots = a.knots();
  CoordinateList<2> b_knots = b.knots();
  const double unit = normalise(a_knots, b_knots);
  const auto corner = [&](std::size_t k) {
    return 1 / unit * Vec2{polygon[k][0] - a.knots()[0][0], polygon[k][1] - a.knots()[0][1]};
  };
  std::vector<Segment> lines;
  add_knot_lines(a_knots, lines);
  add_knot_lines(b_knots, lines);
  const auto order = static_cast<int>(a_directions.size() + b_directions.size());
  const detail::PolygonRule rule(std::max(a.degree() + b.degree() - order, 0));

  const auto over_cell = [&](detail::Polygon cell) {
    std::vector<double> x(rule.size(cell));
    std::vector<double> y(x.size());
    std::vector<double> weights(x.size());
    rule.place(cell, {}, x.data(), y.data(), weights.data());
    double sum = 0;
    for (std::size_t q = 0; q < x.size(); ++q) {
      const double first = detail::by_degree<2>(a_knots, {x[q], y[q]}, a_directions);
      if (first == 0) continue;
      sum += weights[q] * first * detail::by_degree<2>(b_knots, {x[q], y[q]}, b_directions);
    }
    return sum;
  };

  // Triangles fan out from one corner; what they cover outside the polygon cancels by their signs.
  detail::ConvexCells cells;
  double sum = 0;
  double area = 0;
  for (std::size_t k = 1; k + 1 < polygon.size(); ++k) {
    std::array triangle{corner(0), corner(k), corner(k + 1)};
    const double turn = Segment{triangle[0], triangle[1]}.left(triangle[2]);
    area += turn;
    if (turn < 0) std::swap(triangle[1], triangle[2]);
    cells.cut(triangle, lines);
    for (std::size_t c = 0; c < cells.size(); ++c) sum += (turn < 0 ? -1 : 1) * over_cell(cells[c]);
  }
  return (area < 0 ? -sum : sum) / std::pow(unit, 2 + order);
}

template double inner_product(const SimplexSpline<2>&, const SimplexSpline<2>&,
                              const CoordinateList<2>&, const CoordinateList<2>&);
template double inner_product(const SimplexSpline<3>&, const SimplexSpline<3>&,
                              const CoordinateList<3>&, const CoordinateList<3>&);

}  // namespace splinefem
