#include <splinefem/solver/accuracy/kinds_of_value.hpp>

#include <algorithm>
#include <cmath>
#include <map>

#include <splinefem/assembly/forms/form_evaluator.hpp>

namespace splinefem::detail {
namespace {

/// An error is relative to the value, or to this share of its kind's mean if that is more.
constexpr double floor_share = 0.25;
/// What rounding leaves in the coefficients of a direct solve.
constexpr double coefficient_noise = 1e-13, held_noise = 1e-9;

double sensitivity_of(const Operator& of, const Points& somewhere) {
  double sum = 0;
  for (const auto& term : of.terms()) {
    if (term.first.component == 0) sum += std::abs(values_at(term.second, somewhere).front());
  }
  return sum;
}

}  // namespace

double ColumnKind::scale_for(double value) const {
  if (mean <= noise) return HUGE_VAL;
  return allowance * std::max(std::abs(value), floor_share * mean);
}

std::vector<ColumnKind> kinds_of(const Physics& physics, const std::vector<Output>& outputs,
                                 const Space& space, const Terrain& terrain,
                                 const ZoneGaps& comparison, double residual, double held_back) {
  const auto unit_of = [&](const Column& column) -> const std::string& {
    return column.array < outputs.size()
               ? outputs[column.array].unit
               : physics.derived_outputs[column.array - outputs.size()].unit;
  };
  const auto is_for_design = [&](const Column& column) {
    return column.array >= outputs.size() &&
           physics.derived_outputs[column.array - outputs.size()].is_for_design;
  };
  std::map<std::string, ColumnKind> by_unit;
  std::map<std::string, std::vector<std::size_t>> members;
  for (std::size_t c = 0; c < comparison.columns.size(); ++c) {
    if (!is_for_design(comparison.columns[c])) members[unit_of(comparison.columns[c])].push_back(c);
  }

  double measure = 0, cell = 0;
  for (const Zone& zone : terrain.zones) measure += zone.measure;
  for (const Zone& zone : terrain.zones)
    cell += std::pow(zone.measure, 1.0 / space.dimension()) / 2 * zone.measure / measure;
  for (const auto& [unit, columns] : members) {
    double& mean = by_unit[unit].mean;
    for (std::size_t zone = 0; zone < terrain.zones.size(); ++zone) {
      double largest = 0;
      for (const std::size_t c : columns)
        largest = std::max(largest, comparison.value(zone, c).magnitude);
      mean += largest * terrain.zones[zone].measure / measure;
    }
  }

  Tabulation somewhere;
  space.map_points(0, std::vector{space.centre_of(0)}, somewhere);
  const double displacement = std::max(by_unit[outputs.front().unit].mean, held_back);
  by_unit[outputs.front().unit].noise = held_noise * held_back;
  for (const Output& output : outputs) {
    ColumnKind& kind = by_unit[output.unit];
    kind.allowance = output.allowance;
    kind.derivatives = derivatives_in(output, outputs);
    if (kind.derivatives == 0) continue;
    for (const Operator& component : output.components)
      kind.sensitivity = std::max(kind.sensitivity, sensitivity_of(component, somewhere.points()));
    if (!output.gradient_of.empty())
      kind.sensitivity =
          std::max(kind.sensitivity, output.factor * by_unit[output.gradient_of].sensitivity);
    // Rounding is rough from cell to cell; the solver's error is smooth in the energy.
    const double smoothing =
        std::pow(cell / terrain.size, std::min(kind.derivatives, terrain.pace.order));
    kind.noise = kind.sensitivity * displacement * (coefficient_noise + 10 * residual * smoothing) /
                 std::pow(cell, kind.derivatives);
  }

  std::vector<ColumnKind> kinds;
  kinds.reserve(comparison.columns.size());
  for (const Column& column : comparison.columns)
    kinds.emplace_back(by_unit[unit_of(column)]).is_for_design = is_for_design(column);
  return kinds;
}

}  // namespace splinefem::detail
