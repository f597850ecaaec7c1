#include <splinefem/assembly/cuts/trapezoid.hpp>

#include <algorithm>
#include <cmath>

#include <splinefem/meshes/plan/arcs.hpp>
#include <splinefem/meshes/vectors.hpp>

namespace splinefem::detail {
namespace {

/// Gauss's rule of three points.
constexpr std::array<std::array<double, 2>, 3> rough_rule{
    {{0.1127016653792583, 5.0 / 18}, {0.5, 8.0 / 18}, {0.8872983346207417, 5.0 / 18}}};

/// A segment, with the x of a curve at each parameter.
BezierArc paced_like(const BezierArc& curve, const BezierArc& segment) {
  const Point &from = segment.points.front(), &to = segment.points.back();
  BezierArc paced = curve;
  for (Point& point : paced.points) {
    const double share = to[0] > from[0] ? (point[0] - from[0]) / (to[0] - from[0]) : 0.5;
    point[1] = std::lerp(from[1], to[1], share);
  }
  paced.points.front() = from;
  paced.points.back() = to;
  return paced;
}

double choose(int n, int k) {
  double ways = 1;
  for (int i = 1; i <= k; ++i) ways = ways * (n - k + i) / i;
  return ways;
}

/// The same arc, with its numerator and denominator multiplied by the denominator of another.
BezierArc expanded_by(const BezierArc& arc, const BezierArc& other) {
  const int n = arc.degree(), m = other.degree();
  const auto weight = [](const BezierArc& of, int i) {
    return choose(of.degree(), i) * (of.weights.empty() ? 1 : of.weights[i]);
  };
  BezierArc product{std::vector<Point>(n + m + 1), std::vector<double>(n + m + 1)};
  for (int i = 0; i <= n; ++i) {
    for (int j = 0; j <= m; ++j) {
      const double share = weight(arc, i) * weight(other, j) / choose(n + m, i + j);
      product.weights[i + j] += share;
      product.points[i + j] = moved(product.points[i + j], share, arc.points[i]);
    }
  }
  for (int k = 0; k <= n + m; ++k)
    product.points[k] = scaled(product.points[k], 1 / product.weights[k]);
  return product;
}

bool folds(const Trapezoid& trapezoid) {
  return std::ranges::any_of(std::array{0.02, 0.2, 0.5, 0.8, 0.98}, [&](double s) {
    return std::ranges::min(trapezoid.jacobians(s)) < -1e-14;
  });
}

void add_between_curves(const BezierArc& lower, const BezierArc& upper, int halvings_left,
                        std::vector<Trapezoid>& found) {
  Trapezoid whole{expanded_by(lower, upper), expanded_by(upper, lower)};
  if (halvings_left == 0 || !folds(whole)) return found.push_back(std::move(whole));
  const double x = (lower(0.5)[0] + upper(0.5)[0]) / 2;
  const double below = parameter_at(lower, 0, x), above = parameter_at(upper, 0, x);
  add_between_curves(part_of(lower, 0, below), part_of(upper, 0, above), halvings_left - 1, found);
  add_between_curves(part_of(lower, below, 1), part_of(upper, above, 1), halvings_left - 1, found);
}

}  // namespace

Point Trapezoid::operator()(double s, double t) const { return between(lower(s), upper(s), t); }

std::array<double, 2> Trapezoid::jacobians(double s) const {
  const Point across = difference(upper(s), lower(s));
  return {cross(lower.derivative(s), across)[2], cross(upper.derivative(s), across)[2]};
}

double Trapezoid::area() const {
  double sum = 0;
  for (const auto& [s, weight] : rough_rule) {
    const auto [below, above] = jacobians(s);
    sum += weight * (below + above) / 2;
  }
  return std::max(sum, 0.0);
}

int Trapezoid::count_across(int degree) const {
  const auto x = [](const Point& point) { return point[0]; };
  return degree + (std::ranges::equal(lower.points, upper.points, {}, x, x) ? 1 : 3);
}

Point Trapezoid::confined(const Point& point) const {
  const double x = std::min(std::max(point[0], lower.points.front()[0]), lower.points.back()[0]);
  const double low = lower(parameter_at(lower, 0, x))[1],
               high = upper(parameter_at(upper, 0, x))[1];
  Point nearest{x, std::min(std::max(point[1], low), high), 0};
  if (nearest[1] == point[1]) return nearest;
  // A steep side is nearer along x.
  const BezierArc& side = point[1] < low ? lower : upper;
  if (side.points.front()[1] == side.points.back()[1]) return nearest;
  const Point beside = side(parameter_at(side, 1, point[1]));
  return distance(beside, point) < distance(nearest, point) ? beside : nearest;
}

void add_trapezoids(const BezierArc& lower, const BezierArc& upper, std::vector<Trapezoid>& found) {
  if (upper.degree() == 1) return found.push_back({lower, paced_like(lower, upper)});
  if (lower.degree() == 1) return found.push_back({paced_like(upper, lower), upper});
  add_between_curves(lower, upper, 8, found);
}

BezierMap map_along(std::initializer_list<const BezierArc*> arcs, const Point& origin,
                    const Point& scales) {
  std::vector<BezierMap::Control> net;
  for (const BezierArc* arc : arcs) {
    for (std::size_t i = 0; i < arc->points.size(); ++i) {
      const double weight = arc->weights.empty() ? 1 : arc->weights[i];
      net.push_back({weight * scales[0] * arc->points[i][0], weight * scales[1] * arc->points[i][1],
                     0, weight});
    }
  }
  return {
      {(*arcs.begin())->degree(), static_cast<int>(arcs.size()) - 1, 0}, origin, std::move(net)};
}

}  // namespace splinefem::detail
