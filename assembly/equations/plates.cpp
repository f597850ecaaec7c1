#include <splinefem/assembly/equations/physics.hpp>

namespace splinefem::detail {
namespace {

using Vector = std::array<Operator, 2>;
using Moments = std::array<Operator, 3>;

Operator along_normal(const Vector& v) { return Field::normal(0) * v[0] + Field::normal(1) * v[1]; }

Operator along_tangent(const Vector& v) {
  return Field::normal(0) * v[1] - Field::normal(1) * v[0];
}

Vector gradient(const Operator& a) { return {a.derivative(0), a.derivative(1)}; }

Moments curvatures(const Vector& rotation) {
  return {rotation[0].derivative(0), rotation[1].derivative(1),
          rotation[0].derivative(1) + rotation[1].derivative(0)};
}

Moments moments(const PlateSection& section, const Vector& rotation) {
  const Moments curvature = curvatures(rotation);
  Moments moment;
  for (int i = 0; i < 3; ++i) {
    for (int j = 0; j < 3; ++j) moment[i] += -section.rigidity[i][j] * curvature[j];
  }
  return moment;
}

Vector divergence(const Moments& moment) {
  const auto& [mx, my, mxy] = moment;
  return {mx.derivative(0) + mxy.derivative(1), mxy.derivative(0) + my.derivative(1)};
}

/// What the two plate theories share, given each one's rotation of the normal and shear force.
Physics plate(const PlateSection& section, const Vector& rotation, const Vector& shear) {
  const Operator w = Operator::unknown();
  const Moments curvature = curvatures(rotation);
  const Moments moment = moments(section, rotation);
  const auto& [mx, my, mxy] = moment;
  const auto& [nx, ny, nxy] = section.membrane;
  const Vector slope = gradient(w);
  const Vector lift{nx * slope[0] + nxy * slope[1], nxy * slope[0] + ny * slope[1]};
  const Vector edge_moment{along_normal({mx, mxy}), along_normal({mxy, my})};

  Physics physics;
  for (int i = 0; i < 3; ++i) physics.elastic += BilinearForm(curvature[i], -moment[i]);
  physics.membrane = BilinearForm(slope[0], lift[0]) + BilinearForm(slope[1], lift[1]);
  physics.bedding = section.foundation;
  physics.mass = BilinearForm(w, section.mass * w);
  physics.edge = {{w, along_normal(shear) + along_normal(lift)},
                  {along_normal(rotation), -along_normal(edge_moment)},
                  {along_tangent(rotation), -along_tangent(edge_moment)}};
  physics.outputs = {{"w", {w}},     {"mx", {mx}},       {"my", {my}},
                     {"mxy", {mxy}}, {"qx", {shear[0]}}, {"qy", {shear[1]}}};
  return physics;
}

}  // namespace

std::array<std::array<Field, 3>, 3> isotropic_rigidity(const Field& rigidity,
                                                       const Field& poisson_ratio) {
  const Field coupling = rigidity * poisson_ratio;
  return {{{rigidity, coupling, 0}, {coupling, rigidity, 0}, {0, 0, (rigidity - coupling) / 2}}};
}

Physics kirchhoff(const PlateSection& section) {
  const Vector rotation = gradient(Operator::unknown());
  return plate(section, rotation, divergence(moments(section, rotation)));
}

// The unknowns are w and the shear strain, not w and the rotation. Zero strain is then Kirchhoff's
// plate on the same space, so no thickness and no mesh can lock.
Physics mindlin(const PlateSection& section, const Field& shear_stiffness,
                const Field& rotary_inertia) {
  const Vector slope = gradient(Operator::unknown());
  const Vector strain{Operator::unknown(1), Operator::unknown(2)};
  const Vector rotation{slope[0] - strain[0], slope[1] - strain[1]};
  const Vector shear{shear_stiffness * strain[0], shear_stiffness * strain[1]};

  Physics physics = plate(section, rotation, shear);
  physics.fields = 3;
  for (int axis = 0; axis < 2; ++axis) {
    physics.elastic += BilinearForm(strain[axis], shear[axis]);
    physics.mass += BilinearForm(rotation[axis], rotary_inertia * rotation[axis]);
  }
  return physics;
}

void take_shear_from_moments(Physics& physics, const Field& share) {
  const auto output = [&](int index) -> Operator& { return physics.outputs[index].components[0]; };
  const Vector balancing = divergence({output(1), output(2), output(3)});
  for (int axis = 0; axis < 2; ++axis) {
    output(4 + axis) = (1 - share) * output(4 + axis) + share * balancing[axis];
  }
}

}  // namespace splinefem::detail
