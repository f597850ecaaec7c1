#pragma once

#include <string>
#include <vector>

#include <splinefem/solver/study/study.hpp>

namespace splinefem::detail {

/// docs/command-line.md lists the keys.
std::string study_json(const Problem& problem, const Study& study,
                       const std::vector<std::string>& files);

}  // namespace splinefem::detail
