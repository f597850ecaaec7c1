#include <splinefem/meshes/drawing/drawing.hpp>

#include <algorithm>
#include <cassert>
#include <map>
#include <tuple>

#include <fmt/format.h>

#include <splinefem/meshes/drawing/dxf_contents.hpp>
#include <splinefem/meshes/drawing/dxf_names.hpp>
#include <splinefem/meshes/formats/text_file.hpp>

namespace splinefem::detail {
namespace {

/// Illustration programs draw straight edges as cubics, often with no speed at the ends.
bool is_straight_in_effect(const BezierArc& arc) {
  const Point &from = arc.points.front(), &to = arc.points.back();
  const double slack = 1e-10 * distance(from, to) + rounding(bounds_of(arc.points));
  return std::ranges::all_of(arc.points, [&](const Point& point) {
    return distance_to_segment(point, from, to) <= slack;
  });
}

/// Of arcs that follow each other but for rounding. There are several only if a spline jumps.
std::vector<PlaneCurve> strokes_of(std::vector<BezierArc> arcs, const Bounds& bounds) {
  const double least = 1e-11 * diagonal(bounds) + 4 * rounding(bounds);
  std::vector<std::vector<BezierArc>> runs;
  for (BezierArc& arc : arcs) {
    if (!runs.empty() && distance(runs.back().back().points.back(), arc.points[0]) <= 4 * least) {
      arc.points[0] = runs.back().back().points.back();
      if (diagonal(bounds_of(arc.points)) <= least) continue;
    } else if (diagonal(bounds_of(arc.points)) > least) {
      runs.emplace_back();
    } else {
      continue;
    }
    if (arc.degree() > 1 && is_straight_in_effect(arc)) {
      arc = {{arc.points.front(), arc.points.back()}};
    }
    runs.back().push_back(std::move(arc));
  }
  std::vector<PlaneCurve> strokes;
  for (std::vector<BezierArc>& run : runs) {
    const Point start = run.front().points.front();
    Point& end = run.back().points.back();
    if (run.size() > 1 && distance(start, end) <= least / 2) end = start;
    strokes.emplace_back(std::move(run));
  }
  return strokes;
}

/// Puts the entities of model space, and of the blocks in it, on their layers.
class BlockPlacer {
 public:
  explicit BlockPlacer(const DxfContents& contents)
      : contents_(contents), drawing_{contents.source.file, {}, contents.units} {
    for (const auto& [name, is_off, is_frozen] : contents.layers) {
      drawing_.layers.push_back({name, !is_off && !is_frozen});
    }
  }

  Drawing placed(double scale) && {
    const AffineFrame frame{{}, {{{scale, 0, 0}, {0, scale, 0}, {0, 0, scale}}}};
    place_block(0, {frame});
    add_curves();
    report_omissions();
    return std::move(drawing_);
  }

 private:
  using Entity = DxfContents::Entity;

  struct Setting {
    AffineFrame frame;
    int layer = 0;           ///< that of the insert
    bool is_frozen = false;  ///< whether an insert round it is on a frozen layer
  };

  struct Curve {
    const Entity* entity;
    int layer;
    std::vector<BezierArc> arcs;
  };

  struct Omission {
    std::size_t position;
    int count = 0;
  };

  void place_block(int block, const Setting& setting) {
    const Point& base = contents_.blocks[block].base;
    for (const Entity& entity : contents_.blocks[block].entities) {
      const int layer = entity.layer == 0 ? setting.layer : entity.layer;
      const auto world = [&](const Point& point) {
        const Point at = setting.frame(difference(point, base));
        if (is_in_range(at)) return at;
        throw InputError(contents_.source.place(entity.position) +
                         ": the entity's coordinates exceed 1e50 once it is scaled");
      };
      if (const auto* insert = std::get_if<DxfContents::Insert>(&entity.shape)) {
        place_copies(entity, *insert, base,
                     {setting.frame, layer,
                      setting.is_frozen || (layer != 0 && contents_.layers[layer].is_frozen)});
      } else if (setting.is_frozen && drawing_.layers[layer].is_visible) {
        continue;
      } else if (const auto* point = std::get_if<Point>(&entity.shape)) {
        drawing_.layers[layer].points.push_back(world(*point));
        drawing_.layers[layer].points.back()[2] = 0;
      } else if (const auto* hatch = std::get_if<DxfContents::Hatch>(&entity.shape)) {
        drawing_.layers[layer].hatches.push_back(world(hatch->at));
        drawing_.layers[layer].hatches.back()[2] = 0;
      } else if (const auto* arcs = std::get_if<std::vector<BezierArc>>(&entity.shape)) {
        curves_.push_back({&entity, layer, *arcs});
        for (BezierArc& arc : curves_.back().arcs) {
          std::ranges::transform(arc.points, arc.points.begin(), world);
        }
      } else {
        omit(entity, layer, std::get<DxfContents::Unread>(entity.shape).reason);
      }
    }
  }

  void place_copies(const Entity& entity, const DxfContents::Insert& insert, const Point& base,
                    const Setting& setting) {
    const DxfContents::Block& block = contents_.blocks[insert.block];
    if (!block.is_defined || (block.is_external && block.entities.empty())) {
      omit(entity, setting.layer,
           fmt::format(
               "its block {} is {}", excerpt(block.name),
               block.is_defined ? "an external reference; bind it to the drawing" : "not defined"));
      return;
    }
    AffineFrame copy = insert.frame;
    for (int row = 0; row < insert.rows; ++row) {
      for (int column = 0; column < insert.columns; ++column) {
        copy.origin = moved(moved(difference(insert.frame.origin, base), row, insert.row_step),
                            column, insert.column_step);
        place_block(insert.block, {setting.frame(copy), setting.layer, setting.is_frozen});
      }
    }
  }

  /// A level curve counts at any height. One that rises does only if that is noise.
  void add_curves() {
    if (curves_.empty()) return;
    std::vector<Bounds> boxes;
    Bounds all = bounds_of(curves_[0].arcs[0].points);
    for (const Curve& curve : curves_) {
      Bounds& box = boxes.emplace_back(bounds_of(curve.arcs[0].points));
      for (const BezierArc& arc : curve.arcs) {
        for (const Point& point : arc.points) extend(box, point);
      }
      extend(all, box.lower);
      extend(all, box.upper);
    }
    all.lower[2] = all.upper[2] = 0;
    for (std::size_t i = 0; i < curves_.size(); ++i) {
      Bounds& box = boxes[i];
      const double noise = std::max(1e-6 * diagonal(all), 1e-4 * diagonal(box)) + rounding(box);
      if (box.upper[2] - box.lower[2] > noise) {
        omit(*curves_[i].entity, curves_[i].layer, "it is not parallel to the xy plane");
        continue;
      }
      box.lower[2] = box.upper[2] = 0;
      add_level_curve(curves_[i], box);
    }
  }

  void add_level_curve(Curve& curve, const Bounds& box) {
    for (BezierArc& arc : curve.arcs) {
      for (Point& point : arc.points) point[2] = 0;
    }
    Drawing::Layer& layer = drawing_.layers[curve.layer];
    try {
      for (const PlaneCurve& stroke : strokes_of(std::move(curve.arcs), box)) {
        layer.strokes.push_back(stroke.named(layer.name));
      }
    } catch (const InputError& error) {
      omit(*curve.entity, curve.layer, error.what());
    }
  }

  void omit(const Entity& entity, int layer, const std::string& reason) {
    ++omissions_.try_emplace({layer, entity.type, reason}, Omission{entity.position})
          .first->second.count;
  }

  void report_omissions() {
    for (const auto& [kind, omission] : omissions_) {
      const auto& [index, type, reason] = kind;
      Drawing::Layer& layer = drawing_.layers[index];
      layer.omissions.push_back(fmt::format(
          "{}: {} on layer {} is left out{}: {}", contents_.source.place(omission.position),
          excerpt(type), excerpt(layer.name),
          omission.count > 1 ? fmt::format(", with {} more like it", omission.count - 1) : "",
          reason));
      if (layer.is_visible) drawing_.warnings.push_back(layer.omissions.back());
    }
  }

  const DxfContents& contents_;
  Drawing drawing_;
  std::vector<Curve> curves_;
  std::map<std::tuple<int, std::string, std::string>, Omission> omissions_;
};

}  // namespace

Drawing parse_dxf(std::string_view bytes, const std::string& file, double scale) {
  assert(scale != 0);
  const DxfContents contents = read_dxf_contents(bytes, file);
  check_expansion(contents);
  return BlockPlacer(contents).placed(scale);
}

const Drawing::Layer& layer_named(const Drawing& drawing, const std::string& name) {
  constexpr int most_listed = 30;
  const std::string folded = folded_case(trimmed(name));
  std::string others;
  int count = 0;
  for (const Drawing::Layer& layer : drawing.layers) {
    if (folded_case(layer.name) == folded) return layer;
    if (layer.strokes.empty() && layer.points.empty()) continue;
    if (++count <= most_listed)
      others += fmt::format("{}\"{}\"", count > 1 ? ", " : "", layer.name);
  }
  if (count > most_listed) others += fmt::format(" and {} more", count - most_listed);
  throw InputError(fmt::format("{}: there is no layer {}; {}", drawing.file, excerpt(name),
                               count > 0 ? "those in use are " + others : "the drawing is empty"));
}

}  // namespace splinefem::detail
