#pragma once

#include <functional>
#include <vector>

#include <splinefem/basis/knot_vector.hpp>
#include <splinefem/basis/spline.hpp>

// Approximations in which each coefficient depends only on f nearby, so no global system is solved.
// They are those of Lyche and Morken's "Spline Methods", section 5.4 and chapter 8.
namespace splinefem {

/// Schoenberg's approximation, whose coefficients are f at the knot averages. It keeps the bounds,
/// monotonicity and convexity of f, and reproduces straight lines.
Spline variation_diminishing(const KnotVector& knots, const std::function<double(double)>& f);

/// The general recipe: each coefficient is taken from an approximation on `spans` spans in the
/// middle of its B-spline. `approximate` gets the unclamped knots of the B-splines on those spans,
/// and returns a spline on them or on any knots that refine to them.
Spline quasi_interpolate(const KnotVector& knots, int spans,
                         const std::function<Spline(const KnotVector& local)>& approximate);

/// For quadratics with simple inner knots: from f at the knots and midway between them.
Spline quasi_interpolate_three_point(const KnotVector& knots,
                                     const std::function<double(double)>& f);
/// For cubics with simple inner knots: from f at the knots and midway between them.
Spline quasi_interpolate_five_point(const KnotVector& knots,
                                    const std::function<double(double)>& f);

// The next three reproduce polynomials up to `exact_degree`. When that is the degree of the knots,
// they reproduce all splines on them.

/// From exact_degree + 1 values of f inside one span, for each coefficient.
Spline quasi_interpolate_values(const KnotVector& knots, const std::function<double(double)>& f,
                                int exact_degree);

/// From the moments of f on one span, for each coefficient: local least squares.
Spline quasi_interpolate_moments(const KnotVector& knots, const std::function<double(double)>& f,
                                 int exact_degree);

/// De Boor and Fix's: from the derivatives f(x, 0) to f(x, exact_degree) at one site in the support
/// of each B-spline. No sites means the knot averages, which suit a continuous f.
Spline quasi_interpolate_derivatives(const KnotVector& knots,
                                     const std::function<double(double x, int derivative)>& f,
                                     int exact_degree, const std::vector<double>& sites = {});

}  // namespace splinefem
