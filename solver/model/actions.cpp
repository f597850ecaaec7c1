#include <splinefem/solver/model/actions.hpp>

#include <utility>

namespace splinefem::detail {

Actions::Actions(const Model& model, const DiscreteModel& discrete)
    : discrete_(discrete), common_(discrete.terms.loads()) {
  for (int load_case = 0; load_case < std::ssize(model.case_edges); ++load_case) {
    of_cases_.push_back(discrete.terms.loads(0, load_case));
    if (model.edges_in(load_case) == nullptr) continue;
    HeldValues own{discrete.held_in(model, load_case),
                   {discrete.zeros(), 0, 0, std::vector<double>(common_.on_pieces.size())}};
    own.loads.add_held_values(std::exchange(own.constraints.blocks, {}));
    held_.emplace(load_case, std::move(own));
  }
}

Action Actions::of(const Scenario& scenario) const {
  Action action{common_};
  for (const auto& [load_case, factor] : scenario.factors) {
    action.loads.add(factor, of_cases_[load_case]);
    const auto own = held_.find(load_case);
    if (own == held_.end() || !own->second.constraints.has_offset()) continue;
    Constraints& sum = action.held ? *action.held : action.held.emplace(discrete_.constraints);
    const Constraints& added = own->second.constraints;
    for (std::size_t k = 0; k < sum.fixed.size(); ++k)
      sum.fixed[k].value += factor * added.fixed[k].value;
    for (std::size_t k = 0; k < sum.ties.size(); ++k)
      sum.ties[k].offset += factor * added.ties[k].offset;
  }
  return action;
}

void Actions::add_held_values(const Scenario& scenario, Loads& loads) const {
  loads.add_held_values(discrete_.terms.weak_holds());
  for (const auto& [load_case, factor] : scenario.factors) {
    if (const auto own = held_.find(load_case); own != held_.end())
      loads.add(factor, own->second.loads);
  }
}

}  // namespace splinefem::detail
