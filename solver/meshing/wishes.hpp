#pragma once

#include <span>

#include <splinefem/assembly/levels/level_mesh.hpp>
#include <splinefem/solver/meshing/strands.hpp>

namespace splinefem::detail {

/// The widest that zones may be, in a box of a patch's parameters which may be flat or a point.
struct SizeWish {
  int patch = 0;
  Point lower{}, upper{};
  Point width{};
  double margin = 1;  ///< as in a Demand
  bool needs_lines = false;
};

/// Halves the cells along each bundle where wishes cover at least this share of its cross-section:
/// whole lines of knots follow a thin layer with long cells. Each cell holds two zones a direction.
Strands::Cuts with_lines(const MultiPatch& domain, const Strands& strands, Strands::Cuts cuts,
                         std::span<const SizeWish> wishes, double least_share);

/// Splits the cells of a mesh of zones until they meet the wishes.
void add_levels(const MultiPatch& domain, std::span<const SizeWish> wishes, LevelMesh& mesh);

}  // namespace splinefem::detail
