#pragma once

#include <cstdint>
#include <vector>

#include <splinefem/basis/hierarchical/hierarchy.hpp>

namespace splinefem::detail {

/// A box of active cells of one level, on which tensor kernels can work.
struct Window {
  int level = 0;
  std::array<IndexRun, 3> cells;
  std::vector<int> nodes{};  ///< of its cells, the first direction fastest
};

/// A few large windows that hold each active cell once.
std::vector<Window> windows_of(const Hierarchy& hierarchy);

/// The knots of the B-splines of a window's level that live on it.
std::vector<KnotVector> knots_of(const Hierarchy& hierarchy, const Window& window);

/// The node of a cell, or that of its ancestor which is active.
int node_at(const Hierarchy& hierarchy, int level, const LevelIndex& cell);

}  // namespace splinefem::detail
