#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include <splinefem/solver/output/run_report.hpp>

namespace splinefem::detail {

/// What an engineer looks for first in a run, for a terminal.
std::string run_summary(const Problem& problem, const RunReport& report,
                        const std::filesystem::path& folder);

/// Such as "Kirchhoff plate, modes, on B-splines".
std::string problem_kind(const Problem& problem);

/// The title, the kind of problem and the size of its space.
std::string heading(const Problem& problem, int degree, std::int64_t elements, std::int64_t dofs);

/// Whether a run keeps the problem's mesh, or refines it.
std::string mesh_line(const Problem& problem);

/// The line that says where the files went.
std::string files_line(const std::filesystem::path& folder, const std::vector<std::string>& files);

}  // namespace splinefem::detail
