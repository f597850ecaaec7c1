#pragma once

#include <splinefem/basis/spline.hpp>

namespace splinefem::detail {

/// A measure of the work that a spline brings between two points: repeated knots count each time.
inline int spans_between(const Spline& spline, double from, double to) {
  return spline.knots().span(to) - spline.knots().span(from) + 1;
}

// Each gives the integral of e * f between limits that ascend and lie in the intervals of both.

double product_by_gauss(const Spline& e, const Spline& f, double from, double to);
double product_by_recurrence(const Spline& e, const Spline& f, double from, double to);
double product_by_bezier(const Spline& e, const Spline& f, double from, double to);

/// Differentiates e and integrates f.
double product_by_parts(const Spline& e, const Spline& f, double from, double to);

/// By parts wherever a bound shows that its terms cancel little, and in other ways elsewhere.
double product_by_guarded_parts(const Spline& e, const Spline& f, double from, double to);

}  // namespace splinefem::detail
