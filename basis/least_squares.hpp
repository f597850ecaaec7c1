#pragma once

#include <functional>
#include <vector>

#include <splinefem/basis/knot_vector.hpp>
#include <splinefem/basis/spline.hpp>

namespace splinefem {

/// The spline s on these knots with the least sum of weight * (s(site) - value)^2. Sites may repeat
/// and come in any order; no weights means weights of one. Throws FitError if the sites leave the
/// spline undetermined.
Spline least_squares(const KnotVector& knots, const std::vector<double>& sites,
                     const std::vector<double>& values, const std::vector<double>& weights = {});

/// The spline s with the least integral of (s - f)^2, by a Gauss rule on each span that is exact
/// for an f of up to five degrees more than s.
Spline least_squares(const KnotVector& knots, const std::function<double(double)>& f);

}  // namespace splinefem
