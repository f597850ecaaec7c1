#include <splinefem/meshes/drawing/point_tree.hpp>

#include <algorithm>
#include <numeric>

#include <splinefem/meshes/plan/arcs.hpp>
#include <splinefem/meshes/vectors.hpp>

namespace splinefem::detail {
namespace {

constexpr int points_in_leaf = 8;
constexpr std::size_t neighbours_of_point = 6;

double distance_to_box(const Point& point, const Bounds& box) {
  return distance(point, {std::clamp(point[0], box.lower[0], box.upper[0]),
                          std::clamp(point[1], box.lower[1], box.upper[1])});
}

/// A bound on how far an arc strays from its chord.
double bow_of(const BezierArc& arc) {
  double bow = 0;
  for (int i = 1; i < arc.degree(); ++i) {
    bow = std::max(bow, distance_to_segment(arc.points[i], arc.points.front(), arc.points.back()));
  }
  return bow;
}

}  // namespace

PointTree::PointTree(std::vector<Point> points)
    : points_(std::move(points)), order_(points_.size()) {
  if (points_.empty()) return;
  std::iota(order_.begin(), order_.end(), 0);
  branches_.push_back({{}, 0, static_cast<int>(points_.size())});
  for (int branch = 0; branch < std::ssize(branches_); ++branch) divide(branch);
}

void PointTree::divide(int branch) {
  const int begin = branches_[branch].begin, end = branches_[branch].end;
  Bounds box{points_[order_[begin]], points_[order_[begin]]};
  for (int i = begin; i < end; ++i) extend(box, points_[order_[i]]);
  branches_[branch].box = box;
  if (end - begin <= points_in_leaf) return;
  const int axis = box.upper[1] - box.lower[1] > box.upper[0] - box.lower[0] ? 1 : 0;
  const int middle = std::midpoint(begin, end);
  std::nth_element(order_.begin() + begin, order_.begin() + middle, order_.begin() + end,
                   [&](int a, int b) { return points_[a][axis] < points_[b][axis]; });
  branches_[branch].children = static_cast<int>(branches_.size());
  branches_.push_back({{}, begin, middle});
  branches_.push_back({{}, middle, end});
}

std::vector<int> PointTree::within(const Point& centre, double radius) const {
  return around({{centre, centre}}, radius);
}

std::vector<int> PointTree::around(const BezierArc& arc, double radius) const {
  std::vector<int> found;
  if (!branches_.empty()) gather(0, arc, bow_of(arc), radius, found);
  std::ranges::sort(found);
  found.erase(std::unique(found.begin(), found.end()), found.end());
  return found;
}

void PointTree::gather(int branch, const BezierArc& arc, double bow, double radius,
                       std::vector<int>& found) const {
  const auto& [box, begin, end, children] = branches_[branch];
  const auto from_chord = [&](const Point& point) {
    return distance_to_segment(point, arc.points.front(), arc.points.back());
  };
  const double size = diagonal(box), noise = rounding(box);
  if (from_chord(between(box.lower, box.upper, 0.5)) > size / 2 + bow + radius + noise) return;
  if (children == 0) {
    for (int i = begin; i < end; ++i) {
      if (from_chord(points_[order_[i]]) <= bow + radius) found.push_back(order_[i]);
    }
    return;
  }
  if (bow > 2 * size + radius + noise) {
    // The chord of a wide arc would sweep up all that lies between the two.
    const BezierArc first = part_of(arc, 0, 0.5), second = part_of(arc, 0.5, 1);
    if (std::max(bow_of(first), bow_of(second)) < 0.7 * bow) {
      gather(branch, first, bow_of(first), radius, found);
      gather(branch, second, bow_of(second), radius, found);
      return;
    }
  }
  gather(children, arc, bow, radius, found);
  gather(children + 1, arc, bow, radius, found);
}

std::vector<PointTree::Pair> PointTree::close_pairs(double radius) const {
  std::vector<Pair> pairs, nearest;
  for (int point = 0; point < std::ssize(points_); ++point) {
    nearest.clear();
    double reach = radius;
    find_nearest(0, point, reach, nearest);
    pairs.insert(pairs.end(), nearest.begin(), nearest.end());
  }
  std::sort(pairs.begin(), pairs.end());
  pairs.erase(std::unique(pairs.begin(), pairs.end()), pairs.end());
  return pairs;
}

void PointTree::find_nearest(int branch, int point, double& radius,
                             std::vector<Pair>& nearest) const {
  const auto& [box, begin, end, children] = branches_[branch];
  const Point& at = points_[point];
  const double away = distance_to_box(at, box);
  if (away > radius || (away == radius && nearest.size() == neighbours_of_point)) return;
  if (children != 0) {
    const int nearer = distance_to_box(at, branches_[children + 1].box) <
                       distance_to_box(at, branches_[children].box);
    find_nearest(children + nearer, point, radius, nearest);
    find_nearest(children + 1 - nearer, point, radius, nearest);
    return;
  }
  for (int i = begin; i < end; ++i) {
    const int other = order_[i];
    const Pair pair{distance(at, points_[other]), std::min(point, other), std::max(point, other)};
    if (other == point || pair.distance > radius) continue;
    nearest.insert(std::upper_bound(nearest.begin(), nearest.end(), pair), pair);
    if (nearest.size() > neighbours_of_point) nearest.pop_back();
    if (nearest.size() == neighbours_of_point) radius = nearest.back().distance;
  }
}

}  // namespace splinefem::detail
