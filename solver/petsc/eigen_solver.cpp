#include <fmt/format.h>
#include <slepceps.h>

#include <algorithm>
#include <cmath>
#include <random>

#include <splinefem/solver/petsc/linear_solver.hpp>
#include <splinefem/solver/petsc/ranks.hpp>
#include <splinefem/solver/petsc/stopwatch.hpp>

namespace splinefem::detail {
namespace {

struct Pair {
  double value;
  OwnedVec vector;
};

/// Follows each inner solve. PETSc's own check would end the run where another method may do, and
/// once it has failed it lets later solves stop at their iteration limit.
PetscErrorCode require_converged(KSP ksp, Vec, Vec, void*) {
  return callback([&] {
    KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
    check(KSPGetConvergedReason(ksp, &reason));
    if (reason > 0) return;
    throw Stalled(fmt::format("the eigenvalue solver did not converge: a linear solve ended in {}",
                              KSPConvergedReasons[reason]));
  });
}

/// Finds the largest eigenvalues of B x = value K x, where K is positive and B need not be. Bound
/// dofs have the eigenvalue zero, and so never show.
class EigenSolver {
 public:
  EigenSolver(const ReducedSystem& reduced, const Method& method, const BilinearForm& form,
              std::span<const Block> blocks, Effort& effort)
      : reduced_(reduced), method_(method), effort_(effort), stiffness_(reduced, method, effort) {
    const Stopwatch watch;
    form_ = method.kind == Method::Kind::matrix_free ? reduced.matrix_free(form, blocks, 0)
                                                     : reduced.assembled(form, blocks, 0);
    effort.assemble_seconds += watch.seconds();
    effort.description = "Krylov-Schur on " + effort.description;
    effort.iterations = 0;
    check(KSPSetPostSolve(stiffness_.ksp(), require_converged, nullptr));
  }

  std::vector<Pair> largest(int count) {
    normalise();
    if (reduced_.layout().size() <= dense_limit && method_.kind != Method::Kind::matrix_free) {
      search(count, EPSLAPACK);
    } else {
      // One Krylov space holds one vector of a multiple eigenvalue, and more only by rounding. So
      // search beside what is known, until that finds nothing larger.
      search(count, EPSKRYLOVSCHUR);
      while (std::ssize(found_) < reduced_.free_count()) {
        const double smallest = std::max(found_[count - 1].value, noise);
        if (search(1, EPSKRYLOVSCHUR) <= smallest * (1 + 1e-7)) break;
      }
    }
    found_.resize(count);
    std::erase_if(found_, [](const Pair& pair) { return pair.value <= noise; });
    for (Pair& pair : found_) pair.value *= scale_;
    return std::move(found_);
  }

 private:
  static constexpr int dense_limit = 200;
  static constexpr double noise = 1e-12;

  OwnedVec random_vector() {
    OwnedVec vector = reduced_.layout().vector();
    {
      const Entries<double> entries(vector);
      std::generate_n(entries.data(), reduced_.layout().owned().size(),
                      [&] { return std::uniform_real_distribution(-1.0, 1.0)(random_); });
    }
    reduced_.clear_bound(vector);
    return vector;
  }

  double energy(Vec vector, Vec work) const {
    check(MatMult(stiffness_.matrix(), vector, work));
    return dot(vector, work);
  }

  /// Scales B so that its extreme eigenvalue is near 1, whatever the units, by the power method.
  void normalise() {
    const OwnedVec x = random_vector(), work = vector_like(x);
    for (int step = 0; step < 2; ++step) {
      check(VecScale(x, 1 / std::sqrt(energy(x, work))));
      check(MatMult(form_, x, work));
      check(KSPSolve(stiffness_.ksp(), work, x));
    }
    scale_ = std::sqrt(energy(x, work));
    if (!std::isfinite(scale_) || scale_ == 0)
      throw Stalled("the eigenvalue solver did not converge: its first steps failed");
    check(MatScale(form_, 1 / scale_));
  }

  /// SLEPc needs a vector more than the count, unless that is the whole space.
  int subspace_size(int count) const {
    const int size = reduced_.layout().size(), room = size - static_cast<int>(found_.size());
    const int wanted = std::min(room, found_.empty() ? 2 * count + 16 : 20);
    return std::min(size, std::max(count + 1, wanted));
  }

  /// Adds to the pairs found, and returns the largest new value.
  double search(int count, EPSType type) {
    method_.progress(found_.empty() ? "finding eigenvalues" : "looking for repeated eigenvalues");
    Handle<EPS, EPSDestroy> eps;
    check(EPSCreate(PETSC_COMM_WORLD, eps.out()));
    check(EPSSetOperators(eps, form_, stiffness_.matrix()));
    check(EPSSetProblemType(eps, EPS_GHEP));
    check(EPSSetType(eps, type));
    check(EPSSetWhichEigenpairs(eps, EPS_LARGEST_REAL));
    check(EPSSetDimensions(eps, count, subspace_size(count), PETSC_DEFAULT));
    check(EPSSetTolerances(eps, found_.empty() ? tolerance : check_tolerance, 500));
    check(EPSSetPurify(eps, PETSC_FALSE));
    ST transform = nullptr;
    check(EPSGetST(eps, &transform));
    check(STSetKSP(transform, stiffness_.ksp()));
    if (found_.empty()) check(EPSSetFromOptions(eps));

    std::vector<Vec> known;
    known.reserve(found_.size());
    for (const Pair& pair : found_) known.push_back(pair.vector);
    if (!known.empty())
      check(EPSSetDeflationSpace(eps, static_cast<int>(known.size()), known.data()));
    const OwnedVec start = random_vector();
    Vec start_vector = start;
    check(EPSSetInitialSpace(eps, 1, &start_vector));
    // Conjugate gradients give up on an indefinite matrix before require_converged() is called.
    const PetscErrorCode code = EPSSolve(eps);
    if (code == PETSC_ERR_NOT_CONVERGED)
      throw Stalled("the eigenvalue solver did not converge: a linear solve broke down");
    check(code);
    return collect(eps, count);
  }

  double collect(EPS eps, int count) {
    int converged = 0, restarts = 0;
    check(EPSGetConverged(eps, &converged));
    check(EPSGetIterationNumber(eps, &restarts));
    effort_.iterations += restarts;
    if (converged < count) {
      throw Stalled(
          fmt::format("the eigenvalue solver did not converge: it found {} of {} after {} restarts",
                      converged, count, restarts));
    }
    const std::size_t first = found_.size();
    for (int i = 0; i < count; ++i) {
      Pair& pair = found_.emplace_back(Pair{0, reduced_.layout().vector()});
      double error = 0;
      check(EPSGetEigenpair(eps, i, &pair.value, nullptr, pair.vector, nullptr));
      check(EPSGetErrorEstimate(eps, i, &error));
      if (first == 0) effort_.residual = std::max(effort_.residual, error);
    }
    const double largest = found_[first].value;
    std::stable_sort(found_.begin(), found_.end(),
                     [](const Pair& a, const Pair& b) { return a.value > b.value; });
    return largest;
  }

  /// An eigenvalue's error is about the square of these.
  static constexpr double tolerance = 1e-8, check_tolerance = 1e-6;

  const ReducedSystem& reduced_;
  const Method& method_;
  Effort& effort_;
  LinearSolver stiffness_;
  OwnedMat form_;
  double scale_ = 1;
  std::mt19937 random_{static_cast<unsigned>(this_rank() + 1)};
  std::vector<Pair> found_;
};

}  // namespace

std::vector<EigenPair> solve_eigen(const System& system, const Method& method,
                                   const BilinearForm& form, std::span<const Block> blocks,
                                   int count, Effort& effort) {
  const ReducedSystem reduced(system);
  std::vector<EigenPair> pairs;
  for (const Pair& pair : EigenSolver(reduced, method, form, blocks, effort).largest(count)) {
    pairs.push_back({pair.value, reduced.expanded(pair.vector, false)});
  }
  return pairs;
}

}  // namespace splinefem::detail
