#include <splinefem/meshes/plan/arcs.hpp>

#include <algorithm>
#include <cassert>
#include <cmath>
#include <limits>

#include <splinefem/basis/gauss.hpp>
#include <splinefem/meshes/vectors.hpp>

namespace splinefem {

using namespace detail;

namespace {

/// The weighted offset from an anchor, and the weight.
using Homogeneous = std::array<double, 3>;

/// Horner's rule for the Bernstein form, which needs no work space.
template <class Coefficient>
Homogeneous bernstein_sum(int degree, double t, Coefficient coefficient) {
  Homogeneous sum = coefficient(0);
  double factor = 1;
  for (int i = 1; i <= degree; ++i) {
    factor *= t * (degree - i + 1) / i;
    sum = moved(scaled(sum, 1 - t), factor, coefficient(i));
  }
  return sum;
}

/// An arc as offsets from one of its ends, which keep their digits far from the origin.
class AnchoredArc {
 public:
  AnchoredArc(const BezierArc& arc, double parameter)
      : arc_(arc), anchor_(parameter <= 0.5 ? arc.points.front() : arc.points.back()) {
    assert(arc.points.size() >= 2);
    assert(arc.weights.empty() || arc.weights.size() == arc.points.size());
  }

  Homogeneous control(int i) const {
    const double weight = arc_.weights.empty() ? 1 : arc_.weights[i];
    return {weight * (arc_.points[i][0] - anchor_[0]), weight * (arc_.points[i][1] - anchor_[1]),
            weight};
  }
  Homogeneous value(double t) const {
    return bernstein_sum(arc_.degree(), t, [&](int i) { return control(i); });
  }
  Homogeneous slope(double t) const {
    const int n = arc_.degree();
    return scaled(bernstein_sum(n - 1, t, [&](int i) { return step(i); }), n);
  }
  Homogeneous bend(double t) const {
    const int n = arc_.degree();
    return scaled(bernstein_sum(n - 2, t, [&](int i) { return difference(step(i + 1), step(i)); }),
                  n * (n - 1));
  }

  Point position(const Homogeneous& value) const {
    return {anchor_[0] + value[0] / value[2], anchor_[1] + value[1] / value[2], 0};
  }
  static Point velocity(const Homogeneous& value, const Homogeneous& slope) {
    const double rate = slope[2] / value[2];
    return {(slope[0] - rate * value[0]) / value[2], (slope[1] - rate * value[1]) / value[2], 0};
  }

 private:
  Homogeneous step(int i) const { return difference(control(i + 1), control(i)); }

  const BezierArc& arc_;
  const Point& anchor_;
};

double binomial_of(int n, int k) {
  double result = 1;
  for (int i = 1; i <= k; ++i) result = result * (n - k + i) / i;
  return result;
}

/// The Bernstein coefficients of the numerator of a coordinate's derivative.
std::vector<double> slope_numerator(const BezierArc& arc, int axis) {
  const int n = arc.degree();
  const auto rise = [&](int i, int j) { return arc.points[j][axis] - arc.points[i][axis]; };
  std::vector<double> result(arc.weights.empty() ? n : 2 * n - 1);
  for (int i = 0; i < n; ++i) {
    if (arc.weights.empty()) {
      result[i] = rise(i, i + 1);
      continue;
    }
    for (int j = i + 1; j <= n; ++j) {
      result[i + j - 1] += (j - i) * binomial_of(n, i) * binomial_of(n, j) * arc.weights[i] *
                           arc.weights[j] * rise(i, j) / binomial_of(2 * n - 2, i + j - 1);
    }
  }
  return result;
}

/// Halves until the coefficients keep their sign, where a zero counts as positive.
void find_sign_changes(std::vector<double> coefficients, double from, double to,
                       std::vector<double>& roots) {
  const auto is_negative = [](double value) { return value < 0; };
  const auto negatives = std::ranges::count_if(coefficients, is_negative);
  if (negatives == 0 || negatives == std::ssize(coefficients)) return;
  const double middle = (from + to) / 2;
  if (to - from <= std::numeric_limits<double>::epsilon()) {
    const bool changes = is_negative(coefficients.front()) != is_negative(coefficients.back());
    if (changes && from > 0 && to < 1) roots.push_back(to);
    return;
  }
  std::vector<double> first(coefficients.size());
  for (std::size_t k = 0; k < first.size(); ++k) {
    first[k] = coefficients[0];
    for (std::size_t i = 0; i + k + 1 < first.size(); ++i) {
      coefficients[i] = (coefficients[i] + coefficients[i + 1]) / 2;
    }
  }
  find_sign_changes(std::move(first), from, middle, roots);
  find_sign_changes(std::move(coefficients), middle, to, roots);
}

/// Over parameters, by a Gauss rule on halves until they agree to 1e-14 of `scale`.
template <class Integrand>
double arc_integral(const Integrand& integrand, double scale, double from = 0, double to = 1) {
  static const QuadratureRule rule = gauss_legendre(12);
  const auto sum = [&](double a, double b) {
    double total = 0;
    for (std::size_t i = 0; i < rule.points.size(); ++i) {
      total += rule.weights[i] * integrand(a + (b - a) * rule.points[i]);
    }
    return (b - a) * total;
  };
  const double middle = (from + to) / 2, fine = sum(from, middle) + sum(middle, to);
  if (!(std::abs(fine - sum(from, to)) > 1e-14 * scale) || to - from < 1e-6) return fine;
  return arc_integral(integrand, scale, from, middle) + arc_integral(integrand, scale, middle, to);
}

}  // namespace

Point BezierArc::operator()(double parameter) const {
  const AnchoredArc arc(*this, parameter);
  return arc.position(arc.value(parameter));
}

Point BezierArc::derivative(double parameter) const {
  if (points.size() == 2 && weights.empty()) return chord_of(*this);
  const AnchoredArc arc(*this, parameter);
  return AnchoredArc::velocity(arc.value(parameter), arc.slope(parameter));
}

namespace detail {

BezierArc part_of(const BezierArc& arc, double from, double to) {
  BezierArc part = arc;
  const int n = arc.degree();
  if (n > 1 || !arc.weights.empty()) {
    const AnchoredArc whole(arc, (from + to) / 2);
    std::vector<Homogeneous> blossom(n + 1);
    for (int k = 0; k <= n; ++k) {
      for (int i = 0; i <= n; ++i) blossom[i] = whole.control(i);
      for (int level = 0; level < n; ++level) {
        const double t = level < k ? to : from;
        for (int i = 0; i + level < n; ++i) blossom[i] = between(blossom[i], blossom[i + 1], t);
      }
      part.points[k] = whole.position(blossom[0]);
      if (!part.weights.empty()) part.weights[k] = blossom[0][2];
    }
  }
  part.points.front() = arc(from);
  part.points.back() = arc(to);
  return part;
}

BezierArc reversed(BezierArc arc) {
  std::ranges::reverse(arc.points);
  std::ranges::reverse(arc.weights);
  return arc;
}

BezierArc translated(BezierArc arc, const Point& step) {
  for (Point& point : arc.points) point = moved(point, 1, step);
  return arc;
}

double parameter_at(const BezierArc& arc, int axis, double coordinate) {
  const double first = arc.points.front()[axis], last = arc.points.back()[axis];
  const double sense = last >= first ? 1 : -1;
  if (sense * (coordinate - first) <= 0) return 0;
  if (sense * (coordinate - last) >= 0) return 1;
  double t = (coordinate - first) / (last - first);
  if (is_segment(arc) && arc.weights.empty()) return t;

  // Where the arc leaves an end across the axis, the coordinate grows like a square.
  if (arc.points[1][axis] == first) {
    t = std::sqrt(t);
  } else if (arc.points[arc.degree() - 1][axis] == last) {
    t = 1 - std::sqrt((last - coordinate) / (last - first));
  }
  double low = 0, high = 1;
  for (int iteration = 0; iteration < 100; ++iteration) {
    const AnchoredArc local(arc, t);
    const Homogeneous value = local.value(t);
    const double miss = value[axis] / value[2] - (coordinate - (t <= 0.5 ? first : last));
    if (miss == 0) break;
    (sense * miss < 0 ? low : high) = t;
    const double step = miss / AnchoredArc::velocity(value, local.slope(t))[axis];
    // Newton's next step would be the square of this one.
    if (std::abs(step) <= std::max(1e-9 * std::min(t, 1 - t), 2e-16 * t)) {
      return std::clamp(t - step, low, high);
    }
    t = t - step > low && t - step < high ? t - step : (low + high) / 2;
    if (t == low || t == high) break;
  }
  return t;
}

double curvature_at(const BezierArc& arc, double parameter) {
  if (is_segment(arc)) return 0;
  const AnchoredArc local(arc, parameter);
  const Homogeneous value = local.value(parameter);
  const Point velocity = AnchoredArc::velocity(value, local.slope(parameter));
  // This lacks only a multiple of the velocity to be the acceleration.
  const Point across = AnchoredArc::velocity(value, local.bend(parameter));
  const double speed = norm(velocity);
  return speed > 0 ? wedge(velocity, across) / (speed * speed * speed) : 0;
}

std::vector<double> turning_parameters(const BezierArc& arc, int axis) {
  std::vector<double> roots;
  if (is_segment(arc)) return roots;
  std::vector<double> coefficients = slope_numerator(arc, axis);
  const auto [least, most] = std::ranges::minmax(coefficients);
  if (least < 0 && most > 0) find_sign_changes(std::move(coefficients), 0, 1, roots);
  return roots;
}

double nearest_parameter(const BezierArc& arc, const Point& target) {
  const Point chord = chord_of(arc);
  assert(norm(chord) > 0);
  double t =
      std::clamp(dot(difference(target, arc.points[0]), chord) / dot(chord, chord), 0.0, 1.0);
  for (int iteration = 0; iteration < 20 && !is_segment(arc); ++iteration) {
    const Point velocity = arc.derivative(t);
    if (dot(velocity, velocity) == 0) break;
    const double step = dot(difference(target, arc(t)), velocity) / dot(velocity, velocity);
    const double before = std::exchange(t, std::clamp(t + step, 0.0, 1.0));
    if (std::abs(t - before) < 1e-13) break;
  }
  return t;
}

double length_of(const BezierArc& arc) {
  if (is_segment(arc)) return norm(chord_of(arc));
  return arc_integral([&](double t) { return norm(arc.derivative(t)); },
                      diagonal(bounds_of(arc.points)));
}

double swept_area(const BezierArc& arc, const Point& pole) {
  const double triangle = wedge(difference(arc.points[0], pole), chord_of(arc)) / 2;
  if (is_segment(arc)) return triangle;
  const BezierArc local = translated(arc, scaled(arc.points[0], -1));
  const double size = diagonal(bounds_of(local.points));
  return triangle +
         arc_integral([&](double t) { return wedge(local(t), local.derivative(t)); }, size * size) /
             2;
}

double angle_between(const Point& from, const Point& to) {
  return std::atan2(wedge(from, to), dot(from, to));
}

}  // namespace detail
}  // namespace splinefem
