#pragma once

#include <compare>
#include <vector>

#include <splinefem/meshes/plane_curve.hpp>

namespace splinefem::detail {

/// A k-d tree of points in the plane, which are known by their place in the list given.
class PointTree {
 public:
  explicit PointTree(std::vector<Point> points);

  std::vector<int> within(const Point& centre, double radius) const;
  /// All within the radius of the arc, and perhaps some more; ascending.
  std::vector<int> around(const BezierArc& arc, double radius) const;

  struct Pair {
    double distance = 0;
    int first = 0;
    int second = 0;
    auto operator<=>(const Pair&) const = default;
  };
  /// Each point with its few nearest neighbours within the radius; the closest pairs first.
  std::vector<Pair> close_pairs(double radius) const;

 private:
  struct Branch {
    Bounds box{};
    int begin = 0;  ///< in `order_`
    int end = 0;
    int children = 0;  ///< the first of two, or 0 for a leaf
  };

  void divide(int branch);
  void gather(int branch, const BezierArc& arc, double bow, double radius,
              std::vector<int>& found) const;
  void find_nearest(int branch, int point, double& radius, std::vector<Pair>& nearest) const;

  std::vector<Point> points_;
  std::vector<int> order_;
  std::vector<Branch> branches_;
};

}  // namespace splinefem::detail
