#include <splinefem/meshes/plan/loops.hpp>

#include <algorithm>

#include <fmt/format.h>

#include <splinefem/basis/errors.hpp>
#include <splinefem/meshes/formats/text_file.hpp>
#include <splinefem/meshes/plan/arcs.hpp>
#include <splinefem/meshes/plan/arrangement.hpp>
#include <splinefem/meshes/plan/taming.hpp>
#include <splinefem/meshes/vectors.hpp>

namespace splinefem::detail {
namespace {

/// In tolerances: how far the two sides of a cusp may run together before its tip.
constexpr double longest_cusp_tip = 1e6;

struct Leg {
  Arrangement::Step step;
  const BezierArc* source;
  bool is_straight;  ///< the whole source, whatever its degree
};

using Walk = std::vector<Leg>;

/// Drops the tips of cusps, which are thinner than the tolerance.
Walk without_tips(const Walk& walk, const Arrangement& net, double tolerance) {
  double tip = 0;
  const auto cancel = [&](const Leg& out, const Leg& back) {
    const bool turns_back =
        out.step.edge == back.step.edge && !(is_segment(*out.source) && is_segment(*back.source));
    tip = turns_back ? tip + norm(chord_of(net.edges[out.step.edge].arc)) : 0;
    return turns_back && tip <= longest_cusp_tip * tolerance;
  };
  Walk kept;
  for (const Leg& leg : walk) {
    if (!kept.empty() && cancel(kept.back(), leg)) {
      kept.pop_back();
    } else {
      kept.push_back(leg);
    }
  }
  std::size_t first = 0;
  for (; first + 1 < kept.size() && cancel(kept.back(), kept[first]); ++first) kept.pop_back();
  return {kept.begin() + std::ptrdiff_t(first), kept.end()};
}

/// The arcs by which a walk leaves the start of a leg, forwards and backwards.
std::array<BezierArc, 2> ways_out(const Walk& walk, int leg, const Arrangement& net) {
  return {net.arc_of(walk[leg].step),
          reversed(net.arc_of(walk[(leg + walk.size() - 1) % walk.size()].step))};
}

const char* manner_of_meeting(const std::array<BezierArc, 2>& one,
                              const std::array<BezierArc, 2>& other) {
  double radius = HUGE_VAL;
  for (const BezierArc& a : one) {
    for (const BezierArc& b : other) {
      if (a.points == b.points) return "runs along";
      radius = std::min({radius, norm(chord_of(a)), norm(chord_of(b))});
    }
  }
  // Some way off, where curves with a common tangent have parted.
  const auto bearing = [&](const BezierArc& arc) {
    return angle_between({1, 0, 0}, difference(arc(radius / norm(chord_of(arc))), arc.points[0]));
  };
  const auto is_between = [&](const BezierArc& arc) {
    return (bearing(arc) > bearing(one[0])) != (bearing(arc) > bearing(one[1]));
  };
  return is_between(other[0]) != is_between(other[1]) ? "crosses" : "touches";
}

void check_disjoint(const std::vector<Walk>& walks, std::span<const TitledCurve> curves,
                    const Arrangement& net, const Point& origin) {
  std::vector<std::pair<int, int>> visitors(net.vertices.size(), {-1, 0});
  for (int c = 0; c < std::ssize(walks); ++c) {
    for (int leg = 0; leg < std::ssize(walks[c]); ++leg) {
      const int vertex = net.start_of(walks[c][leg].step);
      const auto [other, others_leg] = std::exchange(visitors[vertex], {c, leg});
      if (other < 0) continue;
      throw InputError(fmt::format(
          "{} {} {} at {}", curves[c].title,
          manner_of_meeting(ways_out(walks[c], leg, net), ways_out(walks[other], others_leg, net)),
          other == c ? "itself" : curves[other].title,
          describe(moved(origin, 1, net.vertices[vertex]), 2)));
    }
  }
}

Loop loop_of(const Walk& walk, const Arrangement& net, double tolerance) {
  const int count = static_cast<int>(walk.size());
  Loop loop;
  for (int k = 0; k < count; ++k) {
    const Leg &before = walk[(k + count - 1) % count], &leg = walk[k];
    if (k > 0 && before.source == leg.source) continue;
    if (before.is_straight || leg.is_straight ||
        is_corner(*before.source, *leg.source, tolerance)) {
      loop.breaks.push_back(k);
    }
  }
  if (loop.breaks.empty()) loop.breaks = {0};
  const int first = loop.breaks[0];
  for (int& start : loop.breaks) start -= first;
  double area = 0;
  for (int k = 0; k < count; ++k) {
    loop.arcs.push_back(net.arc_of(walk[(first + k) % count].step));
    area += swept_area(loop.arcs.back(), loop.arcs[0].points[0]);
  }
  return area > 0 ? std::move(loop) : reversed(std::move(loop));
}

}  // namespace

TitledCurve::TitledCurve(const PlaneCurve& curve, std::string title)
    : curve(&curve), title(std::move(title)) {
  if (!curve.name().empty()) this->title += " (" + excerpt(curve.name()) + ")";
}

Loop reversed(Loop loop) {
  std::ranges::reverse(loop.arcs);
  for (BezierArc& arc : loop.arcs) arc = reversed(std::move(arc));
  std::reverse(loop.breaks.begin() + 1, loop.breaks.end());
  for (int& start : loop.breaks)
    start = start == 0 ? 0 : static_cast<int>(loop.arcs.size()) - start;
  return loop;
}

std::vector<Loop> disjoint_loops(std::span<const TitledCurve> curves, const Point& origin,
                                 double tolerance) {
  std::vector<Arrangement::Strand> strands;
  for (const auto& [curve, title] : curves) {
    if (!curve->is_closed()) {
      throw InputError(fmt::format("{} is open: it starts at {} but ends at {}", title,
                                   describe(curve->arcs().front().points.front(), 2),
                                   describe(curve->arcs().back().points.back(), 2)));
    }
    for (const BezierArc& arc : curve->arcs())
      strands.push_back({translated(arc, scaled(origin, -1))});
  }
  const Arrangement net = arranged(std::move(strands), tolerance, origin);

  std::vector<Walk> walks;
  auto path = net.paths.begin();
  for (const auto& [curve, title] : curves) {
    Walk walk;
    for (const BezierArc& arc : curve->arcs()) {
      const bool is_straight = path->size() == 1 && is_segment(net.edges[path->front().edge].arc);
      for (const Arrangement::Step step : *path++) walk.push_back({step, &arc, is_straight});
    }
    walks.push_back(without_tips(walk, net, tolerance));
    const Walk& kept = walks.back();
    if (kept.size() < 2 || (kept.size() == 2 && kept[0].step.edge == kept[1].step.edge)) {
      throw InputError(fmt::format("{}, at {}, encloses no area", title,
                                   describe(curve->arcs()[0].points[0], 2)));
    }
  }
  check_disjoint(walks, curves, net, origin);

  std::vector<Loop> loops(walks.size());
  for (std::size_t c = 0; c < walks.size(); ++c) loops[c] = loop_of(walks[c], net, tolerance);
  return loops;
}

LoopFinder::LoopFinder(std::vector<std::vector<RayCounter::Jump>> loops) {
  std::vector<Bounds> boxes;
  for (std::vector<RayCounter::Jump>& jumps : loops) {
    boxes.push_back(jumps.empty() ? Bounds{} : box_of(*jumps[0].arc));
    for (const auto& [arc, rise] : jumps) {
      extend(boxes.back(), arc->points.front());
      extend(boxes.back(), arc->points.back());
    }
    counters_.emplace_back(std::move(jumps));
  }
  tree_ = BoxTree(boxes);
}

std::vector<std::pair<int, int>> LoopFinder::operator()(const Point& point,
                                                        const BezierArc* ignored) const {
  std::vector<std::pair<int, int>> found;
  tree_.for_each_meeting({point, point}, [&](int loop) {
    if (const int winding = counters_[loop](point, ignored)) found.emplace_back(loop, winding);
  });
  std::ranges::sort(found);
  return found;
}

}  // namespace splinefem::detail
