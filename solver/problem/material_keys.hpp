#pragma once

#include <optional>
#include <string>
#include <vector>

#include <splinefem/assembly/equations/physics.hpp>
#include <splinefem/assembly/expression/functions.hpp>
#include <splinefem/solver/problem/problem.hpp>

namespace splinefem::detail {

struct MatrixKey;

/// A scalar of [material]: its range, and its members of Material and MaterialRegion.
struct MaterialKey {
  std::string name;
  ValueRange range;
  std::optional<Field> (*get)(const Material&);
  void (*set)(Material&, const Field&);
  std::optional<Field> MaterialRegion::*in_region;

  /// Null for a key that is always one number.
  const MatrixKey* matrix_form() const;
  /// Its value in either form, a number as a matrix of one row.
  std::optional<FieldMatrix> entries(const Material& material) const;
  std::optional<FieldMatrix> entries(const MaterialRegion& region) const;
  void set_entries(Material& material, const FieldMatrix& matrix) const;
  void set_entries(MaterialRegion& region, const FieldMatrix& matrix) const;
};

const std::vector<MaterialKey>& material_keys();

ValueRange positive();
ValueRange not_negative();

/// A key of [material] that may also be a symmetric positive definite matrix.
struct MatrixKey {
  std::string name;
  int rows;  ///< 0 for one for each axis, in which case a number stands for a multiple of identity
  std::optional<FieldMatrix> (*get)(const Material&);
  void (*set)(Material&, const FieldMatrix&);
  std::optional<FieldMatrix> MaterialRegion::*in_region;

  /// What is wrong with the shape of the matrix, if anything. A dimension of 0 is not known.
  std::optional<std::string> misfit(const FieldMatrix& matrix, int dimension) const;
};

const std::vector<MatrixKey>& matrix_keys();

/// 1, as a field that throws InputError("PLACE: ...") wherever the matrix is not symmetric and
/// positive definite; at once if it is constant.
Field definiteness_check(const FieldMatrix& matrix, const std::string& place);

}  // namespace splinefem::detail
