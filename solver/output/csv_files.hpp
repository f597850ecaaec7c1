#pragma once

#include <splinefem/solver/analysis/results.hpp>
#include <splinefem/solver/problem/problem.hpp>

namespace splinefem::detail {

/// The name and the text of a file for each line, and for each support that has walls. If there are
/// cases, a first column names them, and the rows of each follow those of the last.
std::vector<std::pair<std::string, std::string>> csv_files(const Problem& problem,
                                                           const Results& results);

/// A row for each point of a line that starts at `from`.
std::string line_csv(const LineResult& line, const Point& from, int dimension, bool with_errors);

}  // namespace splinefem::detail
