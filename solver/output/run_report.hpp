#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include <splinefem/solver/analysis/solve.hpp>
#include <splinefem/solver/output/staged_folder.hpp>

namespace splinefem::detail {

/// A run's results, with what is known only once its files are written.
struct RunReport {
  Results results;
  double write_seconds = 0;
  double peak_bytes = 0;  ///< summed over the ranks
  int spans_per_cell = 1;
  std::vector<std::string> files{};
};

/// As write_results(). The total time is that of writing plus `earlier_seconds`. Only rank 0's
/// report lists the files.
RunReport write_run(const Problem& problem, const Solution& solution,
                    const std::filesystem::path& folder, double earlier_seconds,
                    const WaitNotice& notice = {});

/// Every rank calls it.
double peak_bytes();

}  // namespace splinefem::detail
