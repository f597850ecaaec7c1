#pragma once

#include <splinefem/assembly/equations/physics.hpp>

namespace splinefem::detail {

struct PlateSection {
  /// From the curvatures (w_xx, w_yy, 2 w_xy) to -(Mx, My, Mxy).
  std::array<std::array<Field, 3>, 3> rigidity;
  Field mass;  ///< per area
  Field foundation;
  std::array<Field, 3> membrane;     ///< Nx, Ny, Nxy
  std::optional<Field> thickness{};  ///< if given, stresses are reported
};

std::array<std::array<Field, 3>, 3> isotropic_rigidity(const Field& rigidity,
                                                       const Field& poisson_ratio);

Physics kirchhoff(const PlateSection& section);

/// `shear_stiffness` is k G t, as a matrix; `rotary_inertia` is density t^3 / 12.
Physics mindlin(const PlateSection& section, const std::vector<std::vector<Field>>& shear_stiffness,
                const Field& rotary_inertia);

/// Of a plate that would take the curvature -`bow` in all directions, if nothing held it.
Prestress bowing(const PlateSection& section, const Physics& plate, const Field& bow);

/// Makes this share of a plate's reported shear forces the divergence of its moments.
void take_shear_from_moments(std::vector<Output>& outputs, const Field& share);

}  // namespace splinefem::detail
