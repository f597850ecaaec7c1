#pragma once

#include <string>
#include <vector>

namespace splinefem::detail {

/// The whole program: takes the words after its name, and returns its exit status.
int run_command_line(const std::vector<std::string>& words);

}  // namespace splinefem::detail
