#pragma once

#include <vector>

#include <splinefem/assembly/simplex/simplex_basis.hpp>
#include <splinefem/assembly/spaces/space.hpp>
#include <splinefem/meshes/vectors.hpp>

namespace splinefem::detail {

/// Simplex splines of degree 2 (C1) or 3 (C2) on a triangulation, for equations of one field. Cell
/// k is triangle k; ranges of cells have compact ranges of functions after ordered_in_fronts().
class SimplexSpace final : public Space {
 public:
  SimplexSpace(const Triangulation& mesh, int degree);

  const SimplexBasis& basis() const { return basis_; }

  int dimension() const override { return 2; }
  int degree() const override { return basis_.degree(); }
  std::int64_t size() const override { return cell_count() * basis_.per_triangle(); }
  std::int64_t cell_count() const override { return std::ssize(basis_.mesh().triangles()); }

  ReferenceCell reference_cell() const override { return {2, true}; }
  std::function<int(std::int64_t)> connected_parts() const override;
  void scan(Range cells, const std::function<void(const PointSet&)>& visit) const override;

  void spread(Range cells, int count,
              const std::function<void(const PointSet&)>& visit) const override;
  /// The other mesh must have the same triangles.
  void match(const PointSet& points,
             const std::function<void(const PointSet&, std::span<const std::int64_t>)>& visit)
      const override;
  Range share(int rank, int ranks) const override;
  /// Covers two more rings of triangles, for PatchRecovery.
  Range functions_on(Range cells) const override;
  /// Leaves out most pairs whose supports are apart, and the tables of integrate() hold none such.
  void couplings(Range cells, const Couplings& visit) const override;

  const std::vector<BoundaryFacet>& boundary_facets() const override { return facets_; }
  std::vector<CellPoint> locate(const Point& position) const override;

  std::optional<Neighbour> beyond(Facet facet) const override;
  std::vector<Facet> region_borders() const override;
  void search(Range cells, const BlockTest& may_matter,
              const std::function<void(std::int64_t)>& found) const override;
  std::vector<Tile> tiles(Facet facet, int extra_points) const override;
  void portions(const AlongCurve& place, Range cells, const PortionVisitor& visit) const override;
  void portions(const OverArea& place, Range cells, const PortionVisitor& visit) const override;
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
  bool mirrors_matrices() const override { return true; }
  bool add_integrals(double factor, Range cells, Coefficients& vector) const override;

 private:
  SimplexBasis basis_;
  std::vector<BoundaryFacet> facets_;
  std::vector<Bounds> boxes_;  ///< of runs of triangles
};

}  // namespace splinefem::detail
