#include <algorithm>

#include <fmt/format.h>

#include <splinefem/solver/problem/checks.hpp>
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
      const auto reason = reason_of_key_.find(without_region(place.first));
      if (reason == reason_of_key_.end()) continue;
      findings.warning(place.first, "has no effect " + reason->second);
    }
  }

 private:
  /// material.young for material.region.2.young.
  static std::string without_region(const std::string& key) {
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
}

void add_analysis_reasons(const Problem& problem, Reasons& reasons) {
  const std::string reason = "in the analysis " + word_for(problem.analysis);
  const bool is_static = problem.analysis == Analysis::statics;
  reasons.add(is_static, {"problem.count"}, reason);
  reasons.add(is_static && problem.load.gravity == 0, {"material.density", "mass"},
              reason + " without load.gravity");
  reasons.add(problem.analysis == Analysis::buckling, {"material.density", "mass"}, reason);
  for (std::size_t k = 0; k < problem.supports.size(); ++k)
    reasons.add(!is_static && problem.supports[k].value != 0, {fmt::format("support.{}.value", k)},
                reason);
  reasons.add(
      !is_static,
      {"load.source", "load.pressure", "load.gravity", "load.point", "exact", "probe", "line"},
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
