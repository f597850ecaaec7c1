#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>

namespace splinefem::detail {

/// The shortest text that reads back as the same number.
std::string to_text(double value);

/// Throws SizeError unless there are `expected` of `what`.
void require_count(std::size_t count, std::size_t expected, std::string_view what);

/// Throws InputError if `what` is less than `least`.
void require_at_least(int value, int least, std::string_view what);

/// Throws InputError if one of `what` is infinite or not a number.
void require_finite(std::span<const double> values, std::string_view what);

}  // namespace splinefem::detail
