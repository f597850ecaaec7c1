#include <splinefem/assembly/equations/beams.hpp>

#include <cassert>

#include <splinefem/assembly/forms/algebra.hpp>

namespace splinefem::detail {

// Along the edge t' = -k n and n' = k t, which the derivative of an operator leaves out.
BeamOperators::BeamOperators(const Physics& plate, const BeamSection& section) {
  assert(plate.edge.size() == 3);
  const FieldVector n = normal_vector(2), t = tangent_vector();
  const Field k = edge_curvature();
  const auto along = [&](const Operator& of) { return dot(t, grad(of, 2)); };
  const Operator w = Physics::displacement(), across = dot(n, grad(w, 2));
  const Operator& turn = plate.edge[normal_rotation].trace;
  slope = along(w);
  const Operator bend = along(slope) + k * (turn - across);
  const Operator twist = along(turn) + k * (plate.edge[tangent_rotation].trace - slope);
  moment = -(section.bending * bend);
  const Operator torque = section.torsion * twist;
  for (int axis = 0; axis < 2; ++axis) {
    rotation[axis] = t[axis] * slope + n[axis] * turn;
    moments[axis] = n[axis] * torque - t[axis] * moment;
  }
  elastic = bend * -moment + twist * torque;
  shear_of_torque = -(k * torque);
  shear = along(moment) + 2 * k * section.bending * along(across) + shear_of_torque;
}

}  // namespace splinefem::detail
