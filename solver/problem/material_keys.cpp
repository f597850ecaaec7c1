#include <splinefem/solver/problem/material_keys.hpp>

#include <cmath>

namespace splinefem::detail {
namespace {

/// Lets a matrix whose entries were rounded apart count as symmetric.
constexpr double symmetry_tolerance = 1e-8;

template <auto member>
MaterialKey key(std::string name, ValueRange range) {
  return {std::move(name), std::move(range),
          [](const Material& material) -> std::optional<Field> { return material.*member; },
          [](Material& material, const Field& value) { material.*member = value; }};
}

/// 1, but only once the field has passed its check.
Field passing(const Field& field, const std::string& place, const ValueRange& range) {
  return combine(Operation::less_equal, {range.lowest, checked(field, place, range)});
}

}  // namespace

ValueRange positive() {
  return {.lowest = std::numeric_limits<double>::min(), .requirement = "must be positive"};
}

const std::vector<MaterialKey>& material_keys() {
  static const ValueRange not_negative{.lowest = 0, .requirement = "must not be negative"};
  static const ValueRange ratio{std::nextafter(-1.0, 0.0), 0.5, "must be above -1 and at most 0.5"};
  static const std::vector<MaterialKey> keys{
      key<&Material::conductivity>("conductivity", positive()),
      key<&Material::reaction>("reaction", {}),
      key<&Material::young>("young", positive()),
      key<&Material::poisson_ratio>("poisson_ratio", ratio),
      key<&Material::thickness>("thickness", positive()),
      key<&Material::density>("density", not_negative),
      key<&Material::rigidity>("rigidity", positive()),
      key<&Material::foundation>("foundation", not_negative),
      key<&Material::shear_factor>("shear_factor", positive()),
  };
  return keys;
}

Field rigidity_check(const RigidityMatrix& matrix, const std::string& place) {
  ValueRange definite = positive();
  definite.requirement = "must be positive definite, so each pivot must be positive";
  const ValueRange symmetric{
      -symmetry_tolerance, symmetry_tolerance,
      "must be symmetric, so the relative difference across its diagonal must "
      "be 0"};
  RigidityMatrix rest = matrix;
  Field passed = 1;
  for (int k = 0; k < 3; ++k) {
    passed = passed * passing(rest[k][k], place, definite);
    for (int i = k + 1; i < 3; ++i) {
      const Field scale = abs(matrix[k][k]) + abs(matrix[i][i]);
      passed = passed * passing((matrix[k][i] - matrix[i][k]) / scale, place, symmetric);
      for (int j = k + 1; j < 3; ++j)
        rest[i][j] = rest[i][j] - rest[i][k] / rest[k][k] * rest[k][j];
    }
  }
  return passed;
}

}  // namespace splinefem::detail
