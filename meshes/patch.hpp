#pragma once

#include <optional>
#include <vector>

#include <splinefem/basis/knot_vector.hpp>
#include <splinefem/meshes/point.hpp>

namespace splinefem {

/// A NURBS map from a box of parameters to a region of the same dimension, of either handedness.
class Patch {
 public:
  static constexpr int max_degree = 20;

  /// Points are Cartesian, first direction fastest; no weights means all 1. Knots that are not
  /// clamped are clamped, which keeps the map. Throws InputError.
  Patch(std::vector<KnotVector> knots, std::vector<Point> points, std::vector<double> weights = {});

  int dimension() const { return static_cast<int>(knots_.size()); }
  const KnotVector& knots(int direction) const { return knots_[direction]; }
  const std::vector<Point>& points() const { return points_; }
  /// One for each point.
  const std::vector<double>& weights() const { return weights_; }
  /// Whether the weights differ.
  bool is_rational() const;
  /// The box of the control points, which holds the patch.
  Bounds bounds() const;

  Point operator()(const Point& parameters) const;
  /// Entry k is the derivative of the map along direction k.
  std::array<Point, 3> tangents(const Point& parameters) const;
  /// The parameters of a point of the patch, or of its nearest point if within `tolerance`.
  std::optional<Point> invert(const Point& position, double tolerance) const;

  /// The same map on knots that hold this patch's.
  Patch refined(const std::vector<KnotVector>& knots) const;

 private:
  std::vector<KnotVector> knots_;
  std::vector<Point> points_;
  std::vector<double> weights_;
};

}  // namespace splinefem
