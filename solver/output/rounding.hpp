#pragma once

#include <cmath>

#include <splinefem/solver/analysis/results.hpp>
#include <splinefem/solver/problem/problem.hpp>

namespace splinefem::detail {

/// The size below which a value of the solution is lost in rounding or in the solver's tolerance,
/// as a share of the largest value of its kind.
double relative_noise(const Problem& problem);

/// That size for one of a probe's quantities, such as a twisting moment on a line of symmetry.
double noise_of(const Problem& problem, const Results& results, const ProbeResult& probe,
                const Quantity& quantity);

/// The side of a cube as large as the domain.
double typical_length(const Results& results);

inline double without_noise(double value, double noise) {
  return std::abs(value) <= noise ? 0 : value;
}

}  // namespace splinefem::detail
