#include <splinefem/solver/problem/validation.hpp>

#include <algorithm>
#include <cmath>
#include <set>

#include <fmt/format.h>

#include <splinefem/solver/formula/spelling.hpp>
#include <splinefem/solver/problem/checks.hpp>
#include <splinefem/solver/problem/load_cases.hpp>
#include <splinefem/solver/problem/words.hpp>

namespace splinefem::detail {
namespace {

constexpr int most_modes = 1000;
constexpr int most_line_points = 100'000;

void check_boundary(const Problem& problem, std::size_t index, Findings& findings) {
  const Boundary& boundary = problem.boundaries[index];
  const std::string key = fmt::format("boundary.{}", index);
  if (findings.failed(key + ".type")) return;

  const BoundaryRule* rule = rules_of(problem).rule_for(boundary.type);
  if (rule == nullptr && !findings.failed("problem.equation")) {
    std::vector<std::string> types;
    for (const BoundaryRule& one : rules_of(problem).boundary_types) types.push_back(one.word);
    return findings.mistake(
        key + ".type", fmt::format("{} is not a type for {}, which takes {}",
                                   word_for(boundary.type), rules_of(problem).word, listed(types)));
  }
  // Without an equation, any that has the type can tell its keys.
  for (const EquationRules* rules : all_rules()) {
    if (rule == nullptr) rule = rules->rule_for(boundary.type);
  }
  std::vector<std::string> taken;
  std::vector<std::string> refused;
  for (const BoundaryKey& value : boundary_keys()) {
    if (std::ranges::count(rule->keys, value.name, &BoundaryRule::Key::name) > 0) {
      taken.push_back(value.name);
    } else if (boundary.*value.member) {
      refused.push_back(value.name);
    }
  }
  for (const std::string& name : refused) {
    findings.mistake(fmt::format("{}.{}", key, name),
                     fmt::format("a {} boundary has no {}; it takes {}", word_for(boundary.type),
                                 name, listed(taken)));
  }
}

template <class Item>
void check_names(const std::vector<Item>& items, const std::string& table, bool may_be_empty,
                 Findings& findings) {
  std::set<std::string> seen;
  for (std::size_t k = 0; k < items.size(); ++k) {
    const std::string key = fmt::format("{}.{}.name", table, k);
    if (items[k].name.empty()) {
      if (!may_be_empty) findings.mistake(key, fmt::format("is missing; each {} needs one", table));
    } else if (!seen.insert(items[k].name).second) {
      findings.mistake(key, fmt::format("{} is a duplicate: an earlier {} has this name",
                                        excerpt(items[k].name), table));
    }
  }
}

template <class Item>
void check_points(const Problem& problem, const std::vector<Item>& items, const std::string& table,
                  Point Item::*member, const std::string& name, Findings& findings) {
  const int directions = findings.failed("geometry") ? 3 : dimension(problem.domain);
  for (std::size_t k = 0; k < items.size(); ++k) {
    for (int axis = 0; axis < 3; ++axis) {
      const double x = (items[k].*member)[axis];
      if (axis < directions ? std::isfinite(x) : x == 0) continue;
      findings.mistake(
          fmt::format("{}.{}.{}", table, k, name),
          fmt::format("{} cannot be {} in a geometry of dimension {}", "xyz"[axis], x, directions));
    }
  }
}

void check_range(const std::string& key, int value, int lowest, int highest, Findings& findings) {
  if (value >= lowest && value <= highest) return;
  findings.mistake(
      key, fmt::format("must be from {} to the limit of {}, but is {}", lowest, highest, value));
}

void check_places(const Problem& problem, Findings& findings) {
  check_names(problem.probes, "probe", false, findings);
  check_names(problem.lines, "line", false, findings);
  check_names(problem.supports, "support", true, findings);
  check_names(problem.beams, "beam", true, findings);
  check_names(problem.cases, "case", false, findings);
  check_names(problem.combinations, "combination", false, findings);
  check_points(problem, problem.probes, "probe", &Probe::at, "at", findings);
  check_points(problem, problem.lines, "line", &Line::from, "from", findings);
  check_points(problem, problem.lines, "line", &Line::to, "to", findings);
  check_points(problem, problem.supports, "support", &Support::at, "at", findings);
  check_points(problem, problem.masses, "mass", &PointMass::at, "at", findings);
  for (const LoadTable& table : load_tables(problem))
    check_points(problem, table.load->points, table.key + ".point", &PointLoad::at, "at", findings);
  for (std::size_t k = 0; k < problem.lines.size(); ++k) {
    const Line& line = problem.lines[k];
    const std::string key = fmt::format("line.{}", k);
    if (line.from == line.to && !findings.failed(key)) {
      findings.mistake(key + ".to", "is the same point as from");
    }
    check_range(key + ".points", line.points, 2, most_line_points, findings);
  }
}

}  // namespace

void check_problem(const Problem& problem, Findings& findings) {
  if (!problem.layout) return check_problem(laid_out(problem, findings), findings);
  if (!findings.failed("problem.equation")) rules_of(problem).check(problem, findings);
  check_range("problem.count", problem.count, 1, most_modes, findings);
  if (!(problem.solver.tolerance > 0 && problem.solver.tolerance < 1)) {
    findings.mistake("solver.tolerance",
                     fmt::format("must be between 0 and 1, but is {}", problem.solver.tolerance));
  }
  if (problem.tolerance && !(*problem.tolerance > 0)) {
    findings.mistake("geometry.tolerance",
                     fmt::format("must be positive, but is {}", *problem.tolerance));
  }
  for (std::size_t k = 0; k < problem.boundaries.size(); ++k) check_boundary(problem, k, findings);
  check_places(problem, findings);
  check_structure(problem, findings);
  check_loads(problem, findings);
  check_basis(problem, findings);
  check_fields(problem, findings);
  check_selections(problem, findings);
}

std::string message_at(const Problem& problem, const std::string& key, const std::string& cause) {
  return label(problem.places, key) + ": " + cause;
}

Validated validated(Problem problem) {
  const Places places = problem.places;
  Findings findings(places);
  problem = laid_out(std::move(problem), findings);
  check_problem(problem, findings);
  findings.throw_mistakes();
  std::vector<std::string> warnings = findings.warnings();
  std::erase_if(warnings,
                [&](const auto& text) { return std::ranges::count(problem.warnings, text); });
  return {std::move(problem), std::move(warnings)};
}

std::vector<std::string> validate(const Problem& problem) { return validated(problem).warnings; }

}  // namespace splinefem::detail
