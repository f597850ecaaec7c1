#pragma once

#include <array>
#include <numbers>
#include <string>
#include <vector>

#include <splinefem/assembly/simplex/mesh_links.hpp>
#include <splinefem/assembly/spaces/discretisation.hpp>

namespace splinefem::detail {

/// The turn of a curve at a vertex is below this: between those of regular polygons of ten sides
/// and of eleven.
inline constexpr double sharpest_curve = 35 * std::numbers::pi / 180;

/// What a piece of the boundary stands for.
struct PieceShape {
  bool is_curved = false;  ///< it is on a chord of a curve
  /// Its chord turns so sharply that a coarse curve cannot be told from a polygon.
  bool is_doubtful = false;
  /// At its two ends: whether the vertex is one of the mesh before subdivision.
  std::array<bool, 2> is_original{};
  /// At its two ends: the angle from its normal to that of the curve, anticlockwise.
  std::array<double, 2> tilt{};
  bool starts_gently = false;  ///< its chord does, with a turn below the sharpest of a curve
};

/// Tells curves from polygons. A curve turns gently at one original vertex after another; the
/// sides of a polygon meet sharply, or have straight runs of edges between their corners.
/// Vertices from `original_count` on come from subdivision.
std::vector<PieceShape> read_outline(const Triangulation& mesh, const MeshLinks& links,
                                     int original_count);

/// Holding w alone, or the slope alone, along two chords also holds the other where they meet, so
/// that finer polygons do not approach the curved plate (Babuska's paradox). Values from an exact
/// solution are those of the polygon itself.
bool suffers_from_chords(const EdgeCondition& of_plate);

/// The warning for a doubtful piece that starts at a point.
std::string doubt_about(const PieceShape& shape, const Point& at);

}  // namespace splinefem::detail
