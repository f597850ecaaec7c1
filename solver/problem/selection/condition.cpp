#include <splinefem/solver/problem/selection/condition.hpp>

#include <algorithm>
#include <cmath>

#include <splinefem/assembly/expression/node.hpp>
#include <splinefem/meshes/vectors.hpp>

namespace splinefem::detail {
namespace {

/// Enough for a double root, at which each step only halves the error.
constexpr int most_newton_steps = 60;

FieldEvaluator loose_evaluator(const Field& formula, double slack) {
  return FieldEvaluator(std::array{with_loose_equality(formula, slack)});
}

Field without_check(const Field& formula) {
  const FieldNode& node = FieldNode::of(formula);
  return node.operation == Operation::checked ? node.arguments[0] : formula;
}

Points one_point(const Point& x, const Point& normal) {
  return {1, {&x[0], &x[1], &x[2]}, {&normal[0], &normal[1], &normal[2]}};
}

std::optional<LevelFunction::Kind> level_kind(Operation operation) {
  switch (operation) {
    case Operation::equal:
      return LevelFunction::Kind::equality;
    case Operation::less_equal:
      return LevelFunction::Kind::inclusive;
    case Operation::less:
      return LevelFunction::Kind::strict;
    case Operation::abs:
      return LevelFunction::Kind::magnitude;
    default:
      return {};
  }
}

bool depends_on_position_alone(const Field& field) {
  bool varies = false;
  for (int axis = 0; axis < 3; ++axis) {
    if (uses_normal(field, axis)) return false;
    varies = varies || uses_coordinate(field, axis);
  }
  return varies;
}

}  // namespace

double LevelFunction::Sample::distance() const {
  return value == 0 ? 0 : std::abs(value) / norm(gradient);
}

LevelFunction::LevelFunction(const Field& field, Kind kind)
    : evaluator_(std::array{field, field.derivative(0), field.derivative(1), field.derivative(2)}),
      kind_(kind) {}

LevelFunction::Sample LevelFunction::at(const Point& position) {
  evaluator_.evaluate({1, {&position[0], &position[1], &position[2]}});
  return {*evaluator_.values(0),
          {*evaluator_.values(1), *evaluator_.values(2), *evaluator_.values(3)}};
}

std::optional<Point> LevelFunction::root_near(Point start, double tolerance) {
  for (int step = 0; step < most_newton_steps; ++step) {
    const Sample sample = at(start);
    if (sample.distance() <= tolerance) return start;
    if (!std::isfinite(sample.distance())) break;
    start = moved(start, -sample.value / dot(sample.gradient, sample.gradient), sample.gradient);
  }
  return {};
}

std::optional<double> LevelFunction::offset_to(double target, const Point& start,
                                               const Point& direction, double tolerance) {
  double offset = 0;
  for (int step = 0; step < most_newton_steps; ++step) {
    const Sample sample = at(moved(start, offset, direction));
    const double change = (target - sample.value) / dot(sample.gradient, direction);
    if (!std::isfinite(change)) break;
    offset += change;
    if (std::abs(change) <= tolerance) return offset;
  }
  return {};
}

Condition::Condition(const Field& formula, const Bounds& domain)
    : slack_(1e-10 * diagonal(domain) + rounding(domain)),
      checked_(loose_evaluator(formula, slack_)),
      unchecked_(loose_evaluator(without_check(formula), slack_)) {
  for (const FieldGraph::Step& step : FieldGraph({&formula, 1}).steps) {
    const std::optional<LevelFunction::Kind> kind = level_kind(step.node().operation);
    if (!kind) continue;
    const std::vector<Field>& sides = step.node().arguments;
    const Field level = sides.size() == 2 ? sides[0] - sides[1] : sides[0];
    if (depends_on_position_alone(level)) levels_.emplace_back(level, *kind);
  }
}

std::size_t Condition::count(std::span<const Site> sites) {
  return std::ranges::count_if(sites, [&](const Site& site) {
    checked_.evaluate(one_point(site.position, site.normal));
    return std::abs(*checked_.values(0)) > 0;
  });
}

bool Condition::holds(const Site& site) {
  unchecked_.evaluate(one_point(site.position, site.normal));
  return std::abs(*unchecked_.values(0)) > 0;
}

}  // namespace splinefem::detail
