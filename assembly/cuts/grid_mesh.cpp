#include <splinefem/assembly/cuts/grid_mesh.hpp>

#include <cassert>
#include <cmath>

namespace splinefem::detail {

double GridMesh::line(int axis, int level, std::int64_t index) const {
  return steps[axis] * (static_cast<double>(index) / static_cast<double>(std::int64_t{1} << level));
}

Bounds GridMesh::box(const GridCell& cell) const {
  Bounds box;
  for (int axis = 0; axis < 2; ++axis) {
    box.lower[axis] = line(axis, cell.level, cell.index[axis]);
    box.upper[axis] = line(axis, cell.level, cell.index[axis] + 1);
  }
  return box;
}

void GridMesh::divide(GridCell cell) {
  while (cell.level >= 0 && split.insert(cell).second) cell = cell.parent();
}

GridMesh GridMesh::halved() const {
  GridMesh finer{{steps[0] / 2, steps[1] / 2}, {2 * counts[0], 2 * counts[1]}};
  for (const auto& [level, index] : split) {
    for (int child = 0; child < 4; ++child)
      finer.split.insert({level, {2 * index[0] + child % 2, 2 * index[1] + child / 2}});
  }
  return finer;
}

GridMesh GridMesh::doubled() const {
  assert(split.empty());
  return {{2 * steps[0], 2 * steps[1]}, {(counts[0] + 1) / 2, (counts[1] + 1) / 2}};
}

}  // namespace splinefem::detail
