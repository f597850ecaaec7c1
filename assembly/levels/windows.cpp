#include <splinefem/assembly/levels/windows.hpp>

#include <algorithm>

namespace splinefem::detail {
namespace {

/// Stops at the first cell for which `visit` gives false, and then gives false.
template <class Visit>
bool all_cells(const std::array<IndexRun, 3>& box, const Visit& visit) {
  for (std::int64_t z = box[2].first; z <= box[2].last; ++z) {
    for (std::int64_t y = box[1].first; y <= box[1].last; ++y) {
      for (std::int64_t x = box[0].first; x <= box[0].last; ++x) {
        if (!visit(LevelIndex{x, y, z})) return false;
      }
    }
  }
  return true;
}

}  // namespace

int node_at(const Hierarchy& hierarchy, int level, const LevelIndex& cell) {
  std::int64_t root = 0;
  for (int k = hierarchy.dimension() - 1; k >= 0; --k)
    root = root * hierarchy.axis(k).cell_count(0) + (cell[k] >> level);
  auto node = static_cast<int>(root);
  for (int below = level - 1; below >= 0 && hierarchy.nodes()[node].children >= 0; --below) {
    int corner = 0;
    for (int k = 0; k < hierarchy.dimension(); ++k)
      corner |= static_cast<int>(cell[k] >> below & 1) << k;
    node = hierarchy.child(node, corner);
  }
  return node;
}

std::vector<Window> windows_of(const Hierarchy& hierarchy) {
  std::vector<Window> windows;
  std::vector<bool> is_taken(hierarchy.nodes().size());
  for (const int leaf : hierarchy.leaves()) {
    if (is_taken[leaf]) continue;
    const int level = hierarchy.nodes()[leaf].level;
    const auto is_free = [&](const LevelIndex& cell) {
      const int node = node_at(hierarchy, level, cell);
      return hierarchy.nodes()[node].level == level && hierarchy.nodes()[node].cell >= 0 &&
             !is_taken[node];
    };

    Window& window = windows.emplace_back(Window{level, {}});
    const LevelIndex& start = hierarchy.nodes()[leaf].index;
    for (int k = 0; k < 3; ++k) window.cells[k] = {start[k], start[k]};
    for (int k = 0; k < hierarchy.dimension(); ++k) {
      while (window.cells[k].last + 1 < hierarchy.axis(k).cell_count(level)) {
        std::array<IndexRun, 3> next = window.cells;
        next[k].first = ++next[k].last;
        if (!all_cells(next, is_free)) break;
        ++window.cells[k].last;
      }
    }
    all_cells(window.cells, [&](const LevelIndex& cell) {
      is_taken[window.nodes.emplace_back(node_at(hierarchy, level, cell))] = true;
      return true;
    });
  }
  return windows;
}

std::vector<KnotVector> knots_of(const Hierarchy& hierarchy, const Window& window) {
  std::vector<KnotVector> all;
  for (int k = 0; k < hierarchy.dimension(); ++k) {
    const DyadicAxis& axis = hierarchy.axis(k);
    const auto place = [&](std::int64_t cell) {
      return axis.first_function(window.level, cell) -
             axis.first_function(window.level, window.cells[k].first);
    };
    std::vector<double> knots(place(window.cells[k].last) + 2L * axis.order());
    for (std::int64_t cell = window.cells[k].first; cell <= window.cells[k].last; ++cell)
      axis.local_knots(window.level, cell,
                       std::span(knots).subspan(place(cell), 2L * axis.order()));
    all.emplace_back(axis.degree(), std::move(knots));
  }
  return all;
}

}  // namespace splinefem::detail
