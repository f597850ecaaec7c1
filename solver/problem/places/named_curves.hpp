#pragma once

#include <optional>
#include <string>
#include <vector>

#include <splinefem/meshes/drawing/drawing.hpp>

namespace splinefem::detail {

/// What a name stands for where a curve is expected: a drawing's layer, or a mesh's physical curve.
struct CurveSource {
  const Drawing* drawing = nullptr;
  std::optional<double> tolerance{};  ///< of the drawing's gaps
  const Triangulation* mesh = nullptr;
  bool has_failed = false;  ///< the geometry could not be read, so no name can be judged

  /// Joined across all these names. Throws InputError for one that stands for no curve.
  Chains chains(const std::vector<std::string>& names) const;
  /// Whether the name is that of a physical surface.
  bool is_surface(const std::string& name) const;
};

}  // namespace splinefem::detail
