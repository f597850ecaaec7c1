#pragma once

#include <string>
#include <vector>

#include <splinefem/assembly/forms/terms.hpp>
#include <splinefem/solver/problem/problem.hpp>

namespace splinefem::detail {

/// [load], or one [[case]].
struct LoadTable {
  int load_case = every_case;
  std::string key;  ///< "load" or "case.2"
  const Load* load = nullptr;
};

/// [load] first. The problem must outlive them.
std::vector<LoadTable> load_tables(const Problem& problem);

/// The number of a case; `every_case` for no name or an unknown one.
int case_named(const Problem& problem, const std::string& name);

/// Loads that are solved together: what acts in every case, and multiples of some cases.
struct Scenario {
  std::string name{};  ///< empty if the problem has no cases
  bool is_combination = false;
  std::vector<std::pair<int, double>> factors{};

  double factor_of(int load_case) const;
  /// ` in the case "dead"`, to follow other words; empty if it has no name.
  std::string phrase() const;
};

/// Each case and then each combination, or else one.
std::vector<Scenario> scenarios_of(const Problem& problem);

}  // namespace splinefem::detail
