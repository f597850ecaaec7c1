#include <splinefem/meshes/plan/meetings.hpp>

#include <algorithm>
#include <optional>
#include <span>

#include <splinefem/meshes/plan/arcs.hpp>
#include <splinefem/meshes/plan/taming.hpp>
#include <splinefem/meshes/vectors.hpp>

// Two tame arcs are graphs over a common axis. The gap between them is a smooth function, however
// close they run, so a few samples of it settle what boxes would only after very many halvings.
namespace splinefem::detail {
namespace {

bool is_beside_band(const BezierArc& arc, const BezierArc& other, double tolerance) {
  const Point chord = chord_of(arc);
  const auto heights = [&](const BezierArc& of) {
    std::array<double, 2> range{HUGE_VAL, -HUGE_VAL};
    for (const Point& point : of.points) {
      const double height = wedge(chord, difference(point, arc.points[0]));
      range = {std::min(range[0], height), std::max(range[1], height)};
    }
    return range;
  };
  const auto own = heights(arc), others = heights(other);
  return std::max(others[0] - own[1], own[0] - others[1]) > tolerance * norm(chord);
}

/// The unit vector amid an arc's tangents.
Point mean_direction(const BezierArc& arc) {
  const auto [least, most] = leg_angles(arc);
  const Point chord = scaled(chord_of(arc), 1 / norm(chord_of(arc)));
  const double angle = (least + most) / 2;
  return moved(scaled(chord, std::cos(angle)), std::sin(angle), {-chord[1], chord[0], 0});
}

struct GapSample {
  double x = 0;
  double gap = 0;
  double slope = 0;
  std::array<double, 2> parameters{};
};

class Gap {
 public:
  Gap(const BezierArc& a, const BezierArc& b, double tolerance)
      : arcs_{a, b}, tolerance_(tolerance) {
    const Point first = mean_direction(a), second = mean_direction(b);
    Point axis = moved(first, dot(first, second) < 0 ? -1 : 1, second);
    axis = scaled(axis, 1 / norm(axis));
    for (BezierArc& arc : arcs_) {
      for (Point& point : arc.points) {
        const Point offset = difference(point, a.points[0]);
        point = {dot(axis, offset), wedge(axis, offset), 0};
      }
    }
    noise_ = std::max(1e-5 * tolerance, 4e-15 * (norm(chord_of(a)) + norm(chord_of(b))));
  }

  std::vector<std::array<double, 2>> meetings() {
    const Bounds a = box_of(arcs_[0]), b = box_of(arcs_[1]);
    const double from = std::max(a.lower[0], b.lower[0]), to = std::min(a.upper[0], b.upper[0]);
    if (!(from < to)) return {};
    const GapSample first = at(from);
    samples_ = {first};
    scan(first, at(to), 0);

    std::vector<std::array<double, 2>> found;
    const int count = static_cast<int>(samples_.size());
    // Each two samples that are clear of zero, with none between, may enclose a meeting.
    for (int before = -1, after = 0; after <= count; ++after) {
      if (after < count && std::abs(samples_[after].gap) <= tolerance_) continue;
      if (const auto meeting = meeting_between(before, after)) found.push_back(meeting->parameters);
      before = after;
    }
    return found;
  }

 private:
  GapSample at(double x) const {
    GapSample sample{x};
    for (int k = 0; k < 2; ++k) {
      const double t = sample.parameters[k] = parameter_at(arcs_[k], 0, x);
      const Point tangent = arcs_[k].derivative(t);
      sample.gap = arcs_[k](t)[1] - sample.gap;
      sample.slope = tangent[1] / tangent[0] - sample.slope;
    }
    return sample;
  }

  /// Adds samples up to `right`, between which the gap is monotone or clear of zero.
  void scan(const GapSample& left, const GapSample& right, int depth) {
    constexpr int deepest = 40;
    const double width = right.x - left.x;
    const GapSample middle = at(left.x + width / 2);
    // The cubic through the ends, as a Bezier polygon, and how far it misses the middle.
    const std::array cubic{left.gap, left.gap + width * left.slope / 3,
                           right.gap - width * right.slope / 3, right.gap};
    const double miss = (cubic[0] + 3 * cubic[1] + 3 * cubic[2] + cubic[3]) / 8 - middle.gap;
    const double tilt = 0.75 * (cubic[3] + cubic[2] - cubic[1] - cubic[0]) - width * middle.slope;
    const double doubt = 4 * std::abs(miss) + std::abs(tilt);
    const auto [low, high] = std::ranges::minmax(cubic);
    const auto [least_rise, most_rise] =
        std::minmax({cubic[1] - cubic[0], cubic[2] - cubic[1], cubic[3] - cubic[2]});

    const bool is_clear = low - doubt > tolerance_ || high + doubt < -tolerance_;
    const bool is_monotone = least_rise > doubt || most_rise < -doubt;
    const bool is_level = !(high - low + doubt > 4 * noise_) || depth == deepest;
    if (depth == 0 || !(is_clear || is_monotone || is_level)) {
      scan(left, middle, depth + 1);
      scan(middle, right, depth + 1);
      return;
    }
    if (is_level && left.slope * right.slope < 0) {
      samples_.push_back(at(left.x + width * left.slope / (left.slope - right.slope)));
    }
    samples_.push_back(right);
  }

  /// Either index may be just past the samples.
  std::optional<GapSample> meeting_between(int before, int after) const {
    const bool is_first = before < 0, is_last = after == std::ssize(samples_);
    if (is_first && is_last) return {};
    if (!is_first && !is_last && samples_[before].gap * samples_[after].gap < 0) {
      return root_between(samples_[before], samples_[after]);
    }
    if (after == before + 1) return {};
    const double side = samples_[is_first ? after : before].gap > 0 ? 1 : -1;
    const auto clearance = [&](const GapSample& sample) { return side * sample.gap; };
    const std::span near = std::span(samples_).subspan(before + 1, after - before - 1);
    GapSample closest = std::ranges::min(near, {}, clearance);
    if (is_first || is_last) {
      if (clearance(is_first ? near.front() : near.back()) <= clearance(closest) + noise_)
        return {};
    }
    // Slopes place a minimum far more sharply than values do.
    for (const GapSample& sample : near) {
      const bool is_as_close = clearance(sample) <= clearance(closest) + noise_ / 16;
      if (is_as_close && std::abs(sample.slope) < std::abs(closest.slope)) closest = sample;
    }
    return closest;
  }

  GapSample root_between(GapSample left, GapSample right) const {
    GapSample best = at(std::lerp(left.x, right.x, left.gap / (left.gap - right.gap)));
    for (int iteration = 0; iteration < 100 && best.gap != 0; ++iteration) {
      (best.gap * left.gap > 0 ? left : right) = best;
      const bool is_settled = std::abs(best.gap) <= noise_;
      const double x = best.x - best.gap / best.slope;
      const bool is_inside = x > left.x && x < right.x;
      if (is_inside || !is_settled) best = at(is_inside ? x : (left.x + right.x) / 2);
      if (is_settled) break;
    }
    return best;
  }

  std::array<BezierArc, 2> arcs_;
  double tolerance_;
  double noise_ = 0;
  std::vector<GapSample> samples_;
};

std::vector<std::array<double, 2>> crossing_of_segments(const BezierArc& a, const BezierArc& b) {
  const auto share = [](const BezierArc& own, const BezierArc& line) {
    const double first = wedge(chord_of(line), difference(own.points[0], line.points[0]));
    const double last = wedge(chord_of(line), difference(own.points[1], line.points[0]));
    return first * last < 0 ? first / (first - last) : -1;
  };
  const std::array parameters{share(a, b), share(b, a)};
  if (parameters[0] < 0 || parameters[1] < 0) return {};
  // At a shallow angle the two shares may be of points that lie apart along the segments.
  return {{parameters[0], nearest_parameter(b, a(parameters[0]))}};
}

}  // namespace

bool are_clearly_apart(const BezierArc& a, const BezierArc& b, double tolerance) {
  return is_beside_band(a, b, tolerance) || is_beside_band(b, a, tolerance);
}

std::vector<std::array<double, 2>> meetings(const BezierArc& a, const BezierArc& b,
                                            double tolerance) {
  if (!is_segment(a) || !is_segment(b)) return Gap(a, b, tolerance).meetings();
  const auto has_end_on = [&](const BezierArc& own, const BezierArc& other) {
    return std::ranges::any_of(own.points, [&](const Point& end) {
      return distance_to_segment(end, other.points[0], other.points[1]) <= tolerance;
    });
  };
  if (has_end_on(a, b) || has_end_on(b, a)) return {};
  return crossing_of_segments(a, b);
}

}  // namespace splinefem::detail
