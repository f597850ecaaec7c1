#pragma once

#include <cmath>

#include <splinefem/meshes/geometry/geometry.hpp>
#include <splinefem/meshes/vectors.hpp>

// The implementations of Geometry, and what they share.
namespace splinefem::detail {

std::unique_ptr<Geometry> make_geometry(const MultiPatch& domain);
std::unique_ptr<Geometry> make_geometry(const Triangulation& mesh);
/// Its polygon is that of the mesh from which it was made, if any, with chords for curved edges.
std::unique_ptr<Geometry> make_geometry(const Plan& plan);

Vocabulary patch_vocabulary(int patch_count, int dimension);
Vocabulary mesh_vocabulary();
/// The boundary, and unless there are very many edges the regions too.
Sketch sketch_of(const Plan& plan);

/// Sites keep off the ends of a piece, so that x < 1 holds on a side that ends at x = 1.
inline double site_fraction(int index, int count) {
  constexpr double end_gap = 1e-6;
  return std::lerp(end_gap, 1 - end_gap, index / (count - 1.0));
}

inline Site site_at(const Point& position, Point normal) {
  const double length = norm(normal);
  for (double& component : normal) component = length > 0 ? component / length : 0;
  return {position, normal};
}

/// Irrational steps fill the unit box evenly and miss its round positions.
inline Point scattered_fractions(int index) {
  Point fractions = scaled({std::sqrt(2.0), std::sqrt(3.0), std::sqrt(5.0)}, index + 1);
  for (double& fraction : fractions) fraction -= std::floor(fraction);
  return fractions;
}

}  // namespace splinefem::detail
