#include <fmt/format.h>

#include <splinefem/assembly/equations/plates.hpp>
#include <splinefem/assembly/forms/algebra.hpp>
#include <splinefem/solver/equations/edge_layers.hpp>
#include <splinefem/solver/equations/rules.hpp>
#include <splinefem/solver/problem/places/tracks.hpp>
#include <splinefem/solver/problem/validation.hpp>

namespace splinefem::detail {
namespace {

/// The keys of [material] that a problem must have.
class Needs {
 public:
  Needs(const Problem& problem, Findings& findings)
      : material_(problem.material), findings_(findings) {}

  bool has_rigidity() const {
    return material_.rigidity_matrix || is_given(material_.rigidity, "rigidity");
  }
  void need(const std::optional<Field>& value, const std::string& name, const std::string& reason) {
    if (!is_given(value, name)) findings_.mistake("material." + name, "is missing; " + reason);
  }
  void need_section(const std::string& reason) {
    need(material_.young, "young", reason);
    need(material_.poisson_ratio, "poisson_ratio", reason);
    need(material_.thickness, "thickness", reason);
  }

 private:
  bool is_given(const std::optional<Field>& value, const std::string& name) const {
    return value || findings_.failed("material." + name);
  }

  const Material& material_;
  Findings& findings_;
};

void check_plate(const Problem& problem, Findings& findings,
                 const std::function<void(Needs&)>& check_section) {
  if (!findings.failed("geometry") && dimension(problem.domain) != 2) {
    findings.mistake("problem.equation",
                     fmt::format("a {} plate needs a geometry of dimension 2, but it has {}",
                                 rules_of(problem).word, dimension(problem.domain)));
  }
  Needs needs(problem, findings);
  check_section(needs);

  const Material& material = problem.material;
  bool has_weight = false;
  for (const LoadTable& table : load_tables(problem)) {
    if (problem.analysis != Analysis::statics) break;
    has_weight = has_weight || table.load->gravity != 0;
    if (!table.load->temperature_difference) continue;
    needs.need(material.expansion, "expansion", "a temperature_difference needs it");
    needs.need(material.thickness, "thickness", "a temperature_difference needs it");
  }
  if (problem.analysis == Analysis::modes || has_weight) {
    const std::string reason = fmt::format("{} the mass per area, density times thickness",
                                           has_weight ? "gravity needs" : "modes need");
    needs.need(material.density, "density", reason);
    needs.need(material.thickness, "thickness", reason);
  }
  if (problem.analysis == Analysis::modes && material.density && material.density->is_zero()) {
    findings.mistake("material.density", "must be positive for modes, but is 0");
  }
  if (problem.analysis == Analysis::buckling && !problem.load.membrane &&
      std::ranges::none_of(problem.beams, &Beam::axial) && !findings.failed("load.membrane")) {
    findings.mistake("load.membrane", "is missing; buckling needs the forces [Nx, Ny, Nxy]");
  }
}

PlateSection section_of(const Problem& problem) {
  const Material& material = problem.material;
  PlateSection section;
  if (material.rigidity_matrix) {
    section.rigidity = *material.rigidity_matrix;
  } else {
    const Field& nu = *material.poisson_ratio;
    const Field rigidity =
        material.rigidity ? *material.rigidity
                          : *material.young * pow(*material.thickness, 3) / (12 * (1 - nu * nu));
    section.rigidity = isotropic_rigidity(rigidity, nu);
  }
  section.thickness = material.thickness;
  section.mass = material.density.value_or(0) * material.thickness.value_or(0);
  section.foundation = material.foundation;
  if (problem.load.membrane) section.membrane = *problem.load.membrane;
  return section;
}

std::optional<Field> pressure_of(const Problem& problem, const Load& load) {
  if (!load.pressure && problem.exact) return std::nullopt;
  return load.pressure.value_or(0) + load.gravity * section_of(problem).mass;
}

Prestress prestress_of(const Problem& problem, const Physics& physics, const Field& warming) {
  return bowing(section_of(problem), physics,
                *problem.material.expansion * warming / *problem.material.thickness);
}

void report_reactions(Forces forces, Results& results) {
  results.reaction = forces.total;
  results.foundation_reaction = forces.foundation;
  results.edge_reactions = std::move(forces.edges);
  results.support_reactions = std::move(forces.supports);
  results.support_parts = std::move(forces.parts);
}

/// What the two theories share. `soft` is what a soft support holds.
EquationRules plate_rules(std::string word, std::string title, const std::vector<Trace>& soft) {
  using enum Boundary::Type;
  const BoundaryRule::Key value{"value", value_trace}, slope{"slope", normal_rotation},
      force{"force", value_trace}, moment{"moment", normal_rotation, -1},
      spring{"stiffness", value_trace}, rotary{"rotational_stiffness", normal_rotation};
  return {
      .word = std::move(word),
      .says = {.title = std::move(title),
               .stiffness = "rigidity",
               .derivatives = "moments and shear forces",
               .forces = "reactions",
               .plain_edge = "free",
               .load_key = "pressure",
               .foundation_key = "foundation",
               .loose = "too little holds {part}the plate: it can move as a rigid body in {ways}. "
                        "Clamp an edge, support more edges or points, or add a foundation"},
      .order = 2,
      .keys = {"material.young", "material.poisson_ratio", "material.thickness", "material.density",
               "material.rigidity", "material.foundation", "material.expansion", "load.pressure",
               "load.gravity", "load.membrane", "load.temperature_difference"},
      .boundary_types =
          {{clamped, "clamped", {value_trace, normal_rotation, tangent_rotation}, {value, slope}},
           {simply_supported,
            "simply_supported",
            {value_trace, tangent_rotation},
            {value, moment, rotary}},
           {soft_supported, "soft_supported", soft, {value, moment, rotary}},
           {symmetry, "symmetry", {normal_rotation}, {slope, force, spring}},
           {free, "free", {}, {force, moment, spring, rotary}}},
      .plain_edge = free,
      .load = pressure_of,
      .prestress = prestress_of,
      .report = report_reactions};
}

void check_rigidity(const Material& material, Needs& needs, Findings& findings) {
  if (material.rigidity)
    needs.need(material.poisson_ratio, "poisson_ratio", "a rigidity that is one number needs it");
  if (material.young) {
    findings.mistake("material.rigidity", "clashes with young; give one of them");
  } else if (material.rigidity && material.rigidity_matrix) {
    findings.mistake("material.rigidity", "is given both as a number and as a matrix");
  }
}

void check_kirchhoff(const Problem& problem, Findings& findings) {
  check_plate(problem, findings, [&](Needs& needs) {
    if (needs.has_rigidity()) return check_rigidity(problem.material, needs, findings);
    needs.need_section("a plate needs young, poisson_ratio and thickness, or rigidity");
  });
}

std::vector<std::string> review_kirchhoff(const Problem& problem, const Discretisation& basis,
                                          const EdgeConditions&, std::vector<Output>&) {
  if (problem.analysis != Analysis::statics || problem.basis.degree > 2 ||
      basis.traits().recovers_derivatives) {
    return {};
  }
  return {message_at(problem, "basis.degree",
                     "quadratics have no third derivative, so the shear forces qx and qy mean "
                     "nothing; use degree 3 or more for them")};
}

void check_mindlin(const Problem& problem, Findings& findings) {
  check_plate(problem, findings, [&](Needs& needs) {
    const Material& material = problem.material;
    if (!needs.has_rigidity())
      return needs.need_section(
          "a mindlin plate needs young, poisson_ratio and thickness, or rigidity and "
          "shear_rigidity");
    if (!material.shear_rigidity && !material.shear_rigidity_matrix &&
        !findings.failed("material.shear_rigidity"))
      findings.mistake("material.rigidity",
                       "is not supported for mindlin without shear_rigidity; give that too, or "
                       "young and thickness");
    check_rigidity(material, needs, findings);
  });
  if (problem.exact)
    findings.mistake("exact.solution", "is not supported for mindlin, only poisson and kirchhoff");
}

FieldMatrix shear_rigidity_of(const Material& material) {
  if (material.shear_rigidity_matrix) return *material.shear_rigidity_matrix;
  if (material.shear_rigidity) return isotropic_matrix(2, *material.shear_rigidity);
  const Field shear_modulus = *material.young / (2 * (1 + *material.poisson_ratio));
  return isotropic_matrix(2, material.shear_factor * shear_modulus * *material.thickness);
}

Physics mindlin_physics(const Problem& problem) {
  const PlateSection section = section_of(problem);
  const Field thickness = section.thickness.value_or(0);
  return mindlin(section, shear_rigidity_of(problem.material),
                 section.mass * thickness * thickness / 12);
}

/// Its own, or that of a solid plate with the same ratio of bending to shear.
Field thickness_of(const Problem& problem) {
  const Material& material = problem.material;
  if (!material.shear_rigidity && !material.shear_rigidity_matrix) return *material.thickness;
  return sqrt(3.5 * section_of(problem).rigidity[0][0] / shear_rigidity_of(material)[0][0]);
}

std::vector<std::string> review_mindlin(const Problem& problem, const Discretisation& basis,
                                        const EdgeConditions& edges, std::vector<Output>& outputs) {
  std::vector<std::string> warnings;
  if (problem.analysis == Analysis::statics) {
    if (auto warning = steady_shear_forces(problem, thickness_of(problem),
                                           shear_rigidity_of(problem.material)[0][0], basis.space(),
                                           edges, outputs))
      warnings.push_back(std::move(*warning));
  }
  const auto is_loose = [&](const Support& support) {
    const auto is_bare = [&](const Point& at) { return !is_on_beam(problem, at); };
    return std::ranges::any_of(points_of(support), is_bare);
  };
  if (std::ranges::any_of(problem.supports, is_loose)) {
    warnings.push_back(
        std::string("a point cannot hold a Mindlin plate, which shears round it without bound: it "
                    "softens slowly as the mesh is refined, so ") +
        (wanted_accuracy(problem) ? "give basis.subdivisions for cells" : "keep the cells there") +
        " about as large as the column, or give its size with `over`");
  }
  if (!problem.masses.empty() && problem.analysis == Analysis::modes) {
    warnings.push_back(message_at(
        problem, "mass",
        "a Mindlin plate shears without bound round a point, so the frequencies fall slowly as the "
        "mesh is refined; a region of greater density gives the mass a size"));
  }
  return warnings;
}

}  // namespace

const EquationRules& kirchhoff_rules() {
  static const EquationRules rules = [] {
    EquationRules own =
        plate_rules("kirchhoff", "Kirchhoff plate", {value_trace, tangent_rotation});
    own.check = check_kirchhoff;
    own.physics = [](const Problem& problem) { return kirchhoff(section_of(problem)); };
    own.review = review_kirchhoff;
    return own;
  }();
  return rules;
}

const EquationRules& mindlin_rules() {
  static const EquationRules rules = [] {
    EquationRules own = plate_rules("mindlin", "Mindlin plate", {value_trace});
    own.components = 3;
    own.keys.emplace_back("material.shear_factor");
    own.keys.emplace_back("material.shear_rigidity");
    own.check = check_mindlin;
    own.physics = mindlin_physics;
    own.review = review_mindlin;
    return own;
  }();
  return rules;
}

}  // namespace splinefem::detail
