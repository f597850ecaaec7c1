#pragma once

#include <filesystem>

#include <splinefem/assembly/sparse_matrix.hpp>

namespace splinefem::detail {

// Each writes the sum of all ranks' parts, and every rank calls it. Throws RunError.

/// As "coordinate real general".
void write_matrix_market(const std::filesystem::path& file, SparseMatrix part, Range functions);
/// As "array real general".
void write_matrix_market(const std::filesystem::path& file, const Coefficients& part,
                         std::int64_t size);

}  // namespace splinefem::detail
