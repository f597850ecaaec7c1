#pragma once

#include <splinefem/assembly/forms/integrator.hpp>
#include <splinefem/assembly/spaces/area_means.hpp>
#include <splinefem/solver/model/model.hpp>

namespace splinefem::detail {

/// Those of a Bed in one cell, or on one column. Each acts on a sum of the displacement's
/// coefficients.
struct Springs {
  int bed = 0;
  std::int64_t cell = 0;
  int piece = -1, support = -1;  ///< whose reaction they carry; the foundation's if neither
  std::vector<int> functions{};
  std::vector<double> rows{};  ///< [spring][function]
  std::vector<double> stiffnesses{}, measures{};
  std::vector<std::pair<int, std::vector<double>>> levels{};  ///< by load case
  std::vector<Point> positions{};

  std::size_t size() const { return stiffnesses.size(); }
  std::vector<double> values_of(const Coefficients& solution) const;
  /// The sums of their levels, each times the factor of its case.
  std::vector<double> levels_in(const std::function<double(int load_case)>& factor_of) const;
  /// With other stiffnesses, and slack at some levels.
  Block block(std::span<const double> own_stiffnesses, std::span<const double> slack,
              int components) const;
};

/// Of the integrator's cells. `means` are those of the columns, by bearing.
std::vector<Springs> springs_of(const Model& model, const Integrator& integrator,
                                const std::map<int, AreaMeans>& means);

}  // namespace splinefem::detail
