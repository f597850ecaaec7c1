#pragma once

#include <splinefem/assembly/equations/physics.hpp>

namespace splinefem::detail {

struct BeamSection {
  Field bending;  ///< EI
  Field torsion;  ///< GJ
};

/// A beam along an edge of a plate, in the plate's unknowns. It has no shear strain of its own, and
/// twists with the plate's rotation about the edge.
struct BeamOperators {
  BeamOperators(const Physics& plate, const BeamSection& section);

  Operator slope;  ///< along the edge
  /// In x and y. The energy is half the product of `moments` and the change of `rotation`.
  std::array<Operator, 2> rotation, moments;
  BilinearForm elastic;
  Operator moment;  ///< of bending, positive if it sags
  Operator shear;   ///< the slope of that moment, and on a curve the next
  Operator shear_of_torque;
};

}  // namespace splinefem::detail
