#pragma once

#include <variant>
#include <vector>

#include <splinefem/meshes/outline.hpp>
#include <splinefem/meshes/point.hpp>

namespace splinefem::detail {

struct Everywhere {};

struct OnBoundary {
  std::vector<bool> pieces;  ///< for each piece of the boundary, whether it belongs
};

/// Must lie in the domain. An integral there is the value.
struct AtPoint {
  Point position{};
};

/// The parts of a curve that are in the domain. Where it is an edge of a plan, on its left bank.
struct AlongCurve {
  PlaneCurve curve;
  int mark = 0;              ///< of those edges
  std::vector<int> edges{};  ///< only these of them, ascending, if any are listed
};

/// One of areas_in() the domain's plan.
struct OverArea {
  Outline outline;
};

/// What a form is integrated over.
using Place = std::variant<Everywhere, OnBoundary, AtPoint, AlongCurve, OverArea>;

}  // namespace splinefem::detail
