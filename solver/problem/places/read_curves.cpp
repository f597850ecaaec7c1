#include <splinefem/solver/problem/places/read_curves.hpp>

#include <algorithm>
#include <cmath>
#include <numbers>

#include <fmt/format.h>

#include <splinefem/meshes/vectors.hpp>
#include <splinefem/solver/formula/spelling.hpp>
#include <splinefem/solver/problem/material_keys.hpp>

namespace splinefem::detail {
namespace {

using Kind = Entry::Kind;
using Curves = std::vector<PlaneCurve>;
using Vertices = std::vector<PlaneCurve::Vertex>;

bool is_point(const Value& value) {
  if (!value.is(Kind::list)) return false;
  const std::vector<Value> items = value.items();
  return !items.empty() && !items[0].is(Kind::list) && !items[0].is(Kind::table);
}

bool is_path(const Value& value) {
  return value.is(Kind::list) && std::ranges::any_of(value.items(), [](const Value& item) {
           return is_point(item) || (item.is(Kind::table) && item["through"]);
         });
}

/// Returns whether the table has only these keys.
bool has_only(const Value& table, const std::vector<std::string>& keys, const std::string& what) {
  bool fits = true;
  for (const Value& member : table.members()) {
    if (std::ranges::count(keys, member.name()) > 0) continue;
    member.reject(fmt::format("is not a key of {}, which takes {}{}", what, listed(keys),
                              suggestion(member.name(), keys)));
    fits = false;
  }
  return fits;
}

std::optional<Vertices> read_vertices(const Value& list, bool closes) {
  Vertices vertices;
  bool is_sound = true;
  const std::vector<Value> items = list.items();
  for (std::size_t k = 0; k < items.size(); ++k) {
    const Value& item = items[k];
    std::optional<Point> point;
    if (!item.is(Kind::table)) {
      point = item.point(2);
      vertices.push_back({point.value_or(Point{})});
    } else if (k == 0 || items[k - 1].is(Kind::table)) {
      item.reject("must follow a point, as `through` bends the stretch from there to the next");
    } else if (k + 1 == items.size() && !closes) {
      item.reject("must be followed by the point at which the arc ends");
    } else if (has_only(item, {"through"}, "a bend")) {
      point = vertices.back().through = item["through"].required().point(2);
    }
    is_sound = is_sound && point;
  }
  if (!is_sound) return {};
  if (vertices.size() < 2) return list.reject("needs at least two points, each as [x, y]");
  if (closes && items.size() < 3) return list.reject("needs at least three points to hold an area");
  return vertices;
}

std::optional<PlaneCurve> read_path(const Value& list, bool closes) {
  const std::optional<Vertices> vertices = read_vertices(list, closes);
  if (!vertices) return {};
  return list.attempt([&] { return PlaneCurve::path(*vertices, closes); });
}

std::optional<PlaneCurve> read_spline(const Value& list, bool closes) {
  const std::optional<Vertices> vertices = read_vertices(list, closes);
  if (!vertices) return {};
  std::vector<Point> points;
  for (const auto& [at, through] : *vertices) {
    if (through) return list.reject("a smooth curve takes only points, and no `through`");
    points.push_back(at);
  }
  const bool returns = points.size() > 2 && points.front() == points.back();
  if (returns) points.pop_back();
  return list.attempt([&] { return PlaneCurve::spline(points, closes || returns); });
}

std::optional<PlaneCurve> read_points(const Value& table, bool closes) {
  const std::optional<bool> is_smooth = table["smooth"] ? table["smooth"].flag() : false;
  if (!is_smooth) return {};
  return (*is_smooth ? read_spline : read_path)(table["points"], closes);
}

std::optional<Point> read_centre(const Value& table) {
  return table["centre"] ? table["centre"].point(2) : Point{};
}

std::optional<double> read_angle(const Value& table) {
  return table["angle"] ? table["angle"].number() : 0;
}

std::optional<PlaneCurve> read_circle(const Value& table, bool /*closes*/) {
  const auto centre = read_centre(table);
  const auto radius = table["radius"].number(positive());
  if (!centre || !radius) return {};
  return table.attempt([&] { return PlaneCurve::circle(*centre, *radius); });
}

std::optional<PlaneCurve> read_ellipse(const Value& table, bool /*closes*/) {
  const auto centre = read_centre(table);
  const auto radii = table["radii"].point(2, positive());
  const auto angle = read_angle(table);
  if (!centre || !radii || !angle) return {};
  return table.attempt(
      [&] { return PlaneCurve::ellipse(*centre, (*radii)[0], (*radii)[1], *angle); });
}

std::optional<PlaneCurve> read_rectangle(const Value& table, bool /*closes*/) {
  if (table["origin"] && table["centre"]) {
    return table["centre"].reject("clashes with origin; give one of them");
  }
  const auto anchor = table["origin"] ? table["origin"].point(2) : read_centre(table);
  const auto size = table["size"].point(2, positive());
  const auto angle = read_angle(table);
  if (!anchor || !size || !angle) return {};
  const double width = (*size)[0], height = (*size)[1];
  const double radians = *angle * std::numbers::pi / 180;
  const double c = std::cos(radians), s = std::sin(radians);
  const Point diagonal{c * width - s * height, s * width + c * height};
  const Point origin = table["centre"] ? moved(*anchor, -0.5, diagonal) : *anchor;
  return table.attempt([&] { return PlaneCurve::rectangle(origin, width, height, *angle); });
}

/// Its first key tells it from the others.
struct TableForm {
  std::string what;
  std::vector<std::string> keys;
  std::optional<PlaneCurve> (*read)(const Value& table, bool closes);
};

const std::vector<TableForm>& table_forms() {
  static const std::vector<TableForm> forms{
      {"a curve through points", {"points", "smooth", "name"}, read_points},
      {"a circle", {"radius", "centre", "name"}, read_circle},
      {"an ellipse", {"radii", "centre", "angle", "name"}, read_ellipse},
      {"a rectangle", {"size", "origin", "centre", "angle", "name"}, read_rectangle}};
  return forms;
}

std::optional<PlaneCurve> read_curve_table(const Value& table, bool closes) {
  for (const TableForm& form : table_forms()) {
    if (!table[form.keys[0]]) continue;
    const bool fits = has_only(table, form.keys, form.what);
    const std::optional<std::string> name = table["name"] ? table["name"].text() : "";
    const std::optional<PlaneCurve> curve = form.read(table, closes);
    if (!fits || !name || !curve) return {};
    return curve->named(*name);
  }
  if (!has_only(table, curve_table_keys(), "a curve")) return {};
  return table.reject(
      "needs radius for a circle, radii for an ellipse, size for a rectangle, or points");
}

std::optional<Curves> read_named(const Value& value, const CurveSource& source, bool closes) {
  if (source.has_failed) {
    value.fail();
    return {};
  }
  std::optional<Chains> chains = value.attempt([&] { return source.chains({*value.text()}); });
  if (!chains) return {};
  if (closes) return closed_chains(value, *std::move(chains));
  for (const std::string& warning : chains->warnings) value.warn(warning);
  std::ranges::move(chains->open, std::back_inserter(chains->loops));
  return std::move(chains->loops);
}

std::optional<Curves> read_one(const Value& value, const CurveSource& source, bool closes) {
  if (value.is(Kind::text) || value.is(Kind::number)) return read_named(value, source, closes);
  std::optional<PlaneCurve> curve;
  if (value.is(Kind::table)) {
    curve = read_curve_table(value, closes);
  } else if (value.is(Kind::broken)) {
    value.fail();
  } else if (is_path(value)) {
    curve = read_path(value, closes);
  } else {
    value.reject(
        "must be a curve: a list of points such as [[0, 0], [1, 0], [0, 1]], a table such as "
        "{ centre = [0, 0], radius = 1 }, or the name of a layer");
  }
  if (!curve) return {};
  return Curves{*std::move(curve)};
}

/// Each of the curves that a key holds.
std::vector<Value> curve_values(const Value& value, const CurveSource& source) {
  // Where nothing has a number, [0, 1] is a slip for a list of points.
  const bool is_slip = is_point(value) && value.items()[0].is(Kind::number) && !source.mesh;
  return is_path(value) || is_slip ? std::vector{value} : value.items();
}

std::optional<Curves> read_all(const std::vector<Value>& values, const CurveSource& source,
                               bool closes) {
  std::optional<Curves> all = Curves{};
  for (const Value& value : values) {
    std::optional<Curves> curves = read_one(value, source, closes);
    if (!curves) all.reset();
    if (all) std::ranges::move(*curves, std::back_inserter(*all));
  }
  return all;
}

}  // namespace

std::optional<Curves> read_curves(const Value& value, const CurveSource& source) {
  if (!value) return {};
  if (value.items().empty()) return value.reject("is an empty list");
  return read_all(curve_values(value, source), source, false);
}

std::optional<Curves> read_loops(const Value& value, const CurveSource& source) {
  if (!value) return {};
  return read_all(curve_values(value, source), source, true);
}

std::optional<Area> read_area(const Value& value, const CurveSource& source) {
  if (!value) return {};
  if (value.items().empty()) return value.reject("is an empty list");
  Area area;
  std::vector<Value> others;
  for (const Value& item : curve_values(value, source)) {
    if ((item.is(Kind::text) || item.is(Kind::number)) && source.is_surface(*item.text())) {
      area.regions.push_back(*item.text());
    } else {
      others.push_back(item);
    }
  }
  std::optional<Curves> loops = read_all(others, source, true);
  if (!loops) return {};
  area.loops = *std::move(loops);
  return area;
}

std::optional<Rims> read_rims(const Value& value, const CurveSource& source) {
  std::optional<Area> area = read_area(value, source);
  if (!area) return {};
  std::optional<Rims> rims =
      area->regions.empty() ? Rims() : value.attempt([&] { return source.rims(area->regions); });
  if (rims) std::ranges::move(area->loops, std::back_inserter(rims->outers));
  return rims;
}

std::optional<Curves> closed_chains(const Value& value, Chains chains) {
  for (const std::string& warning : chains.warnings) value.warn(warning);
  std::string loose;
  if (!chains.open.empty()) {
    const PlaneCurve& longest = *std::ranges::max_element(chains.open, {}, &PlaneCurve::length);
    loose = fmt::format("on {}, from {} to {}", excerpt(longest.name()),
                        describe(longest.arcs().front().points.front(), 2),
                        describe(longest.arcs().back().points.back(), 2));
  }
  if (chains.loops.empty()) {
    return value.reject("has no closed curve" +
                        (loose.empty() ? ""
                                       : "; the longest is open, " + loose +
                                             ". Close it, or raise geometry.tolerance"));
  }
  if (chains.open.size() == 1) value.warn("a loose line is left out: " + loose);
  if (chains.open.size() > 1) {
    value.warn(
        fmt::format("{} loose lines are left out; the longest is {}", chains.open.size(), loose));
  }
  return std::move(chains.loops);
}

const std::vector<std::string>& curve_table_keys() {
  static const std::vector<std::string> keys{"points", "smooth", "radius", "radii", "size",
                                             "origin", "centre", "angle",  "name"};
  return keys;
}

}  // namespace splinefem::detail
