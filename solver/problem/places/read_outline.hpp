#pragma once

#include <optional>
#include <set>
#include <vector>

#include <splinefem/solver/problem/places/named_curves.hpp>
#include <splinefem/solver/problem/value.hpp>

namespace splinefem::detail {

/// What the reader met on its way to an outline. `check` shows it, even if no body came of it.
struct Tracing {
  std::optional<Drawing> drawing{};
  std::optional<double> tolerance{};
  std::vector<PlaneCurve> loops{};       ///< that were to bound the body
  std::set<std::string> inner_groups{};  ///< as CurveSource has them
};

/// Of geometry.outline and geometry.holes, or else of all that the source's drawing shows.
std::optional<Outline> read_outline(const Value& geometry, const CurveSource& source,
                                    Tracing& tracing);

}  // namespace splinefem::detail
