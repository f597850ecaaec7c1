#include <fmt/format.h>
#include <algorithm>

#include <splinefem/meshes/coons.hpp>
#include <splinefem/meshes/formats/readers.hpp>
#include <splinefem/meshes/plan/plan.hpp>
#include <splinefem/meshes/shapes.hpp>
#include <splinefem/solver/formula/spelling.hpp>
#include <splinefem/solver/problem/material_keys.hpp>
#include <splinefem/solver/problem/places/scaled_domain.hpp>
#include <splinefem/solver/problem/sections.hpp>

namespace splinefem::detail {
namespace {

/// Each reader of a shape sees all its keys, and gives nothing if one of them has failed.
struct Shape {
  std::string name;
  std::vector<std::string> keys;
  std::optional<Domain> (*read)(const Value& geometry);
  decltype(read) read_for_plates = read;
};

std::optional<Point> point_or(const Point& standard, const Value& value, int dimension,
                              const ValueRange& range = {}) {
  return value ? value.point(dimension, range) : standard;
}

std::optional<double> number_or(double standard, const Value& value, const ValueRange& range) {
  return value ? value.number(range) : standard;
}

std::optional<std::vector<double>> numbers(const Value& value) {
  return value.list([](const Value& item) { return item.number(); });
}

template <int dimension>
std::optional<Domain> read_block(const Value& geometry) {
  const auto size = point_or({1, 1, 1}, geometry["size"], dimension, positive());
  const auto origin = point_or({}, geometry["origin"], dimension);
  if (!size || !origin) return {};
  return geometry["size"].attempt([&] {
    if (dimension == 1) return interval((*size)[0], (*origin)[0]);
    return dimension == 2 ? rectangle(*size, *origin) : box(*size, *origin);
  });
}

template <auto make>
std::optional<Domain> read_disk(const Value& geometry) {
  const auto radius = number_or(1, geometry["radius"], positive());
  const auto centre = point_or({}, geometry["centre"], 2);
  if (!radius || !centre) return {};
  return geometry["radius"].attempt([&] { return make(*radius, *centre); });
}

std::optional<Domain> read_annulus(const Value& geometry) {
  const ValueRange degrees{positive().lowest, 360 + 1e-9,
                           "must be above 0 and at most 360 degrees"};
  const auto radii = numbers(geometry["radii"].required("give [inner, outer]"));
  const auto centre = point_or({}, geometry["centre"], 2);
  const auto angle = number_or(360, geometry["angle"], degrees);
  if (radii && radii->size() != 2) return geometry["radii"].reject("must be [inner, outer]");
  if (!radii || !centre || !angle) return {};
  return geometry["radii"].attempt(
      [&] { return annulus((*radii)[0], (*radii)[1], *centre, *angle); });
}

const std::vector<Shape>& shapes() {
  static const std::vector<Shape> all{
      {"interval", {"size", "origin"}, read_block<1>},
      {"rectangle", {"size", "origin"}, read_block<2>},
      {"box", {"size", "origin"}, read_block<3>},
      {"disk", {"radius", "centre"}, read_disk<disk>, read_disk<five_patch_disk>},
      {"annulus", {"radii", "centre", "angle"}, read_annulus}};
  return all;
}

void warn_of_others(const Value& table, const std::vector<std::string>& others,
                    const std::vector<std::string>& used, const std::string& reason) {
  for (const std::string& key : others) {
    if (table[key] && std::ranges::count(used, key) == 0)
      table[key].warn("has no effect " + reason);
  }
}

const std::vector<std::string>& shape_keys() {
  static const std::vector<std::string> keys{"size",   "origin", "radius",
                                             "centre", "radii",  "angle"};
  return keys;
}

std::optional<Domain> read_shape(const Value& geometry, bool needs_curvature) {
  std::vector<std::string> names;
  for (const Shape& shape : shapes()) names.push_back(shape.name);
  const std::optional<std::size_t> index = geometry["shape"].word(names);
  if (!index) return {};
  const Shape& shape = shapes()[*index];
  warn_of_others(geometry, shape_keys(), shape.keys,
                 fmt::format("on the shape {}, which takes {}", shape.name, listed(shape.keys)));
  return (needs_curvature ? shape.read_for_plates : shape.read)(geometry);
}

std::optional<std::vector<Point>> points(const Value& value, int dimension) {
  return value.list([&](const Value& item) { return item.point(dimension); });
}

/// One list for each direction; a curve may leave out the outer brackets.
std::vector<Value> knot_lists(const Value& knots) {
  const std::vector<Value> items = knots.items();
  return !items.empty() && !items[0].is(Entry::Kind::list) ? std::vector{knots} : items;
}

std::optional<Patch> read_nurbs_patch(const Value& table) {
  const auto degrees =
      table["degree"].required("give one for each direction").list(&Value::integer);
  const std::vector<Value> lists =
      knot_lists(table["knots"].required("give a list for each direction"));
  if (!table["knots"]) return {};
  if (lists.empty() || lists.size() > 3) {
    return table["knots"].reject("needs one list for each of 1, 2 or 3 directions");
  }
  const int dimension = static_cast<int>(lists.size());
  const auto net = points(table["points"].required(), dimension);
  const auto weights = table["weights"].list([](const Value& w) { return w.number(positive()); });
  if (!degrees) return {};
  if (degrees->size() != 1 && degrees->size() != lists.size()) {
    return table["degree"].reject(
        fmt::format("has {} numbers, but knots has {} lists", degrees->size(), lists.size()));
  }

  std::vector<KnotVector> knots;
  for (std::size_t k = 0; k < lists.size(); ++k) {
    const auto values = numbers(lists[k]);
    if (!values) continue;
    const int degree = (*degrees)[std::min(k, degrees->size() - 1)];
    if (auto made = lists[k].attempt([&] { return KnotVector(degree, *values); })) {
      knots.push_back(*std::move(made));
    }
  }
  if (knots.size() != lists.size() || !net || (table["weights"] && !weights)) return {};
  return table.attempt([&] { return Patch(knots, *net, weights.value_or(std::vector<double>{})); });
}

const std::vector<std::string>& curve_keys() {
  static const std::vector<std::string> keys{"left", "right", "bottom", "top"};
  return keys;
}

std::optional<Patch> read_curve_patch(const Value& table) {
  for (const char* key : {"degree", "knots", "points", "weights"}) {
    if (table[key]) return table[key].reject("clashes with the curves left, right, bottom and top");
  }
  std::vector<std::vector<Point>> curves;
  for (const std::string& key : curve_keys()) {
    const auto curve = points(table[key].required("a patch needs four curves"), 2);
    if (curve && curve->size() < 2) table[key].reject("needs at least two points");
    if (curve && curve->size() >= 2) curves.push_back(*curve);
  }
  if (curves.size() != curve_keys().size()) return {};
  return table.attempt([&] { return coons_patch(curves[0], curves[1], curves[2], curves[3]); });
}

bool has_curves(const Value& table) {
  return std::ranges::any_of(curve_keys(),
                             [&](const std::string& key) { return static_cast<bool>(table[key]); });
}

std::optional<Domain> read_patches(const Value& list) {
  const auto patches = list.list([](const Value& table) {
    return has_curves(table) ? read_curve_patch(table) : read_nurbs_patch(table);
  });
  if (!patches) return {};
  // A single patch of curves takes their names for its sides.
  MultiPatch::Labels labels;
  if (patches->size() == 1 && has_curves(list.items()[0])) {
    for (int side = 0; side < 4; ++side) {
      labels.boundaries.push_back({curve_keys()[side], side + 1, {{0, side}}});
    }
  }
  return list.attempt([&] { return MultiPatch(*patches, labels); });
}

std::optional<Problem> problem_on(std::optional<Domain> domain) {
  return domain ? std::optional(Problem(*std::move(domain))) : std::nullopt;
}

void pass_on(const std::vector<std::string>& warnings, const Value& source) {
  for (const std::string& warning : warnings) source.warn(warning);
}

std::optional<Problem> read_body(const Value& geometry, Tracing& tracing) {
  CurveSource source{.drawing = tracing.drawing ? &*tracing.drawing : nullptr};
  if (source.drawing != nullptr && geometry["tolerance"]) {
    source.tolerance = tracing.tolerance = geometry["tolerance"].number(positive());
    if (!source.tolerance) return {};
  }
  const std::optional<Outline> outline = read_outline(geometry, source, tracing);
  if (!outline) return {};
  const Value place = geometry[geometry["outline"] ? "outline" : "file"];
  pass_on(outline->plan().warnings, place);
  std::optional<Problem> problem = place.attempt([&] { return Problem(*outline); });
  if (problem) problem->tolerance = source.tolerance;
  return problem;
}

void refuse_without_drawing(const Value& geometry, const std::string& kind) {
  if (geometry["outline"]) {
    geometry["outline"].reject("clashes with " + kind + "; only a drawing may come with it");
  }
  if (geometry["holes"]) {
    geometry["holes"].reject("cannot be cut out of " + kind +
                             "; give the body as geometry.outline, such as { origin = [0, 0], "
                             "size = [2, 1] }, or as a drawing");
  }
}

std::optional<Problem> read_file(const Value& geometry, Tracing& tracing) {
  const Value source = geometry["file"];
  const std::optional<std::filesystem::path> file = source.existing_file();
  const std::optional<double> scale = number_or(1, geometry["scale"], positive());
  if (!file || !scale) return {};
  const std::string name = file->string();
  const std::optional<std::string> bytes = source.attempt([&] { return read_bytes(*file); });
  if (!bytes) return {};
  if (is_dxf(*bytes)) {
    tracing.drawing = source.attempt([&] { return parse_dxf(*bytes, name, *scale); });
    if (!tracing.drawing) return {};
    pass_on(tracing.drawing->warnings, source);
    return read_body(geometry, tracing);
  }
  std::optional<Domain> domain = source.attempt(
      [&] { return doubting_encoding(*bytes, name, [&] { return parse_domain(*bytes, name); }); });
  if (!domain) return {};
  refuse_without_drawing(geometry, "a file of patches or triangles");
  pass_on(warnings(*domain), source);
  if (*scale == 1) return problem_on(std::move(domain));
  return problem_on(geometry["scale"].attempt([&] { return scaled_domain(*domain, *scale); }));
}

std::optional<Problem> read_given(const Value& geometry, bool needs_curvature, Tracing& tracing) {
  if (geometry["shape"]) {
    refuse_without_drawing(geometry, "a shape");
    return problem_on(read_shape(geometry, needs_curvature));
  }
  warn_of_others(geometry, shape_keys(), {}, "without a shape");
  if (geometry["file"]) return read_file(geometry, tracing);
  if (geometry["outline"]) return read_body(geometry, tracing);
  refuse_without_drawing(geometry, "patches");
  std::optional<Domain> domain = read_patches(geometry["patch"]);
  if (domain) pass_on(warnings(*domain), geometry["patch"]);
  return problem_on(std::move(domain));
}

}  // namespace

std::optional<Problem> read_geometry(const Value& geometry, bool needs_curvature,
                                     Tracing& tracing) {
  std::vector<std::string> given;
  for (const char* key : {"shape", "file", "patch"}) {
    if (geometry[key]) given.emplace_back(key);
  }
  if (geometry["outline"] && !geometry["file"]) given.emplace_back("outline");
  if (given.size() != 1) {
    return geometry.reject(
        fmt::format("needs one of shape, file, outline and [[geometry.patch]], but has {}",
                    given.empty() ? "none" : listed(given)));
  }
  std::optional<Problem> problem = read_given(geometry, needs_curvature, tracing);
  if (!geometry["file"]) warn_of_others(geometry, {"scale"}, {}, "without a file");
  if (!tracing.drawing) warn_of_others(geometry, {"tolerance"}, {}, "without a drawing");
  return problem;
}

}  // namespace splinefem::detail
