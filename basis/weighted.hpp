#pragma once

#include <vector>

#include <splinefem/basis/band_matrix.hpp>
#include <splinefem/basis/knot_vector.hpp>
#include <splinefem/basis/spline.hpp>

// Piecewise constant weights, after Rogina's "Weighted integrals of polynomial splines". A weight
// has one value between each two breaks() of the knots.
namespace splinefem {

/// The integral of weight * B_i between the limits, for each B-spline; with only an upper limit,
/// their primitives. The recurrence subtracts nothing, so with a positive weight even the smallest
/// of them is right to rounding.
std::vector<double> weighted_integrals(const KnotVector& knots, const std::vector<double>& weight,
                                       Limits limits = {});

/// The C1 splines s for which weight * s'' is an ordinary spline of two degrees less. They bend
/// least where the weight is large. Their B-splines are local, not negative, and sum to one.
class WeightedBasis {
 public:
  /// Takes a positive weight and clamped knots of degree 2 or more, on which ordinary splines are
  /// C1.
  WeightedBasis(KnotVector knots, const std::vector<double>& weight);

  const KnotVector& knots() const { return knots_; }

  /// The combination of the weighted B-splines, as an ordinary spline with repeated knots.
  Spline spline(const std::vector<double>& coefficients) const;

  /// The weighted spline through the values, on the terms of interpolate().
  Spline interpolate(const std::vector<double>& sites, const std::vector<double>& values) const;

 private:
  KnotVector knots_;
  BandMatrix to_ordinary_;  ///< Takes coefficients to those of the B-splines that are just C1.
};

/// The function s through the values with the least integral of weight * s''^2, where the weight
/// has one positive value between each two sites.
Spline interpolate_weighted_cubic(const std::vector<double>& sites,
                                  const std::vector<double>& values,
                                  const std::vector<double>& weight);

}  // namespace splinefem
