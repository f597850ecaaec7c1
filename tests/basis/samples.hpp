#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <random>
#include <vector>

#include <splinefem/basis/spline.hpp>

namespace splinefem::testing {

using Numbers = std::vector<double>;
using Function = std::function<double(double)>;

/// Seeded knots and splines on [0, 1].
class Samples {
 public:
  explicit Samples(unsigned seed) : engine_(seed) {}

  double number(double low = -1, double high = 1) {
    return std::uniform_real_distribution(low, high)(engine_);
  }
  int integer(int low, int high) { return std::uniform_int_distribution(low, high)(engine_); }

  Numbers numbers(int count, double low = -1, double high = 1) {
    Numbers result(count);
    for (double& value : result) value = number(low, high);
    return result;
  }

  /// Uneven sites from 0 to 1.
  Numbers sites(int count) {
    Numbers result(count);
    for (int i = 1; i < count; ++i) result[i] = (i + number(-0.3, 0.3)) / (count - 1);
    result.back() = 1;
    return result;
  }

  /// Clamped knots, the inner ones repeated up to `repeats` times.
  KnotVector knots(int degree, int spans, int repeats = 1) {
    Numbers result;
    for (const double knot : sites(spans + 1)) {
      result.insert(result.end(), knot == 0 || knot == 1 ? degree + 1 : integer(1, repeats), knot);
    }
    return {degree, result};
  }

  /// Knots of every multiplicity, clamped or not.
  KnotVector any_knots(int degree, int spans) {
    Numbers t = knots(degree, spans, degree + 1).knots();
    if (integer(0, 1) == 0) return {degree, t};
    for (int i = 1; i <= degree; ++i) {
      t[degree - i] = -0.2 * i;
      t[t.size() - 1 - degree + i] = 1 + 0.3 * i;
    }
    return {degree, t};
  }

  Spline spline(const KnotVector& knots) { return {knots, numbers(knots.size())}; }

 private:
  std::mt19937 engine_;
};

inline Numbers evenly_spaced(int count, double from = 0, double to = 1) {
  Numbers result(count);
  for (int i = 0; i < count; ++i) result[i] = std::lerp(from, to, i / (count - 1.0));
  return result;
}

inline Numbers values_at(const Numbers& sites, const Function& f) {
  Numbers result = sites;
  for (double& value : result) value = f(value);
  return result;
}

/// The largest difference; infinite if the sizes differ or an entry is not a number.
inline double gap(const Numbers& a, const Numbers& b) {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  if (a.size() != b.size()) return infinity;
  double largest = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    const double difference = std::abs(a[i] - b[i]);
    largest = std::isnan(difference) ? infinity : std::max(largest, difference);
  }
  return largest;
}

inline double gap_between(const Function& f, const Function& g, double from = 0, double to = 1) {
  const Numbers sites = evenly_spaced(98, from, to);
  return gap(values_at(sites, f), values_at(sites, g));
}

/// The order at which a scheme on more and more spans approaches exp(2x).
inline double convergence_order(const std::function<Spline(int spans, const Function&)>& scheme) {
  const Function f = [](double x) { return std::exp(2 * x); };
  const Numbers sites = evenly_spaced(1501);
  const auto error = [&](int spans) {
    return gap(values_at(sites, scheme(spans, f)), values_at(sites, f));
  };
  return std::log2(error(32) / error(64));
}

/// B-spline i by the recursive definition, sharing no code with the library.
inline double defined_b_spline(const Numbers& t, int i, int degree, double x, int derivative = 0) {
  if (degree == 0) return derivative == 0 && t[i] <= x && x < t[i + 1] ? 1 : 0;
  if (x < t[i] || x >= t[i + degree + 1]) return 0;
  const auto term = [&](int j, double factor) {
    const double width = t[j + degree] - t[j];
    if (width == 0) return 0.0;
    return factor / width * defined_b_spline(t, j, degree - 1, x, std::max(derivative - 1, 0));
  };
  if (derivative > 0) return term(i, degree) - term(i + 1, degree);
  return term(i, x - t[i]) + term(i + 1, t[i + degree + 1] - x);
}

}  // namespace splinefem::testing
