#include <splinefem/assembly/levels/level_mesh.hpp>

#include <algorithm>

namespace splinefem::detail {
namespace {

LevelIndex child_of(const LevelIndex& cell, int corner) {
  return {2 * cell[0] + (corner & 1), 2 * cell[1] + (corner >> 1 & 1), 2 * cell[2] + (corner >> 2)};
}

LevelIndex parent_of(const LevelIndex& cell) { return {cell[0] / 2, cell[1] / 2, cell[2] / 2}; }

}  // namespace

bool LevelMesh::has_levels() const {
  return std::ranges::any_of(
      split, [](const SplitCells& patch) { return !patch.empty() && !patch.front().empty(); });
}

LevelMesh LevelMesh::halved() const {
  LevelMesh fine{base, continuity, {}};
  for (auto& patch : fine.base) {
    for (KnotVector& knots : patch) knots = knots.subdivided(2, continuity);
  }
  const int children = 1 << base.front().size();
  for (const SplitCells& patch : split) {
    SplitCells& levels = fine.split.emplace_back(patch.size());
    for (std::size_t level = 0; level < patch.size(); ++level) {
      for (const LevelIndex& cell : patch[level]) {
        for (int corner = 0; corner < children; ++corner)
          levels[level].insert(child_of(cell, corner));
      }
    }
  }
  return fine;
}

LevelMesh LevelMesh::doubled(const MultiPatch& domain, PatchKnots coarse) const {
  LevelMesh mesh{std::move(coarse), continuity, {}};
  Splitter splitter(domain, mesh, Splitter::Grading::none);
  const int children = 1 << domain.dimension();
  for (int patch = 0; patch < std::ssize(split); ++patch) {
    for (int level = 0; level < std::ssize(split[patch]); ++level) {
      for (const LevelIndex& cell : split[patch][level]) {
        const LevelIndex group = parent_of(cell);
        bool is_whole = cell == child_of(group, 0);
        for (int corner = 1; corner < children && is_whole; ++corner)
          is_whole = split[patch][level].contains(child_of(group, corner));
        if (is_whole) splitter.split(patch, level, group);
      }
    }
  }
  return mesh;
}

Splitter::Splitter(const MultiPatch& domain, LevelMesh& mesh, Grading grading)
    : mesh_(mesh),
      grading_(grading),
      dimension_(domain.dimension()),
      axes_(mesh.base.size()),
      seams_(seams_of(domain, mesh.base)),
      poles_(mesh.base.size()) {
  mesh.split.resize(mesh.base.size());
  for (int patch = 0; patch < std::ssize(mesh.base); ++patch) {
    for (int k = 0; k < dimension_; ++k)
      axes_[patch][k] = DyadicAxis(mesh.base[patch][k], mesh.continuity);
    // In the plane a pole is a point, whose one value suits any cells round it.
    if (dimension_ == 3) poles_[patch] = poles_of(domain, patch);
  }
}

void Splitter::split(int patch, int level, const LevelIndex& cell) {
  std::vector<Task> tasks{{patch, level, cell}};
  while (!tasks.empty()) {
    const Task task = tasks.back();
    tasks.pop_back();
    SplitCells& levels = mesh_.split[task.patch];
    if (std::ssize(levels) <= task.level) levels.resize(task.level + 1);
    if (levels[task.level].insert(task.cell).second) add_consequences(task, tasks);
  }
}

void Splitter::add_consequences(const Task& done, std::vector<Task>& tasks) const {
  const auto& [patch, level, cell] = done;
  for (const LevelSeam& seam : seams_[patch]) {
    if (const auto twin = seam.twin(level, cell)) tasks.push_back({seam.to.patch, level, *twin});
  }
  for (const Pole& pole : poles_[patch]) {
    const auto touches = [&](Side side) {
      const int k = side.direction();
      return done.cell[k] == (side.at_end() ? axis(done.patch, k).cell_count(done.level) - 1 : 0);
    };
    if (!std::ranges::all_of(pole.sides, touches)) continue;
    LevelIndex next = cell;
    next[pole.direction] =
        (cell[pole.direction] + 1) % axis(patch, pole.direction).cell_count(level);
    tasks.push_back({patch, level, next});
  }
  if (level == 0) return;
  if (grading_ == Grading::none) return tasks.push_back({patch, level - 1, parent_of(cell)});

  // Half a B-spline's reach round the cell must be of its level. The halving of such a mesh then
  // has functions of at most two levels on each cell. From degree 5 on there may be three, where an
  // end of the patch or a repeated knot cuts the reach short.
  std::array<IndexRun, 3> parents;
  for (int k = 0; k < dimension_; ++k) {
    const IndexRun reach = axis(patch, k).reach(level, cell[k]);
    parents[k] = {(cell[k] - (cell[k] - reach.first + 1) / 2) / 2,
                  (cell[k] + (reach.last - cell[k] + 1) / 2) / 2};
  }
  for (std::int64_t z = parents[2].first; z <= parents[2].last; ++z) {
    for (std::int64_t y = parents[1].first; y <= parents[1].last; ++y) {
      for (std::int64_t x = parents[0].first; x <= parents[0].last; ++x)
        tasks.push_back({patch, level - 1, {x, y, z}});
    }
  }
}

}  // namespace splinefem::detail
