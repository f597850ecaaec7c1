#pragma once

#include <filesystem>

#include <splinefem/solver/analysis/solve.hpp>

namespace splinefem {

/// Writes what `splinefem run` does into the folder, whole or not at all, in place of the files
/// of an earlier call. Every rank calls it, and all throw the same RunError.
void write_results(const Problem& problem, const Solution& solution,
                   const std::filesystem::path& folder);

}  // namespace splinefem
