#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include <splinefem/solver/problem/problem.hpp>

namespace splinefem::detail {

/// What a run would take.
struct Inspection {
  int degree = 0;
  std::int64_t elements = 0;
  std::int64_t dofs = 0;
  double measure = 0;
  double bytes = 0;    ///< an estimate of the peak, over all ranks
  std::string method;  ///< how it would be solved
  std::vector<std::string> warnings;
};

/// Makes every check of solve() that needs no solution. Needs no Runtime.
Inspection inspect(const Problem& problem);

}  // namespace splinefem::detail
