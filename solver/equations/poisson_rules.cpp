#include <splinefem/assembly/equations/poisson.hpp>
#include <splinefem/solver/equations/rules.hpp>

namespace splinefem::detail {
namespace {

void check_poisson(const Problem& problem, Findings& findings) {
  if (problem.analysis == Analysis::buckling) {
    findings.mistake("problem.analysis",
                     "buckling is not supported for poisson; it needs kirchhoff or mindlin");
  }
  if (problem.material.conductivity_matrix && problem.material.conductivity.constant() != 1.0) {
    findings.mistake("material.conductivity", "is given both as a number and as a matrix");
  }
  if (!problem.masses.empty())
    findings.mistake("mass", "point masses are not supported for poisson, only for plates");
}

Physics poisson_physics(const Problem& problem) {
  const Material& material = problem.material;
  return poisson(material.conductivity_matrix.value_or(
                     isotropic_matrix(dimension(problem.domain), material.conductivity)),
                 material.reaction);
}

void report_outflows(Forces forces, Results& results) {
  results.outflows = std::move(forces.edges);
  results.absorbed = forces.foundation;
  results.support_reactions = std::move(forces.supports);
  results.support_parts = std::move(forces.parts);
}

}  // namespace

const EquationRules& poisson_rules() {
  using enum Boundary::Type;
  static const EquationRules rules{
      .word = "poisson",
      .says = {.title = "Poisson equation",
               .stiffness = "conductivity",
               .derivatives = "flux",
               .forces = "outflows",
               .plain_edge = "no flux",
               .load_key = "source",
               .foundation_key = "reaction",
               .loose = "nothing fixes the level of {part}the domain, which touches no other part"},
      .keys = {"material.conductivity", "material.reaction", "load.source"},
      .boundary_types =
          {{dirichlet, "dirichlet", {value_trace}, {{"value", value_trace}}},
           {neumann, "neumann", {}, {{"value", value_trace}}},
           {robin, "robin", {}, {{"value", value_trace}, {"coefficient", value_trace}}}},
      .plain_edge = neumann,
      .edge_flux_role = Term::Role::support,
      .may_float = true,
      .check = check_poisson,
      .physics = poisson_physics,
      .load = [](const Problem&, const Load& load) { return load.source; },
      .report = report_outflows};
  return rules;
}

}  // namespace splinefem::detail
