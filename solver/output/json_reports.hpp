#pragma once

#include <string>
#include <vector>

#include <splinefem/solver/analysis/inspect.hpp>
#include <splinefem/solver/output/check/drawing_report.hpp>
#include <splinefem/solver/output/check/geometry_report.hpp>
#include <splinefem/solver/output/run_report.hpp>

namespace splinefem::detail {

// What each command prints with --json; docs/command-line.md lists the keys.

std::string run_json(const Problem& problem, const RunReport& report);
std::string check_json(const Problem& problem, const Inspection& inspection,
                       const GeometryReport& report, const std::optional<DrawingReport>& drawing,
                       const std::vector<std::string>& files);
std::string failed_check_json(const std::optional<DrawingReport>& drawing,
                              const std::vector<std::string>& files, const std::string& error);
std::string files_json(const std::vector<std::string>& files,
                       const std::vector<std::string>& warnings);

}  // namespace splinefem::detail
