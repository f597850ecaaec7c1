#include <algorithm>
#include <cassert>
#include <cmath>
#include <map>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <splinefem/meshes/at_place.hpp>
#include <splinefem/meshes/drawing/cycles.hpp>
#include <splinefem/meshes/drawing/drawing.hpp>
#include <splinefem/meshes/drawing/point_tree.hpp>
#include <splinefem/meshes/drawing/proximity.hpp>
#include <splinefem/meshes/formats/text_file.hpp>
#include <splinefem/meshes/plan/box_tree.hpp>
#include <splinefem/meshes/vectors.hpp>

namespace splinefem::detail {
namespace {

using LayerList = std::vector<const Drawing::Layer*>;

LayerList visible_layers(const Drawing& drawing) {
  LayerList layers;
  for (const Drawing::Layer& layer : drawing.layers) {
    if (layer.is_visible && !layer.strokes.empty()) layers.push_back(&layer);
  }
  return layers;
}

[[noreturn]] void refuse_as_empty(const std::string& message, std::vector<std::string> omissions) {
  omissions.resize(std::min<std::size_t>(omissions.size(), 5));
  omissions.insert(omissions.begin(), message);
  throw InputError(fmt::format("{}", fmt::join(omissions, "\n")));
}

LayerList chosen_layers(const Drawing& drawing, const std::vector<std::string>& names) {
  LayerList layers = names.empty() ? visible_layers(drawing) : LayerList{};
  for (const std::string& name : names) {
    const Drawing::Layer& layer = layer_named(drawing, name);
    if (layer.strokes.empty()) {
      refuse_as_empty(fmt::format("{}: the layer {} is empty: it has no curves in model space",
                                  drawing.file, excerpt(layer.name)),
                      layer.omissions);
    }
    if (std::ranges::find(layers, &layer) == layers.end()) layers.push_back(&layer);
  }
  if (layers.empty()) {
    refuse_as_empty(
        drawing.file +
            ": the drawing is empty: it has no curves on visible layers of model space, and paper "
            "space is not read",
        drawing.warnings);
  }
  return layers;
}

Bounds bounds_of_layers(const LayerList& layers) {
  Bounds bounds = layers.front()->strokes.front().bounds();
  for (const Drawing::Layer* layer : layers) {
    for (const PlaneCurve& stroke : layer->strokes) {
      const Bounds box = stroke.bounds();
      extend(bounds, box.lower);
      extend(bounds, box.upper);
    }
  }
  return bounds;
}

JoinDistances distances_for(const Drawing& drawing, const LayerList& layers,
                            std::optional<double> tolerance) {
  const Bounds bounds = bounds_of_layers(layers);
  const double own = diagonal(bounds);
  const LayerList visible = visible_layers(drawing);
  const double whole =
      visible.empty() || visible == layers ? own : diagonal(bounds_of_layers(visible));
  // A mark far away on another layer must not coarsen these.
  const double size = std::clamp(whole, own, 100 * own);
  const double noise = 4 * rounding(bounds);
  const double gap = std::max(tolerance.value_or(1e-5 * size), noise);
  return {std::min(gap, 1e-8 * own + noise), std::min(gap, 1e-5 * own), gap, 0.01 * size};
}

/// The least number of two digits that is larger.
double rounded_above(double number) {
  const double unit = std::pow(10, std::floor(std::log10(number)) - 1);
  return (std::floor(number / unit + 0.01) + 1) * unit;
}

class Chainer {
 public:
  Chainer(const LayerList& layers, const JoinDistances& distances) : distances_(distances) {
    for (const Drawing::Layer* layer : layers) {
      for (const PlaneCurve& stroke : layer->strokes) add_stroke(stroke, *layer);
    }
  }

  Chains chained(const std::string& file) && {
    Network network = welded(std::move(loose_), distances_);
    mend(network, distances_);
    const std::vector<FaceCycle> cycles = face_cycles(network);
    const std::vector<bool> is_in_loop = take_loops(network, cycles);
    drop_doubled_loops();

    const std::vector<bool> is_spare = spare_strands(network, is_in_loop);
    warn_of_branches(network, cycles, is_spare, file);
    Network whole{network.nodes}, spare{network.nodes};
    for (std::size_t i = 0; i < network.strands.size(); ++i) {
      if (is_spare[i]) spare.strands.push_back(network.strands[i]);
      if (is_spare[i] || is_in_loop[i]) whole.strands.push_back(std::move(network.strands[i]));
    }
    refuse_near_miss(std::move(whole));
    for (const std::vector<int>& walk : open_walks(spare)) add_chain(spare, walk, chains_.open);
    return std::move(chains_);
  }

 private:
  /// A closed stroke is a loop whatever touches it, so that areas may share their edges.
  void add_stroke(const PlaneCurve& stroke, const Drawing::Layer& layer) {
    const int number = static_cast<int>(layer_of_stroke_.size());
    layer_of_stroke_.push_back(&layer);
    const std::vector<BezierArc>& arcs = stroke.arcs();
    if (distance(arcs.front().points.front(), arcs.back().points.back()) > distances_.tolerance) {
      add_strands(loose_, stroke, number);
      return;
    }
    std::vector<Strand> strands;
    add_strands(strands, stroke, number);
    Network network = welded(std::move(strands), distances_);
    mend(network, distances_);
    const std::vector<bool> is_in_loop = take_loops(network, face_cycles(network));
    for (std::size_t i = 0; i < network.strands.size(); ++i) {
      if (!is_in_loop[i]) loose_.push_back(std::move(network.strands[i]));
    }
  }

  /// Returns which strands they took.
  std::vector<bool> take_loops(const Network& network, const std::vector<FaceCycle>& cycles) {
    std::vector<bool> is_taken(network.strands.size());
    for (const FaceCycle& cycle : cycles) {
      const bool is_sliver = 4 * cycle.area <= distances_.speck * cycle.perimeter;
      if (!cycle.is_outermost || is_sliver) continue;
      for (const int end : cycle.walk) is_taken[end / 2] = true;
      add_chain(network, as_drawn(cycle.walk), chains_.loops);
    }
    return is_taken;
  }

  /// Starting as its earliest strand does.
  static std::vector<int> as_drawn(std::vector<int> walk) {
    if (std::ranges::min(walk) % 2 == 1) {
      std::ranges::reverse(walk);
      for (int& end : walk) end ^= 1;
    }
    std::ranges::rotate(walk, std::ranges::min_element(walk));
    return walk;
  }

  void add_chain(const Network& network, const std::vector<int>& walk,
                 std::vector<PlaneCurve>& chains) const {
    std::map<std::string_view, double> shares;
    for (const int end : walk)
      shares[layer_of(network.strand_of(end).stroke)] += network.chord_of(end);
    const auto most =
        std::ranges::max_element(shares, {}, [](const auto& one) { return one.second; });
    if (most->second <= distances_.exact) return;
    chains.push_back(PlaneCurve(arcs_of_walk(network, walk)).named(std::string(most->first)));
  }

  void drop_doubled_loops() {
    std::vector<PlaneCurve>& loops = chains_.loops;
    std::vector<Point> lower, upper;
    for (const PlaneCurve& loop : loops) {
      const Bounds box = loop.bounds();
      lower.push_back(box.lower);
      upper.push_back(box.upper);
    }
    const PointTree tree(lower);
    const double reach = 2 * distances_.tolerance;
    std::vector<bool> is_double(loops.size());
    std::vector<PlaneCurve> kept;
    for (int i = 0; i < std::ssize(loops); ++i) {
      if (is_double[i]) continue;
      for (const int k : tree.within(lower[i], reach)) {
        if (k <= i || is_double[k] || distance(upper[i], upper[k]) > reach) continue;
        const std::vector<bool> lies =
            lie_along(loops[k].arcs(), {&loops[i], 1}, distances_.tolerance);
        is_double[k] = std::find(lies.begin(), lies.end(), false) == lies.end();
      }
      kept.push_back(std::move(loops[i]));
    }
    loops = std::move(kept);
  }

  /// Those that are no part of a loop, and do not retrace one.
  std::vector<bool> spare_strands(const Network& network,
                                  const std::vector<bool>& is_in_loop) const {
    std::vector<BezierArc> others;
    for (std::size_t i = 0; i < is_in_loop.size(); ++i) {
      if (!is_in_loop[i]) others.push_back(network.strands[i].arc);
    }
    const std::vector<bool> retraces = lie_along(others, chains_.loops, distances_.tolerance);
    std::vector<bool> is_spare(is_in_loop.size());
    for (std::size_t i = 0, other = 0; i < is_in_loop.size(); ++i) {
      is_spare[i] = !is_in_loop[i] && !retraces[other++];
    }
    return is_spare;
  }

  void warn_of_branches(const Network& network, const std::vector<FaceCycle>& cycles,
                        const std::vector<bool>& is_spare, const std::string& file) {
    for (const FaceCycle& cycle : cycles) {
      const auto inner =
          std::ranges::find_if(cycle.walk, [&](int end) { return is_spare[end / 2]; });
      if (inner == cycle.walk.end()) continue;
      chains_.warnings.push_back(fmt::format(
          "{}: lines on layer {} divide a loop, as from {}, and only the outermost loop counts; "
          "draw an area as a closed polyline to keep it apart",
          file, excerpt(layer_of(network.strand_of(*inner).stroke)),
          describe(network.nodes[network.node_of(*inner)], 2)));
      return;
    }
  }

  void refuse_near_miss(Network network) const {
    const std::optional<NearMiss> miss = widest_near_miss(std::move(network), distances_.near_miss);
    if (!miss) return;
    const double gap = distance(miss->from, miss->to);
    throw InputError(fmt::format(
        "a loop on layer {} is not closed: it has a gap of {:.3g} from {} to {}; join the ends in "
        "the drawing, or raise geometry.tolerance from {:.3g} to {:.2g}",
        excerpt(layer_of(miss->stroke)), gap, describe(miss->from, 2), describe(miss->to, 2),
        distances_.tolerance, rounded_above(std::max(gap, distances_.tolerance))));
  }

  const std::string& layer_of(int stroke) const { return layer_of_stroke_[stroke]->name; }

  JoinDistances distances_;
  LayerList layer_of_stroke_;
  std::vector<Strand> loose_;
  Chains chains_;
};

/// An opening may be drawn as a hatch alone.
void warn_of_lone_hatches(const std::string& file, const LayerList& layers, Chains& chains) {
  std::vector<Bounds> boxes;
  boxes.reserve(chains.loops.size());
  for (const PlaneCurve& loop : chains.loops) {
    const Bounds box = loop.bounds();
    boxes.push_back(widened(box, 0.01 * diagonal(box)));
  }
  const BoxTree tree(boxes);
  const auto is_lone = [&](const Point& at) {
    bool is_met = false;
    tree.for_each_meeting({at, at}, [&](int) { is_met = true; });
    return !is_met;
  };
  for (const Drawing::Layer* layer : layers) {
    const auto lone = std::ranges::find_if(layer->hatches, is_lone);
    if (lone == layer->hatches.end()) continue;
    chains.warnings.push_back(fmt::format(
        "{}: the hatch at {} on layer {} has no loop round it, and is left out; draw its boundary",
        file, describe(*lone, 2), excerpt(layer->name)));
  }
}

}  // namespace

Chains chains_of(const Drawing& drawing, const std::vector<std::string>& layers,
                 std::optional<double> tolerance) {
  assert(tolerance.value_or(0) >= 0);
  const LayerList chosen = chosen_layers(drawing, layers);
  Chains chains = at_place(drawing.file, [&] {
    return Chainer(chosen, distances_for(drawing, chosen, tolerance)).chained(drawing.file);
  });
  for (const Drawing::Layer* layer : chosen) {
    if (layer->is_visible) continue;
    chains.warnings.insert(chains.warnings.end(), layer->omissions.begin(), layer->omissions.end());
  }
  if (!layers.empty()) warn_of_lone_hatches(drawing.file, chosen, chains);
  return chains;
}

}  // namespace splinefem::detail
