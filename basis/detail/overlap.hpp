#pragma once

#include <algorithm>
#include <cmath>

#include <splinefem/basis/errors.hpp>
#include <splinefem/basis/spline.hpp>

namespace splinefem::detail {

/// Applies `integral` to the ascending limits within which all the splines live, and gives the
/// result the sign that `limits` asks for.
template <class Integral, class... Splines>
double integrate_overlap(Limits limits, const Integral& integral, const Splines&... splines) {
  if (std::isnan(limits.from) || std::isnan(limits.to)) {
    throw InputError("a limit of the integral is not a number");
  }
  const double from = std::max({std::min(limits.from, limits.to), splines.start()...});
  const double to = std::min({std::max(limits.from, limits.to), splines.end()...});
  if (from >= to) return 0;
  const double value = integral(from, to);
  return limits.from < limits.to ? value : -value;
}

}  // namespace splinefem::detail
