#pragma once

#include <set>

#include <splinefem/meshes/drawing/network.hpp>

namespace splinefem::detail {

/// Cuts strands at the nodes that lie on them, which turns overlaps into doubles, and drops those.
/// `frayed` are the strokes that were drawn with a loose end. Returns whether anything changed.
bool cut_overlaps(Network& network, const std::set<int>& frayed, const JoinDistances& distances);

}  // namespace splinefem::detail
