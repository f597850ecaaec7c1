#pragma once

#include <vector>

#include <splinefem/basis/spline.hpp>

namespace splinefem::detail {

/// Part of a spline on clamped knots, changed in place so that loops can reuse its memory.
struct ClampedPart {
  int degree = 0;
  std::vector<double> knots;
  std::vector<double> coefficients;

  /// Becomes the spline on [from, to], which must lie within its interval and not be empty.
  void assign(const Spline& spline, double from, double to);
  /// Becomes its own integral from its start.
  void integrate();
  double operator()(double x) const;

  Spline to_spline() &&;
};

}  // namespace splinefem::detail
