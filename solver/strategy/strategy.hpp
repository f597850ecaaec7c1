#pragma once

#include <functional>
#include <vector>

#include <splinefem/solver/analysis/solve.hpp>
#include <splinefem/solver/model/softening.hpp>
#include <splinefem/solver/strategy/costs.hpp>

namespace splinefem::detail {

/// Chooses how to solve, by estimated cost, and what to fall back on. Every rank makes one.
class Strategy {
 public:
  /// Throws InputError if no method fits the memory. The arguments must outlive it.
  Strategy(const Model& model, const DiscreteModel& discrete, const DiscreteForm& stiffness);

  const Cost& best() const { return options_.front(); }
  /// Whether something takes stiffness away.
  bool is_softened() const { return is_compressed_ || has_negative_springs_; }

  /// Sets up one solver after another for `work`, until one does not stall, and records it.
  void run(const Constraints& constraints, const Progress& progress, Results& results,
           const std::function<void(LinearSolver&)>& work) const;

 private:
  void list_options();
  void rank_options();
  Method method_for(std::size_t option, const Progress& progress) const;

  const Model& model_;
  const DiscreteModel& discrete_;
  const DiscreteForm& stiffness_;
  bool is_static_;
  bool is_compressed_;
  bool has_negative_springs_;
  std::shared_ptr<const SeparableModel> separable_;
  std::vector<Cost> options_;
};

/// How many unknowns on a basis of this kind the memory and about a minute allow a run that
/// refines, with its coarser meshes. Every rank calls it.
double affordable_dofs(const Model& model, const Discretisation& basis);

std::string name_of(Method::Kind kind);

}  // namespace splinefem::detail
