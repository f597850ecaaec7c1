#pragma once

#include <functional>
#include <span>

#include <splinefem/meshes/plan/arrangement.hpp>
#include <splinefem/meshes/plan/plan.hpp>

// From a plan to an arrangement, and back.
namespace splinefem::detail {

/// One for each edge, in order, and of the lowest rank.
std::vector<Arrangement::Strand> strands_of(const Plan& plan, bool are_settled);

/// The regions to the left and right of an edge.
using Banks = std::array<int, 2>;

/// The plan on the edges of an arrangement whose first strands are its own. Edges with the same
/// region on both banks are left out, unless they have marks: the plan's, or those given for each
/// edge. `sources` gets the arrangement's edge for each of the plan's.
Plan rebuilt(const Plan& plan, const Arrangement& net, std::span<const Banks> banks,
             std::vector<int>* sources = nullptr, std::vector<std::vector<int>> marks = {});
/// The banks that leave the plan's regions as they are, and drop the edges of other strands.
std::vector<Banks> banks_in(const Plan& plan, const Arrangement& net);

/// A draft is a plan but for its bounds, and for edges that are any arcs. Throws InputError if they
/// meet other than at their ends.
Plan finished(Plan draft);

/// Each member m gives way to `heirs[m]`.
void hand_down(std::vector<int>& members, const std::vector<std::vector<int>>& heirs);
/// Does so in all that lists regions, but for the edges.
void hand_down_regions(Plan& plan, const std::vector<std::vector<int>>& heirs);
/// Cuts the pieces wherever an edge has another list than the one before it.
void split_pieces(Plan& plan, const std::function<const std::vector<int>&(int edge)>& list_of);

/// Each piece gives way to those in its list, and the edges and groups follow.
void replace_pieces(Plan& plan, std::vector<std::vector<Plan::Piece>> parts);

}  // namespace splinefem::detail
