#include <splinefem/solver/problem/places/read_outline.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include <splinefem/meshes/formats/text_file.hpp>
#include <splinefem/meshes/vectors.hpp>
#include <splinefem/solver/problem/places/read_curves.hpp>

namespace splinefem::detail {
namespace {

using Loops = std::vector<PlaneCurve>;

std::optional<Loops> loops_on_layers(const Value& value, const CurveSource& source,
                                     const std::vector<std::string>& layers) {
  std::optional<Chains> chains = value.attempt([&] { return source.chains(layers); });
  if (!chains) return {};
  return closed_chains(value, *std::move(chains));
}

/// A body may be drawn partly on one layer and partly on another, so these are chained together.
std::optional<Loops> read_outers(const Value& outline, const CurveSource& source) {
  if (outline.items().empty()) return outline.reject("is an empty list");
  const auto is_name = [](const Value& item) { return item.is(Entry::Kind::text); };
  if (source.drawing == nullptr || !std::ranges::all_of(outline.items(), is_name)) {
    return read_loops(outline, source);
  }
  return loops_on_layers(outline, source, *outline.list(&Value::text));
}

std::optional<Loops> read_visible(const Value& file, const CurveSource& source,
                                  const Loops& holes) {
  std::set<std::string> taken;
  for (const PlaneCurve& hole : holes) taken.insert(hole.name());
  std::vector<std::string> others;
  bool leaves_some_out = false;
  for (const Drawing::Layer& layer : source.drawing->layers) {
    if (!layer.is_visible || layer.strokes.empty()) continue;
    if (taken.contains(layer.name)) {
      leaves_some_out = true;
    } else {
      others.push_back(layer.name);
    }
  }
  if (!leaves_some_out) return loops_on_layers(file, source, {});
  if (others.empty()) return file.reject("shows nothing but the holes; give geometry.outline");
  return loops_on_layers(file, source, others);
}

/// By even and odd depth, the frame of a sheet makes a hole of the body.
void warn_of_frame(const Value& file, const Loops& loops) {
  const PlaneCurve& largest = *std::ranges::max_element(
      loops, {}, [](const PlaneCurve& loop) { return diagonal(loop.bounds()); });
  const std::string name = lower_case(largest.name());
  const auto is_in_name = [&](const char* word) { return name.find(word) != std::string::npos; };
  const auto is_elsewhere = [&](const PlaneCurve& loop) { return loop.name() != largest.name(); };
  if (largest.arcs().size() != 4 || std::ranges::none_of(loops, is_elsewhere) ||
      std::ranges::none_of(std::array{"frame", "sheet", "title", "ttlb"}, is_in_name))
    return;
  file.warn(
      fmt::format("the loop on layer {} is taken for the body. If it is the frame of the sheet, "
                  "name the body's layer in geometry.outline",
                  excerpt(largest.name())));
}

/// Those of `loops` that lie inside an odd number of the others are holes too.
Outline with_holes(const Loops& loops, Loops holes) {
  if (loops.size() == 1) return Outline(loops[0], holes);
  if (holes.empty()) return Outline::nested(loops);
  std::vector<Bounds> boxes;
  for (const PlaneCurve& loop : loops) boxes.push_back(loop.bounds());
  std::vector<std::optional<Outline>> insides(loops.size());
  std::vector<int> depths(loops.size());
  for (auto [outer, inner] : meeting_pairs(boxes)) {
    if (diagonal(boxes[outer]) < diagonal(boxes[inner])) std::swap(outer, inner);
    if (!insides[outer]) insides[outer].emplace(loops[outer]);
    if (insides[outer]->contains(loops[inner].arcs().front()(0.5))) ++depths[inner];
  }
  Loops outers;
  for (std::size_t k = 0; k < loops.size(); ++k) {
    (depths[k] % 2 == 0 ? outers : holes).push_back(loops[k]);
  }
  return {outers, holes};
}

}  // namespace

std::optional<Outline> read_outline(const Value& geometry, const CurveSource& source,
                                    Tracing& tracing) {
  const Value outline = geometry["outline"], given_holes = geometry["holes"];
  const std::optional<Loops> holes = given_holes ? read_loops(given_holes, source) : Loops{};
  const std::optional<Loops> loops =
      outline ? read_outers(outline, source)
              : read_visible(geometry["file"], source, holes.value_or(Loops{}));
  for (const std::optional<Loops>* some : {&loops, &holes}) {
    if (*some) std::ranges::copy(**some, std::back_inserter(tracing.loops));
  }
  if (!loops || !holes) return {};
  if (!outline) warn_of_frame(geometry["file"], *loops);
  try {
    return with_holes(*loops, *holes);
  } catch (const InputError& error) {
    const Value body = outline ? outline : geometry["file"];
    if (holes->empty()) return body.reject(error.what());
    // The holes are at fault only if the body is sound without them.
    if (!body.attempt([&] { return with_holes(*loops, {}); })) return {};
    return given_holes.reject(error.what());
  }
}

}  // namespace splinefem::detail
