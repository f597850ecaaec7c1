#include <splinefem/solver/petsc/eigen_solver.hpp>

#include <algorithm>
#include <cmath>
#include <random>

#include <fmt/format.h>
#include <slepceps.h>

#include <splinefem/solver/petsc/factorisations.hpp>
#include <splinefem/solver/petsc/ranks.hpp>
#include <splinefem/solver/process/stopwatch.hpp>

namespace splinefem::detail {
namespace {

struct Pair {
  double value;
  OwnedVec vector;
};

/// Finds the largest eigenvalues of B x = value K x, where K is positive and B need not be. Bound
/// dofs have the eigenvalue zero, and so never show.
class EigenSolver {
 public:
  EigenSolver(const ReducedSystem& reduced, KrylovSolver& stiffness, const Method& method,
              const DiscreteForm& form, SolverStatistics& statistics)
      : reduced_(reduced), method_(method), statistics_(statistics), stiffness_(stiffness) {
    const Stopwatch watch;
    form_ = method.kind == Method::Kind::matrix_free ? reduced.matrix_free(form, 0)
                                                     : reduced.assembled(form, 0);
    statistics.assemble_seconds += watch.seconds();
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
    double worst = 0;
    for (Pair& pair : found_) {
      worst = std::max(worst, judged(pair));
      pair.value *= scale_;
    }
    statistics_.iterations = restarts_;
    statistics_.residual = worst;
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

  void invert(Vec b, Vec x) {
    if (stiffness_.is_tuned()) {
      stiffness_.solve(b, x);
    } else {
      stiffness_.apply(b, x);
    }
  }

  /// Gives the vector unit energy, and returns a bound of the eigenvalue's relative error: the
  /// residual in the norm of the inverse of K.
  double judged(Pair& pair) {
    const OwnedVec residual = vector_like(pair.vector), work = vector_like(pair.vector);
    const double size = std::sqrt(energy(pair.vector, work));
    check(MatMult(form_, pair.vector, residual));
    check(VecAXPY(residual, -pair.value, work));
    invert(residual, work);
    const double error = std::sqrt(std::abs(dot(residual, work))) / (size * pair.value);
    if (!(error < largest_residual)) {
      throw Stalled(fmt::format(
          "the eigenvalue solver did not converge: a shape has a true relative residual of {:.1e}",
          error));
    }
    check(VecScale(pair.vector, 1 / size));
    return error;
  }

  /// SLEPc resets the solver that it is given when it ends, so it gets one that only calls ours.
  void lend_inverse(EPS eps) {
    ST transform = nullptr;
    KSP ksp = nullptr;
    check(EPSGetST(eps, &transform));
    check(STGetKSP(transform, &ksp));
    check(KSPSetType(ksp, KSPPREONLY));
    use_callback(preconditioner_of(ksp), "the inverse of the stiffness",
                 [this](Vec b, Vec x) { invert(b, x); });
  }

  /// Scales B so that its extreme eigenvalue is near 1, whatever the units, by the power method.
  void normalise() {
    const OwnedVec x = random_vector(), work = vector_like(x);
    for (int step = 0; step < 2; ++step) {
      check(VecScale(x, 1 / std::sqrt(energy(x, work))));
      check(MatMult(form_, x, work));
      invert(work, x);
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
    check(EPSSetDimensions(eps, count, subspace_size(count), PETSC_DEFAULT));
    check(EPSSetTolerances(eps, found_.empty() ? tolerance : check_tolerance, 500));
    check(EPSSetPurify(eps, PETSC_FALSE));
    lend_inverse(eps);
    if (found_.empty()) check(EPSSetFromOptions(eps));
    check(EPSSetWhichEigenpairs(eps, EPS_LARGEST_REAL));

    std::vector<Vec> known;
    known.reserve(found_.size());
    for (const Pair& pair : found_) known.push_back(pair.vector);
    if (!known.empty())
      check(EPSSetDeflationSpace(eps, static_cast<int>(known.size()), known.data()));
    const OwnedVec start = random_vector();
    Vec start_vector = start;
    check(EPSSetInitialSpace(eps, 1, &start_vector));
    check(EPSSolve(eps));
    return collect(eps, count);
  }

  double collect(EPS eps, int count) {
    int converged = 0, restarts = 0;
    check(EPSGetConverged(eps, &converged));
    check(EPSGetIterationNumber(eps, &restarts));
    restarts_ += restarts;
    if (converged < count) {
      throw Stalled(
          fmt::format("the eigenvalue solver did not converge: it found {} of {} after {} restarts",
                      converged, count, restarts));
    }
    const std::size_t first = found_.size();
    for (int i = 0; i < count; ++i) {
      Pair& pair = found_.emplace_back(Pair{0, reduced_.layout().vector()});
      check(EPSGetEigenpair(eps, i, &pair.value, nullptr, pair.vector, nullptr));
    }
    const double largest = found_[first].value;
    std::stable_sort(found_.begin(), found_.end(),
                     [](const Pair& a, const Pair& b) { return a.value > b.value; });
    return largest;
  }

  /// An eigenvalue's error is about the square of these.
  static constexpr double tolerance = 1e-8, check_tolerance = 1e-6, largest_residual = 1e-3;

  const ReducedSystem& reduced_;
  const Method& method_;
  SolverStatistics& statistics_;
  KrylovSolver& stiffness_;
  OwnedMat form_;
  double scale_ = 1;
  int restarts_ = 0;
  std::mt19937 random_{static_cast<unsigned>(this_rank() + 1)};
  std::vector<Pair> found_;
};

}  // namespace

std::vector<EigenPair> solve_eigen(const ReducedSystem& reduced, KrylovSolver& stiffness,
                                   const Method& method, const DiscreteForm& form, int count,
                                   SolverStatistics& statistics) {
  std::vector<EigenPair> pairs;
  for (const Pair& pair :
       EigenSolver(reduced, stiffness, method, form, statistics).largest(count)) {
    pairs.push_back({pair.value, reduced.expanded(pair.vector)});
  }
  return pairs;
}

}  // namespace splinefem::detail
