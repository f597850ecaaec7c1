#pragma once

#include <optional>
#include <string>
#include <vector>

#include <splinefem/solver/problem/places/read_outline.hpp>

namespace splinefem::detail {

/// What a drawing holds, in the coordinates that geometry.scale gives.
struct DrawingReport {
  struct LayerRow {
    std::string name;
    bool is_visible = true;
    std::size_t entities = 0;
    /// Of the layer by itself; none if a gap keeps its strokes from being chained.
    std::optional<std::size_t> loops{};
    std::optional<std::size_t> open_chains{};
  };

  struct LoopRow {
    std::string layer;
    double length = 0;
    Bounds extent{};
  };

  std::string units;               ///< as declared; empty if none are
  std::optional<Bounds> extent{};  ///< of the visible layers
  std::vector<LayerRow> layers{};
  std::vector<LoopRow> loops{};  ///< that bound the body, the longest first
};

/// Nothing if the problem has no drawing.
std::optional<DrawingReport> drawing_report(const Tracing& tracing);

/// Its tables, for a terminal.
std::string drawing_text(const DrawingReport& report);

/// The strokes of the visible layers.
std::vector<PlaneCurve> visible_strokes(const Drawing& drawing);
/// Nothing for no curves.
std::optional<Bounds> extent_of(const std::vector<PlaneCurve>& curves);

}  // namespace splinefem::detail
