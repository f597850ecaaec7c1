#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <splinefem/meshes/outline.hpp>

namespace splinefem::detail {

/// The curves of a drawing's model space, with its blocks put in place.
struct Drawing {
  struct Layer {
    std::string name;  ///< in UTF-8
    bool is_visible = true;
    std::vector<PlaneCurve> strokes{};  ///< one for each entity, as drawn
    std::vector<Point> points{};        ///< its POINT entities
    /// What was left out of it. Those of visible layers are among the drawing's warnings too.
    std::vector<std::string> omissions{};
    std::vector<Point> hatches{};  ///< a point of each
  };

  std::string file;
  std::vector<Layer> layers{};
  std::string units{};  ///< as declared, such as "millimetres"; they convert nothing
  std::vector<std::string> warnings{};
};

inline constexpr int max_drawing_entities = 5'000'000;
/// Control points, points and copies of blocks, once blocks and arrays are put in place.
inline constexpr int max_drawing_points = 10'000'000;
inline constexpr int max_block_depth = 100;

/// True of a DWG file too, so that `parse_dxf` can say what to do with it.
bool is_dxf(std::string_view bytes);
/// Takes raw bytes, and multiplies all coordinates by `scale`. Throws InputError.
Drawing parse_dxf(std::string_view bytes, const std::string& file, double scale = 1);

/// Without regard to case. Throws InputError, which lists the layers, if there is none.
const Drawing::Layer& layer_named(const Drawing& drawing, const std::string& name);

/// Strokes joined end to end, each chain named after the layer that has most of it.
struct Chains {
  std::vector<PlaneCurve> loops{};
  std::vector<PlaneCurve> open{};
  std::vector<std::string> warnings{};
};

/// Of some layers, or of all that are visible if none is named. Gaps up to `tolerance` are closed,
/// by default 1e-5 of the size, and doubled lines dropped. Throws InputError for a layer that is
/// unknown or empty, and for a chain that misses closing by more, but by under 1%.
Chains chains_of(const Drawing& drawing, const std::vector<std::string>& layers,
                 std::optional<double> tolerance);

}  // namespace splinefem::detail
