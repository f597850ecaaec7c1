#pragma once

#include <optional>
#include <string>
#include <vector>

#include <splinefem/solver/output/run_report.hpp>

namespace splinefem::detail {

struct Limit {
  double value = 0;
  double error = 0;               ///< an estimate of the finest value's
  std::optional<double> order{};  ///< observed; none unless the values converge from one side
};

/// The Richardson limit of values on three meshes, each twice as fine as the last; none if they do
/// not converge. Differences below `noise` are rounding. The error estimate trusts no order above
/// `highest_order`.
std::optional<Limit> extrapolate(double coarse, double middle, double fine, double noise,
                                 double highest_order);

struct NormError {
  std::string name;
  double error = 0;
  int expected_order = 0;
  std::optional<double> rate{};
};

/// A number of the results that a study follows from level to level.
struct Tracked {
  std::string label;
  std::vector<std::string> path;  ///< in the results' JSON
  bool in_list = false;           ///< whether the path leads to a list, which holds it in turn
  double value = 0;
  double noise = 0;        ///< the size of its rounding
  int expected_order = 0;  ///< 0 if theory gives none
  std::optional<Limit> limit{};
};

struct Level {
  RunReport report;
  int subdivisions = 0;  ///< the largest of any direction
  std::vector<NormError> errors;
  std::vector<Tracked> tracked;

  /// Null if there is none: a coarse level may have fewer modes.
  const Tracked* find(const std::string& label) const;
};

/// The levels of one degree, from coarse to fine.
using Series = std::vector<Level>;

/// The runs of one degree, each refined to a tighter accuracy than the last.
using AdaptiveSeries = std::vector<RunReport>;

struct Study {
  std::vector<Series> series;
  std::vector<AdaptiveSeries> adaptive;  ///< if asked for, one beside each of `series`
  std::string failure;                   ///< why it stopped early, if it did
};

/// The order expected of Results::accuracy: that of the reported value that converges most slowly.
int accuracy_order(const Problem& problem, int degree);

/// Adds a run that is twice as fine as the series' last, with its rates and limits.
void add_level(Series& series, const Problem& problem, RunReport report);

}  // namespace splinefem::detail
