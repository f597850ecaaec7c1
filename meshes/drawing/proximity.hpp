#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include <splinefem/meshes/plane_curve.hpp>

namespace splinefem::detail {

struct ArcFoot {
  double parameter = 0;
  double distance = 0;
};

/// The nearest point of an arc. It is accurate where the distance is small.
ArcFoot foot_on(const BezierArc& arc, const Point& point);

/// The parameters at which two arcs cross, sought from those given. Segments count as whole lines.
std::optional<std::array<double, 2>> crossing_near(const BezierArc& first, const BezierArc& second,
                                                   std::array<double, 2> parameters);

/// Which of the arcs lie along the curves from end to end, judged at a few points of each.
std::vector<bool> lie_along(std::span<const BezierArc> arcs, std::span<const PlaneCurve> curves,
                            double tolerance);

}  // namespace splinefem::detail
