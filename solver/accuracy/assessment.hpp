#pragma once

#include <optional>

#include <splinefem/solver/accuracy/stalls.hpp>
#include <splinefem/solver/analysis/trial.hpp>

namespace splinefem::detail {

/// The errors of a trial, and where they come from.
struct Assessment {
  Survey survey;
  Trial rival;  ///< the rung that it was compared with
  bool is_on_own_cells = false;

  /// The largest relative error, and the value that has it.
  const Finding& worst() const;
  const Space& zones(const Trial& assessed) const {
    return (is_on_own_cells ? assessed : rival).discrete->space();
  }
  /// For each of this rank's cells of the trial; see SolvedFields::error_in().
  std::vector<double> cell_errors(const Trial& assessed) const;
};

/// Solves the other rungs of a ladder, and writes the estimates into the trial's results. Gives
/// nothing if they cannot be solved. Every rank calls it.
std::optional<Assessment> assess(Trial& trial, const Ladder& ladder, Stalls& stalls,
                                 const Progress& progress);

}  // namespace splinefem::detail
