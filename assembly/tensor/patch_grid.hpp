#pragma once

#include <splinefem/assembly/spaces/point_set.hpp>
#include <splinefem/assembly/tensor/grid_line.hpp>
#include <splinefem/assembly/tensor/patch_space.hpp>

namespace splinefem::detail {

/// A tensor grid in one patch, the first direction fastest.
class PatchGrid final : public PointSet {
 public:
  /// Lines ascend and lie in the range of cells; directions past the dimension are left empty.
  PatchGrid(const PatchSpace& space, Range cells, int patch,
            std::array<std::vector<GridLine>, 3> lines);

  std::size_t size() const override;
  CellPoint operator[](std::size_t index) const override;
  void sweep(const Coefficients& input, int order, double inset,
             const Visitor& visit) const override;

  int region() const { return basis_.region(); }
  const std::vector<GridLine>& lines(int direction) const { return lines_[direction]; }
  /// Of the NURBS at each point; none if the patch is not rational.
  std::vector<double> denominators() const;

 private:
  AxisGrid axes(int order, double inset) const;

  const PatchSpace& space_;
  const PatchBasis& basis_;
  Range cells_;
  std::array<std::vector<GridLine>, 3> lines_;
};

}  // namespace splinefem::detail
