#pragma once

#include <cmath>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include <splinefem/meshes/point.hpp>

namespace splinefem::detail {

inline Point difference(const Point& a, const Point& b) {
  return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
}
inline Point scaled(const Point& a, double factor) {
  return {factor * a[0], factor * a[1], factor * a[2]};
}
/// from + factor * direction
inline Point moved(const Point& from, double factor, const Point& direction) {
  return {from[0] + factor * direction[0], from[1] + factor * direction[1],
          from[2] + factor * direction[2]};
}
inline Point between(const Point& a, const Point& b, double fraction) {
  return fraction == 1 ? b : moved(a, fraction, difference(b, a));
}
inline double dot(const Point& a, const Point& b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}
inline Point cross(const Point& a, const Point& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}
inline double norm(const Point& a) { return std::sqrt(dot(a, a)); }
inline double distance(const Point& a, const Point& b) { return norm(difference(a, b)); }
double distance_to_segment(const Point& point, const Point& from, const Point& to);

/// Whether the coordinates are numbers whose products cannot overflow.
bool is_in_range(const Point& point);

/// The smallest box round one point or more.
Bounds bounds_of(std::span<const Point> points);
void extend(Bounds& bounds, const Point& point);
Bounds widened(const Bounds& bounds, double margin);
bool meet(const Bounds& a, const Bounds& b);
inline double diagonal(const Bounds& bounds) { return distance(bounds.lower, bounds.upper); }
/// The distance below which points computed in this box differ by rounding alone.
double rounding(const Bounds& bounds);
/// The pairs i < j of boxes that meet, in ascending order.
std::vector<std::pair<int, int>> meeting_pairs(std::span<const Bounds> boxes);

/// "(1, 0.5)", for messages.
std::string describe(const Point& point, int dimension);

}  // namespace splinefem::detail
