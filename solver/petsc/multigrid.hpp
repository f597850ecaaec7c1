#pragma once

#include <splinefem/solver/petsc/reduced_system.hpp>

namespace splinefem::detail {

/// Makes `pc` a V-cycle on coarser knots, with Galerkin operators. Incomplete Cholesky smooths, as
/// point smoothers fail at high degree and on stretched cells. The system has one field.
void use_multigrid(PC pc, const ReducedSystem& reduced, Mat matrix,
                   std::span<const CoarseLevel> levels);

/// Makes `pc` a sparse Cholesky factorisation.
void use_cholesky(PC pc);

}  // namespace splinefem::detail
