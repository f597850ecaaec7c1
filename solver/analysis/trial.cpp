#include <splinefem/solver/analysis/trial.hpp>

#include <utility>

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
    restraint = restraint_of(*model, *discrete);
  });
  results.dimension = discrete->space().dimension();
  results.degree = model->problem.basis.degree;
  results.elements = discrete->space().cell_count();
  results.dofs = discrete->dofs;
  results.seconds.assemble = watch.seconds();
}

const Results& Trial::results_in(std::size_t scenario) const {
  if (results.cases.empty()) return results;
  return scenario < results.cases.size() ? results.cases[scenario]
                                         : results.combinations.at(scenario - results.cases.size());
}

Results& Trial::results_in(std::size_t scenario) {
  return const_cast<Results&>(std::as_const(*this).results_in(scenario));
}

void Trial::solve(Purpose purpose, const Progress& progress, const Trial* guide) {
  require_solvable(*model, *discrete, restraint);
  if (model->problem.analysis == Analysis::statics)
    return solve_statics(*this, purpose, progress, guide);
  results.measure = integral_of(discrete->integrator, 1);
  model->problem.analysis == Analysis::modes ? solve_modes(*this, progress)
                                             : solve_buckling(*this, purpose, progress);
}

}  // namespace splinefem::detail
