#pragma once

#include <optional>
#include <string>
#include <vector>

#include <splinefem/meshes/point.hpp>

namespace splinefem {

/// A rational Bezier arc in the plane, for parameters from 0 to 1.
struct BezierArc {
  std::vector<Point> points;      ///< at least two; a segment has just two
  std::vector<double> weights{};  ///< positive, one for each point; none for a polynomial

  int degree() const { return static_cast<int>(points.size()) - 1; }
  Point operator()(double parameter) const;
  Point derivative(double parameter) const;
};

/// An exact curve in the plane: arcs, each of which starts where the last one ends. Angles are in
/// degrees, anticlockwise. All that makes a curve throws InputError for one that has no length.
class PlaneCurve {
 public:
  struct Vertex {
    Point at{};
    /// Bends the stretch to the next vertex into a circular arc through this point.
    std::optional<Point> through{};
  };

  explicit PlaneCurve(std::vector<BezierArc> arcs);

  /// If `closes`, a last stretch leads back to the first vertex, unless the last vertex is there.
  static PlaneCurve path(const std::vector<Vertex>& vertices, bool closes);
  static PlaneCurve polygon(const std::vector<Point>& vertices);
  static PlaneCurve circle(const Point& centre, double radius);
  static PlaneCurve ellipse(const Point& centre, double first_radius, double second_radius,
                            double angle = 0);
  /// Turned about `origin`, its lower left corner.
  static PlaneCurve rectangle(const Point& origin, double width, double height, double angle = 0);
  /// The cubic spline through the points; periodic if it closes.
  static PlaneCurve spline(const std::vector<Point>& points, bool closes);

  const std::vector<BezierArc>& arcs() const { return arcs_; }
  bool is_closed() const;
  double length() const;
  /// Tight, not that of the control points.
  Bounds bounds() const;

  /// What a boundary on this curve is called: the user's name, or a drawing's layer.
  const std::string& name() const { return name_; }
  PlaneCurve named(std::string name) const;

 private:
  std::vector<BezierArc> arcs_;
  std::string name_;
};

}  // namespace splinefem
