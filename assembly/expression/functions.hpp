#pragma once

#include <limits>
#include <string>
#include <vector>

#include <splinefem/assembly/field.hpp>
#include <splinefem/basis/tensor_spline.hpp>

namespace splinefem::detail {

/// Comparisons give 1 or 0, and any value but 0 counts as true. Every operation passes NaN on,
/// but for the branch that `select` does not take.
enum class Operation {
  constant,
  coordinate,
  normal,
  region,
  add,
  subtract,
  multiply,
  divide,
  power,
  sin,
  cos,
  tan,
  asin,
  acos,
  atan,
  atan2,
  sinh,
  cosh,
  tanh,
  exp,
  log,
  sqrt,
  abs,
  less,
  less_equal,
  equal,
  select,
  spline,
  checked,
  callable
};

/// One of the operations from `add` to `select`, simplified.
Field combine(Operation operation, std::vector<Field> arguments);

Field select(const Field& condition, const Field& if_true, const Field& if_false);
Field minimum(const Field& a, const Field& b);
Field maximum(const Field& a, const Field& b);

/// 1 in these regions and 0 in the others.
Field region_indicator(std::vector<int> regions);
/// The field in one region, where it may be a constant.
Field restricted(const Field& field, int region);
/// The same field on other regions, of which number k lies in `old_regions[k]`.
Field renumbered(const Field& field, const std::vector<int>& old_regions);

/// The condition with each ==, <= and >= also true within `distance` of where it holds.
Field with_loose_equality(const Field& condition, double distance);

inline constexpr int highest_field_spline_degree = 5;

/// A spline in one or two variables, of one argument for each. Past its knots, its end pieces go
/// on.
Field spline_field(TensorSpline spline, std::vector<Field> arguments);

/// The values that a quantity may take, ends included.
struct ValueRange {
  double lowest = std::numeric_limits<double>::lowest();
  double highest = std::numeric_limits<double>::max();
  std::string requirement = "must be finite";

  bool contains(double value) const { return lowest <= value && value <= highest; }
  /// "REQUIREMENT, but is VALUE".
  std::string complaint(double value) const;
};

/// The same field, whose evaluation throws InputError("PLACE: complaint at POINT") where it leaves
/// its range, as that of its derivatives does where they are not finite. A constant is checked
/// at once.
Field checked(const Field& field, std::string place, ValueRange range = {});

/// By name, which a callable does not.
bool uses_coordinate(const Field& field, int axis);
bool may_vary_along(const Field& field, int axis);
bool uses_normal(const Field& field, int axis);
/// The longest chain of operations in the field.
int depth(const Field& field);

/// Fields whose zeros hold every line or surface across which `field` jumps or kinks.
std::vector<Field> switches(const Field& field);

/// Unchecked fields, one of which equals `field` at each point, that neither jump nor kink unless
/// there would be very many.
std::vector<Field> smooth_branches(const Field& field);

/// The magnitude that the field would have if the terms of its sums did not cancel. Its rounding
/// errors are a share of that.
Field gross_magnitude(const Field& field);

}  // namespace splinefem::detail
