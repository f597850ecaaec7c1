#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include <splinefem/solver/study/study.hpp>

namespace splinefem::detail {

/// Pairs of a number of unknowns and an error, from coarse to fine.
using ErrorPoints = std::vector<std::array<double, 2>>;

/// Of log(error) against log(unknowns), by least squares. Coarse meshes are not yet on the line, so
/// only the finer half counts, but three points if there are that many. Errors that are zero or not
/// finite are passed over.
std::optional<double> fitted_slope(ErrorPoints points);

/// Results::accuracy of each run.
ErrorPoints accuracy_points(const AdaptiveSeries& runs);

/// How one measure of the error falls under the two kinds of refinement.
struct Comparison {
  std::string name;  ///< "accuracy", or a norm
  double optimal_slope = 0;
  ErrorPoints uniform{};   ///< a point for each level
  ErrorPoints adaptive{};  ///< and for each run

  /// As a heading: "l2 error".
  std::string title() const { return name == "accuracy" ? name : name + " error"; }
};

/// For one series of the study: the accuracy, and then any norms. None without adaptive runs.
std::vector<Comparison> comparisons(const Problem& problem, const Study& study, std::size_t series);

}  // namespace splinefem::detail
