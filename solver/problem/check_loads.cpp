#include <cmath>

#include <fmt/format.h>

#include <splinefem/meshes/formats/text_file.hpp>
#include <splinefem/solver/equations/rules.hpp>
#include <splinefem/solver/formula/spelling.hpp>
#include <splinefem/solver/problem/checks.hpp>
#include <splinefem/solver/problem/load_cases.hpp>
#include <splinefem/solver/problem/validation.hpp>

namespace splinefem::detail {
namespace {

void check_places(const Problem& problem, const LoadTable& table, Findings& findings) {
  const EquationRules& rules = rules_of(problem);
  const bool has_sources = rules.says.load_key == "source";
  const auto check = [&](const std::string& key, const char* word, bool has_word, bool has_source,
                         bool takes_both) {
    if (findings.failed(key) || findings.failed("problem.equation")) return;
    const char* own = has_sources ? "source" : word;
    if (has_word && has_source) {
      findings.mistake(key + ".source", fmt::format("clashes with {}; give {}", word, own));
    } else if (!(has_sources ? has_source || (has_word && takes_both) : has_word)) {
      findings.mistake(
          key + "." + own,
          fmt::format("is missing; that is what this load is called for {}", rules.word));
    }
  };
  const Load& load = *table.load;
  for (std::size_t k = 0; k < load.lines.size(); ++k) {
    const std::string key = fmt::format("{}.line.{}", table.key, k);
    if (load.lines[k].along.empty()) findings.mistake(key + ".along", "is missing");
    check(key, "force", load.lines[k].force.has_value(), load.lines[k].source.has_value(), true);
    if (rules.order == 1 && problem.analysis == Analysis::statics && !findings.failed("geometry") &&
        uses_simplex_splines(problem)) {
      findings.mistake(
          key,
          "is not supported with simplex splines, as u kinks there; use basis.type = \"bspline\"");
    }
  }
  for (std::size_t k = 0; k < load.areas.size(); ++k) {
    const std::string key = fmt::format("{}.area.{}", table.key, k);
    if (load.areas[k].over.empty()) findings.mistake(key + ".over", "is missing");
    check(key, "pressure", load.areas[k].pressure.has_value(), load.areas[k].source.has_value(),
          false);
  }
}

void check_case_name(const Problem& problem, const std::string& name, const std::string& key,
                     Findings& findings) {
  if (case_named(problem, name) != every_case) return;
  std::vector<std::string> names(problem.cases.size());
  std::ranges::transform(problem.cases, names.begin(), &LoadCase::name);
  findings.mistake(
      key, fmt::format("{} is an unknown case; {}", excerpt(name),
                       names.empty() ? "there is no [[case]]"
                                     : "there are " + listed(names) + suggestion(name, names)));
}

void check_shared_load(const Problem& problem, Findings& findings) {
  const Load& load = problem.load;
  const std::array<std::pair<const char*, bool>, 7> given{
      {{"source", load.source.has_value()},
       {"pressure", load.pressure.has_value()},
       {"gravity", load.gravity != 0},
       {"point", !load.points.empty()},
       {"line", !load.lines.empty()},
       {"area", !load.areas.empty()},
       {"temperature_difference", load.temperature_difference.has_value()}}};
  for (const auto& [key, is_given] : given) {
    if (is_given)
      findings.mistake(fmt::format("load.{}", key),
                       "belongs in a [[case]]: where there are cases, [load] holds only membrane");
  }
  if (problem.exact)
    findings.mistake("exact", "is not supported with [[case]], as it gives one load");
  if (problem.output.matrices && problem.analysis == Analysis::statics)
    findings.mistake("output.matrices", "is not supported with [[case]], as it writes one load");
}

}  // namespace

void check_loads(const Problem& problem, Findings& findings) {
  for (const LoadTable& table : load_tables(problem)) {
    check_places(problem, table, findings);
    if (table.load_case != every_case && table.load->membrane)
      findings.mistake(table.key + ".membrane", "belongs in [load], as all cases share it");
  }
  if (!problem.cases.empty()) check_shared_load(problem, findings);
  const auto check_entries = [&](const auto& entries, const char* table) {
    for (std::size_t k = 0; k < entries.size(); ++k) {
      if (!entries[k].load_case.empty())
        check_case_name(problem, entries[k].load_case, fmt::format("{}.{}.case", table, k),
                        findings);
    }
  };
  check_entries(problem.boundaries, "boundary");
  check_entries(problem.supports, "support");
  for (std::size_t k = 0; k < problem.combinations.size(); ++k) {
    const auto& [name, factors] = problem.combinations[k];
    const std::string key = fmt::format("combination.{}", k);
    if (case_named(problem, name) != every_case)
      findings.mistake(key + ".name", excerpt(name) + " is a duplicate: a case has this name");
    for (const auto& [own, factor] : factors) {
      check_case_name(problem, own, fmt::format("{}.factors.{}", key, own), findings);
      if (!std::isfinite(factor))
        findings.mistake(fmt::format("{}.factors.{}", key, own), "must be finite");
    }
  }
}

}  // namespace splinefem::detail
