#pragma once

#include <string>

namespace splinefem::detail {

/// "0.004062 ± 0.000002" or "(2.721 ± 0.013)e+07". The error is rounded up to one digit, or two if
/// the first is 1, and the value ends at the same place, or at its ninth digit. An error that is
/// not finite shows as "± ?".
std::string with_error(double value, double error);

/// "0.25%" for 0.0025, and "1e-08" for what is too small to read as a percentage.
std::string percentage(double share);

/// To two significant digits, so that an error never looks smaller than it is.
double rounded_up(double error);

}  // namespace splinefem::detail
