#pragma once

#include <array>
#include <span>
#include <vector>

#include <splinefem/assembly/cuts/edge_cuts.hpp>
#include <splinefem/assembly/cuts/grid_mesh.hpp>
#include <splinefem/assembly/cuts/trapezoid.hpp>
#include <splinefem/meshes/outline.hpp>

namespace splinefem::detail {

/// A connected part of one region in one cell of a grid.
struct CutPart {
  GridCell cell;
  int region = 0;
  double share = 1;                     ///< of the cell's area
  std::vector<Trapezoid> trapezoids{};  ///< in the cell's unit box; none if it is the whole cell
  std::array<int, 2> faces{};           ///< from the first to one past the last

  bool is_whole() const { return trapezoids.empty(); }
  /// A reference point well inside.
  Point centre() const;
  /// A reference point itself if it is inside; otherwise one on the rim near it.
  Point confined(const Point& reference) const;
};

/// Where a part ends at an edge of the plan.
struct CutFace {
  int part = 0;
  int bank = 0;  ///< 0 if the part is on the left of the edge
  EdgeCut cut;
};

/// Two parts that meet on a line across an axis, with no edge between them.
struct CutLink {
  std::array<int, 2> parts{};  ///< below and above it
  int axis = 0;
};

/// The cells of a grid, as the edges of a plan cut them. Neighbours in the list are mostly close.
class CutMesh {
 public:
  CutMesh(Outline outline, GridMesh grid);
  /// On the grid of another mesh, whose plan has the same origin.
  CutMesh(Outline outline, const CutMesh& other);

  const Plan& plan() const { return outline_.plan(); }
  const GridMesh& grid() const { return *grid_; }
  const std::vector<CutPart>& parts() const { return parts_; }
  /// In the order of their parts.
  const std::vector<CutFace>& faces() const { return faces_; }
  const std::vector<CutLink>& links() const { return links_; }

  /// Appends the parts whose cells come within `reach` of a point, from the plan's origin.
  void find_parts(const Point& local, double reach, std::vector<int>& found) const;

 private:
  class Builder;
  /// A box that is split across an axis, or else holds some parts.
  struct Node {
    int axis = -1;
    double line = 0;
    std::array<int, 2> members{};  ///< its two nodes, or the range of its parts
  };

  void find_parts(int node, const Point& local, double reach, std::vector<int>& found) const;

  Outline outline_;
  std::shared_ptr<const GridMesh> grid_;
  std::vector<Node> nodes_;
  std::vector<CutPart> parts_;
  std::vector<CutFace> faces_;
  std::vector<CutLink> links_;
};

}  // namespace splinefem::detail
