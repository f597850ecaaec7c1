#pragma once

#include <splinefem/solver/model/discrete_model.hpp>

namespace splinefem::detail {

/// How a body can move without energy. It is found from the conditions, not from a failing
/// factorisation, which rounding often lets pass.
struct Restraint {
  int parts = 1;               ///< that do not touch each other
  int rigid_motions = 0;       ///< of all parts
  Point loose_at{};            ///< a point of a part that has some
  bool needs_tension = false;  ///< whether membrane forces alone hold a motion
  bool is_mechanism = false;   ///< whether such a part has hinges
};

/// Does not communicate, and gives the same on every rank.
Restraint restraint_of(const Model& model, const DiscreteModel& discrete);

/// Throws InputError if the analysis has no unique solution. Every rank calls it.
void require_solvable(const Model& model, const DiscreteModel& discrete,
                      const Restraint& restraint);

}  // namespace splinefem::detail
