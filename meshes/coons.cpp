#include <splinefem/meshes/coons.hpp>

#include <algorithm>
#include <cmath>
#include <limits>

#include <fmt/format.h>

#include <splinefem/basis/curve.hpp>
#include <splinefem/basis/errors.hpp>
#include <splinefem/meshes/at_place.hpp>
#include <splinefem/meshes/vectors.hpp>

namespace splinefem {

using namespace detail;

namespace {

using FourSides = std::array<std::vector<Point>, 4>;
constexpr std::array<const char*, 4> side_names{"left", "right", "bottom", "top"};

/// The widest gap at a corner, and the two sides that should meet there.
struct CornerGap {
  double width = 0;
  int upright = 0;
  int level = 2;
};

const Point& end_of(const std::vector<Point>& curve, int end) {
  return end == 0 ? curve.front() : curve.back();
}

/// The gaps at the four corners, widest first.
std::vector<CornerGap> corner_gaps(const FourSides& sides) {
  std::vector<CornerGap> gaps;
  for (const int i : {0, 1}) {
    for (const int j : {0, 1}) {
      gaps.push_back({distance(end_of(sides[i], j), end_of(sides[2 + j], i)), i, 2 + j});
    }
  }
  std::ranges::sort(gaps, std::greater{}, &CornerGap::width);
  return gaps;
}

/// Turns the curves to run from left to right and from bottom to top.
FourSides oriented(const FourSides& given) {
  FourSides best = given;
  double least = std::numeric_limits<double>::infinity();
  for (int turns = 0; turns < 16; ++turns) {
    FourSides sides = given;
    for (int side = 0; side < 4; ++side) {
      if ((turns >> side & 1) != 0) std::ranges::reverse(sides[side]);
    }
    double total = 0;
    for (const CornerGap& gap : corner_gaps(sides)) total += gap.width;
    if (total < least) best = sides;
    least = std::min(least, total);
  }
  return best;
}

void check_corners(const FourSides& sides) {
  Bounds bounds = bounds_of(sides[0]);
  for (const std::vector<Point>& side : sides) {
    for (const Point& point : side) extend(bounds, point);
  }
  const auto [width, upright, level] = corner_gaps(sides).front();
  if (width > 1e-6 * diagonal(bounds) + rounding(bounds)) {
    throw InputError(fmt::format(
        "the {} and {} curves must meet at a corner, but they end at {} and {}",
        side_names[upright], side_names[level], describe(end_of(sides[upright], level - 2), 2),
        describe(end_of(sides[level], upright), 2)));
  }
}

/// Knots near the inner sites, on a grid of binary fractions. Knots at the sites themselves would
/// leave sliver spans where those of the opposite curve nearly coincide with them.
KnotVector knots_for(const std::vector<double>& sites) {
  const int degree = std::min(3, static_cast<int>(sites.size()) - 1);
  double closest = 1;
  for (std::size_t i = 1; i < sites.size(); ++i)
    closest = std::min(closest, sites[i] - sites[i - 1]);
  const double step = std::exp2(std::floor(std::log2(0.61 * closest)));

  std::vector<double> knots(degree + 1, 0);
  for (std::size_t i = 2; i + 2 < sites.size(); ++i) {
    // Ties go to the middle, so that the curve is the same in both directions.
    knots.push_back(step * std::round(std::lerp(sites[i], 0.5, 1e-9) / step));
  }
  knots.insert(knots.end(), degree + 1, 1);
  return {degree, std::move(knots)};
}

/// The curve through the points, less `origin`.
Curve curve_through(std::vector<Point> points, const Point& origin) {
  for (Point& point : points) point = difference(point, origin);
  const std::vector<double> sites = curve_parameters(points, Parametrisation::chord_length);
  const KnotVector knots = knots_for(sites);
  return fit_curve(points, [&](const auto& values) { return interpolate(knots, sites, values); });
}

KnotVector common_knots(const Curve& a, const Curve& b) {
  const int degree = std::max(a.knots().degree(), b.knots().degree());
  std::vector<double> knots;
  std::ranges::set_union(a.knots().raised(degree).knots(), b.knots().raised(degree).knots(),
                         std::back_inserter(knots));
  return {degree, std::move(knots)};
}

}  // namespace

Patch coons_patch(const std::vector<Point>& left, const std::vector<Point>& right,
                  const std::vector<Point>& bottom, const std::vector<Point>& top) {
  FourSides sides{left, right, bottom, top};
  for (int side = 0; side < 4; ++side) {
    if (sides[side].size() < 2 || !std::ranges::all_of(sides[side], is_in_range)) {
      throw InputError(
          fmt::format("the {} curve needs two finite points or more", side_names[side]));
    }
  }
  sides = oriented(sides);
  check_corners(sides);

  const Point origin = sides[0].front();
  std::vector<Curve> curves;
  curves.reserve(4);
  for (int side = 0; side < 4; ++side) {
    curves.push_back(at_place(fmt::format("the {} curve", side_names[side]),
                              [&] { return curve_through(sides[side], origin); }));
  }
  const std::vector knots{common_knots(curves[2], curves[3]), common_knots(curves[0], curves[1])};
  FourSides net;
  for (int side = 0; side < 4; ++side) {
    net[side] = curves[side].refined(knots[1 - side / 2]).control_points();
  }

  // At the knot averages, blending the control points blends the curves.
  const std::vector<double> u = knots[0].greville();
  const std::vector<double> v = knots[1].greville();
  std::vector<Point> points;
  for (std::size_t j = 0; j < v.size(); ++j) {
    for (std::size_t i = 0; i < u.size(); ++i) {
      const Point across = between(net[0][j], net[1][j], u[i]);
      const Point upwards = between(net[2][i], net[3][i], v[j]);
      const Point corners = between(between(net[2].front(), net[2].back(), u[i]),
                                    between(net[3].front(), net[3].back(), u[i]), v[j]);
      points.push_back(moved(origin, 1, moved(across, 1, difference(upwards, corners))));
    }
  }
  return {knots, std::move(points)};
}

}  // namespace splinefem
