#pragma once

#include <splinefem/basis/band_matrix.hpp>
#include <splinefem/basis/knot_vector.hpp>

namespace splinefem {

/// Takes a spline's coefficients on `coarse` to those of the same spline on `fine`, which may have
/// more knots, a higher degree, clamped ends, or all three. Throws KnotError if `fine` cannot hold
/// every spline on `coarse`.
BandMatrix refinement_matrix(const KnotVector& coarse, const KnotVector& fine);

}  // namespace splinefem
