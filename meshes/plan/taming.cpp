#include <splinefem/meshes/plan/taming.hpp>

#include <algorithm>
#include <numbers>

#include <splinefem/meshes/plan/arcs.hpp>
#include <splinefem/meshes/vectors.hpp>

namespace splinefem::detail {
namespace {

/// An eighth of a circle passes, in spite of rounding.
constexpr double widest_turn = std::numbers::pi / 4 + 1e-5;
constexpr double widest_speed_ratio = 2.5;
/// In tolerances: the length below which, and the bulge below which, an arc counts as straight.
constexpr double shortest_bend = 16, flattest_bend = 0.01;
constexpr double least_corner_angle = 1e-5;

bool is_flat(const BezierArc& arc, double tolerance) {
  return diagonal(bounds_of(arc.points)) <= shortest_bend * tolerance ||
         std::ranges::all_of(arc.points, [&](const Point& point) {
           return distance_to_segment(point, arc.points.front(), arc.points.back()) <=
                  flattest_bend * tolerance;
         });
}

bool is_gentle(const BezierArc& arc) {
  const auto [least, most] = leg_angles(arc);
  if (most - least > widest_turn || chord_of(arc) == Point{}) return false;
  std::array<double, 5> speeds{};
  for (int i = 0; i < 5; ++i) speeds[i] = norm(arc.derivative(i / 4.0));
  return std::ranges::max(speeds) <= widest_speed_ratio * std::ranges::min(speeds);
}

/// Rounding, or a moved end, tilts a tangent that lay along an axis, so that the arc turns back.
void level_handles(BezierArc& arc, double reach) {
  const Point chord = chord_of(arc);
  for (int axis = 0; axis < 2; ++axis) {
    const auto level = [&](double& handle, double end, double inwards) {
      if ((handle - end) * inwards <= 0 && std::abs(handle - end) <= reach) handle = end;
    };
    level(arc.points[1][axis], arc.points.front()[axis], chord[axis]);
    level(arc.points[arc.degree() - 1][axis], arc.points.back()[axis], -chord[axis]);
  }
}

void add_gentle_parts(BezierArc arc, double tolerance, int depth, std::vector<BezierArc>& parts) {
  constexpr int deepest = 60;
  if (depth == deepest || is_flat(arc, tolerance)) {
    parts.push_back({{arc.points.front(), arc.points.back()}});
  } else if (is_gentle(arc)) {
    level_handles(arc, rounding_share * tolerance);
    parts.push_back(std::move(arc));
  } else {
    add_gentle_parts(part_of(arc, 0, 0.5), tolerance, depth + 1, parts);
    add_gentle_parts(part_of(arc, 0.5, 1), tolerance, depth + 1, parts);
  }
}

/// Leaves out those so near an end that the arc turns back by rounding alone.
std::vector<double> notable_turns(const BezierArc& arc, double tolerance) {
  std::vector<double> turns;
  for (int axis = 0; axis < 2; ++axis) {
    for (const double t : turning_parameters(arc, axis)) {
      const Point& end = t < 0.5 ? arc.points.front() : arc.points.back();
      const bool is_noise = std::min(t, 1 - t) < 1e-3 &&
                            std::abs(arc(t)[axis] - end[axis]) <= rounding_share * tolerance;
      if (!is_noise) turns.push_back(t);
    }
  }
  std::ranges::sort(turns);
  return turns;
}

/// From an end to the first control point that is elsewhere.
template <class Iterator>
Point first_leg(Iterator end, Iterator beyond, double tolerance) {
  const auto handle = std::find_if(
      end, beyond - 1, [&](const Point& point) { return distance(point, *end) > tolerance; });
  return difference(*handle, *end);
}

}  // namespace

std::vector<BezierArc> tamed(const BezierArc& arc, double tolerance) {
  if (is_flat(arc, tolerance)) return {{{arc.points.front(), arc.points.back()}}};
  std::vector<BezierArc> parts;
  double from = 0;
  const auto is_apart = [&](double s, double t) {
    return diagonal(bounds_of(part_of(arc, s, t).points)) > 2 * tolerance;
  };
  for (const double to : notable_turns(arc, tolerance)) {
    if (!is_apart(from, to) || !is_apart(to, 1)) continue;
    add_gentle_parts(part_of(arc, from, to), tolerance, 0, parts);
    from = to;
  }
  add_gentle_parts(from == 0 ? arc : part_of(arc, from, 1), tolerance, 0, parts);
  return parts;
}

BezierArc with_ends(BezierArc arc, const Point& from, const Point& to, double tolerance) {
  if (is_flat(arc, tolerance)) return {{from, to}};
  // An even blend of the two moves keeps the curvature.
  const Point first = difference(from, arc.points.front()),
              last = difference(to, arc.points.back());
  for (int i = 1; i < arc.degree(); ++i) {
    arc.points[i] = moved(arc.points[i], 1, between(first, last, 1.0 * i / arc.degree()));
  }
  arc.points.front() = from;
  arc.points.back() = to;
  level_handles(arc, tolerance);
  return arc;
}

Bounds box_of(const BezierArc& arc) {
  const Point &a = arc.points.front(), &b = arc.points.back();
  return {{std::min(a[0], b[0]), std::min(a[1], b[1]), 0},
          {std::max(a[0], b[0]), std::max(a[1], b[1]), 0}};
}

std::array<double, 2> leg_angles(const BezierArc& arc) {
  std::array<double, 2> range{};
  for (int i = 0; i < arc.degree(); ++i) {
    if (arc.points[i + 1] == arc.points[i]) continue;
    const double angle = angle_between(chord_of(arc), difference(arc.points[i + 1], arc.points[i]));
    range = {std::min(range[0], angle), std::max(range[1], angle)};
  }
  return range;
}

bool is_corner(const BezierArc& before, const BezierArc& after, double tolerance) {
  const Point in = scaled(first_leg(before.points.rbegin(), before.points.rend(), tolerance), -1);
  const Point out = first_leg(after.points.begin(), after.points.end(), tolerance);
  const double shorter = std::min(norm(in), norm(out));
  return (std::abs(angle_between(in, out)) - least_corner_angle) * shorter > tolerance;
}

}  // namespace splinefem::detail
