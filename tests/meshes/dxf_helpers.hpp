#pragma once

#include <cmath>
#include <sstream>
#include <string>

#include <splinefem/meshes/drawing/drawing.hpp>
#include <splinefem/meshes/plan/arcs.hpp>

#include "helpers.hpp"

namespace splinefem::testing {

/// A DXF file from words, one on each line. Its first entity is on line 6 if nothing comes before.
inline std::string dxf(const std::string& entities, const std::string& before = "") {
  std::istringstream words(before + " 0 SECTION 2 ENTITIES " + entities + " 0 ENDSEC 0 EOF");
  std::string text;
  for (std::string word; words >> word;) text += word + "\n";
  return text;
}

inline std::string dxf_section(const std::string& name, const std::string& words) {
  return " 0 SECTION 2 " + name + " " + words + " 0 ENDSEC ";
}

inline std::string dxf_point(const Point& point, int code = 10) {
  std::ostringstream words;
  words.precision(17);
  words << ' ' << code << ' ' << point[0] << ' ' << code + 10 << ' ' << point[1] << ' ';
  return words.str();
}

/// Separate lines from point to point.
inline std::string dxf_lines(const std::vector<Point>& points, const std::string& layer = "0") {
  std::string words;
  for (std::size_t i = 1; i < points.size(); ++i) {
    words += " 0 LINE 8 " + layer + dxf_point(points[i - 1]) + dxf_point(points[i], 11);
  }
  return words;
}

inline std::string dxf_polyline(const std::vector<Point>& points, bool closes) {
  std::string words = closes ? " 0 LWPOLYLINE 70 1 " : " 0 LWPOLYLINE ";
  for (const Point& point : points) words += dxf_point(point);
  return words;
}

inline detail::Drawing drawing_of(const std::string& entities, const std::string& before = "") {
  return detail::parse_dxf(dxf(entities, before), "file");
}

inline double enclosed_area(const PlaneCurve& loop) {
  double area = 0;
  for (const BezierArc& arc : loop.arcs())
    area += detail::swept_area(arc, loop.arcs()[0].points[0]);
  return std::abs(area);
}

}  // namespace splinefem::testing
