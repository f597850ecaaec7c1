#pragma once

#include <splinefem/solver/model/discrete_model.hpp>

namespace splinefem::detail {

/// The right-hand side of one scenario.
struct Action {
  Loads loads;
  /// The model's constraints at other values, if the scenario has some.
  std::optional<Constraints> held{};
};

/// Integrates each load case once, and sums them for any scenario. Does not communicate.
class Actions {
 public:
  /// The arguments must outlive it.
  Actions(const Model& model, const DiscreteModel& discrete);

  /// Without the values that are held weakly, which add_held_values() adds.
  Action of(const Scenario& scenario) const;
  void add_held_values(const Scenario& scenario, Loads& loads) const;

 private:
  const DiscreteModel& discrete_;
  Loads common_;
  std::vector<Loads> of_cases_;
  struct HeldValues {
    Constraints constraints;
    Loads loads;
  };
  std::map<int, HeldValues> held_;  ///< by case
};

}  // namespace splinefem::detail
