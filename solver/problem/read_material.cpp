#include <splinefem/solver/problem/material_keys.hpp>
#include <splinefem/solver/problem/places/read_curves.hpp>
#include <splinefem/solver/problem/sections.hpp>

namespace splinefem::detail {
namespace {

std::optional<FieldMatrix> read_matrix(const Value& value, const MatrixKey& key, int dimension) {
  std::optional<FieldMatrix> matrix = value.list([](const Value& row) {
    return row.list([](const Value& entry) { return read_distribution(entry); });
  });
  if (!matrix) return {};
  if (const auto cause = key.misfit(*matrix, dimension)) {
    return value.reject(*cause);
  }
  try {
    (*matrix)[0][0] = (*matrix)[0][0] * definiteness_check(*matrix, value.label());
  } catch (const InputError& error) {
    return value.reject(std::string(error.what()).substr(value.label().size() + 2));
  }
  return matrix;
}

/// A number comes as a matrix of one row.
std::optional<FieldMatrix> read_entries(const Value& value, const MaterialKey& key, int dimension) {
  const MatrixKey* form = key.matrix_form();
  if (form && value.is(Entry::Kind::list)) return read_matrix(value, *form, dimension);
  const std::optional<Field> field = read_distribution(value, key.range);
  if (!field) return {};
  return isotropic_matrix(1, *field);
}

template <class Values>
void read_values(const Value& table, int dimension, Values& values) {
  for (const MaterialKey& key : material_keys()) {
    if (const auto entries = read_entries(table[key.name], key, dimension)) {
      key.set_entries(values, *entries);
    }
  }
}

MaterialRegion read_region(const Value& table, int dimension, const CurveSource& source) {
  const Value on = table["on"], over = table["over"];
  MaterialRegion region;
  read_values(table, dimension, region);
  if (table.members().size() == 1 && (on || over))
    table.warn("has no effect, as it gives no value");
  if (on && over) {
    over.reject("clashes with on; give one of them");
  } else if (on) {
    if (on.items().empty()) on.reject("selects nothing");
    region.on = on.list(&Value::text).value_or(region.on);
    if (region.on.empty()) on.fail();
  } else if (std::optional<Area> area = read_area(over, source)) {
    region.on = std::move(area->regions);
    region.over = std::move(area->loops);
  }
  return region;
}

}  // namespace

void read_material(const Value& material, int dimension, const CurveSource& source,
                   Problem& problem) {
  read_values(material, dimension, problem.material);
  problem.material.foundation_lifts = material["foundation_lifts"].flag().value_or(false);
  for (const Value& table : material["region"].items()) {
    problem.regions.push_back(read_region(table, dimension, source));
  }
}

}  // namespace splinefem::detail
