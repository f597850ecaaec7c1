#pragma once

#include <map>

#include <splinefem/assembly/cuts/cut_basis.hpp>
#include <splinefem/assembly/cuts/uniform_splines.hpp>
#include <splinefem/assembly/forms/form_evaluator.hpp>
#include <splinefem/assembly/quadrature/tile.hpp>
#include <splinefem/assembly/spaces/space.hpp>
#include <splinefem/basis/gauss.hpp>

namespace splinefem::detail {

/// B-splines on a grid that a plan cuts. Its cells are the parts of the mesh, each with the unit
/// box of its cell of the grid. The faces of a part are its sides from `first_face_side` on, and
/// their reference measure is their length.
class CutSpace final : public Space {
 public:
  static constexpr int first_face_side = 4;

  CutSpace(Outline outline, GridMesh grid, int degree);

  const CutMesh& mesh() const { return mesh_; }
  const CutBasis& basis() const { return basis_; }
  const UniformSplines& splines() const { return splines_; }
  const CutPart& part(std::int64_t cell) const { return mesh_.parts()[cell]; }
  Point steps_of(std::int64_t cell) const;
  /// From the plan's origin, and back.
  Point local_of(const CellPoint& point) const;
  Point reference_of(std::int64_t cell, const Point& local) const;

  Facet facet_of(int face) const;
  const CutFace& face_of(Facet facet) const;
  /// At a point on or next to a face: the outward normal, and the curvature, positive if convex.
  std::pair<Point, double> bend_at(const CutFace& face, const Point& local) const;
  /// A part of a face, with the counts of the space's own rule.
  Tile tile_of(std::int64_t cell, const EdgeCut& cut, int extra_points) const;

  int dimension() const override { return 2; }
  int degree() const override { return splines_.degree(); }
  std::int64_t size() const override { return basis_.size(); }
  std::int64_t cell_count() const override { return std::ssize(mesh_.parts()); }
  ReferenceCell reference_cell() const override { return {2, false}; }
  Point centre_of(std::int64_t cell) const override { return part(cell).centre(); }
  std::optional<Point> confined(const CellPoint& point) const override {
    return part(point.cell).confined(point.reference);
  }
  std::optional<Frame> frame_of(std::int64_t cell) const override;
  bool lies_on(Facet facet, const Point& reference) const override;

  std::function<int(std::int64_t)> connected_parts() const override;
  Range share(int rank, int ranks) const override;
  Range functions_on(Range cells) const override;
  void couplings(Range cells, const Couplings& visit) const override;
  void forget_couplings() const override {
    pattern_starts_.clear();
    pattern_ = std::vector<int>();
  }
  const std::vector<BoundaryFacet>& boundary_facets() const override { return boundary_; }
  std::optional<Neighbour> beyond(Facet facet) const override;
  void search(Range cells, const BlockTest& may_matter,
              const std::function<void(std::int64_t)>& found) const override;

  /// The left bank of a marked edge comes first, as what acts on the edge acts there.
  std::vector<CellPoint> locate(const Point& position) const override;
  void scan(Range cells, const std::function<void(const PointSet&)>& visit) const override;
  void spread(Range cells, int count,
              const std::function<void(const PointSet&)>& visit) const override;
  void match(const PointSet& points,
             const std::function<void(const PointSet&, std::span<const std::int64_t>)>& visit)
      const override;

  std::vector<Tile> tiles(Facet facet, int extra_points) const override;
  void portions(const AlongCurve& place, Range cells, const PortionVisitor& visit) const override;
  void portions(const OverArea& place, Range cells, const PortionVisitor& visit) const override;
  std::vector<Facet> rims_of(std::int64_t cell) const override;
  using Space::tabulate;
  void tabulate(Facet facet, std::span<const Point> reference, std::span<const double> weights,
                int order, Tabulation& table) const override;
  void map_points(std::int64_t cell, std::span<const Point> reference,
                  Tabulation& table) const override;
  void integrate(std::int64_t cell, int order, int extra_points,
                 const Visitor& visit) const override;
  void integrate(Facet facet, int order, int extra_points, const Visitor& visit) const override;
  void add_matrix(const BilinearForm& form, Range cells, SparseMatrix& matrix) const override;
  void sweep(const Sweep& sweep) const override;

  /// A form's integral over a cell, numbered like a Block of the cell's functions.
  std::vector<double> local_matrix(FormEvaluator& form, int order, int components,
                                   std::int64_t cell) const;
  /// Likewise, from a matrix on the cell's own B-splines.
  std::vector<double> folded(std::int64_t cell, int components, std::vector<double> matrix) const;
  /// As connected_parts(), where the edges that `parts` names join nothing.
  std::function<int(std::int64_t)> parts_between(const std::function<bool(int edge)>& parts) const;

  /// The rule of a whole cell.
  PointRule box_rule(int extra_points) const;

 private:
  const QuadratureRule& gauss(int count) const;
  /// Along an arc, or across a trapezoid, in a cell's unit box.
  int points_along(std::initializer_list<const BezierArc*> arcs) const;
  std::vector<Tile> tiles_of(const CutPart& own, int extra_points) const;
  PointRule rule_in(std::int64_t cell, int extra_points) const;
  /// Of the cell's own B-splines, which fold() turns into the functions.
  void tabulate_splines(std::int64_t cell, std::span<const Point> reference,
                        std::span<const double> weights, int order, Tabulation& table) const;
  void visit_splines(std::int64_t cell, int order, int extra_points,
                     const std::function<void(Tabulation&)>& visit) const;
  void fold(std::int64_t cell, Tabulation& table) const;

  void find_pattern(Range cells) const;

  CutMesh mesh_;
  CutBasis basis_;
  UniformSplines splines_;
  std::vector<BoundaryFacet> boundary_;
  std::multimap<int, int> marked_faces_;  ///< on the left banks, by mark
  mutable std::map<int, QuadratureRule> gauss_rules_;
  // The couplings last asked for, as each matrix asks twice.
  mutable Range pattern_cells_;
  mutable std::vector<std::size_t> pattern_starts_;
  mutable std::vector<int> pattern_;
};

}  // namespace splinefem::detail
