#include <splinefem/assembly/equations/physics.hpp>

namespace splinefem::detail {

Physics poisson(int dimension, const Field& conductivity, const Field& reaction) {
  const Operator u = Operator::unknown();
  Physics physics;
  Operator normal_flux;
  std::vector<Operator> flux;
  for (int axis = 0; axis < dimension; ++axis) {
    const Operator slope = u.derivative(axis);
    physics.elastic += BilinearForm(slope, conductivity * slope);
    normal_flux += conductivity * Field::normal(axis) * slope;
    flux.push_back(-conductivity * slope);
  }
  physics.bedding = reaction;
  physics.mass = BilinearForm(u, u);
  physics.edge = {{u, normal_flux}};
  physics.outputs = {{"u", {u}}, {"flux", flux, true}};
  return physics;
}

}  // namespace splinefem::detail
