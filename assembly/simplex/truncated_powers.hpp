#pragma once

#include <algorithm>
#include <optional>

#include <splinefem/assembly/simplex/jets.hpp>
#include <splinefem/assembly/simplex/simplex_basis.hpp>

// A spline on knots in general position is a sum of powers, each switched on by the segment between
// two of its knots: the terms of Neamtu's divided difference.

namespace splinefem::detail {

/// The jet of the power 2 or 3 of a linear function, from its level and its slopes s and t.
template <class Real>
Jet<Real> power_jet(Real level, Real s, Real t, int degree) {
  const bool is_cubic = degree == 3;
  const Real zeroth = level * level * (is_cubic ? level : 1);
  const Real first = level * (is_cubic ? 3 * level : 2);
  const Real second = is_cubic ? 6 * level : 2;
  const Real third = is_cubic ? 6 : 0;
  return {
      zeroth,         first * s,         first * t,         second * s * s,    second * s * t,
      second * t * t, third * s * s * s, third * s * s * t, third * s * t * t, third * t * t * t};
}

/// Segment::left() in any precision.
template <class Real>
Real left_of(Vec2 from, Vec2 to, Vec2 x) {
  return (Real{to.x} - from.x) * (Real{x.y} - from.y) -
         (Real{to.y} - from.y) * (Real{x.x} - from.x);
}

/// What a spline gains from the right of a segment to its left.
template <class Real>
struct Crossing {
  Real factor = 0;  ///< of the power of left_of()
  int inside = 0;   ///< 1 on entering the support, -1 on leaving it
};

template <class Real>
Crossing<Real> crossing_of(const SplineKnots& knots, int from, int to) {
  Real product = 1;
  int on_left = 0;
  for (int r = 0; r < knots.count; ++r) {
    if (r == from || r == to) continue;
    const Real left = left_of<Real>(knots.at[from], knots.at[to], knots.at[r]);
    product *= left;
    on_left += left > 0;
  }
  return {knots.scale / product, (on_left == knots.count - 2) - (on_left == 0)};
}

/// The jet at x of the piece that holds `within`, from the segments that a ray crosses on its way
/// in from afar. Nothing outside the support.
template <class Real>
std::optional<Jet<double>> piece_at(const SplineKnots& knots, Vec2 within, Vec2 x) {
  constexpr Vec2 way_out{0.8414709848, 0.5403023059};
  const auto is_left = [&](int knot) { return cross(way_out, knots.at[knot] - within) > 0; };
  Jet<Real> sum{};
  int inside = 0;
  for (int p = 0; p < knots.count; ++p) {
    if (is_left(p)) continue;
    for (int q = 0; q < knots.count; ++q) {
      const Vec2 from = knots.at[p];
      const Vec2 to = knots.at[q];
      if (!is_left(q) || left_of<Real>(from, to, within) <= 0) continue;
      const auto crossing = crossing_of<Real>(knots, p, q);
      const auto term = power_jet(left_of<Real>(from, to, x), Real{from.y} - to.y,
                                  Real{to.x} - from.x, knots.count - 3);
      for (int slot = 0; slot < jet_size; ++slot) sum[slot] += crossing.factor * term[slot];
      inside += crossing.inside;
    }
  }
  if (inside == 0) return std::nullopt;
  Jet<double> jet;
  std::ranges::copy(sum, jet.begin());
  return jet;
}

}  // namespace splinefem::detail
