#pragma once

#include <array>
#include <cstdint>
#include <set>

#include <splinefem/meshes/point.hpp>

namespace splinefem::detail {

/// Each level halves the cells of the one before.
struct GridCell {
  int level = 0;
  std::array<std::int64_t, 2> index{};

  GridCell parent() const { return {level - 1, {index[0] >> 1, index[1] >> 1}}; }
  auto operator<=>(const GridCell&) const = default;
};

/// Equal rectangles from the origin of a plan, some of which are split in four, again and again.
struct GridMesh {
  std::array<double, 2> steps{};
  std::array<int, 2> counts{};
  std::set<GridCell> split{};

  /// The same to the last bit on every level that has the line.
  double line(int axis, int level, std::int64_t index) const;
  double step(int axis, int level) const { return line(axis, level, 1); }
  Bounds box(const GridCell& cell) const;

  /// Splits a cell and its ancestors.
  void divide(GridCell cell);
  GridMesh halved() const;
  /// Of a mesh with no split cell. It may reach further.
  GridMesh doubled() const;
};

}  // namespace splinefem::detail
