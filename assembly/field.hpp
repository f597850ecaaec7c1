#pragma once

#include <array>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include <splinefem/meshes/point.hpp>

namespace splinefem {

namespace detail {
struct FieldNode;

/// Points of one region, coordinate by coordinate. A null array stands for zeros.
struct Points {
  int count = 0;
  std::array<const double*, 3> x{};
  std::array<const double*, 3> normal{};
  int region = 0;  ///< the patch, or the triangle's region
};
}  // namespace detail

/// A real function of position, and on a boundary of the outward normal, held as an expression so
/// that it can be differentiated exactly. Copies are cheap; constants fold, and 0 * f is 0.
class Field {
 public:
  Field(double constant = 0);  // implicit: a number is a field
  static Field coordinate(int axis);
  static Field normal(int axis);

  std::optional<double> constant() const;
  bool is_zero() const { return constant() == 0.0; }
  /// The normal counts as constant, and a jump adds nothing.
  Field derivative(int axis) const;
  double operator()(const Point& position) const;

  friend Field operator+(const Field& a, const Field& b);
  friend Field operator-(const Field& a, const Field& b);
  friend Field operator*(const Field& a, const Field& b);
  friend Field operator/(const Field& a, const Field& b);
  friend Field operator-(const Field& a);

 private:
  std::shared_ptr<const detail::FieldNode> node_;
};

Field sqrt(const Field& a);
Field abs(const Field& a);
Field pow(const Field& base, const Field& exponent);

namespace detail {

/// Fields whose zeros hold every line or surface across which `field` jumps or kinks.
std::vector<Field> switches(const Field& field);

/// Evaluates several fields over arrays of points, each common part once.
class FieldEvaluator {
 public:
  explicit FieldEvaluator(std::span<const Field> fields);
  FieldEvaluator(FieldEvaluator&&) noexcept;
  FieldEvaluator& operator=(FieldEvaluator&&) noexcept;
  ~FieldEvaluator();

  /// Throws InputError, naming the key and the point, where a value from a file is out of range.
  void evaluate(const Points& points);
  /// The values of one field at the last points.
  const double* values(std::size_t field) const;

 private:
  struct Program;
  std::unique_ptr<Program> program_;
};

}  // namespace detail
}  // namespace splinefem
