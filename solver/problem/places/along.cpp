#include <splinefem/solver/problem/places/along.hpp>

#include <algorithm>
#include <cmath>

#include <splinefem/meshes/plan/arcs.hpp>
#include <splinefem/meshes/vectors.hpp>

namespace splinefem::detail {
namespace {

/// How far a curve may bulge from a chord, in its lengths. A sixth of a circle does by 0.134.
constexpr double widest_bulge = 0.15;

struct Foot {
  double parameter = 0;
  double distance = HUGE_VAL;
};

/// The nearest point of an arc, for a point that is close to it.
Foot foot_on(const BezierArc& arc, const Point& point) {
  Foot foot;
  const int starts = arc.degree() == 1 ? 1 : 8 * arc.degree();
  for (int k = 0; k <= starts; ++k) {
    const double parameter = 1.0 * k / starts, gap = distance(arc(parameter), point);
    if (gap < foot.distance) foot = {parameter, gap};
  }
  double parameter = foot.parameter;
  for (int step = 0; step < 20; ++step) {
    const Point tangent = arc.derivative(parameter);
    const double change = dot(difference(point, arc(parameter)), tangent) / dot(tangent, tangent);
    if (!std::isfinite(change)) break;
    const double next = std::clamp(parameter + change, 0.0, 1.0);
    if (std::abs(next - parameter) < 1e-15) break;
    parameter = next;
  }
  const double gap = distance(arc(parameter), point);
  return gap <= foot.distance ? Foot{parameter, gap} : foot;
}

class Follower {
 public:
  Follower(const Plan& plan, const PlaneCurve& curve, double tolerance)
      : plan_(plan), arcs_(curve.arcs()), tolerance_(tolerance) {
    for (BezierArc& arc : arcs_) {
      for (Point& point : arc.points) point = difference(point, plan.origin);
      boxes_.push_back(widened(bounds_of(arc.points), tolerance));
    }
    whole_ = boxes_.front();
    for (const Bounds& box : boxes_) {
      extend(whole_, box.lower);
      extend(whole_, box.upper);
    }
  }

  void add_stretches(int piece, bool has_chords, std::vector<Stretch>& stretches) const {
    std::vector<std::vector<BezierArc>> runs;
    bool is_running = false, is_whole = true;
    for (const int edge : plan_.pieces[piece].edges) {
      const BezierArc& arc = plan_.edges[edge].arc;
      const std::vector<int> near = arcs_near(bounds_of(arc.points));
      const std::vector<double> breaks = breaks_on(arc, near);
      for (std::size_t k = 0; k + 1 < breaks.size(); ++k) {
        const bool follows = lies_on_curve(arc, breaks[k], breaks[k + 1], near);
        if (follows && !is_running) runs.emplace_back();
        if (follows) runs.back().push_back(part_of(arc, breaks[k], breaks[k + 1]));
        is_running = follows;
        is_whole = is_whole && follows;
      }
    }
    if (is_whole || (has_chords && runs.empty() && spans_a_bend(piece))) {
      stretches.push_back({piece, placed(arcs_of(piece))});
      return;
    }
    for (std::vector<BezierArc>& run : runs) {
      PlaneCurve part = placed(std::move(run));
      const double share = part.length() / placed(arcs_of(piece)).length();
      // Less is where a curve only crosses or touches the boundary.
      if (part.length() > 10 * tolerance_) stretches.push_back({piece, std::move(part), share});
    }
  }

 private:
  std::vector<int> arcs_near(const Bounds& box) const {
    std::vector<int> near;
    if (!meet(box, whole_)) return near;
    for (int k = 0; k < std::ssize(boxes_); ++k) {
      if (meet(box, boxes_[k])) near.push_back(k);
    }
    return near;
  }

  /// Arcs that run together part only where one of them ends.
  std::vector<double> breaks_on(const BezierArc& arc, const std::vector<int>& near) const {
    std::vector<double> inner;
    for (const int k : near) {
      for (const Point& end : {arcs_[k].points.front(), arcs_[k].points.back()}) {
        const Foot foot = foot_on(arc, end);
        if (foot.distance <= tolerance_) inner.push_back(foot.parameter);
      }
    }
    std::ranges::sort(inner);
    std::vector<double> breaks{0};
    for (const double parameter : inner) {
      const Point at = arc(parameter);
      if (std::min(distance(at, arc(breaks.back())), distance(at, arc(1))) > tolerance_) {
        breaks.push_back(parameter);
      }
    }
    breaks.push_back(1);
    return breaks;
  }

  bool is_on_curve(const Point& point, const std::vector<int>& near) const {
    return std::ranges::any_of(near, [&](int k) {
      return meet({point, point}, boxes_[k]) && foot_on(arcs_[k], point).distance <= tolerance_;
    });
  }

  bool lies_on_curve(const BezierArc& arc, double from, double to,
                     const std::vector<int>& near) const {
    return std::ranges::all_of(std::array{0.5, 0.02, 0.23, 0.79, 0.98}, [&](double fraction) {
      return is_on_curve(arc(std::lerp(from, to, fraction)), near);
    });
  }

  bool spans_a_bend(int piece) const {
    const std::vector<int>& edges = plan_.pieces[piece].edges;
    const std::array ends{plan_.edges[edges.front()].arc.points.front(),
                          plan_.edges[edges.back()].arc.points.back()};
    const std::vector<int> near = arcs_near(bounds_of(ends));
    if (!is_on_curve(ends[0], near) || !is_on_curve(ends[1], near)) return false;
    const Point middle = between(ends[0], ends[1], 0.5);
    return std::ranges::any_of(near, [&](int k) {
      return arcs_[k].degree() > 1 &&
             foot_on(arcs_[k], middle).distance <= widest_bulge * distance(ends[0], ends[1]);
    });
  }

  std::vector<BezierArc> arcs_of(int piece) const {
    std::vector<BezierArc> arcs;
    for (const int edge : plan_.pieces[piece].edges) arcs.push_back(plan_.edges[edge].arc);
    return arcs;
  }

  PlaneCurve placed(std::vector<BezierArc> arcs) const {
    for (std::size_t k = 0; k < arcs.size(); ++k) {
      arcs[k] = in_user_coordinates(plan_, std::move(arcs[k]));
      if (k > 0) arcs[k].points.front() = arcs[k - 1].points.back();
    }
    return PlaneCurve(std::move(arcs));
  }

  const Plan& plan_;
  std::vector<BezierArc> arcs_;  ///< from the plan's origin
  double tolerance_;
  std::vector<Bounds> boxes_;
  Bounds whole_;
};

}  // namespace

std::vector<Stretch> stretches_along(const Plan& plan, const PlaneCurve& curve, double tolerance,
                                     bool has_chords) {
  const Follower follower(plan, curve, tolerance);
  std::vector<Stretch> stretches;
  for (int piece = 0; piece < std::ssize(plan.pieces); ++piece) {
    follower.add_stretches(piece, has_chords, stretches);
  }
  return stretches;
}

Point middle_of_piece(const Plan& plan, int piece) {
  const std::vector<int>& edges = plan.pieces[piece].edges;
  const BezierArc& arc = plan.edges[edges[edges.size() / 2]].arc;
  return moved(plan.origin, 1, arc(edges.size() % 2 == 1 ? 0.5 : 0));
}

BezierArc in_user_coordinates(const Plan& plan, BezierArc arc) {
  for (Point& point : arc.points) point = moved(plan.origin, 1, point);
  return arc;
}

}  // namespace splinefem::detail
