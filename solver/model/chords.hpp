#pragma once

#include <string>
#include <vector>

#include <splinefem/solver/model/model.hpp>

// Straight edges of a mesh that stand for a curve.
namespace splinefem::detail {

/// What lies between a chord and its curve.
struct Lens {
  Point at;  ///< the middle of the chord
  double area = 0;
};

/// For a cut problem on a mesh: notes in its plan where chords meet, and puts the curve in the
/// place of those on which a plate would bend quite otherwise. The pieces keep their numbers.
void read_chords(Problem& problem, const Physics& physics, const EdgeConditions& edges,
                 std::vector<std::string>& warnings);

/// Of the chords that are solved on as they are, on the boundary and between materials.
std::vector<Lens> lenses_of(const Model& model);

}  // namespace splinefem::detail
