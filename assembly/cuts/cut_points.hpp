#pragma once

#include <vector>

#include <splinefem/assembly/cuts/cut_space.hpp>
#include <splinefem/assembly/spaces/point_set.hpp>

namespace splinefem::detail {

/// Any points of a CutSpace, which must outlive them.
class CutPoints final : public PointSet {
 public:
  explicit CutPoints(const CutSpace& space) : space_(space) {}

  const CutSpace& space() const { return space_; }
  void add(const CellPoint& point) { points_.push_back(point); }
  void clear() { points_.clear(); }
  /// Equally spaced in the unit square of a trapezoid, or of the cell if there is none, x fastest.
  void add_lattice(std::int64_t cell, const Trapezoid* trapezoid, const std::array<int, 2>& parts);

  std::size_t size() const override { return points_.size(); }
  CellPoint operator[](std::size_t index) const override { return points_[index]; }
  void sweep(const Coefficients& input, int order, double inset,
             const Visitor& visit) const override;

 private:
  const CutSpace& space_;
  std::vector<CellPoint> points_;
};

}  // namespace splinefem::detail
