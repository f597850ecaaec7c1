#include <splinefem/meshes/drawing/dxf_curves.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include <splinefem/meshes/drawing/frame.hpp>

namespace splinefem::detail {
namespace {

Point extrusion_of(const DxfRecord& entity) { return entity.point(210, {0, 0, 1}); }

std::vector<BezierArc> in_frame(std::vector<BezierArc> arcs, const AffineFrame& frame) {
  for (BezierArc& arc : arcs) {
    for (Point& point : arc.points) point = frame(point);
  }
  return arcs;
}

/// A part of the unit circle, in pieces of at most a quarter. Angles are in degrees.
std::vector<BezierArc> unit_circle_arcs(double start, double sweep) {
  const int count = std::max(1, static_cast<int>(std::ceil(sweep / 90 - 1e-6)));
  const double step = sweep / count;
  const double weight = direction_at_degrees(step / 2)[0];
  std::vector<BezierArc> arcs;
  for (int i = 0; i < count; ++i) {
    const Point from = direction_at_degrees(start + i * step);
    const Point to = direction_at_degrees(start + (i + 1) * step);
    const Point corner = scaled(moved(from, 1, to), 1 / (1 + direction_at_degrees(step)[0]));
    arcs.push_back({{from, corner, to}, {1, weight, 1}});
  }
  if (sweep == 360) arcs.back().points.back() = arcs.front().points.front();
  return arcs;
}

/// Anticlockwise from one angle to another: 0 if they are equal, and 360 if whole turns apart.
double sweep_between(double start, double end) {
  constexpr double whole_turn_slack = 0.02;  // 6.283 and 6.2832 both stand for 2 pi
  const double sweep = std::fmod(end - start, 360);
  if (std::abs(end - start) > 180 && std::abs(std::remainder(sweep, 360)) < whole_turn_slack &&
      (end > start || sweep == 0)) {
    return 360;
  }
  return sweep < 0 ? sweep + 360 : sweep;
}

std::vector<BezierArc> circular_arcs(const DxfRecord& entity, double start, double sweep) {
  const double radius = std::abs(entity.number(40));
  if (sweep == 0) return {};
  const AffineFrame circle{entity.point(10), {{{radius, 0, 0}, {0, radius, 0}, {}}}};
  return in_frame(unit_circle_arcs(start, sweep), object_frame(extrusion_of(entity))(circle));
}

/// Its centre and major axis are in world coordinates; the extrusion gives only its sense.
std::vector<BezierArc> elliptic_arcs(const DxfRecord& entity) {
  constexpr double degrees = 180 / std::numbers::pi;
  const Point major = entity.point(11);
  const Point normal = object_frame(extrusion_of(entity)).axes[2];
  const Point minor = scaled(cross(normal, major), entity.number(40, 1));
  const double start = entity.number(41) * degrees;
  const double sweep = sweep_between(start, entity.number(42, 2 * std::numbers::pi) * degrees);
  return in_frame(unit_circle_arcs(start, sweep < 1e-10 ? 360 : sweep),
                  {entity.point(10), {major, minor, {}}});
}

/// Without the centre, which a slight bulge puts too far away to keep any digits.
void add_bulge(std::vector<BezierArc>& arcs, const Point& from, const Point& to, double bulge) {
  constexpr double quarter_circle = std::numbers::sqrt2 - 1 + 1e-6;
  const Point middle = between(from, to, 0.5);
  const Point right{to[1] - from[1], from[0] - to[0]};
  const double square = bulge * bulge;
  if (std::abs(bulge) < 1e-12) {
    arcs.push_back({{from, to}});
  } else if (std::abs(bulge) <= quarter_circle) {
    arcs.push_back({{from, moved(middle, bulge / (1 - square), right), to},
                    {1, (1 - square) / (1 + square), 1}});
  } else {
    const Point top = moved(middle, bulge / 2, right);
    const double half = bulge / (1 + std::sqrt(1 + square));
    add_bulge(arcs, from, top, half);
    add_bulge(arcs, top, to, half);
  }
}

std::vector<BezierArc> bulged_arcs(const std::vector<PolylineVertex>& vertices, bool closes) {
  std::vector<BezierArc> arcs;
  for (std::size_t i = 0; i + (closes ? 0 : 1) < vertices.size(); ++i) {
    const Point& to = vertices[(i + 1) % vertices.size()].at;
    if (vertices[i].at != to) add_bulge(arcs, vertices[i].at, to, vertices[i].bulge);
  }
  return arcs;
}

std::vector<BezierArc> light_polyline_arcs(const DxfRecord& entity) {
  const double elevation = entity.number(38);
  std::vector<PolylineVertex> vertices;
  for (const DxfTag& tag : entity.tags) {
    if (tag.code == 10) vertices.push_back({{entity.value(tag), 0, elevation}});
    if (tag.code == 20 && !vertices.empty()) vertices.back().at[1] = entity.value(tag);
    if (tag.code == 42 && !vertices.empty()) vertices.back().bulge = entity.value(tag);
  }
  return in_frame(bulged_arcs(vertices, entity.integer(70) & 1),
                  object_frame(extrusion_of(entity)));
}

/// Whether entities of a type explain a drawing, and bound nothing.
bool is_annotation(std::string_view type) {
  constexpr auto names = std::to_array<std::string_view>(
      {"ACAD_TABLE", "ARCALIGNEDTEXT", "ATTDEF", "ATTRIB",   "GEOPOSITIONMARKER",
       "HATCH",      "IMAGE",          "LIGHT",  "MPOLYGON", "MTEXT",
       "OLE2FRAME",  "OLEFRAME",       "RAY",    "RTEXT",    "SEQEND",
       "SHAPE",      "SOLID",          "TABLE",  "TEXT",     "TOLERANCE",
       "VIEWPORT",   "WIPEOUT",        "XLINE"});
  return std::ranges::find(names, type) != names.end() || type.ends_with("DIMENSION") ||
         type.ends_with("LEADER") || type.ends_with("UNDERLAY");
}

}  // namespace

std::vector<BezierArc> entity_arcs(const DxfRecord& entity) {
  const std::string& type = entity.type;
  if (type == "LINE" || type == "3DLINE") return {{{entity.point(10), entity.point(11)}}};
  if (type == "CIRCLE") return circular_arcs(entity, 0, 360);
  if (type == "ARC") {
    const double start = entity.number(50);
    return circular_arcs(entity, start, sweep_between(start, entity.number(51, 360)));
  }
  if (type == "ELLIPSE") return elliptic_arcs(entity);
  if (type == "LWPOLYLINE") return light_polyline_arcs(entity);
  if (type == "SPLINE") return spline_arcs(entity);
  if (is_annotation(type)) return {};
  throw UnreadEntity("its type is not read; explode it into lines, arcs or splines");
}

std::optional<Point> hatch_point(const DxfRecord& entity) {
  if (entity.type != "HATCH") return std::nullopt;
  constexpr int path_code = 92, edge_code = 72, style_code = 75, polyline_flag = 2, line_edge = 1;
  std::optional<Point> found;
  bool is_in_path = false, is_polyline = false, is_vertex = false;
  for (const DxfTag& tag : entity.tags) {
    if (tag.code == style_code) break;
    if (tag.code == path_code) {
      is_in_path = true;
      is_vertex = is_polyline = std::fmod(entity.value(tag), 2 * polyline_flag) >= polyline_flag;
    }
    if (tag.code == edge_code) is_vertex = is_polyline || entity.value(tag) == line_edge;
    if (tag.code == 10 && is_in_path) found = Point{entity.value(tag), 0, 0};
    if (tag.code != 20 || !found) continue;
    (*found)[1] = entity.value(tag);
    if (is_vertex) break;
  }
  return found ? std::optional(object_frame(extrusion_of(entity))(*found)) : std::nullopt;
}

std::vector<BezierArc> polyline_arcs(const DxfRecord& entity,
                                     std::vector<PolylineVertex> vertices) {
  constexpr int closed = 1, spatial = 8, polygon_mesh = 16, polyface_mesh = 64;
  const int flags = entity.integer(70);
  if (flags & (polygon_mesh | polyface_mesh)) {
    throw UnreadEntity("it is a mesh of faces; draw its outline with lines, arcs or splines");
  }
  if (flags & spatial) {
    for (PolylineVertex& vertex : vertices) vertex.bulge = 0;
    return bulged_arcs(vertices, flags & closed);
  }
  const double elevation = entity.number(30);
  for (PolylineVertex& vertex : vertices) vertex.at[2] = elevation;
  return in_frame(bulged_arcs(vertices, flags & closed), object_frame(extrusion_of(entity)));
}

}  // namespace splinefem::detail
