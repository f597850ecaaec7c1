#include <splinefem/solver/problem/material_keys.hpp>

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

namespace splinefem::detail {
namespace {

/// Lets a matrix whose entries were rounded apart count as symmetric.
constexpr double symmetry_tolerance = 1e-8;

template <auto member, auto in_region>
MaterialKey key(std::string name, ValueRange range) {
  return {std::move(name), std::move(range),
          [](const Material& material) -> std::optional<Field> { return material.*member; },
          [](Material& material, const Field& value) { material.*member = value; }, in_region};
}

/// 1, but only once the field has passed its check.
Field passing(const Field& field, const std::string& place, const ValueRange& range) {
  return combine(Operation::less_equal, {range.lowest, checked(field, place, range)});
}

std::optional<FieldMatrix> rigidity_matrix_of(const Material& material) {
  if (!material.rigidity_matrix) return {};
  FieldMatrix matrix;
  for (const auto& row : *material.rigidity_matrix) matrix.emplace_back(row.begin(), row.end());
  return matrix;
}

void set_rigidity_matrix(Material& material, const FieldMatrix& matrix) {
  auto& rows = material.rigidity_matrix.emplace();
  for (int k = 0; k < 9; ++k) rows[k / 3][k % 3] = matrix[k / 3][k % 3];
}

}  // namespace

ValueRange not_negative() { return {.lowest = 0, .requirement = "must not be negative"}; }

ValueRange positive() {
  return {.lowest = std::numeric_limits<double>::min(), .requirement = "must be positive"};
}

const std::vector<MaterialKey>& material_keys() {
  static const ValueRange ratio{std::nextafter(-1.0, 0.0), 0.5, "must be above -1 and at most 0.5"};
  static const std::vector<MaterialKey> keys{
      key<&Material::conductivity, &MaterialRegion::conductivity>("conductivity", positive()),
      key<&Material::reaction, &MaterialRegion::reaction>("reaction", {}),
      key<&Material::young, &MaterialRegion::young>("young", positive()),
      key<&Material::poisson_ratio, &MaterialRegion::poisson_ratio>("poisson_ratio", ratio),
      key<&Material::thickness, &MaterialRegion::thickness>("thickness", positive()),
      key<&Material::density, &MaterialRegion::density>("density", not_negative()),
      key<&Material::rigidity, &MaterialRegion::rigidity>("rigidity", positive()),
      key<&Material::foundation, &MaterialRegion::foundation>("foundation", not_negative()),
      key<&Material::shear_factor, &MaterialRegion::shear_factor>("shear_factor", positive()),
      key<&Material::expansion, &MaterialRegion::expansion>("expansion", {}),
      key<&Material::shear_rigidity, &MaterialRegion::shear_rigidity>("shear_rigidity", positive()),
  };
  return keys;
}

const std::vector<MatrixKey>& matrix_keys() {
  static const std::vector<MatrixKey> keys{
      {"conductivity", 0, [](const Material& material) { return material.conductivity_matrix; },
       [](Material& material, const FieldMatrix& matrix) { material.conductivity_matrix = matrix; },
       &MaterialRegion::conductivity_matrix},
      {"rigidity", 3, rigidity_matrix_of, set_rigidity_matrix, &MaterialRegion::rigidity_matrix},
      {"shear_rigidity", 0, [](const Material& material) { return material.shear_rigidity_matrix; },
       [](Material& material, const FieldMatrix& matrix) {
         material.shear_rigidity_matrix = matrix;
       },
       &MaterialRegion::shear_rigidity_matrix}};
  return keys;
}

const MatrixKey* MaterialKey::matrix_form() const {
  const auto found = std::ranges::find(matrix_keys(), name, &MatrixKey::name);
  return found == matrix_keys().end() ? nullptr : &*found;
}

std::optional<FieldMatrix> MaterialKey::entries(const Material& material) const {
  if (const MatrixKey* form = matrix_form(); form && form->get(material))
    return form->get(material);
  const std::optional<Field> number = get(material);
  return number ? std::optional(isotropic_matrix(1, *number)) : std::nullopt;
}

std::optional<FieldMatrix> MaterialKey::entries(const MaterialRegion& region) const {
  if (const MatrixKey* form = matrix_form(); form && region.*form->in_region) {
    return region.*form->in_region;
  }
  const std::optional<Field>& number = region.*in_region;
  return number ? std::optional(isotropic_matrix(1, *number)) : std::nullopt;
}

void MaterialKey::set_entries(Material& material, const FieldMatrix& matrix) const {
  if (matrix.size() == 1) return set(material, matrix[0][0]);
  // A number beside the matrix would clash with it.
  if (const std::optional<Field> standard = get(Material{})) set(material, *standard);
  matrix_form()->set(material, matrix);
}

void MaterialKey::set_entries(MaterialRegion& region, const FieldMatrix& matrix) const {
  if (matrix.size() == 1) {
    region.*in_region = matrix[0][0];
  } else {
    region.*matrix_form()->in_region = matrix;
  }
}

std::optional<std::string> MatrixKey::misfit(const FieldMatrix& matrix, int dimension) const {
  int size = rows > 0 ? rows : dimension;
  if (size == 0) size = static_cast<int>(std::clamp<std::size_t>(matrix.size(), 1, 3));
  const auto fits = [&](const auto& list) { return std::ssize(list) == size; };
  if (fits(matrix) && std::ranges::all_of(matrix, fits)) return {};
  return fmt::format("must be one number, or a matrix of {0} row{1} of {0}{2}", size,
                     size == 1 ? "" : "s",
                     rows == 0 && dimension > 0 ? ", as the geometry has that dimension" : "");
}

Field definiteness_check(const FieldMatrix& matrix, const std::string& place) {
  ValueRange definite = positive();
  definite.requirement = "must be positive definite, so each pivot must be positive";
  const ValueRange symmetric{
      -symmetry_tolerance, symmetry_tolerance,
      "must be symmetric, so the relative difference across its diagonal must "
      "be 0"};
  const std::size_t size = matrix.size();
  FieldMatrix rest = matrix;
  Field passed = 1;
  for (std::size_t k = 0; k < size; ++k) {
    passed = passed * passing(rest[k][k], place, definite);
    for (std::size_t i = k + 1; i < size; ++i) {
      const Field scale = abs(matrix[k][k]) + abs(matrix[i][i]);
      passed = passed * passing((matrix[k][i] - matrix[i][k]) / scale, place, symmetric);
      for (std::size_t j = k + 1; j < size; ++j)
        rest[i][j] = rest[i][j] - rest[i][k] / rest[k][k] * rest[k][j];
    }
  }
  return passed;
}

}  // namespace splinefem::detail
