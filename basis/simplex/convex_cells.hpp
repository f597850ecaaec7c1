#pragma once

#include <span>
#include <vector>

namespace splinefem::detail {

struct Vec2 {
  double x = 0;
  double y = 0;

  bool operator==(const Vec2&) const = default;
  friend Vec2 operator+(Vec2 a, Vec2 b) { return {a.x + b.x, a.y + b.y}; }
  friend Vec2 operator-(Vec2 a, Vec2 b) { return {a.x - b.x, a.y - b.y}; }
  friend Vec2 operator*(double factor, Vec2 a) { return {factor * a.x, factor * a.y}; }
  friend double dot(Vec2 a, Vec2 b) { return a.x * b.x + a.y * b.y; }
  friend double cross(Vec2 a, Vec2 b) { return a.x * b.y - a.y * b.x; }
};

struct Segment {
  Vec2 from;
  Vec2 to;

  /// Twice the area of the triangle with x; positive if x is on the left.
  double left(Vec2 x) const { return cross(to - from, x - from); }
};

/// Corners in anticlockwise order.
using Polygon = std::span<const Vec2>;

/// Cuts away what lies outside a convex polygon. False if no more than rounding is left inside.
bool clip(Segment& segment, Polygon polygon);

/// The mean of the corners.
Vec2 centre_of(Polygon polygon);

/// A convex polygon cut into convex cells that no segment crosses. Lengths should be near 1.
class ConvexCells {
 public:
  /// Replaces the cells; memory is reused.
  void cut(Polygon polygon, std::span<const Segment> segments);

  std::size_t size() const { return starts_.size() - 1; }
  Polygon operator[](std::size_t cell) const {
    return Polygon(corners_).subspan(starts_[cell], starts_[cell + 1] - starts_[cell]);
  }

 private:
  /// What is left of a segment in a cell, with the unit normal of the whole.
  struct Chord : Segment {
    Vec2 normal;
  };
  void split(std::size_t first_corner, std::size_t first_chord);

  std::vector<Vec2> corners_;
  std::vector<std::size_t> starts_{0};
  std::vector<Vec2> corner_stack_;
  std::vector<Chord> chord_stack_;
};

/// Quadrature on convex polygons, as fans of quadrilaterals with a Gauss rule on each.
class PolygonRule {
 public:
  /// Exact to this total degree.
  explicit PolygonRule(int degree);

  std::size_t size(Polygon polygon) const { return (polygon.size() - 1) / 2 * weights_.size(); }

  /// Writes size(polygon) points, measured from `origin`, and their weights.
  void place(Polygon polygon, Vec2 origin, double* __restrict x, double* __restrict y,
             double* __restrict weights) const {
    const std::size_t count = weights_.size();
    const Vec2 start = polygon[0] - origin;
    for (std::size_t k = 1; k + 1 < polygon.size(); k += 2) {
      const Vec2 along = polygon[k] - polygon[0];
      const Vec2 across = polygon[k + 2 < polygon.size() ? k + 2 : k + 1] - polygon[0];
      const Vec2 twist = polygon[k + 1] - polygon[k] - across;
      for (std::size_t q = 0; q < count; ++q) {
        const Vec2 tangent = across + s_[q] * twist;
        x[q] = start.x + s_[q] * along.x + t_[q] * tangent.x;
        y[q] = start.y + s_[q] * along.y + t_[q] * tangent.y;
        weights[q] = weights_[q] * cross(along + t_[q] * twist, tangent);
      }
      x += count;
      y += count;
      weights += count;
    }
  }

 private:
  std::vector<double> s_;
  std::vector<double> t_;
  std::vector<double> weights_;
};

}  // namespace splinefem::detail
