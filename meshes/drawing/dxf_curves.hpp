#pragma once

#include <optional>
#include <stdexcept>
#include <vector>

#include <splinefem/meshes/drawing/dxf_stream.hpp>
#include <splinefem/meshes/plane_curve.hpp>

// Entities as arcs, whose control points lie in the space of their block and may have any z.
namespace splinefem::detail {

inline constexpr int max_drawn_degree = 25;

/// Why an entity is left out of a drawing that is otherwise sound.
struct UnreadEntity : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Of any entity but POLYLINE, POINT and INSERT; none for annotation. Throws UnreadEntity.
std::vector<BezierArc> entity_arcs(const DxfRecord& entity);

/// Of a HATCH: a vertex of its rim, or else the centre of an arc of it.
std::optional<Point> hatch_point(const DxfRecord& entity);

struct PolylineVertex {
  Point at{};
  double bulge = 0;  ///< the tangent of a quarter of the angle that the next stretch turns by
};

/// Of a POLYLINE, with the VERTEX entities that follow it. Throws UnreadEntity.
std::vector<BezierArc> polyline_arcs(const DxfRecord& entity, std::vector<PolylineVertex> vertices);

/// Throws UnreadEntity.
std::vector<BezierArc> spline_arcs(const DxfRecord& entity);

}  // namespace splinefem::detail
