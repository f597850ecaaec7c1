#pragma once

#include <splinefem/assembly/levels/level_basis.hpp>
#include <splinefem/assembly/quadrature/tile.hpp>
#include <splinefem/assembly/tensor/patch_space.hpp>

namespace splinefem::detail {

/// Truncated hierarchical NURBS. Its cells are those of a PatchSpace of windows, whose kernels do
/// all the work on the B-splines of each level.
class LevelSpace final : public Space {
 public:
  /// The arguments are those of a LevelBasis.
  LevelSpace(const MultiPatch& domain, std::vector<PatchBasis> windows, Shares shares, int size);

  const Shares& shares() const { return shares_; }
  const PatchSpace& unfolded() const override { return windows_; }
  std::unique_ptr<Coefficients> unfold(const Coefficients& own) const override;

  std::int64_t size() const override { return parts_.rows(); }
  Range functions_on(Range cells) const override;
  void couplings(Range cells, const Couplings& visit) const override;
  std::optional<Neighbour> beyond(Facet facet) const override;
  using Space::tabulate;
  void tabulate(Facet facet, std::span<const Point> reference, std::span<const double> weights,
                int order, Tabulation& table) const override;
  void integrate(std::int64_t cell, int order, int extra_points,
                 const Visitor& visit) const override;
  void integrate(Facet facet, int order, int extra_points, const Visitor& visit) const override;
  void add_matrix(const BilinearForm& form, Range cells, SparseMatrix& matrix) const override;
  void sweep(const Sweep& sweep) const override;

  int dimension() const override { return windows_.dimension(); }
  int degree() const override { return windows_.degree(); }
  std::int64_t cell_count() const override { return windows_.cell_count(); }
  ReferenceCell reference_cell() const override { return windows_.reference_cell(); }
  std::function<int(std::int64_t)> connected_parts() const override {
    return windows_.connected_parts();
  }
  Range share(int rank, int ranks) const override { return windows_.share(rank, ranks); }
  const std::vector<BoundaryFacet>& boundary_facets() const override {
    return windows_.boundary_facets();
  }
  std::vector<CellPoint> locate(const Point& position) const override {
    return windows_.locate(position);
  }
  bool may_end_piece(Facet facet) const override { return windows_.may_end_piece(facet); }
  void scan(Range cells, const std::function<void(const PointSet&)>& visit) const override {
    windows_.scan(cells, visit);
  }
  void spread(Range cells, int count,
              const std::function<void(const PointSet&)>& visit) const override {
    windows_.spread(cells, count, visit);
  }
  void match(const PointSet& points,
             const std::function<void(const PointSet&, std::span<const std::int64_t>)>& visit)
      const override {
    windows_.match(points, visit);
  }
  void search(Range cells, const BlockTest& may_matter,
              const std::function<void(std::int64_t)>& found) const override {
    windows_.search(cells, may_matter, found);
  }
  std::vector<Tile> tiles(Facet facet, int extra_points) const override {
    return windows_.tiles(facet, extra_points);
  }
  void map_points(std::int64_t cell, std::span<const Point> reference,
                  Tabulation& table) const override {
    windows_.map_points(cell, reference, table);
  }

 private:
  /// Turns a table of B-splines into one of the functions.
  void fold(Tabulation& table) const;
  Coefficients unfold(const Coefficients& own, Range b_splines) const;
  void find_pattern(Range cells) const;

  PatchSpace windows_;
  Shares shares_;
  Shares parts_;  ///< their transpose: the B-splines of each function
  // The couplings last asked for, as each matrix asks twice.
  mutable Range pattern_cells_;
  mutable std::vector<std::size_t> pattern_starts_;
  mutable std::vector<int> pattern_;
};

}  // namespace splinefem::detail
