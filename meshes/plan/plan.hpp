#pragma once

#include <array>
#include <memory>
#include <string>
#include <vector>

#include <splinefem/meshes/group.hpp>
#include <splinefem/meshes/plan/ray_counter.hpp>
#include <splinefem/meshes/plane_curve.hpp>
#include <splinefem/meshes/triangulation.hpp>

namespace splinefem::detail {

/// The plane, divided into regions by edges that meet only at their ends, where their coordinates
/// are equal to the last bit. Otherwise they keep `plan_tolerance` apart, but for where they leave
/// a common end along a common tangent.
struct Plan {
  static constexpr int outside = -1;

  struct Edge {
    /// From `origin`. Neither x nor y turns back along it by more than rounding, its tangent turns
    /// by at most 45 degrees, and its speed varies by a small factor. A straight one has two points
    /// and no weights.
    BezierArc arc;
    int left = 0;              ///< a region
    int right = outside;       ///< none on the boundary; the same one only if the edge has a mark
    int piece = -1;            ///< of the boundary; -1 inside
    std::vector<int> marks{};  ///< the curves of marked() that run along it, ascending
  };

  /// A stretch of the boundary with no corner, and with the same names all along.
  struct Piece {
    std::vector<int> edges;          ///< in order, with the body on the left
    std::string label{};             ///< "PATCH:SIDE", if it is a part of one
    bool is_chord = false;           ///< a straight edge of a mesh, which may stand for a curve
    std::array<int, 2> mesh_ends{};  ///< among `mesh_vertices`, if there are any
  };

  Point origin{};  ///< the lower left corner of the bounds, so that far bodies keep their digits
  Point extent{};  ///< the upper right one, from there
  std::vector<Edge> edges{};
  std::vector<Piece> pieces{};
  std::vector<Group> boundary_groups{};
  std::vector<Group> region_groups{};
  std::vector<std::string> region_names{};  ///< for messages, as Geometry::describe_region()
  std::vector<Triangulation::IdleGroup> idle_groups{};
  std::vector<std::string> warnings{};
  std::vector<std::vector<int>> patch_regions{};  ///< of each patch, if it was made from patches
  /// If it was made from a mesh: the vertices as the mesh has them, then those of `divided`.
  std::vector<Point> mesh_vertices{};
  std::vector<Point> chord_vertices{};  ///< those of them where the chords of a curve meet
  double slack = 0;  ///< a point this far outside may lie on the curve that the edges stand for
};

/// Times the plan's size: points closer than this are one.
inline constexpr double plan_tolerance = 1e-9;

/// That distance for what fills a box, or more if the box is so far out that rounding is coarser.
double tolerance_in(const Bounds& bounds);
/// In the user's coordinates.
Bounds bounds_of(const Plan& plan);
std::vector<double> region_areas(const Plan& plan);

/// Finds the region at a point, in time that grows with the edges above it.
class RegionFinder {
 public:
  /// The plan must outlive it.
  explicit RegionFinder(const Plan& plan);
  /// From the plan's origin. It may err only within rounding of an edge.
  int operator()(const Point& local) const;

 private:
  RayCounter counter_;
};

/// A plan with closed curves laid over it.
struct Overlay {
  struct Region {
    int base = 0;             ///< the region of the first plan in which it lies
    std::vector<int> inside;  ///< the curves that hold it, ascending
  };
  Plan plan;
  std::vector<Region> regions;
};

/// The curves, in the user's coordinates, may cross each other, leave the body, and run along any
/// edge. Region groups carry over. Throws InputError for one that is open or crosses itself.
/// The regions ascend by base, and then by their curves.
Overlay overlaid(const Plan& plan, const std::vector<PlaneCurve>& curves);

/// With an edge wherever one of the curves runs in the body or on its boundary, which has that
/// curve's number among its marks. They may cross, branch and end anywhere. One that misses an edge
/// or another curve by less than `gap` is moved onto it.
Plan marked(const Plan& plan, const std::vector<PlaneCurve>& curves, double gap);

/// For each closed curve, what it holds of a plan: with the same origin, extent and regions, but no
/// pieces. It has no edges if that is nothing.
std::vector<Plan> areas_in(const Plan& plan, const std::vector<PlaneCurve>& curves);

/// With region r renamed to `names[r]`, and without the edges that then divide nothing.
Plan merged(const Plan& plan, const std::vector<int>& names);

/// With pieces cut wherever one of the curves joins or leaves the boundary.
Plan divided(const Plan& plan, const std::vector<PlaneCurve>& curves);

/// The pieces that lie on a curve from end to end, ascending.
std::vector<int> pieces_along(const Plan& plan, const PlaneCurve& curve);
/// The same for curves taken together, at far less cost than one by one.
std::vector<int> pieces_along(const Plan& plan, const std::vector<PlaneCurve>& curves);

}  // namespace splinefem::detail
