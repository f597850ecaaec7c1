#pragma once

#include <optional>
#include <span>
#include <vector>

#include <splinefem/assembly/expression/evaluator.hpp>
#include <splinefem/meshes/geometry/geometry.hpp>

namespace splinefem::detail {

/// The quantity whose sign decides one comparison of a condition, or one `abs` in it.
class LevelFunction {
 public:
  enum class Kind { equality, inclusive, strict, magnitude };

  struct Sample {
    double value = 0;
    Point gradient{};

    /// To where the value is 0, at first order.
    double distance() const;
  };

  LevelFunction(const Field& field, Kind kind);

  Kind kind() const { return kind_; }
  Sample at(const Point& position);
  /// The point of value 0 that Newton's method finds from `start`, to within `tolerance`.
  std::optional<Point> root_near(Point start, double tolerance);
  /// Likewise, how far along a unit vector the value is `target`.
  std::optional<double> offset_to(double target, const Point& start, const Point& direction,
                                  double tolerance);

 private:
  FieldEvaluator evaluator_;
  Kind kind_;
};

/// The formula of a `where`, whose ==, <= and >= allow for rounding in a domain.
class Condition {
 public:
  Condition(const Field& formula, const Bounds& domain);

  /// The distance that rounding may bridge.
  double slack() const { return slack_; }
  /// At how many sites it holds. Throws InputError where the formula has no value.
  std::size_t count(std::span<const Site> sites);
  /// For any site, in the domain or not; false where the formula has no value.
  bool holds(const Site& site);
  /// Those that depend on position alone.
  std::vector<LevelFunction>& levels() { return levels_; }

 private:
  double slack_;
  FieldEvaluator checked_;
  FieldEvaluator unchecked_;
  std::vector<LevelFunction> levels_;
};

}  // namespace splinefem::detail
