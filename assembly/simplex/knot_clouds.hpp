#pragma once

#include <array>
#include <vector>

#include <splinefem/assembly/simplex/mesh_links.hpp>

namespace splinefem::detail {

inline constexpr int max_simplex_degree = 3;

/// The knots of a vertex, as steps from it. The first is the vertex itself.
using Cloud = std::array<Vec2, max_simplex_degree + 1>;

/// Gives each vertex `degree` more knots, such that
/// - knots i, j, k of a triangle's clouds turn anticlockwise round its centroid if i + j + k <=
/// degree;
/// - the clouds on the boundary lie outside the domain;
/// - any three knots of one spline are as far from a line as can be found.
/// An affine map of the mesh maps the clouds with it. Throws InputError at a slit.
std::vector<Cloud> place_clouds(const Triangulation& mesh, const MeshLinks& links, int degree);

}  // namespace splinefem::detail
