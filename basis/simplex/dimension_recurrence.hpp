#pragma once

#include <optional>

#include <splinefem/basis/simplex/simplex_spline.hpp>

// The recurrences in dimension of Neamtu and Traas. They divide by differences of first
// coordinates, so they turn the knots first, and give nothing where no turn parts them well.

namespace splinefem::detail {

/// A derivative of a simplex spline, by (2.17) to (2.23). Nothing within rounding of a knot line.
template <std::size_t Dim>
std::optional<double> by_dimension(const CoordinateList<Dim>& knots, const Coordinates<Dim>& x,
                                   const CoordinateList<Dim>& directions);

/// The inner product of two simplex splines, by Theorem 2.2 and (2.28) to (2.32). Nothing if
/// cancellation would leave fewer than 11 digits.
template <std::size_t Dim>
std::optional<double> product_by_dimension(const CoordinateList<Dim>& first,
                                           const CoordinateList<Dim>& second);

}  // namespace splinefem::detail
