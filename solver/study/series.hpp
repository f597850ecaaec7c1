#pragma once

#include <functional>
#include <string>

#include <splinefem/solver/study/study.hpp>

namespace splinefem::detail {

struct SeriesOptions {
  int levels = 0;
  bool adaptive = false;
};

/// Solves a problem. The text names the run, for a line of progress.
using SolveRun = std::function<RunReport(const Problem&, const std::string&)>;

/// Adds the uniform levels of the problem's degree, and then any adaptive runs. If a solve throws,
/// the study holds those before it.
void add_series(Study& study, Problem problem, const SeriesOptions& options, const SolveRun& solve);

}  // namespace splinefem::detail
