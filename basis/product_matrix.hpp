#pragma once

#include <span>

#include <splinefem/basis/band_matrix.hpp>
#include <splinefem/basis/knot_vector.hpp>

namespace splinefem {

/// Entry (i, j) is the exact integral of weight * D^row_derivative B_i * D^column_derivative B_j,
/// with derivatives taken piece by piece. The weight has one value between each two breaks(), or
/// none for 1.
BandMatrix product_matrix(const KnotVector& knots, int row_derivative, int column_derivative,
                          std::span<const double> weight = {});

}  // namespace splinefem
