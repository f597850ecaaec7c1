#pragma once

#include <array>
#include <cstdint>
#include <string>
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

  struct EdgeGroup {
    std::string name;
    int number = 0;
    std::vector<std::array<int, 2>> edges;  ///< pairs of vertices, in either order
  };

  /// A group of points, curves or surfaces on which nothing can be imposed.
  struct IdleGroup {
    int dimension = 0;
    std::string name;
    int number = 0;
    std::string cause;  ///< such as "has no triangles"
  };

  /// An edge of order 2 or more: the polynomial through its points, at equal steps of a parameter.
  struct CurvedEdge {
    std::array<int, 2> vertices;
    std::vector<Point> inner;  ///< from the first vertex to the second
  };

  /// The edges of a group that are not on the boundary, each by its points as a CurvedEdge has
  /// them.
  struct InnerGroup {
    std::string name;
    int number = 0;
    std::vector<std::vector<Point>> edges;
  };

  /// What a file or a caller says about the triangles.
  struct Labels {
    /// Edges that are not on the boundary go to the inner groups, so a group may end up empty.
    std::vector<EdgeGroup> boundaries{};
    std::vector<int> regions{};  ///< one for each triangle, or none
    std::vector<Group> region_groups{};
    std::vector<std::int64_t> numbers{};  ///< what messages call each triangle; from 1 if none
    std::vector<IdleGroup> idle_groups{};
    std::vector<std::string> warnings{};  ///< such as what a reader left out
    std::vector<CurvedEdge> curved_edges{};
    std::vector<InnerGroup> inner_groups{};
  };

  /// Turns triangles anticlockwise. Throws InputError for a degenerate one, for triangles that
  /// overlap, and for triangles that touch without sharing their vertices.
  Triangulation(std::vector<Point> vertices, std::vector<std::array<int, 3>> triangles);
  Triangulation(std::vector<Point> vertices, std::vector<std::array<int, 3>> triangles,
                const Labels& labels);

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
  /// Those of the labels, and the groups whose edges all miss the boundary.
  const std::vector<IdleGroup>& idle_groups() const { return idle_groups_; }

  /// Those of the labels that are on the boundary or between regions, and are not straight. The
  /// triangles have their chords; an Outline has the curves.
  const std::vector<CurvedEdge>& curved_edges() const { return curved_edges_; }
  bool has_curved_edges() const { return !curved_edges_.empty(); }

  /// Where walls, beams and loads may lie. They are not handed on by refined().
  const std::vector<InnerGroup>& inner_groups() const { return inner_groups_; }
  /// What is odd about the mesh but not wrong.
  const std::vector<std::string>& warnings() const { return warnings_; }

  /// Each edge cut into equal parts. Groups and regions carry over; vertices keep their indices.
  /// Curved edges do not: it is their chords that are cut.
  Triangulation refined(int parts) const;

 private:
  void add_boundary_groups(const Labels& labels);

  std::vector<Point> vertices_;
  std::vector<std::array<int, 3>> triangles_;
  std::vector<BoundaryEdge> boundary_;
  std::vector<int> regions_;
  std::vector<Group> boundary_groups_;
  std::vector<Group> region_groups_;
  std::vector<std::string> warnings_;
  std::vector<IdleGroup> idle_groups_;
  std::vector<CurvedEdge> curved_edges_;
  std::vector<InnerGroup> inner_groups_;
};

}  // namespace splinefem
