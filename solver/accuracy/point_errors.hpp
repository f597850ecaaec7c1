#pragma once

#include <splinefem/solver/accuracy/finding.hpp>
#include <splinefem/solver/accuracy/kinds_of_value.hpp>

namespace splinefem::detail {

/// The errors of a static solution at some points.
class PointErrors {
 public:
  /// By the survey's last rates. The arguments must outlive it. Every rank calls it.
  PointErrors(const Physics& physics, const std::vector<Output>& outputs, const Rivals& rivals,
              const Survey& survey, const std::vector<ColumnKind>& kinds,
              std::vector<Point> points);

  std::int64_t zone_of(std::size_t point) const { return holders_[point].front().cell; }
  /// These leave the name and the scale to the caller.
  Finding at(std::size_t point, std::size_t column) const;
  /// Of the extreme at a point, which other places may yet outgrow. `sign` is that of the
  /// direction in which it is extreme, or 0 for both.
  Finding of_extreme(std::size_t point, std::size_t column, double value, int sign) const;

 private:
  Finding undiscounted(std::size_t point, std::size_t column) const;
  double echo_discount(std::span<const CellPoint> holders, std::size_t column) const;
  double value_of(const Samples& samples, std::size_t point, std::size_t column) const;

  const Terrain& terrain_;
  const Rates& rates_;
  const std::vector<ColumnKind>& kinds_;
  std::vector<Point> points_;
  std::vector<std::vector<CellPoint>> holders_;
  Samples fine_, coarse_, coarsest_;
};

}  // namespace splinefem::detail
