#pragma once

#include <splinefem/solver/accuracy/assessment.hpp>

namespace splinefem::detail {

/// What the chords of a mesh may change in the results, which no refinement mends.
struct ChordError {
  double share = 0;
  Point at{};  ///< of the chord that does most
};

ChordError chord_error(const Trial& trial, const std::optional<Assessment>& assessment);

}  // namespace splinefem::detail
