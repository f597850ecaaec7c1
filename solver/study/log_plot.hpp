#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

namespace splinefem::detail {

struct PlotCurve {
  std::string label;
  std::optional<double> guide_slope{};          ///< of a dashed line that ends below the last point
  std::vector<std::array<double, 2>> points{};  ///< by ascending x
};

/// Subdivisions are few and marked where they fall; unknowns are marked at round numbers.
enum class PlotAxis { subdivisions, unknowns };

/// An SVG element with logarithmic axes, less the points that are not positive and finite. Empty
/// if no point is left.
std::string log_plot(const std::string& title, PlotAxis axis, std::vector<PlotCurve> curves);

}  // namespace splinefem::detail
