#pragma once

#include <array>
#include <vector>

#include <splinefem/meshes/multi_patch.hpp>
#include <splinefem/meshes/topology/conforming.hpp>

namespace splinefem::detail {

/// The directions of the patches, in bundles that interfaces force to have the same knots. A place
/// along a bundle is the number of a span plus a share of it.
class Strands {
 public:
  /// One direction of one patch.
  struct Member {
    int patch = 0;
    int direction = 0;
    bool reversed = false;
  };
  /// For each bundle, the ascending places of the borders of its cells.
  using Cuts = std::vector<std::vector<double>>;

  Strands(const MultiPatch& domain, int degree);

  /// A member that is joined to its own mirror image comes twice, once reversed.
  const std::vector<std::vector<Member>>& bundles() const { return bundles_; }
  int spans(const Member& member) const { return static_cast<int>(breaks_of(member).size()) - 1; }
  double parameter(const Member& member, double place) const;
  /// The mean length of a span across its patch.
  double length(const MultiPatch& domain, const Member& member, int span) const;
  PatchKnots knots(const Cuts& cuts, int continuity) const;

 private:
  const std::vector<double>& breaks_of(const Member& member) const {
    return breaks_[member.patch][member.direction];
  }

  PatchKnots knots_;  ///< with no cut but those of the geometry
  std::vector<std::array<std::vector<double>, 3>> breaks_;
  std::vector<std::vector<Member>> bundles_;
};

}  // namespace splinefem::detail
