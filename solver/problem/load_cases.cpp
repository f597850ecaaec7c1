#include <splinefem/solver/problem/load_cases.hpp>

#include <algorithm>

#include <fmt/format.h>

namespace splinefem::detail {

std::vector<LoadTable> load_tables(const Problem& problem) {
  std::vector<LoadTable> tables{{every_case, "load", &problem.load}};
  for (int k = 0; k < std::ssize(problem.cases); ++k)
    tables.push_back({k, fmt::format("case.{}", k), &problem.cases[k].load});
  return tables;
}

int case_named(const Problem& problem, const std::string& name) {
  const auto found = std::ranges::find(problem.cases, name, &LoadCase::name);
  return name.empty() || found == problem.cases.end()
             ? every_case
             : static_cast<int>(found - problem.cases.begin());
}

double Scenario::factor_of(int load_case) const {
  double sum = load_case == every_case ? 1 : 0;
  for (const auto& [own, factor] : factors) sum += own == load_case ? factor : 0;
  return sum;
}

std::string Scenario::phrase() const {
  return name.empty()
             ? ""
             : fmt::format(" in the {} \"{}\"", is_combination ? "combination" : "case", name);
}

std::vector<Scenario> scenarios_of(const Problem& problem) {
  if (problem.cases.empty() || problem.analysis != Analysis::statics) return {Scenario()};
  std::vector<Scenario> scenarios;
  scenarios.reserve(problem.cases.size() + problem.combinations.size());
  for (int k = 0; k < std::ssize(problem.cases); ++k)
    scenarios.push_back({problem.cases[k].name, false, {{k, 1}}});
  for (const LoadCombination& combination : problem.combinations) {
    Scenario& scenario = scenarios.emplace_back(Scenario{combination.name, true});
    for (const auto& [name, factor] : combination.factors)
      scenario.factors.emplace_back(case_named(problem, name), factor);
  }
  return scenarios;
}

}  // namespace splinefem::detail
