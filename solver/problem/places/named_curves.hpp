#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include <splinefem/meshes/drawing/drawing.hpp>

namespace splinefem::detail {

/// Closed curves round areas, and round holes in those.
struct Rims {
  std::vector<PlaneCurve> outers{}, holes{};
};

/// What a name stands for where a curve is expected: a drawing's layer, or a mesh's physical curve.
struct CurveSource {
  const Drawing* drawing = nullptr;
  std::optional<double> tolerance{};  ///< of the drawing's gaps
  const Triangulation* mesh = nullptr;
  bool has_failed = false;   ///< the geometry could not be read, so no name can be judged
  bool looks_inside = true;  ///< for physical curves that are not on the boundary
  mutable std::set<std::string>
      inner_groups{};  ///< those of them that were asked for, as messages call them

  /// Joined across all these names. Throws InputError for one that stands for no curve.
  Chains chains(const std::vector<std::string>& names) const;
  /// Of physical surfaces, taken together.
  Rims rims(const std::vector<std::string>& names) const;
  /// Whether the name is that of a physical surface.
  bool is_surface(const std::string& name) const;
};

}  // namespace splinefem::detail
