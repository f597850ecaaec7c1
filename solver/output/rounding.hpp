#pragma once

#include <cmath>
#include <map>

#include <splinefem/assembly/equations/physics.hpp>
#include <splinefem/solver/analysis/results.hpp>
#include <splinefem/solver/problem/problem.hpp>

namespace splinefem::detail {

/// The size below which a value of the solution is lost in rounding or in the solver's tolerance,
/// as a share of the largest value of its kind.
double relative_noise(const Problem& problem);

/// That size for the quantities of probes, such as a twisting moment on a line of symmetry.
class ProbeNoise {
 public:
  /// The results must outlive it.
  ProbeNoise(const Problem& problem, const Results& results);

  double operator()(const ProbeResult& probe, const Quantity& quantity) const;

 private:
  const Results& results_;
  double share_;
  std::vector<Output> outputs_;
  std::map<std::string, std::string> unit_of_name_;
};

/// That size for the integral, which the results must have.
double integral_noise(const Problem& problem, const Results& results);

/// The side of a cube as large as the domain.
double typical_length(const Results& results);

inline double without_noise(double value, double noise) {
  return std::abs(value) <= noise ? 0 : value;
}

}  // namespace splinefem::detail
