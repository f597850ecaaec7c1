#include <splinefem/basis/simplex/convex_cells.hpp>

#include <algorithm>
#include <cmath>

#include <splinefem/basis/gauss.hpp>

namespace splinefem::detail {
namespace {

/// Points this near a line count as on it.
constexpr double tolerance = 1e-13;

double snapped(double distance) { return std::abs(distance) > tolerance ? distance : 0; }

/// Where a function that is linear between two points vanishes.
Vec2 root(Vec2 p, double at_p, Vec2 q, double at_q) { return p + at_p / (at_p - at_q) * (q - p); }

/// Keeps the part of a segment on which a linear function is positive; false if there is none.
bool keep_positive(Segment& segment, double at_from, double at_to) {
  if (at_from <= 0 && at_to <= 0) return false;
  if (at_from < 0) segment.from = root(segment.from, at_from, segment.to, at_to);
  if (at_to < 0) segment.to = root(segment.from, at_from, segment.to, at_to);
  return true;
}

}  // namespace

bool clip(Segment& segment, Polygon polygon) {
  Vec2 previous = polygon.back();
  for (const Vec2 corner : polygon) {
    const Segment side{previous, corner};
    if (!keep_positive(segment, snapped(side.left(segment.from)), snapped(side.left(segment.to)))) {
      return false;
    }
    previous = corner;
  }
  return true;
}

Vec2 centre_of(Polygon polygon) {
  Vec2 sum;
  for (const Vec2 corner : polygon) sum = sum + corner;
  return 1.0 / polygon.size() * sum;
}

void ConvexCells::cut(Polygon polygon, std::span<const Segment> segments) {
  corners_.clear();
  starts_.resize(1);
  corner_stack_.assign(polygon.begin(), polygon.end());
  chord_stack_.clear();
  for (Segment segment : segments) {
    const Vec2 step = segment.to - segment.from;
    const double length = std::sqrt(dot(step, step));
    if (length > 0 && clip(segment, polygon)) {
      chord_stack_.push_back({segment, {-step.y / length, step.x / length}});
    }
  }
  // A cut runs right across its cell, so the long ones go first and stop the short ones.
  std::ranges::sort(chord_stack_, {},
                    [](const Chord& c) { return cross(c.normal, c.to - c.from); });
  split(0, 0);
}

/// Splits the polygon on top of one stack by the chords on top of the other.
void ConvexCells::split(std::size_t first_corner, std::size_t first_chord) {
  const std::size_t corner_end = corner_stack_.size();
  const std::size_t chord_end = chord_stack_.size();
  if (first_chord == chord_end) {
    corners_.insert(corners_.end(), corner_stack_.begin() + first_corner, corner_stack_.end());
    starts_.push_back(corners_.size());
    return;
  }
  const Chord knife = chord_stack_[first_chord];
  for (const Vec2 normal : {knife.normal, -1 * knife.normal}) {
    const auto height = [&](Vec2 x) { return snapped(dot(normal, x - knife.from)); };
    Vec2 previous = corner_stack_[corner_end - 1];
    double before = height(previous);
    bool has_area = false;
    for (std::size_t k = first_corner; k < corner_end; ++k) {
      const Vec2 corner = corner_stack_[k];
      const double now = height(corner);
      if (before * now < 0) corner_stack_.push_back(root(previous, before, corner, now));
      if (now >= 0) corner_stack_.push_back(corner);
      has_area |= now > 0;
      previous = corner;
      before = now;
    }
    for (std::size_t k = first_chord + 1; k < chord_end; ++k) {
      Chord chord = chord_stack_[k];
      if (keep_positive(chord, height(chord.from), height(chord.to))) chord_stack_.push_back(chord);
    }
    if (has_area) split(corner_end, chord_end);
    corner_stack_.resize(corner_end);
    chord_stack_.resize(chord_end);
  }
}

PolygonRule::PolygonRule(int degree) {
  // The bilinear map's Jacobian adds one to the degree.
  const QuadratureRule line = gauss_legendre((degree + 3) / 2);
  for (std::size_t i = 0; i < line.points.size(); ++i) {
    for (std::size_t j = 0; j < line.points.size(); ++j) {
      s_.push_back(line.points[i]);
      t_.push_back(line.points[j]);
      weights_.push_back(line.weights[i] * line.weights[j]);
    }
  }
}

}  // namespace splinefem::detail
