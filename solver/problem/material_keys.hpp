#pragma once

#include <optional>
#include <string>
#include <vector>

#include <splinefem/assembly/field_functions.hpp>
#include <splinefem/solver/problem/problem.hpp>

namespace splinefem::detail {

/// A scalar of [material]: its range, and its member of Material.
struct MaterialKey {
  std::string name;
  ValueRange range;
  std::optional<Field> (*get)(const Material&);
  void (*set)(Material&, const Field&);
};

const std::vector<MaterialKey>& material_keys();

ValueRange positive();

using RigidityMatrix = std::array<std::array<Field, 3>, 3>;

/// 1, as a field that throws InputError("PLACE: ...") wherever the matrix is not symmetric and
/// positive definite; at once if it is constant.
Field rigidity_check(const RigidityMatrix& matrix, const std::string& place);

}  // namespace splinefem::detail
