#include <splinefem/solver/petsc/factorisations.hpp>

namespace splinefem::detail {

PC preconditioner_of(KSP ksp) {
  PC pc = nullptr;
  check(KSPGetPC(ksp, &pc));
  return pc;
}

void use_cholesky(PC pc) {
  int ranks = 1;
  MPI_Comm_size(PetscObjectComm(reinterpret_cast<PetscObject>(pc)), &ranks);
  check(PCSetType(pc, PCCHOLESKY));
  Mat matrix = nullptr;
  int rows = 0;
  check(PCGetOperators(pc, &matrix, nullptr));
  check(MatGetSize(matrix, &rows, nullptr));
  if (rows == 0) return;  // the block of a rank without rows, which CHOLMOD refuses
#ifdef PETSC_HAVE_SUITESPARSE
  if (ranks == 1) return check(PCFactorSetMatSolverType(pc, MATSOLVERCHOLMOD));
#endif
#ifdef PETSC_HAVE_MUMPS
  check(PCFactorSetMatSolverType(pc, MATSOLVERMUMPS));
#endif
}

std::vector<PC> use_schwarz(PC pc, const std::vector<std::vector<int>>& blocks, int overlap) {
  check(PCSetType(pc, PCASM));
  check(PCASMSetType(pc, PC_ASM_BASIC));
  std::vector<OwnedIs> owned(blocks.size());
  std::vector<IS> sets;
  for (std::size_t b = 0; b < blocks.size(); ++b) {
    check(ISCreateGeneral(PETSC_COMM_SELF, static_cast<int>(blocks[b].size()), blocks[b].data(),
                          PETSC_COPY_VALUES, owned[b].out()));
    sets.push_back(owned[b]);
  }
  if (!sets.empty())
    check(PCASMSetLocalSubdomains(pc, static_cast<int>(sets.size()), sets.data(), nullptr));
  check(PCASMSetOverlap(pc, overlap));  // after the blocks, which reset it
  check(PCSetUp(pc));

  int count = 0;
  KSP* solvers = nullptr;
  check(PCASMGetSubKSP(pc, &count, nullptr, &solvers));
  std::vector<PC> preconditioners(count);
  for (int b = 0; b < count; ++b) preconditioners[b] = preconditioner_of(solvers[b]);
  return preconditioners;
}

}  // namespace splinefem::detail
