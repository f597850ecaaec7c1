#pragma once

#include <span>
#include <vector>

#include <splinefem/assembly/levels/level_mesh.hpp>
#include <splinefem/assembly/tensor/patch_basis.hpp>
#include <splinefem/assembly/tensor/patch_holds.hpp>

namespace splinefem::detail {

/// The compressed rows of a matrix.
struct Shares {
  struct Entry {
    int column = 0;
    double value = 0;
  };

  std::vector<int> starts{0};
  std::vector<Entry> entries;

  int rows() const { return static_cast<int>(starts.size()) - 1; }
  std::span<const Entry> operator[](std::int64_t row) const {
    return std::span(entries).subspan(starts[row], starts[row + 1] - starts[row]);
  }
  Shares transposed(int columns) const;
};

/// The truncated hierarchical NURBS of all patches, in terms of the tensor B-splines of windows.
struct LevelBasis {
  /// Unless `is_joined`, the functions end at each seam, and `originals` tells which would be one.
  LevelBasis(const MultiPatch& domain, const LevelMesh& mesh, bool is_joined);

  std::vector<PatchBasis> windows;
  /// For each B-spline of the windows, its share in each function.
  Shares shares;
  int size = 0;
  std::vector<int> originals;
  std::vector<Joint> joints;  ///< the facets of the seams, in the plane
};

}  // namespace splinefem::detail
