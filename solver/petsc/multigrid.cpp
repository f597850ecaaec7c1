#include <splinefem/solver/petsc/multigrid.hpp>

#include <algorithm>

#include <splinefem/assembly/tensor/prolongation.hpp>
#include <splinefem/solver/petsc/ranks.hpp>

namespace splinefem::detail {
namespace {

std::vector<int> dofs_of(const std::vector<Fixed>& fixed) {
  std::vector<int> dofs;
  dofs.reserve(fixed.size());
  for (const Fixed& one : fixed) dofs.push_back(one.dof);
  return dofs;
}

Range rows_of(Mat matrix) {
  int begin = 0, end = 0;
  check(MatGetOwnershipRange(matrix, &begin, &end));
  return {begin, end};
}

/// Bound dofs get stored zeros, which keep their place on the coarse diagonal.
OwnedMat interpolation(const PatchSpace& coarse, const std::vector<int>& coarse_bound,
                       const PatchSpace& fine, const std::vector<int>& fine_bound, Range rows) {
  RowBuilder builder(rows);
  prolongation(
      coarse, fine, rows,
      [&](int row, std::span<const int> columns, std::span<const double> values) {
        const bool is_bound = std::binary_search(fine_bound.begin(), fine_bound.end(), row);
        for (std::size_t k = 0; k < columns.size(); ++k) {
          const bool is_dropped =
              is_bound || std::binary_search(coarse_bound.begin(), coarse_bound.end(), columns[k]);
          builder.add(row, columns[k], is_dropped ? 0 : values[k]);
        }
      });
  return builder.build(PETSC_DECIDE, static_cast<int>(coarse.size()));
}

OwnedMat galerkin(Mat fine, Mat interpolation, std::vector<int> bound) {
  OwnedMat coarse;
  check(MatPtAP(fine, interpolation, MAT_INITIAL_MATRIX, 1.0, coarse.out()));
  check(MatProductClear(coarse));
  const Range rows = rows_of(coarse);
  std::erase_if(bound, [&](int dof) { return !rows.contains(dof); });
  check(MatZeroRowsColumns(coarse, static_cast<int>(bound.size()), bound.data(), 1, nullptr,
                           nullptr));
  check(MatSetOption(coarse, MAT_SPD, PETSC_TRUE));
  return coarse;
}

void use_incomplete_cholesky(KSP smoother) {
  PC pc = nullptr;
  check(KSPGetPC(smoother, &pc));
  if (rank_count() > 1) {
    // Overlap, since cutting the couplings between ranks would undo the smoothing there.
    KSP* blocks = nullptr;
    check(PCSetType(pc, PCASM));
    check(PCASMSetType(pc, PC_ASM_BASIC));
    check(PCSetUp(pc));
    check(PCASMGetSubKSP(pc, nullptr, nullptr, &blocks));
    check(KSPGetPC(blocks[0], &pc));
  }
  check(PCSetType(pc, PCICC));
  check(PCFactorSetShiftType(pc, MAT_SHIFT_POSITIVE_DEFINITE));
  check(KSPSetType(smoother, KSPCHEBYSHEV));
  check(KSPChebyshevEstEigSet(smoother, 0, 0.1, 0, 1.15));
  check(KSPSetTolerances(smoother, PETSC_DEFAULT, PETSC_DEFAULT, PETSC_DEFAULT, 2));
}

}  // namespace

void use_cholesky(PC pc) {
  check(PCSetType(pc, PCCHOLESKY));
#ifdef PETSC_HAVE_SUITESPARSE
  if (rank_count() == 1) return check(PCFactorSetMatSolverType(pc, MATSOLVERCHOLMOD));
#endif
#ifdef PETSC_HAVE_MUMPS
  check(PCFactorSetMatSolverType(pc, MATSOLVERMUMPS));
#endif
}

void use_multigrid(PC pc, const ReducedSystem& reduced, Mat matrix,
                   std::span<const CoarseLevel> levels) {
  const auto count = static_cast<int>(levels.size());
  check(PCSetType(pc, PCMG));
  check(PCMGSetLevels(pc, count + 1, nullptr));
  const auto* fine = &dynamic_cast<const PatchSpace&>(reduced.system().integrator.space());
  std::vector<int> fine_bound = reduced.bound();
  OwnedMat coarse_matrix;
  for (int level = count; level >= 0; --level) {
    KSP smoother = nullptr;
    check(PCMGGetSmoother(pc, level, &smoother));
    check(KSPSetOperators(smoother, matrix, matrix));
    if (level == 0) {
      PC direct = nullptr;
      check(KSPSetType(smoother, KSPPREONLY));
      check(KSPGetPC(smoother, &direct));
      return use_cholesky(direct);
    }
    use_incomplete_cholesky(smoother);

    const CoarseLevel& coarse = levels[count - level];
    std::vector<int> bound = dofs_of(coarse.fixed);
    const OwnedMat transfer =
        interpolation(coarse.discretisation->space(), bound, *fine, fine_bound, rows_of(matrix));
    check(PCMGSetInterpolation(pc, level, transfer));
    coarse_matrix = galerkin(matrix, transfer, bound);
    matrix = coarse_matrix;
    fine = &coarse.discretisation->space();
    fine_bound = std::move(bound);
  }
}

}  // namespace splinefem::detail
