#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include <splinefem/basis/hierarchical/hierarchy.hpp>
#include <splinefem/meshes/multi_patch.hpp>
#include <splinefem/meshes/topology/conforming.hpp>

namespace splinefem::detail {

/// Where two hierarchies meet, or two parts of one whose B-splines are cut apart. The cells on its
/// two banks must be alike, level by level.
struct LevelSeam {
  struct Bank {
    int patch = 0;
    int side = 0;             ///< of its cells
    std::int64_t border = 0;  ///< on level 0, from the start of the patch
    LevelIndex cells{};       ///< of the patch on level 0
  };

  Bank from, to;
  std::array<int, 3> partner{0, 1, 2};
  std::array<bool, 3> reversed{};
  bool leads = true;  ///< each seam is listed from both banks, and leads from one

  /// The cell across, if this one is on the bank `from`.
  std::optional<LevelIndex> twin(int level, const LevelIndex& cell) const;
};

/// A side of a patch, or an edge where two sides meet, that has no length along a direction.
struct Pole {
  std::array<Side, 2> sides;
  int direction = 0;
};

/// For each patch, the seams that start from it.
std::vector<std::vector<LevelSeam>> seams_of(const MultiPatch& domain, const PatchKnots& base);

std::vector<Pole> poles_of(const MultiPatch& domain, int patch);

}  // namespace splinefem::detail
