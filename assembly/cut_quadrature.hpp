#pragma once

#include <splinefem/assembly/space.hpp>

namespace splinefem::detail {

/// Mends the load vector where `load` jumps or kinks inside a cell. For each such cell it adds to
/// field 0 the accurate integral of the load times each function, less what the space's ordinary
/// rule gives. Cells in three dimensions are left as they are.
void add_cut_cell_corrections(const Space& space, Range cells, const Field& load,
                              Coefficients& vector);

}  // namespace splinefem::detail
