#include <splinefem/basis/detail/checks.hpp>

#include <array>
#include <charconv>
#include <cmath>

#include <splinefem/basis/errors.hpp>

namespace splinefem::detail {

std::string to_text(double value) {
  std::array<char, 32> text{};
  return {text.data(), std::to_chars(text.data(), text.data() + text.size(), value).ptr};
}

void require_count(std::size_t count, std::size_t expected, std::string_view what) {
  if (count == expected) return;
  throw SizeError("expected " + std::to_string(expected) + " " + std::string(what) + ", but got " +
                  std::to_string(count));
}

void require_at_least(int value, int least, std::string_view what) {
  if (value >= least) return;
  throw InputError(std::string(what) + " must be at least " + std::to_string(least) + ", not " +
                   std::to_string(value));
}

void require_finite(std::span<const double> values, std::string_view what) {
  for (const double value : values) {
    if (std::isfinite(value)) continue;
    throw InputError(std::string(what) + " must be finite, but one is " + to_text(value));
  }
}

}  // namespace splinefem::detail
