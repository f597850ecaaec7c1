#pragma once

#include <string>
#include <vector>

#include <splinefem/solver/output/text.hpp>
#include <splinefem/solver/study/study.hpp>

namespace splinefem::detail {

/// A row for each level: its size, its time, and any errors with measured and expected orders.
Table levels_table(const Series& series);

/// A row for each tracked value: its levels, then its limit, error and order.
Table tracked_table(const Series& series);

/// The tables for a terminal.
std::string study_summary(const Problem& problem, const Study& study);

/// A row for each run.
std::string study_csv(const Study& study);

}  // namespace splinefem::detail
