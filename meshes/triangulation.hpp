#pragma once

#include <array>
#include <vector>

#include <splinefem/meshes/group.hpp>
#include <splinefem/meshes/point.hpp>

namespace splinefem {

/// A flat mesh of straight triangles.
class Triangulation {
 public:
  struct BoundaryEdge {
    std::array<int, 2> vertices;  ///< with the domain on the left
    int triangle;
  };

  /// Turns triangles anticlockwise. Throws InputError for a degenerate one.
  Triangulation(std::vector<Point> vertices, std::vector<std::array<int, 3>> triangles);

  const std::vector<Point>& vertices() const { return vertices_; }
  const std::vector<std::array<int, 3>>& triangles() const { return triangles_; }
  /// The boundary pieces.
  const std::vector<BoundaryEdge>& boundary() const { return boundary_; }
  /// The region of each triangle, from 0.
  const std::vector<int>& regions() const { return regions_; }

  /// Members index boundary().
  const std::vector<Group>& boundary_groups() const { return boundary_groups_; }
  /// Members are regions.
  const std::vector<Group>& region_groups() const { return region_groups_; }

  /// Each edge cut into equal parts. Groups and regions carry over.
  Triangulation refined(int parts) const;

 private:
  std::vector<Point> vertices_;
  std::vector<std::array<int, 3>> triangles_;
  std::vector<BoundaryEdge> boundary_;
  std::vector<int> regions_;
  std::vector<Group> boundary_groups_;
  std::vector<Group> region_groups_;
};

}  // namespace splinefem
