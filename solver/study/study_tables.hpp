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

/// A row for each uniform level and each adaptive run of one series, with its errors, and then
/// their slopes. Empty if the series has no adaptive runs.
Table comparison_table(const Problem& problem, const Study& study, std::size_t series);

/// The tables for a terminal.
std::string study_summary(const Problem& problem, const Study& study);

/// A row for each run.
std::string study_csv(const Problem& problem, const Study& study);

}  // namespace splinefem::detail
