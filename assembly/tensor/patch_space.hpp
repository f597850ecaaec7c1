#pragma once

#include <vector>

#include <splinefem/assembly/tensor/patch_basis.hpp>
#include <splinefem/meshes/topology/conforming.hpp>

namespace splinefem::detail {

/// Tensor-product NURBS on one or many patches. Cells count patch by patch, the first direction
/// fastest, and every range of cells must consist of whole layers, as share() does.
class PatchSpace final : public Space {
 public:
  /// The layers of one patch that a range of cells holds.
  struct Slab {
    const PatchBasis& basis;
    Range layers;
  };

  /// With no numbers in `numbering`, no two patches share a function.
  PatchSpace(const MultiPatch& domain, const PatchKnots& knots, Numbering numbering);

  /// On windows that cover the patches. Below, a window's index then stands for that of a patch.
  PatchSpace(const MultiPatch& domain, std::vector<PatchBasis> windows);

  const MultiPatch& domain() const { return domain_; }
  int index_of(const PatchBasis& basis) const { return static_cast<int>(&basis - bases_.data()); }
  const std::vector<PatchBasis>& bases() const { return bases_; }
  std::vector<Slab> slabs(Range cells) const;
  std::int64_t cell_index(int patch, const Index3& cell) const;
  std::pair<int, Index3> cell_at(std::int64_t index) const;
  Point parameters_of(const CellPoint& point) const;
  /// Every cell that holds a point of a patch's parameters.
  std::vector<CellPoint> locate(int region, const Point& parameters) const;

  int dimension() const override { return domain_.dimension(); }
  int degree() const override;
  std::int64_t size() const override { return size_; }
  std::int64_t cell_count() const override { return first_cells_.back(); }
  ReferenceCell reference_cell() const override { return {dimension(), false}; }
  std::function<int(std::int64_t)> connected_parts() const override;
  void scan(Range cells, const std::function<void(const PointSet&)>& visit) const override;
  void spread(Range cells, int count,
              const std::function<void(const PointSet&)>& visit) const override;
  void match(const PointSet& points,
             const std::function<void(const PointSet&, std::span<const std::int64_t>)>& visit)
      const override;
  bool may_end_piece(Facet facet) const override;
  Range share(int rank, int ranks) const override;
  Range functions_on(Range cells) const override;
  void couplings(Range cells, const Couplings& visit) const override;
  const std::vector<BoundaryFacet>& boundary_facets() const override { return facets_; }
  std::vector<CellPoint> locate(const Point& position) const override;
  std::optional<Neighbour> beyond(Facet facet) const override;
  void search(Range cells, const BlockTest& may_matter,
              const std::function<void(std::int64_t)>& found) const override;
  std::vector<Tile> tiles(Facet facet, int extra_points) const override;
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

 private:
  void find_facets();
  void add_cells_at(int patch, const Point& parameters, std::vector<CellPoint>& found) const;

  MultiPatch domain_;
  std::vector<PatchBasis> bases_;
  std::vector<std::int64_t> first_cells_{0};
  std::int64_t size_ = 0;
  std::vector<BoundaryFacet> facets_;
};

/// The cells of a patch that touch one of its sides.
std::array<Range, 3> cells_on_side(const PatchBasis& basis, int side);

}  // namespace splinefem::detail
