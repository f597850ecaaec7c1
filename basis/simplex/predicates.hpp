#pragma once

#include <splinefem/basis/simplex/simplex_spline.hpp>

namespace splinefem::detail {

/// det(f1 - f0, ..., x - weight f0), for a point x (weight 1) or a direction (weight 0). The sign
/// is exact, and the value good to 12 digits however small.
template <std::size_t Dim>
double orientation(const KnotTuple<Dim>& face, const Coordinates<Dim>& x, double weight = 1);

/// The sign of the orientation of x + (e, e^2, e^3) for small e; zero only if the face is flat.
template <std::size_t Dim>
int side_of(const KnotTuple<Dim>& face, const Coordinates<Dim>& x);

}  // namespace splinefem::detail
