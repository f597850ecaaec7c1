#pragma once

#include <vector>

namespace splinefem {

/// The value at x of the polynomial through the values at two or more increasing sites.
double neville_aitken(const std::vector<double>& sites, std::vector<double> values, double x);

/// The value at x of the polynomial with these Bezier coefficients on [0, 1].
double de_casteljau(std::vector<double> coefficients, double x);

}  // namespace splinefem
