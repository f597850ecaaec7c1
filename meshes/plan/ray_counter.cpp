#include <splinefem/meshes/plan/ray_counter.hpp>

#include <algorithm>
#include <cmath>

#include <splinefem/meshes/plan/arcs.hpp>
#include <splinefem/meshes/plan/taming.hpp>

namespace splinefem::detail {

RayCounter::RayCounter(std::vector<Jump> jumps) : jumps_(std::move(jumps)) {
  std::erase_if(jumps_, [](const Jump& jump) { return chord_of(*jump.arc)[0] == 0; });
  std::vector<Bounds> boxes(jumps_.size());
  for (std::size_t i = 0; i < jumps_.size(); ++i) boxes[i] = box_of(*jumps_[i].arc);
  tree_ = BoxTree(boxes);
}

int RayCounter::operator()(const Point& point, const BezierArc* ignored) const {
  int sum = 0;
  tree_.for_each_meeting({point, {point[0], HUGE_VAL, 0}}, [&](int i) {
    const BezierArc& arc = *jumps_[i].arc;
    const Point &from = arc.points.front(), &to = arc.points.back();
    if (&arc == ignored || point[0] == std::max(from[0], to[0])) return;
    if (std::min(from[1], to[1]) > point[1] || arc(parameter_at(arc, 0, point[0]))[1] > point[1]) {
      sum += to[0] < from[0] ? jumps_[i].rise : -jumps_[i].rise;
    }
  });
  return sum;
}

SideProbe::SideProbe(const BezierArc& arc) : point(arc(0.5)) {
  const Bounds box = box_of(arc);
  point[0] = std::max(point[0], box.lower[0]);
  // The ray starts above the arc, or passes it on the right if it is upright.
  is_left = point[0] < box.upper[0] ? chord_of(arc)[0] > 0 : chord_of(arc)[1] < 0;
}

}  // namespace splinefem::detail
