#include <splinefem/basis/gauss.hpp>

#include <array>
#include <cmath>
#include <numbers>
#include <utility>

#include <splinefem/basis/detail/checks.hpp>

namespace splinefem {
namespace {

/// The Legendre polynomial of degree n and its derivative.
std::pair<long double, long double> legendre(int n, long double x) {
  long double previous = 1;
  long double value = x;
  for (int k = 2; k <= n; ++k) {
    previous = std::exchange(value, ((2 * k - 1) * x * value - (k - 1) * previous) / k);
  }
  return {value, n * (previous - x * value) / (1 - x * x)};
}

/// The rule on [0, 1], by Newton's method in extended precision so that it rounds correctly.
QuadratureRule unit_rule(int count) {
  constexpr int newton_steps = 5;  // The guess has two digits or more, and each step doubles them.
  QuadratureRule rule{std::vector<double>(count), std::vector<double>(count)};
  for (int i = 0; 2 * i < count; ++i) {
    long double x = std::cos(std::numbers::pi * (i + 0.75) / (count + 0.5));
    for (int step = 0; step < newton_steps; ++step) {
      const auto [value, slope] = legendre(count, x);
      x -= value / slope;
    }
    const long double slope = legendre(count, x).second;
    const int mirror = count - 1 - i;
    rule.points[i] = static_cast<double>((1 - x) / 2);
    rule.points[mirror] = static_cast<double>((1 + x) / 2);
    rule.weights[i] = rule.weights[mirror] = static_cast<double>(1 / ((1 - x * x) * slope * slope));
  }
  return rule;
}

}  // namespace

QuadratureRule gauss_legendre(int count, double start, double end) {
  detail::require_at_least(count, 1, "the number of Gauss points");
  static const auto common_rules = [] {
    std::array<QuadratureRule, 24> rules;
    for (int i = 0; i < std::ssize(rules); ++i) rules[i] = unit_rule(i + 1);
    return rules;
  }();
  QuadratureRule rule =
      count <= std::ssize(common_rules) ? common_rules[count - 1] : unit_rule(count);
  for (double& point : rule.points) point = start + (end - start) * point;
  for (double& weight : rule.weights) weight *= end - start;
  return rule;
}

QuadratureRule composite_gauss_legendre(int count, const std::vector<double>& breaks) {
  QuadratureRule rule;
  for (std::size_t i = 1; i < breaks.size(); ++i) {
    const QuadratureRule part = gauss_legendre(count, breaks[i - 1], breaks[i]);
    rule.points.insert(rule.points.end(), part.points.begin(), part.points.end());
    rule.weights.insert(rule.weights.end(), part.weights.begin(), part.weights.end());
  }
  return rule;
}

}  // namespace splinefem
