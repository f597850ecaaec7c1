// The parts of curves and areas in each triangle. Their rules do not follow the knot lines, across
// which the splines are smooth, but have more points instead.

#include <splinefem/assembly/cuts/cell_division.hpp>
#include <splinefem/assembly/forms/place.hpp>
#include <splinefem/assembly/quadrature/tile.hpp>
#include <splinefem/assembly/simplex/simplex_space.hpp>
#include <splinefem/assembly/simplex/triangle_pieces.hpp>
#include <splinefem/assembly/spaces/stretches.hpp>
#include <splinefem/meshes/plan/arcs.hpp>
#include <splinefem/meshes/plan/meetings.hpp>
#include <splinefem/meshes/plan/taming.hpp>
#include <splinefem/meshes/vectors.hpp>

namespace splinefem::detail {
namespace {

constexpr int points_along_curve = 12, points_across_area = 8;

class TriangleFrame {
 public:
  TriangleFrame(const Triangulation& mesh, std::int64_t triangle)
      : map_(mesh, static_cast<int>(triangle)), region_(mesh.regions()[triangle]) {
    for (const int vertex : mesh.triangles()[triangle]) corners_.push_back(mesh.vertices()[vertex]);
  }

  const std::vector<Point>& corners() const { return corners_; }

  Tile tile_along(const BezierArc& arc) const {
    const BezierArc inner = in_reference(arc);
    Tile tile{map_along({&arc}, {}, {1, 1, 0}),
              map_along({&inner}, {}, {1, 1, 0}),
              {points_along_curve, 1, 1},
              region_};
    tile.stretch = [arc, area = map_.determinant()](const Point& at) {
      return norm(arc.derivative(at[0])) / area;
    };
    return tile;
  }

  /// The trapezoid is in the unit square of a box.
  Tile tile_over(const Trapezoid& trapezoid, const Bounds& box) const {
    const Point sides = difference(box.upper, box.lower);
    const auto placed = [&](BezierArc arc) {
      for (Point& point : arc.points)
        point = moved(box.lower, 1, {point[0] * sides[0], point[1] * sides[1], 0});
      return in_reference(std::move(arc));
    };
    const BezierArc lower = placed(trapezoid.lower), upper = placed(trapezoid.upper);
    Tile tile{map_along({&trapezoid.lower, &trapezoid.upper}, box.lower, sides),
              map_along({&lower, &upper}, {}, {1, 1, 0}),
              {points_across_area, points_across_area, 1},
              region_};
    tile.stretch = [trapezoid, ratio = sides[0] * sides[1] / map_.determinant()](const Point& at) {
      const auto [below, above] = trapezoid.jacobians(at[0]);
      return ratio * (below + at[1] * (above - below));
    };
    return tile;
  }

  /// Whether an edge of a plan may reach into it.
  bool may_meet(const Plan& plan) const {
    const Bounds box = bounds_of(corners_);
    return std::ranges::any_of(plan.edges, [&](const Plan::Edge& edge) {
      const BezierArc arc = translated(edge.arc, plan.origin);
      if (!meet(box, box_of(arc))) return false;
      for (int k = 0; k < 3; ++k) {
        if (!are_clearly_apart(arc, {{corners_[k], corners_[(k + 1) % 3]}}, 0)) return true;
      }
      return meet(box, {arc.points[0], arc.points[0]});
    });
  }

 private:
  BezierArc in_reference(BezierArc arc) const {
    for (Point& point : arc.points) {
      const Vec2 reference = map_.inverse({point[0] - corners_[0][0], point[1] - corners_[0][1]});
      point = {reference.x, reference.y, 0};
    }
    return arc;
  }

  TriangleMap map_;
  int region_;
  std::vector<Point> corners_;
};

}  // namespace

void SimplexSpace::portions(const AlongCurve& place, Range cells,
                            const PortionVisitor& visit) const {
  for (const BezierArc& arc : place.curve.arcs()) {
    for (const auto& [cell, from, to] : stretches_along(*this, arc)) {
      if (cells.contains(cell) && from < to)
        visit({cell, no_side},
              {TriangleFrame(basis_.mesh(), cell).tile_along(part_of(arc, from, to))});
    }
  }
}

void SimplexSpace::portions(const OverArea& place, Range cells, const PortionVisitor& visit) const {
  const Plan& plan = place.outline.plan();
  for (std::int64_t cell = cells.begin; cell < cells.end; ++cell) {
    const TriangleFrame frame(basis_.mesh(), cell);
    const std::vector<Point>& corners = frame.corners();
    if (!frame.may_meet(plan)) {
      if (place.outline.contains(between(corners[0], between(corners[1], corners[2], 0.5), 0.5)))
        visit({cell, no_side}, tiles({cell, no_side}, 0));
      continue;
    }
    const Plan shared = areas_in(plan, {PlaneCurve::polygon(corners)}).front();
    if (shared.edges.empty()) continue;
    const Bounds hull = bounds_of(corners), box = widened(hull, diagonal(hull) / 4);
    const Bounds local{difference(box.lower, plan.origin), difference(box.upper, plan.origin)};
    std::vector<Tile> found;
    for (const CellDivision::Part& part : divide_cell(shared, local, whole_edges(shared)).parts) {
      for (const Trapezoid& trapezoid : part.trapezoids)
        found.push_back(frame.tile_over(trapezoid, box));
    }
    visit({cell, no_side}, std::move(found));
  }
}

}  // namespace splinefem::detail
