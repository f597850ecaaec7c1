#include <splinefem/assembly/field_intervals.hpp>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace splinefem::detail {
namespace {

using std::numbers::pi;
constexpr double infinity = std::numeric_limits<double>::infinity();
constexpr Interval everything{-infinity, infinity};

Interval hull(std::initializer_list<double> values) {
  if (std::ranges::any_of(values, [](double value) { return std::isnan(value); }))
    return everything;
  return {std::min(values), std::max(values)};
}

/// For a function that is monotone in each argument.
template <class Function>
Interval corners(Interval a, Interval b, Function f) {
  return hull({f(a.low, b.low), f(a.low, b.high), f(a.high, b.low), f(a.high, b.high)});
}

bool holds_zero(Interval a) { return a.low <= 0 && a.high >= 0; }
bool is_zero(Interval a) { return a.low == 0 && a.high == 0; }

Interval magnitude(Interval a) {
  return {std::max({0.0, a.low, -a.high}), std::max(-a.low, a.high)};
}

Interval product(Interval a, Interval b) {
  return corners(a, b, [](double x, double y) { return x == 0 || y == 0 ? 0 : x * y; });
}

Interval clamped(Interval a, double low, double high) {
  return {std::clamp(a.low, low, high), std::clamp(a.high, low, high)};
}

/// Whether the interval holds start + k * period for a whole k.
bool holds_one_of(Interval a, double start, double period) {
  return std::ceil((a.low - start) / period) <= (a.high - start) / period;
}

Interval cosine(Interval a) {
  const Interval ends = clamped(hull({std::cos(a.low), std::cos(a.high)}), -1, 1);
  return {holds_one_of(a, pi, 2 * pi) ? -1 : ends.low, holds_one_of(a, 0, 2 * pi) ? 1 : ends.high};
}

bool meets_branch_cut(Interval y, Interval x) { return holds_zero(y) && x.low <= 0; }

Interval truth(bool always, bool never) { return {always ? 1.0 : 0.0, never ? 0.0 : 1.0}; }

Interval monotone(const FieldNode& node, Interval a) {
  Interval ends;
  compute(node, {.count = 1}, {&a.low}, &ends.low);
  compute(node, {.count = 1}, {&a.high}, &ends.high);
  return hull({ends.low, ends.high});
}

Interval enclose(const FieldGraph::Step& step, const std::vector<Interval>& intervals) {
  const FieldNode& node = step.node();
  const Interval a = intervals[step.arguments.front()];
  const Interval b = intervals[step.arguments.back()];
  switch (node.operation) {
    case Operation::add:
      return hull({a.low + b.low, a.high + b.high});
    case Operation::subtract:
      return hull({a.low - b.high, a.high - b.low});
    case Operation::multiply:
      return step.arguments[0] == step.arguments[1] ? product(magnitude(a), magnitude(a))
                                                    : product(a, b);
    case Operation::divide:
      return holds_zero(b) ? everything : corners(a, b, std::divides{});
    case Operation::power:
      return corners(
          a.low < 0 && b.low == std::round(b.high) ? everything : clamped(a, 0, infinity), b,
          [](double x, double y) { return x < 0 ? NAN : std::pow(x, y); });
    case Operation::sin:
      return cosine({a.low - pi / 2, a.high - pi / 2});
    case Operation::cos:
      return cosine(a);
    case Operation::tan:
      return holds_one_of(a, pi / 2, pi) ? everything : monotone(node, a);
    case Operation::asin:
    case Operation::acos:
      return monotone(node, clamped(a, -1, 1));
    case Operation::atan2:
      if (meets_branch_cut(a, b)) return {-pi, pi};
      return corners(a, b, [](double y, double x) { return std::atan2(y, x); });
    case Operation::cosh:
      return monotone(node, magnitude(a));
    case Operation::log:
    case Operation::sqrt:
      return monotone(node, clamped(a, 0, infinity));
    case Operation::abs:
      return magnitude(a);
    case Operation::less:
      return truth(a.high < b.low, a.low >= b.high);
    case Operation::less_equal:
      return truth(a.high <= b.low, a.low > b.high);
    case Operation::equal:
      return truth(a.low == b.high && a.high == b.low, a.low > b.high || a.high < b.low);
    case Operation::select: {
      const Interval if_true = intervals[step.arguments[1]];
      if (!holds_zero(a)) return if_true;
      return is_zero(a) ? b : hull({if_true.low, if_true.high, b.low, b.high});
    }
    case Operation::spline:
      return everything;
    case Operation::checked:
      return a;
    default:
      return monotone(node, a);
  }
}

/// For a switching step whose value is not constant in the box.
bool may_switch(const FieldGraph::Step& step, const std::vector<Interval>& intervals) {
  const Interval a = intervals[step.arguments.front()];
  if (step.node().operation == Operation::abs) return a.low < 0 && a.high > 0;
  if (step.node().operation != Operation::atan2) return true;
  return meets_branch_cut(a, intervals[step.arguments.back()]);
}

}  // namespace

IntervalEvaluator::IntervalEvaluator(std::span<const Field> fields)
    : graph_(fields), intervals_(graph_.steps.size()) {
  int count = 0;
  for (const FieldGraph::Step& step : graph_.steps) {
    switch_of_step_.push_back(switch_of(step.node()) ? count++ : -1);
  }
}

void IntervalEvaluator::evaluate(const Bounds& box, int region) {
  for (std::size_t s = 0; s < intervals_.size(); ++s) {
    const FieldNode& node = graph_.steps[s].node();
    if (!node.arguments.empty()) {
      intervals_[s] = enclose(graph_.steps[s], intervals_);
    } else if (node.operation == Operation::coordinate) {
      intervals_[s] = {box.lower[node.axis], box.upper[node.axis]};
    } else {
      compute(node, {.count = 1, .region = region}, {}, &intervals_[s].low);
      intervals_[s].high = intervals_[s].low;
    }
  }
}

std::vector<int> IntervalEvaluator::open_switches() {
  std::vector<int> open;
  matters_.assign(intervals_.size(), false);
  matters_[graph_.results[0]] = true;
  for (int s = graph_.results[0]; s >= 0; --s) {
    if (!matters_[s] || intervals_[s].low == intervals_[s].high) continue;
    const FieldGraph::Step& step = graph_.steps[s];
    if (switch_of_step_[s] >= 0 && may_switch(step, intervals_)) open.push_back(switch_of_step_[s]);
    const bool is_selection = step.node().operation == Operation::select;
    for (std::size_t k = 0; k < step.arguments.size(); ++k) {
      const Interval condition = intervals_[step.arguments[0]];
      const bool is_passed_over =
          (k == 1 && is_zero(condition)) || (k == 2 && !holds_zero(condition));
      if (!is_selection || !is_passed_over) matters_[step.arguments[k]] = true;
    }
  }
  return open;
}

}  // namespace splinefem::detail
