#include <splinefem/assembly/equations/plates.hpp>

#include <cmath>

#include <splinefem/assembly/machine/simd.hpp>

namespace splinefem::detail {
namespace {

using Kind = Conjugate::Kind;
using enum Output::Peak;

// A symmetric tensor is the list of its xx, yy and xy entries.

Operators curvatures(const Operators& rotation) {
  return {rotation[0].derivative(0), rotation[1].derivative(1),
          rotation[0].derivative(1) + rotation[1].derivative(0)};
}

Operators moments(const PlateSection& section, const Operators& rotation) {
  FieldMatrix rigidity;
  for (const auto& row : section.rigidity) rigidity.emplace_back(row.begin(), row.end());
  return -(rigidity * curvatures(rotation));
}

Operators tensor_div(const Operators& m) { return {div({m[0], m[2]}), div({m[2], m[1]})}; }

double mohr_radius(double xx, double yy, double xy) {
  return std::sqrt((xx - yy) * (xx - yy) / 4 + xy * xy);
}
double first_principal(double xx, double yy, double xy) {
  return (xx + yy) / 2 + mohr_radius(xx, yy, xy);
}
double second_principal(double xx, double yy, double xy) {
  return (xx + yy) / 2 - mohr_radius(xx, yy, xy);
}
double von_mises(double xx, double yy, double xy) {
  return std::sqrt(xx * xx - xx * yy + yy * yy + 3 * xy * xy);
}

/// Wood and Armer's: what the bottom bars along the first direction must bear.
double bottom_moment(double own, double other, double twist) {
  const double spread = std::abs(twist);
  return std::max(0.0, other + spread < 0 ? own + twist * twist / -other : own + spread);
}

double top_moment(double own, double other, double twist) {
  return 0.0 - bottom_moment(-own, -other, twist);
}

template <double (*Formula)(double, double, double)>
void at_each_point(std::array<const double*, 3> in, int count, double* __restrict out) {
  vectorised([=](auto) {
    for (int q = 0; q < count; ++q) out[q] = Formula(in[0][q], in[1][q], in[2][q]);
  });
}

void add_design_moments(Physics& physics) {
  const std::array<std::string, 3> along_x{"mx", "my", "mxy"}, along_y{"my", "mx", "mxy"};
  std::vector<DerivedOutput>& derived = physics.derived_outputs;
  derived.push_back(
      {{"mx_bottom", "moment", greatest}, along_x, at_each_point<bottom_moment>, true});
  derived.push_back(
      {{"my_bottom", "moment", greatest}, along_y, at_each_point<bottom_moment>, true});
  derived.push_back({{"mx_top", "moment", least}, along_x, at_each_point<top_moment>, true});
  derived.push_back({{"my_top", "moment", least}, along_y, at_each_point<top_moment>, true});
}

void add_outputs(const PlateSection& section, const Operators& m, const Operators& shear,
                 Physics& physics) {
  physics.outputs = {{{"w", "deflection", magnitude}, {Physics::displacement()}},
                     {{"mx", "moment", magnitude}, {m[0]}},
                     {{"my", "moment", magnitude}, {m[1]}},
                     {{"mxy", "moment", magnitude}, {m[2]}},
                     {{"qx", "shear"}, {shear[0]}, false, "moment", 1, 3},
                     {{"qy", "shear"}, {shear[1]}, false, "moment", 1, 3}};
  physics.derived_outputs = {
      {{"m1", "moment", greatest}, {"mx", "my", "mxy"}, at_each_point<first_principal>},
      {{"m2", "moment", least}, {"mx", "my", "mxy"}, at_each_point<second_principal>}};
  if (!section.thickness) return;
  const Operators stress = 6 / (*section.thickness * *section.thickness) * m;
  physics.outputs.insert(physics.outputs.end(), {{{"sx", "stress"}, {stress[0]}},
                                                 {{"sy", "stress"}, {stress[1]}},
                                                 {{"sxy", "stress"}, {stress[2]}}});
  physics.derived_outputs.push_back(
      {{"von_mises", "stress", magnitude}, {"sx", "sy", "sxy"}, at_each_point<von_mises>});
}

/// What the two plate theories share, given each one's rotation of the normal and shear force.
Physics plate(const PlateSection& section, const Operators& rotation, const Operators& shear) {
  const Operator w = Operator::unknown();
  const FieldVector n = normal_vector(2), t = tangent_vector();
  const Operators m = moments(section, rotation);
  const Operators edge_moment{dot(n, {m[0], m[2]}), dot(n, {m[2], m[1]})};
  const auto& [nx, ny, nxy] = section.membrane;
  const Operators lift = FieldMatrix{{nx, nxy}, {nxy, ny}} * grad(w, 2);

  Physics physics;
  physics.components = {{"w"}};
  physics.elastic = dot(curvatures(rotation), -m);
  physics.rigid_motions = {1, Field::coordinate(0), Field::coordinate(1)};
  physics.geometric = dot(grad(w, 2), lift);
  if (!physics.geometric.is_zero()) physics.membrane_forces = section.membrane;
  physics.foundation = section.foundation;
  physics.mass = w * (section.mass * w);
  physics.edge = {{Kind::value, w, dot(n, shear + lift)},
                  {Kind::slope, dot(n, rotation), -dot(n, edge_moment)},
                  {Kind::follows_value, dot(t, rotation), -dot(t, edge_moment)}};
  add_outputs(section, m, shear, physics);
  add_design_moments(physics);
  return physics;
}

}  // namespace

std::array<std::array<Field, 3>, 3> isotropic_rigidity(const Field& rigidity,
                                                       const Field& poisson_ratio) {
  const Field coupling = rigidity * poisson_ratio;
  return {{{rigidity, coupling, 0}, {coupling, rigidity, 0}, {0, 0, (rigidity - coupling) / 2}}};
}

Physics kirchhoff(const PlateSection& section) {
  const Operators rotation = grad(Operator::unknown(), 2);
  return plate(section, rotation, tensor_div(moments(section, rotation)));
}

// The unknowns are w and the shear strain, not w and the rotation. Zero strain is then Kirchhoff's
// plate on the same space, so no thickness and no mesh can lock.
Physics mindlin(const PlateSection& section, const FieldMatrix& shear_stiffness,
                const Field& rotary_inertia) {
  const Operators strain{Operator::unknown(1), Operator::unknown(2)};
  const Operators rotation = grad(Operator::unknown(), 2) - strain;
  const Operators shear = shear_stiffness * strain;

  Physics physics = plate(section, rotation, shear);
  physics.components = {{"w"}, {"shear strain x", false}, {"shear strain y", false}};
  physics.elastic += dot(strain, shear);
  physics.mass += dot(rotation, rotary_inertia * rotation);
  Conjugate& deflection = physics.edge[value_trace];
  deflection.balanced_flux =
      deflection.flux + dot(normal_vector(2), tensor_div(moments(section, rotation)) - shear);
  physics.edge[normal_rotation].kind = physics.edge[tangent_rotation].kind = Kind::combination;
  for (Output& output : physics.outputs) {
    if (output.unit == "shear") output.prestress_share = 0;
  }
  return physics;
}

Prestress bowing(const PlateSection& section, const Physics& plate, const Field& bow) {
  FieldVector m;
  for (const auto& row : section.rigidity) m.push_back(-(row[0] + row[1]) * bow);
  const FieldVector shear{m[0].derivative(0) + m[2].derivative(1),
                          m[2].derivative(0) + m[1].derivative(1)};
  const FieldVector n = normal_vector(2), t = tangent_vector();
  const auto on_edge = [&](const FieldVector& way) {
    return way[0] * (n[0] * m[0] + n[1] * m[2]) + way[1] * (n[0] * m[2] + n[1] * m[1]);
  };
  const Field balancing = n[0] * shear[0] + n[1] * shear[1];
  const bool is_thick = plate.component_count() > 1;
  Operators rotation = grad(Operator::unknown(), 2);
  if (is_thick) rotation = rotation - Operators{Operator::unknown(1), Operator::unknown(2)};

  Prestress prestress{
      .work = dot(m, curvatures(rotation)),
      .fluxes = {is_thick ? 0 : balancing, -on_edge(n), -on_edge(t)},
      .balanced_flux = balancing,
      .offsets = {{"mx", m[0]}, {"my", m[1]}, {"mxy", m[2]}, {"qx", shear[0]}, {"qy", shear[1]}},
      .strain = abs(bow),
      .stress = abs(m[0]) + abs(m[1])};
  if (!section.thickness) return prestress;
  const Field per_moment = 6 / (*section.thickness * *section.thickness);
  prestress.offsets.insert(
      {{"sx", per_moment * m[0]}, {"sy", per_moment * m[1]}, {"sxy", per_moment * m[2]}});
  return prestress;
}

void take_shear_from_moments(std::vector<Output>& outputs, const Field& share) {
  const auto output = [&](const char* name) -> Operator& {
    return std::ranges::find(outputs, name, &Output::name)->components.front();
  };
  const Operators balancing = tensor_div({output("mx"), output("my"), output("mxy")});
  output("qx") = (1 - share) * output("qx") + share * balancing[0];
  output("qy") = (1 - share) * output("qy") + share * balancing[1];
  for (Output& one : outputs) {
    if (one.unit == "shear") one.prestress_share = share;
  }
}

}  // namespace splinefem::detail
