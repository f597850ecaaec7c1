#include <splinefem/solver/analysis/trial.hpp>

#include <splinefem/solver/analysis/analyses.hpp>
#include <splinefem/solver/model/totals.hpp>
#include <splinefem/solver/petsc/ranks.hpp>
#include <splinefem/solver/process/stopwatch.hpp>

namespace splinefem::detail {

Trial::Trial(const Rung& rung) : model(rung.model) {
  const Stopwatch watch;
  on_every_rank([&] {
    discrete =
        std::make_unique<DiscreteModel>(*model, rung.discretise ? rung.discretise() : nullptr);
    restraint = restraint_of(*model, discrete->space());
  });
  results.dimension = discrete->space().dimension();
  results.degree = model->problem.basis.degree;
  results.elements = discrete->space().cell_count();
  results.dofs = discrete->dofs;
  results.seconds.assemble = watch.seconds();
}

void Trial::solve(Purpose purpose, const Progress& progress) {
  require_solvable(*model, *discrete, restraint);
  if (model->problem.analysis == Analysis::statics) return solve_statics(*this, purpose, progress);
  results.measure = integral_of(discrete->integrator, 1);
  model->problem.analysis == Analysis::modes ? solve_modes(*this, progress)
                                             : solve_buckling(*this, purpose, progress);
}

}  // namespace splinefem::detail
