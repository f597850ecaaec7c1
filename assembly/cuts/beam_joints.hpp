#pragma once

#include <map>

#include <splinefem/assembly/cuts/cut_space.hpp>
#include <splinefem/assembly/spaces/discretisation.hpp>

namespace splinefem::detail {

/// Nitsche's method at the vertices of a plan where beams meet, kink, cross an edge or end on a
/// held one. A beam bends with the functions of its left bank, which change there, and a plate
/// cannot pass on a moment at a point. Beams are joined rigidly, but turn apart about a hinge.
/// Adds to `traces` those of all that the beams add to the matrix of each part.
std::vector<Block> beam_joints(const CutSpace& space, const Physics& physics,
                               const EdgeConditions& edges, Range cells,
                               std::map<int, double>& traces);

}  // namespace splinefem::detail
