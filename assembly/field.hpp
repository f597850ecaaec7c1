#pragma once

#include <memory>
#include <optional>

#include <splinefem/meshes/point.hpp>

namespace splinefem {

namespace detail {
struct FieldNode;
}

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
  friend struct detail::FieldNode;
  explicit Field(std::shared_ptr<const detail::FieldNode> node) : node_(std::move(node)) {}

  std::shared_ptr<const detail::FieldNode> node_;
};

Field sqrt(const Field& a);
Field abs(const Field& a);
Field pow(const Field& base, const Field& exponent);

}  // namespace splinefem
