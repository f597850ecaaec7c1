#include <algorithm>

#include <fmt/format.h>

#include <splinefem/solver/problem/checks.hpp>
#include <splinefem/solver/problem/load_cases.hpp>
#include <splinefem/solver/problem/validation.hpp>
#include <splinefem/solver/problem/words.hpp>

namespace splinefem::detail {
namespace {

/// Why keys have no effect; the first reason given for a key stands.
class Reasons {
 public:
  void add(bool applies, const std::vector<std::string>& keys, const std::string& reason) {
    if (!applies) return;
    for (const std::string& key : keys) reason_of_key_.emplace(key, reason);
  }

  void warn(const Places& places, Findings& findings) const {
    for (const auto& place : places) {
      const auto reason = reason_of_key_.find(plain_key(place.first));
      if (reason == reason_of_key_.end()) continue;
      findings.warning(place.first, "has no effect " + reason->second);
    }
  }

 private:
  /// material.young for material.region.2.young, and load.gravity for case.1.gravity.
  std::string plain_key(const std::string& key) const {
    const bool is_of_case = key.starts_with("case.") && std::ranges::count(key, '.') == 2;
    if (is_of_case && !reason_of_key_.contains("case")) return "load" + key.substr(key.rfind('.'));
    return key.starts_with("material.region.") ? "material" + key.substr(key.rfind('.')) : key;
  }

  std::map<std::string, std::string> reason_of_key_;
};

void add_equation_reasons(const Problem& problem, Reasons& reasons) {
  const EquationRules& own = rules_of(problem);
  const std::string reason = "with the equation " + own.word;
  for (const EquationRules* other : all_rules()) {
    reasons.add(other->says.load_key != own.says.load_key, {"load." + other->says.load_key},
                reason + ", whose load is called " + own.says.load_key);
    for (const std::string& key : other->keys)
      reasons.add(std::ranges::count(own.keys, key) == 0, {key}, reason);
  }
  reasons.add(problem.material.rigidity_matrix.has_value(), {"material.poisson_ratio"},
              "with a rigidity matrix");
  reasons.add(problem.material.shear_rigidity || problem.material.shear_rigidity_matrix,
              {"material.shear_factor"}, "with shear_rigidity");
}

void add_analysis_reasons(const Problem& problem, Reasons& reasons) {
  const std::string reason = "in the analysis " + word_for(problem.analysis);
  const bool is_static = problem.analysis == Analysis::statics;
  reasons.add(is_static, {"problem.count"}, reason);
  const std::vector<LoadTable> tables = load_tables(problem);
  std::vector<std::string> masses{"material.density", "mass"};
  for (std::size_t k = 0; k < problem.beams.size(); ++k)
    masses.push_back(fmt::format("beam.{}.mass", k));
  reasons.add(is_static && std::ranges::all_of(
                               tables, [](const LoadTable& one) { return one.load->gravity == 0; }),
              masses, reason + " without load.gravity");
  reasons.add(problem.analysis == Analysis::buckling, masses, reason);
  reasons.add(!is_static, {"material.expansion"}, reason);
  reasons.add(std::ranges::none_of(tables,
                                   [](const LoadTable& one) {
                                     return one.load->temperature_difference.has_value();
                                   }),
              {"material.expansion"}, "without a temperature_difference");
  for (std::size_t k = 0; k < problem.supports.size(); ++k)
    reasons.add(!is_static && !problem.supports[k].value.is_zero(),
                {fmt::format("support.{}.value", k)}, reason);
  reasons.add(
      !is_static,
      {"load.source", "load.pressure", "load.gravity", "load.point", "load.line", "load.area",
       "load.temperature_difference", "case", "combination", "exact", "probe", "line"},
      reason);
  for (std::size_t k = 0; k < problem.boundaries.size(); ++k) {
    for (const BoundaryKey& key : boundary_keys()) {
      const std::optional<Field>& value = problem.boundaries[k].*key.member;
      reasons.add(!is_static && !key.is_spring && value && !value->is_zero(),
                  {fmt::format("boundary.{}.{}", k, key.name)}, reason);
    }
  }
}

void add_mesh_reasons(const Problem& problem, Reasons& reasons) {
  const bool refines = wanted_accuracy(problem).has_value();
  reasons.add(
      !refines, {"basis.max_dofs"},
      fmt::format("on a mesh that {} fixes; give basis.accuracy to refine it",
                  problem.basis.subdivisions.empty() ? "output.matrices" : "basis.subdivisions"));
  reasons.add(refines && !problem.solver.estimate, {"solver.estimate"},
              "on a mesh that is refined, which takes the estimate; basis.subdivisions without "
              "basis.accuracy fixes the mesh");
}

}  // namespace

void warn_of_idle_keys(const Problem& problem, Findings& findings) {
  Reasons reasons;
  add_equation_reasons(problem, reasons);
  add_analysis_reasons(problem, reasons);
  add_mesh_reasons(problem, reasons);
  reasons.add(problem.analysis == Analysis::statics &&
                  problem.solver.method == SolverOptions::Method::direct,
              {"solver.tolerance"}, "with the direct method");
  reasons.add(!problem.output.vtk, {"output.cells"}, "without output.vtk");
  reasons.warn(problem.places, findings);
}

}  // namespace splinefem::detail
