#pragma once

#include <vector>

#include <splinefem/solver/accuracy/rates.hpp>

namespace splinefem::detail {

/// What the errors of one column of a ZoneGaps are measured by.
struct ColumnKind {
  int derivatives = 0;  ///< of the displacement that it behaves like
  double mean = 0;      ///< the magnitude of its kind, over the body
  double noise = 0;     ///< what rounding may leave of a kind that is zero
  double allowance = 1;
  bool is_for_design = false;
  double sensitivity = 0;  ///< its size on a displacement whose derivatives are all 1

  /// What the error of a value counts against.
  double scale_for(double value) const;
};

/// `residual` is the solver's relative error, and `held_back` a displacement that the supports may
/// have prevented, but for its rounding.
std::vector<ColumnKind> kinds_of(const Physics& physics, const std::vector<Output>& outputs,
                                 const Space& space, const Terrain& terrain,
                                 const ZoneGaps& comparison, double residual, double held_back);

}  // namespace splinefem::detail
