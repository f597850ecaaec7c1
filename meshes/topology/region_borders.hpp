#pragma once

#include <splinefem/meshes/triangulation.hpp>

namespace splinefem::detail {

struct RegionBorder {
  std::array<int, 2> vertices;
  int left;
  int right;
};

/// The edges between triangles of different regions.
std::vector<RegionBorder> region_borders(const Triangulation& mesh);

/// Those on the boundary or between regions that bulge by more than their digits explain, once
/// each. Throws InputError for one that is not of finite points in the plane, between vertices.
std::vector<Triangulation::CurvedEdge> curved_borders(
    const Triangulation& mesh, const std::vector<Triangulation::CurvedEdge>& edges);

}  // namespace splinefem::detail
