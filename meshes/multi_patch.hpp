#pragma once

#include <array>
#include <vector>

#include <splinefem/meshes/group.hpp>
#include <splinefem/meshes/patch.hpp>

namespace splinefem {

/// One side of a patch. Both count from 0: sides 2k and 2k + 1 are the ends of direction k.
struct Side {
  int patch = 0;
  int side = 0;

  int direction() const { return side / 2; }
  bool at_end() const { return side % 2 == 1; }
  auto operator<=>(const Side&) const = default;
};

/// Two sides that coincide. Along them, direction k of the first patch is direction partner[k] of
/// the second, and their parameters are affine images of each other.
struct Interface {
  Side first;
  Side second;
  std::array<int, 3> partner{0, 1, 2};
  std::array<bool, 3> reversed{};
};

/// Patches, joined wherever their sides coincide.
class MultiPatch {
 public:
  /// Finds the interfaces by position. Throws InputError for a folded patch, or for sides that
  /// nearly touch or touch in part.
  explicit MultiPatch(std::vector<Patch> patches);

  int dimension() const { return patches_.front().dimension(); }
  const std::vector<Patch>& patches() const { return patches_; }
  const std::vector<Interface>& interfaces() const { return interfaces_; }
  /// The sides that are on no interface, collapsed ones too. These are the boundary pieces.
  const std::vector<Side>& boundary() const { return boundary_; }
  /// Whether the side has shrunk to a point, or in 3D to a line.
  bool is_collapsed(Side side) const;

  /// Members index boundary().
  const std::vector<Group>& boundary_groups() const { return boundary_groups_; }
  /// Members index patches().
  const std::vector<Group>& region_groups() const { return region_groups_; }

 private:
  std::vector<Patch> patches_;
  std::vector<Interface> interfaces_;
  std::vector<Side> boundary_;
  std::vector<Group> boundary_groups_;
  std::vector<Group> region_groups_;
};

}  // namespace splinefem
