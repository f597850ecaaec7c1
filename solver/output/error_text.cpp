#include <splinefem/solver/output/error_text.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace splinefem::detail {
namespace {

constexpr int most_digits = 9;
/// Keeps powers of ten clear of underflow.
constexpr double least_magnitude = 1e-290;

/// The power of ten of the first digit.
int first_place(double value) {
  return static_cast<int>(std::floor(std::log10(std::max(std::abs(value), least_magnitude))));
}

/// In units of 10^place. The slack keeps 2e-6, which binary cannot hold, from becoming 3e-6.
double units_above(double error, int place) {
  return std::ceil(error / std::pow(10.0, place) * (1 - 1e-12));
}

/// units * 10^place, with every digit down to that place.
std::string decimal(double units, int place) {
  return fmt::format("{:.{}f}", units * std::pow(10.0, place) + 0.0, std::max(0, -place));
}

}  // namespace

std::string with_error(double value, double error) {
  if (!std::isfinite(value) || !std::isfinite(error)) return fmt::format("{:.6g} ± ?", value + 0.0);
  if (value == 0 && error == 0) return "0";
  int place = first_place(error) - 1;
  if (units_above(error, place) >= 20) ++place;
  place = std::max(place, first_place(value) + 1 - most_digits);
  const double error_units = std::max(1.0, units_above(error, place));
  const double value_units = std::round(value / std::pow(10.0, place));

  // The same range as %g prints without an exponent.
  const int exponent = place + first_place(std::max(std::abs(value_units), error_units));
  const bool is_plain = exponent >= -4 && exponent < 6;
  if (!is_plain) place -= exponent;
  const std::string text =
      (value == 0 ? "0" : decimal(value_units, place)) + " ± " + decimal(error_units, place);
  return is_plain ? text : fmt::format("({})e{:+03}", text, exponent);
}

std::string percentage(double share) {
  return share > 0 && share < 1e-6 ? fmt::format("{:g}", share) : fmt::format("{:g}%", 100 * share);
}

double rounded_up(double error) {
  if (!std::isfinite(error)) return error;
  const int place = first_place(error) - 1;
  return units_above(error, place) * std::pow(10.0, place);
}

}  // namespace splinefem::detail
