#pragma once

#include <memory>
#include <optional>
#include <vector>

#include <splinefem/meshes/geometry/geometry.hpp>
#include <splinefem/solver/problem/findings.hpp>
#include <splinefem/solver/problem/places/tracks.hpp>
#include <splinefem/solver/problem/problem.hpp>

namespace splinefem::detail {

/// Where a problem's curves lie on its geometry.
struct CurveLayout {
  /// The final plan, just if the problem is cut. Its regions differ in material, and each of its
  /// pieces lies wholly on or wholly off each `along`.
  std::optional<Outline> outline{};
  /// For each piece of that plan, if it comes from a mesh, the boundary edge of which it is a part.
  std::vector<int> mesh_edges{};
  /// For each boundary entry, the pieces on its `along`: those of the plan, or else of the domain.
  std::vector<std::vector<int>> along{};
  std::vector<Track> tracks{};
  /// If it is not cut but has tracks or areas: a plan with their marks, and pieces of its own.
  std::optional<Outline> sketch{};

  /// That which has the marks; null if there is no need of one.
  const Plan* plan() const {
    return outline ? &outline->plan() : sketch ? &sketch->plan() : nullptr;
  }
};

/// Takes the problem's `regions` into its material, unless one of them has a curve.
void fold_plain_regions(Problem& problem, Findings& findings);

/// The same problem with its `layout`, and with its `regions` gone into its material, whose fields
/// then choose by the regions of the layout. One that has a layout already comes back as it is.
/// If there can be none, "geometry" fails.
Problem laid_out(Problem problem, Findings& findings);

/// Its own layout, or else one that is made now, passing over mistakes.
std::shared_ptr<const CurveLayout> layout_of(const Problem& problem);

/// Whether it is solved on a grid of B-splines that its outline cuts.
bool is_cut(const Problem& problem);

/// That of the final plan if the problem is cut, and else of its domain. The problem must have its
/// layout, and outlive the result.
std::unique_ptr<Geometry> geometry_of(const Problem& problem);
std::unique_ptr<Geometry> geometry_of(const Problem&&) = delete;

/// That of its outline or its domain, whose regions `on` names.
std::unique_ptr<Geometry> given_geometry(const Problem& problem);

}  // namespace splinefem::detail
