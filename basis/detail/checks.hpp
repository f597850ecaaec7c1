#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>

#include <splinefem/basis/knot_vector.hpp>

namespace splinefem::detail {

/// The shortest text that reads back as the same number.
std::string to_text(double value);

/// Throws SizeError unless there are `expected` of `what`.
void require_count(std::size_t count, std::size_t expected, std::string_view what);

/// Throws InputError if `what` is less than `least`.
void require_at_least(int value, int least, std::string_view what);

/// Throws InputError if one of `what` is infinite or not a number.
void require_finite(std::span<const double> values, std::string_view what);

/// Throws InputError unless there are two or more sites, finite and strictly increasing.
void require_increasing(std::span<const double> sites);

/// Throws KnotError unless `fine` holds every spline on `coarse`.
void require_nested(const KnotVector& coarse, const KnotVector& fine);

/// x itself, or the end of the knots' interval that it misses by rounding. Throws RangeError if it
/// is further out.
double checked_point(const KnotVector& knots, double x);

}  // namespace splinefem::detail
