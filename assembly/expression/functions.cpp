#include <splinefem/assembly/expression/functions.hpp>

#include <fmt/format.h>
#include <algorithm>
#include <cmath>
#include <numbers>

#include <splinefem/assembly/expression/node.hpp>
#include <splinefem/basis/errors.hpp>

namespace splinefem::detail {
namespace {

Field with_payload(Operation operation, std::vector<Field> arguments, FieldNode::Payload payload) {
  return FieldNode::make({.operation = operation,
                          .arguments = std::move(arguments),
                          .payload = std::make_shared<FieldNode::Payload>(std::move(payload))});
}

/// The same operation on other arguments.
Field rebuilt(const FieldNode& node, std::vector<Field> arguments) {
  if (node.operation == Operation::checked) {
    return checked(arguments[0], node.check().place, node.check().range);
  }
  if (!node.payload) return combine(node.operation, std::move(arguments));
  FieldNode copy = node;
  copy.arguments = std::move(arguments);
  return FieldNode::make(std::move(copy));
}

/// The field with each part, from the innermost on, passed through `change`.
template <class Change>
Field rewritten(const Field& field, const Change& change) {
  const FieldGraph graph({&field, 1});
  std::vector<Field> results;
  for (const FieldGraph::Step& step : graph.steps) {
    std::vector<Field> arguments;
    arguments.reserve(step.arguments.size());
    for (const int argument : step.arguments) arguments.push_back(results[argument]);
    results.push_back(change(arguments.empty() ? step.field : rebuilt(step.node(), arguments)));
  }
  return results[graph.results[0]];
}

/// The branches of a step, from those of its arguments.
std::vector<Field> branches_of(const FieldNode& node, const std::vector<std::vector<Field>>& in) {
  std::vector<Field> branches = in.front();
  switch (node.operation) {
    case Operation::checked:
      return branches;
    case Operation::callable:
      return {FieldNode::make(node)};
    case Operation::abs:
      for (const Field& branch : in.front()) branches.push_back(-branch);
      return branches;
    case Operation::select:
      branches = in[1];
      branches.insert(branches.end(), in[2].begin(), in[2].end());
      return branches;
    case Operation::less:
    case Operation::less_equal:
    case Operation::equal:
      return {0, 1};
    case Operation::atan2: {
      // The same angle with its cut on the other side, from above and from below.
      const Field opposite = combine(Operation::atan2, {-node.arguments[0], -node.arguments[1]});
      return {opposite + std::numbers::pi, opposite - std::numbers::pi,
              combine(Operation::atan2, node.arguments)};
    }
    default:
      branches.clear();
      for (const Field& first : in.front()) {
        if (in.size() == 1) branches.push_back(rebuilt(node, {first}));
        if (in.size() == 1) continue;
        for (const Field& second : in.back()) branches.push_back(rebuilt(node, {first, second}));
      }
      return branches;
  }
}

}  // namespace

Field select(const Field& condition, const Field& if_true, const Field& if_false) {
  return combine(Operation::select, {condition, if_true, if_false});
}

Field minimum(const Field& a, const Field& b) {
  return select(combine(Operation::less, {b, a}), b, a);
}

Field maximum(const Field& a, const Field& b) {
  return select(combine(Operation::less, {a, b}), b, a);
}

Field region_indicator(std::vector<int> regions) {
  std::ranges::sort(regions);
  return with_payload(Operation::region, {}, std::move(regions));
}

Field restricted(const Field& field, int region) {
  return rewritten(field, [&](const Field& part) {
    if (FieldNode::of(part).operation != Operation::region) return part;
    double inside = 0;
    compute(FieldNode::of(part), {.count = 1, .region = region}, {}, &inside);
    return Field(inside);
  });
}

Field renumbered(const Field& field, const std::vector<int>& old_regions) {
  return rewritten(field, [&](const Field& part) {
    if (FieldNode::of(part).operation != Operation::region) return part;
    const auto& old = std::get<std::vector<int>>(*FieldNode::of(part).payload);
    std::vector<int> regions;
    for (int region = 0; region < std::ssize(old_regions); ++region) {
      if (std::ranges::binary_search(old, old_regions[region])) regions.push_back(region);
    }
    if (regions.empty()) return Field(0);
    return regions.size() == old_regions.size() ? Field(1) : region_indicator(std::move(regions));
  });
}

Field with_loose_equality(const Field& condition, double distance) {
  constexpr double rounding = 1e-12;
  return rewritten(condition, [&](const Field& part) {
    const FieldNode& node = FieldNode::of(part);
    if (node.operation != Operation::equal && node.operation != Operation::less_equal) return part;
    const Field difference = node.arguments[0] - node.arguments[1];
    Field slack = (node.variables >> 3U & 7U) != 0 ? rounding : 0;
    for (int axis = 0; axis < 3; ++axis) {
      slack = slack + distance * abs(difference.derivative(axis));
    }
    return combine(Operation::less_equal,
                   {node.operation == Operation::equal ? abs(difference) : difference, slack});
  });
}

Field spline_field(TensorSpline spline, std::vector<Field> arguments) {
  return with_payload(Operation::spline, std::move(arguments), std::move(spline));
}

std::string ValueRange::complaint(double value) const {
  if (std::isnan(value)) return "is not a number (NaN)";
  if (std::isinf(value)) return "is infinite";
  return fmt::format("{}, but is {:.10g}", requirement, value);
}

Field checked(const Field& field, std::string place, ValueRange range) {
  if (const std::optional<double> value = field.constant()) {
    if (!range.contains(*value)) throw InputError(place + ": " + range.complaint(*value));
    return field;
  }
  return with_payload(Operation::checked, {field}, FieldCheck{std::move(place), std::move(range)});
}

bool uses_coordinate(const Field& field, int axis) {
  return (FieldNode::of(field).variables >> axis & 1U) != 0;
}

bool may_vary_along(const Field& field, int axis) {
  return uses_coordinate(field, axis) ||
         (FieldNode::of(field).variables & FieldNode::any_coordinate) != 0;
}

bool uses_normal(const Field& field, int axis) { return uses_coordinate(field, 3 + axis); }

int depth(const Field& field) { return FieldNode::of(field).depth; }

std::optional<Field> switch_of(const FieldNode& node) {
  switch (node.operation) {
    case Operation::less:
    case Operation::less_equal:
      if (node.variables == 0) return {};
      return node.arguments[0] - node.arguments[1];
    case Operation::abs:
    case Operation::atan2:
      if (FieldNode::of(node.arguments[0]).variables == 0) return {};
      return node.arguments[0];
    default:
      return {};
  }
}

std::vector<Field> switches(const Field& field) {
  std::vector<Field> found;
  for (const FieldGraph::Step& step : FieldGraph({&field, 1}).steps) {
    if (const std::optional<Field> level = switch_of(step.node())) found.push_back(*level);
  }
  return found;
}

std::vector<Field> smooth_branches(const Field& field) {
  constexpr std::size_t most_branches = 32;
  const FieldGraph graph({&field, 1});
  std::vector<std::vector<Field>> all;
  for (const FieldGraph::Step& step : graph.steps) {
    std::vector<std::vector<Field>> in;
    in.reserve(step.arguments.size());
    for (const int argument : step.arguments) in.push_back(all[argument]);
    std::vector<Field>& branches = all.emplace_back();
    if (step.node().operation == Operation::multiply && step.arguments[0] == step.arguments[1]) {
      for (const Field& root : in[0]) branches.push_back(root * root);
    } else if (!in.empty()) {
      branches = branches_of(step.node(), in);
    }
    if (branches.empty() || branches.size() > most_branches) branches = {step.field};
  }
  return all[graph.results[0]];
}

Field gross_magnitude(const Field& field) {
  const FieldGraph graph({&field, 1});
  std::vector<Field> gross;
  for (const FieldGraph::Step& step : graph.steps) {
    const auto of = [&](int argument) { return gross[step.arguments[argument]]; };
    const std::vector<Field>& arguments = step.node().arguments;
    switch (step.node().operation) {
      case Operation::add:
      case Operation::subtract:
        gross.push_back(of(0) + of(1));
        break;
      case Operation::multiply:
        gross.push_back(of(0) * of(1));
        break;
      case Operation::divide:
        gross.push_back(of(0) / abs(arguments[1]));
        break;
      case Operation::select:
        gross.push_back(select(arguments[0], of(1), of(2)));
        break;
      case Operation::checked:
        gross.push_back(of(0));
        break;
      case Operation::sin:
      case Operation::cos:
        gross.push_back(abs(step.field) + minimum(of(0), 1));
        break;
      default:
        gross.push_back(abs(step.field));
    }
  }
  return gross[graph.results[0]];
}

}  // namespace splinefem::detail
