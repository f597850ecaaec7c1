#pragma once

#include <optional>
#include <vector>

#include <splinefem/meshes/patch.hpp>

namespace splinefem::detail {

/// A point of a patch that is nearest to some target.
struct Foot {
  Point parameters{};
  double distance = 0;
};

/// Descends from `start` to a local minimum of the distance, within a box of parameters. A flat
/// box projects onto a side.
Foot project(const Patch& patch, const Point& target, const Bounds& box, const Point& start);

/// The cells of a patch, ready for many searches. The patch must outlive it.
class PatchLocator {
 public:
  explicit PatchLocator(const Patch& patch);

  /// As Patch::invert, but leaves out the cells that meet `excluded`, a box of parameters.
  std::optional<Point> find(const Point& position, double tolerance,
                            const std::optional<Bounds>& excluded = {}) const;

 private:
  struct Cell {
    Bounds parameters;
    Bounds hull;
  };

  Foot nearest_in(const Cell& cell, const Point& position) const;

  const Patch* patch_;
  Bounds hull_;
  double rounding_;
  std::vector<Cell> cells_;
};

}  // namespace splinefem::detail
