#include <splinefem/solver/output/check/drawing_report.hpp>

#include <fmt/format.h>

#include <algorithm>

#include <splinefem/meshes/vectors.hpp>
#include <splinefem/solver/output/text.hpp>

namespace splinefem::detail {
namespace {

constexpr std::size_t most_loops_shown = 20;

DrawingReport::LayerRow layer_row(const Drawing::Layer& layer, const Tracing& tracing) {
  DrawingReport::LayerRow row{layer.name, layer.is_visible, layer.strokes.size()};
  try {
    const Chains chains = layer.strokes.empty()
                              ? Chains{}
                              : chains_of(*tracing.drawing, {layer.name}, tracing.tolerance);
    row.loops = chains.loops.size();
    row.open_chains = chains.open.size();
    return row;
  } catch (const InputError&) {
    return row;  // it is a mistake only if the problem uses the layer, and then it is told
  }
}

std::string count_text(const std::optional<std::size_t>& count) {
  return count ? fmt::to_string(*count) : "?";
}

}  // namespace

std::optional<DrawingReport> drawing_report(const Tracing& tracing) {
  if (!tracing.drawing) return {};
  DrawingReport report{tracing.drawing->units, extent_of(visible_strokes(*tracing.drawing))};
  for (const Drawing::Layer& layer : tracing.drawing->layers) {
    report.layers.push_back(layer_row(layer, tracing));
  }
  for (const PlaneCurve& loop : tracing.loops) {
    report.loops.push_back({loop.name(), loop.length(), loop.bounds()});
  }
  std::ranges::stable_sort(report.loops, std::greater{}, &DrawingReport::LoopRow::length);
  return report;
}

std::string drawing_text(const DrawingReport& report) {
  std::string text =
      "\nThe drawing declares " +
      (report.units.empty() ? "no units" : report.units + ", which convert nothing") + "\n";
  if (report.extent) {
    const auto& [lower, upper] = *report.extent;
    text += fmt::format("What it shows measures {:g} by {:g}, from {} to {}\n", upper[0] - lower[0],
                        upper[1] - lower[1], describe(lower, 2), describe(upper, 2));
  }
  Table layers{{"layer", "visible", "entities", "loops", "open"}};
  for (const DrawingReport::LayerRow& row : report.layers) {
    layers.push_back({row.name, row.is_visible ? "yes" : "no", fmt::to_string(row.entities),
                      count_text(row.loops), count_text(row.open_chains),
                      row.loops ? "" : "a chain misses closing"});
  }
  Table loops{{"loop", "layer", "length", "from", "to"}};
  for (const DrawingReport::LoopRow& row : report.loops) {
    if (loops.size() > most_loops_shown) break;
    loops.push_back({fmt::to_string(loops.size()), row.layer.empty() ? "-" : row.layer,
                     fmt::format("{:g}", row.length), describe(row.extent.lower, 2),
                     describe(row.extent.upper, 2)});
  }
  text += aligned(layers) + aligned(loops);
  if (report.loops.size() > most_loops_shown) {
    text += fmt::format("  and {} more\n", report.loops.size() - most_loops_shown);
  }
  return text;
}

std::vector<PlaneCurve> visible_strokes(const Drawing& drawing) {
  std::vector<PlaneCurve> strokes;
  for (const Drawing::Layer& layer : drawing.layers) {
    if (layer.is_visible) std::ranges::copy(layer.strokes, std::back_inserter(strokes));
  }
  return strokes;
}

std::optional<Bounds> extent_of(const std::vector<PlaneCurve>& curves) {
  std::optional<Bounds> extent;
  for (const PlaneCurve& curve : curves) {
    const Bounds box = curve.bounds();
    if (!extent) extent = box;
    extend(*extent, box.lower);
    extend(*extent, box.upper);
  }
  return extent;
}

}  // namespace splinefem::detail
