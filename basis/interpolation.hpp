#pragma once

#include <vector>

#include <splinefem/basis/band_matrix.hpp>
#include <splinefem/basis/knot_vector.hpp>
#include <splinefem/basis/spline.hpp>

// Splines through values at sites. Unless a function says otherwise, it takes two or more sites,
// strictly increasing.
namespace splinefem {

Spline interpolate_linear(const std::vector<double>& sites, const std::vector<double>& values);

/// The C1 cubic with these values and slopes.
Spline interpolate_hermite(const std::vector<double>& sites, const std::vector<double>& values,
                           const std::vector<double>& slopes);

/// The C1 cubic whose slope at each site is that of the parabola through it and its neighbours.
Spline interpolate_bessel(const std::vector<double>& sites, const std::vector<double>& values);

enum class CubicEnds {
  free,      ///< No knot at the second site and the last but one; also called not-a-knot.
  natural,   ///< No second derivative at the ends.
  periodic,  ///< Both ends have the same two derivatives. Their values must agree.
};

/// The C2 cubic through the values.
Spline interpolate_cubic(const std::vector<double>& sites, const std::vector<double>& values,
                         CubicEnds ends = CubicEnds::free);
/// The C2 cubic through the values with these slopes at its ends.
Spline interpolate_cubic(const std::vector<double>& sites, const std::vector<double>& values,
                         double start_slope, double end_slope);

/// The spline on these knots through the values, with one site for each B-spline. Each repeat of a
/// site gives the next derivative there. Throws FitError if the Schoenberg-Whitney condition fails.
Spline interpolate(const KnotVector& knots, const std::vector<double>& sites,
                   const std::vector<double>& values);

/// Clamped knots that suit interpolation at these sites, of which there are more than `degree`.
KnotVector interpolation_knots(int degree, const std::vector<double>& sites);

/// Entry (i, j) is B-spline j at site i, or its next derivative for each repeat of the site.
BandMatrix collocation_matrix(const KnotVector& knots, const std::vector<double>& sites);

}  // namespace splinefem
