#pragma once

#include <splinefem/solver/accuracy/finding.hpp>
#include <splinefem/solver/accuracy/stalls.hpp>
#include <splinefem/solver/analysis/trial.hpp>

// Each survey compares the solved rungs of a ladder, and writes the errors into the results of the
// reported one. Every rank calls it.
namespace splinefem::detail {

struct SolvedLadder {
  Trial& reported;
  const Trial& other;
  const Trial* coarsest;
  Pace pace;

  const Trial& fine() const { return pace.reports_coarse ? other : reported; }
  const Trial& coarse() const { return pace.reports_coarse ? reported : other; }
  /// With the layers that no rung has.
  std::vector<ZoneGaps> gaps(const std::vector<Output>& outputs,
                             std::span<const Rivals> each) const;
  std::unique_ptr<const Terrain> terrain(const ZoneGaps& comparison) const;
};

Survey survey_statics(const SolvedLadder& ladder, Stalls& stalls);
/// Of modes or of buckling.
Survey survey_spectrum(const SolvedLadder& ladder);

}  // namespace splinefem::detail
