#include <algorithm>

#include <fmt/format.h>

#include <splinefem/assembly/expression/evaluator.hpp>
#include <splinefem/basis/errors.hpp>
#include <splinefem/meshes/geometry/geometry.hpp>
#include <splinefem/solver/problem/checks.hpp>
#include <splinefem/solver/problem/material_keys.hpp>
#include <splinefem/solver/problem/places/layout.hpp>
#include <splinefem/solver/problem/words.hpp>

namespace splinefem::detail {
namespace {

/// About how many points of the domain are tried before the solve, which checks all that it uses.
constexpr int sample_count = 1000;

struct NamedField {
  std::string key;
  Field field;
  ValueRange range{};
  bool is_on_boundary = false;
  bool is_local = false;  ///< to a place, outside which it need have no value
};

std::vector<NamedField> fields_of(const Problem& problem) {
  std::vector<NamedField> fields;
  const auto add = [&](const std::string& key, const std::optional<Field>& field,
                       const ValueRange& range = {}, bool is_on_boundary = false) {
    if (field) fields.push_back({key, *field, range, is_on_boundary});
  };
  const auto add_local = [&](const std::string& key, const std::optional<Field>& field,
                             const ValueRange& range = {}) {
    if (field) fields.push_back({key, *field, range, false, true});
  };
  for (const MaterialKey& key : material_keys()) {
    add("material." + key.name, key.get(problem.material), key.range);
  }
  for (const MatrixKey& key : matrix_keys()) {
    for (const std::vector<Field>& row : key.get(problem.material).value_or(FieldMatrix{})) {
      for (const Field& entry : row) add("material." + key.name, entry);
    }
  }
  for (const auto& [load_case, key, load] : load_tables(problem)) {
    add(key + ".source", load->source);
    add(key + ".pressure", load->pressure);
    add(key + ".gravity", load->gravity);
    add(key + ".temperature_difference", load->temperature_difference);
    for (std::size_t k = 0; k < load->points.size(); ++k)
      add(fmt::format("{}.point.{}.force", key, k), load->points[k].force);
    for (std::size_t k = 0; k < load->lines.size(); ++k) {
      add_local(fmt::format("{}.line.{}.force", key, k), load->lines[k].force);
      add_local(fmt::format("{}.line.{}.source", key, k), load->lines[k].source);
    }
    for (std::size_t k = 0; k < load->areas.size(); ++k) {
      add_local(fmt::format("{}.area.{}.pressure", key, k), load->areas[k].pressure);
      add_local(fmt::format("{}.area.{}.source", key, k), load->areas[k].source);
    }
  }
  if (problem.load.membrane) {
    for (const Field& force : *problem.load.membrane) add("load.membrane", force);
  }
  for (std::size_t k = 0; k < problem.supports.size(); ++k) {
    const Support& support = problem.supports[k];
    add_local(fmt::format("support.{}.stiffness", k), support.stiffness, positive());
    add_local(fmt::format("support.{}.value", k), support.value);
    if (!clamps(support))
      add_local(fmt::format("support.{}.rotational_stiffness", k), support.rotational_stiffness,
                not_negative());
  }
  for (std::size_t k = 0; k < problem.beams.size(); ++k) {
    add_local(fmt::format("beam.{}.bending", k), problem.beams[k].bending, not_negative());
    add_local(fmt::format("beam.{}.torsion", k), problem.beams[k].torsion, not_negative());
    add_local(fmt::format("beam.{}.mass", k), problem.beams[k].mass, not_negative());
    add_local(fmt::format("beam.{}.axial", k), problem.beams[k].axial);
  }
  for (std::size_t k = 0; k < problem.masses.size(); ++k)
    add(fmt::format("mass.{}.mass", k), problem.masses[k].mass, not_negative());
  add("exact.solution", problem.exact);
  for (std::size_t k = 0; k < problem.boundaries.size(); ++k) {
    const Boundary& boundary = problem.boundaries[k];
    add(fmt::format("boundary.{}.where", k), boundary.where, {}, true);
    for (const BoundaryKey& key : boundary_keys()) {
      add(fmt::format("boundary.{}.{}", k, key.name), boundary.*key.member,
          key.range.value_or(ValueRange()), true);
    }
  }
  return fields;
}

void check_variables(const NamedField& named, int directions, Findings& findings) {
  for (int axis = 0; axis < 3; ++axis) {
    const bool has_normal = uses_normal(named.field, axis);
    if (axis >= directions && (has_normal || uses_coordinate(named.field, axis))) {
      findings.mistake(named.key, fmt::format("uses {}{}, but the geometry has dimension {}",
                                              has_normal ? "n" : "", "xyz"[axis], directions));
    } else if (has_normal && !named.is_on_boundary) {
      findings.mistake(
          named.key, fmt::format("uses n{}, but only boundary values have a normal", "xyz"[axis]));
    }
  }
}

/// Points inside the domain, coordinate by coordinate, for each region.
using RegionPoints = std::map<int, std::array<std::vector<double>, 3>>;

RegionPoints samples_of(const Problem& problem) {
  RegionPoints samples;
  for (const auto& [region, point] : geometry_of(problem)->samples(sample_count)) {
    for (int axis = 0; axis < 3; ++axis) samples[region][axis].push_back(point[axis]);
  }
  return samples;
}

void evaluate_at(const RegionPoints& samples, const Field& field) {
  if (field.constant()) return;
  FieldEvaluator evaluator({&field, 1});
  for (const auto& [region, x] : samples) {
    evaluator.evaluate({.count = static_cast<int>(x[0].size()),
                        .x = {x[0].data(), x[1].data(), x[2].data()},
                        .region = region});
  }
}

}  // namespace

void check_fields(const Problem& problem, Findings& findings) {
  const bool has_domain = !findings.failed("geometry");
  const RegionPoints none;
  const RegionPoints samples = has_domain ? samples_of(problem) : none;
  const auto check = [&](const std::string& key, const RegionPoints& points,
                         const auto& make_checked) {
    if (findings.failed(key)) return;
    try {
      evaluate_at(points, make_checked(label(problem.places, key)));
    } catch (const InputError& error) {
      findings.placed_mistake(key, error.what());
    }
  };
  for (const NamedField& named : fields_of(problem)) {
    check_variables(named, has_domain ? dimension(problem.domain) : 3, findings);
    check(named.key, named.is_on_boundary || named.is_local ? none : samples,
          [&](const std::string& place) { return checked(named.field, place, named.range); });
  }
  for (const MatrixKey& key : matrix_keys()) {
    const std::optional<FieldMatrix> matrix = key.get(problem.material);
    if (!matrix) continue;
    const std::string name = "material." + key.name;
    if (const auto cause = key.misfit(*matrix, has_domain ? dimension(problem.domain) : 0)) {
      findings.mistake(name, *cause);
    }
    check(name, samples,
          [&](const std::string& place) { return definiteness_check(*matrix, place); });
  }
}

}  // namespace splinefem::detail
