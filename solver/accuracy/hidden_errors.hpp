#pragma once

#include <vector>

#include <splinefem/solver/accuracy/comparison.hpp>
#include <splinefem/solver/model/model.hpp>

// What is thinner than a cell can escape all rungs alike, so that their differences do not show it.
// The model does. Every rank calls these.
namespace splinefem::detail {

/// What the cells of a zone cannot follow in the stiffness.
struct Flaw {
  /// Times the least density of energy nearby, the energy lost: the basis sees the mean of a
  /// stiffness, where the body may feel its harmonic mean.
  double in_stiffness = 0;
  /// Times the zone's own density: a stiff spring on part of a cell holds all of it.
  double in_springs = 0;
  Point variation{};  ///< how much of them is along each direction of a box
};

/// For each zone, in the cells of `basis`.
std::vector<Flaw> flaws_of(const Model& model, const Discretisation& basis, const Space& zones);

/// Adds the energy of the layers along edges that a solution leaves out, as a thin Mindlin plate
/// has where the twisting moment must fall to zero.
void add_edge_layers(const Model& model, const WholeSolution& solution, const Space& zones,
                     ZoneGaps& gaps);

}  // namespace splinefem::detail
