#include <fmt/format.h>
#include <algorithm>

#include <splinefem/assembly/simplex/mesh_links.hpp>
#include <splinefem/assembly/simplex/simplex_discretisation.hpp>
#include <splinefem/assembly/tensor/patch_discretisation.hpp>
#include <splinefem/basis/errors.hpp>
#include <splinefem/meshes/shapes.hpp>
#include <splinefem/solver/equations/rules.hpp>
#include <splinefem/solver/problem/checks.hpp>
#include <splinefem/solver/problem/selection/sound_mesh.hpp>
#include <splinefem/solver/problem/validation.hpp>
#include <splinefem/solver/process/memory.hpp>

namespace splinefem::detail {
namespace {

constexpr int highest_degree = 10;
constexpr double default_accuracy = 0.01;
/// What the leanest solver needs, with no matrix at all.
constexpr double least_bytes_per_unknown = 150;
/// PETSc's indices have 32 bits.
constexpr double most_unknowns = std::numeric_limits<std::int32_t>::max();

int default_subdivisions(const Domain& domain) {
  const auto* patches = std::get_if<MultiPatch>(&domain);
  if (!patches) return 1;
  const int parts = patches->patches().size() == 1 ? 16 : 8;
  return patches->dimension() == 3 ? parts / 2 : parts;
}

void check_degree(const Problem& problem, Findings& findings) {
  const BasisOptions& basis = problem.basis;
  const auto reject = [&](const std::string& rule) {
    findings.mistake("basis.degree", fmt::format("must be {}, but is {}", rule, basis.degree));
  };
  if (basis.degree < 1 || basis.degree > highest_degree) {
    reject(fmt::format("from 1 to the limit of {}", highest_degree));
  } else if (uses_simplex_splines(problem) && basis.degree != 2 && basis.degree != 3) {
    reject("2 or 3 for simplex splines");
  } else if (basis.degree < rules_of(problem).order) {
    reject("at least 2 for a plate");
  }
  if (!basis.continuity || findings.failed("basis.degree")) return;
  if (*basis.continuity < 0 || *basis.continuity >= basis.degree) {
    findings.mistake("basis.continuity", fmt::format("must be from 0 to degree - 1 = {}, but is {}",
                                                     basis.degree - 1, *basis.continuity));
  } else if (uses_simplex_splines(problem) && *basis.continuity != basis.degree - 1) {
    findings.mistake("basis.continuity", "below degree - 1 is not supported for simplex splines");
  } else if (is_cut(problem) && *basis.continuity != basis.degree - 1) {
    findings.mistake("basis.continuity",
                     "below degree - 1 is not supported on a grid that curves cut; leave it out, "
                     "as the solution may kink between regions anyway");
  }
}

void check_subdivisions(const Problem& problem, Findings& findings) {
  const std::vector<int>& parts = problem.basis.subdivisions;
  const auto reject = [&](const std::string& cause) {
    findings.mistake("basis.subdivisions", cause);
  };
  if (parts.empty()) return;
  const auto [fewest, most] = std::ranges::minmax(parts);
  if (fewest < 1) return reject(fmt::format("must be at least 1, but is {}", fewest));
  if (findings.failed("geometry")) return;
  if (parts.size() != 1 && std::ssize(parts) != dimension(problem.domain)) {
    reject(fmt::format("needs one number, or one for each of {} directions, but has {}",
                       dimension(problem.domain), parts.size()));
  } else if (std::holds_alternative<Triangulation>(problem.domain) && !counts_grid_cells(problem) &&
             fewest != most) {
    reject("must be one number for a triangle mesh");
  }
}

void check_refinement(const BasisOptions& basis, Findings& findings) {
  const double accuracy = basis.accuracy.value_or(default_accuracy);
  if (!(accuracy >= finest_accuracy && accuracy <= coarsest_accuracy)) {
    std::string cause = fmt::format("must be from {} to {}, but is {}", finest_accuracy,
                                    coarsest_accuracy, accuracy);
    if (accuracy > coarsest_accuracy && accuracy <= 100 * coarsest_accuracy) {
      cause += fmt::format("; it is a fraction: for {:g}%, write {:g}", accuracy, accuracy / 100);
    }
    findings.mistake("basis.accuracy", cause);
  }
  if (basis.max_dofs && *basis.max_dofs < 1) {
    findings.mistake("basis.max_dofs",
                     fmt::format("must be at least 1, but is {}", *basis.max_dofs));
  }
}

void check_type(const Problem& problem, Findings& findings) {
  const auto* patches = std::get_if<MultiPatch>(&problem.domain);
  if (uses_simplex_splines(problem) && rules_of(problem).components > 1) {
    findings.mistake("problem.equation", rules_of(problem).word +
                                             " is not supported with simplex splines, which serve "
                                             "equations of one unknown; use B-splines");
  }
  if (!patches || !uses_simplex_splines(problem)) return;
  try {
    triangulate(*patches, 1, 1);
  } catch (const InputError& error) {
    findings.mistake("basis.type", error.what());
  }
}

void check_patch_degrees(const MultiPatch& domain, Findings& findings) {
  for (std::size_t p = 0; p < domain.patches().size(); ++p) {
    for (int k = 0; k < domain.dimension(); ++k) {
      const int degree = domain.patches()[p].knots(k).degree();
      if (degree <= highest_degree) continue;
      findings.mistake("geometry", fmt::format("patch {} has degree {}, above the limit of {}",
                                               p + 1, degree, highest_degree));
    }
  }
}

double simplex_spline_count(const Problem& problem) {
  const std::array<int, 3> parts = subdivisions(problem);
  const auto* mesh = std::get_if<Triangulation>(&problem.domain);
  const double triangles = mesh ? static_cast<double>(mesh->triangles().size()) : 2;
  const double degree = problem.basis.degree;
  return triangles * parts[0] * parts[1] * (degree + 1) * (degree + 2) / 2;
}

/// Before the functions outside the body are dropped.
double grid_spline_count(const Problem& problem) {
  const auto [along_x, along_y] = grid_cells(problem);
  const double degree = problem.basis.degree;
  return (along_x + degree) * (along_y + degree);
}

double b_spline_count(const Problem& problem) {
  const std::array<int, 3> parts = subdivisions(problem);
  const int degree = problem.basis.degree;
  const double per_new_knot = degree - problem.basis.continuity.value_or(degree - 1);
  double sum = 0;
  for (const Patch& patch : std::get<MultiPatch>(problem.domain).patches()) {
    double product = 1;
    for (int k = 0; k < patch.dimension(); ++k) {
      const KnotVector& knots = patch.knots(k);
      const double spans = static_cast<double>(knots.breaks().size()) - 1;
      const double raise = std::max(0, degree - knots.degree());
      product *= knots.size() + spans * (raise + (parts[k] - 1) * per_new_knot);
    }
    sum += product;
  }
  return sum;
}

void check_size(const Problem& problem, Findings& findings) {
  const double unknowns = unknown_count(problem);
  const double bytes = unknowns * least_bytes_per_unknown;
  const double at_hand = memory_at_hand() * machine_count();
  if (unknowns > most_unknowns) {
    findings.mistake("basis.subdivisions",
                     fmt::format("is too large: {:.3g} unknowns are past the limit of {:.3g} that "
                                 "PETSc's indices set, and need at least {:.3g} GB of memory",
                                 unknowns, most_unknowns, bytes / 1e9));
  } else if (bytes > at_hand) {
    findings.mistake("basis.subdivisions",
                     fmt::format("is too large: {:.3g} unknowns need at least {:.3g} GB of memory, "
                                 "and the limit here is {:.3g} GB",
                                 unknowns, bytes / 1e9, at_hand / 1e9));
  }
}

}  // namespace

void check_basis(const Problem& problem, Findings& findings) {
  check_degree(problem, findings);
  check_subdivisions(problem, findings);
  check_refinement(problem.basis, findings);
  if (findings.failed("geometry")) return;
  check_type(problem, findings);
  if (const auto* patches = std::get_if<MultiPatch>(&problem.domain)) {
    check_patch_degrees(*patches, findings);
  }
  if (!findings.failed("basis")) check_size(problem, findings);
}

bool uses_simplex_splines(const Problem& problem) {
  return (problem.basis.type == BasisOptions::Type::simplex ||
          std::holds_alternative<Triangulation>(problem.domain)) &&
         !is_cut(problem);
}

std::array<int, 3> subdivisions(const Problem& problem) {
  if (counts_grid_cells(problem)) {
    const auto [along_x, along_y] = grid_cells(problem);
    return {along_x, along_y, 1};
  }
  const std::vector<int>& given = problem.basis.subdivisions;
  std::array<int, 3> parts{1, 1, 1};
  for (int k = 0; k < dimension(problem.domain); ++k) {
    parts[k] = given.empty() ? default_subdivisions(problem.domain)
                             : given[std::min<std::size_t>(k, given.size() - 1)];
  }
  return parts;
}

double unknown_count(const Problem& problem) {
  if (is_cut(problem)) return rules_of(problem).components * grid_spline_count(problem);
  return rules_of(problem).components *
         (uses_simplex_splines(problem) ? simplex_spline_count : b_spline_count)(problem);
}

std::optional<double> wanted_accuracy(const Problem& problem) {
  if (problem.basis.accuracy) return problem.basis.accuracy;
  if (!problem.basis.subdivisions.empty() || problem.output.matrices) return std::nullopt;
  return default_accuracy;
}

Domain meshed_domain(const Problem& problem) {
  if (is_cut(problem)) return Problem(layout_of(problem)->outline.value()).domain;
  if (!uses_simplex_splines(problem)) return problem.domain;
  const std::array<int, 3> parts = subdivisions(problem);
  if (const auto* mesh = std::get_if<Triangulation>(&problem.domain))
    return ordered_in_fronts(sound_mesh(*mesh, problem)).refined(parts[0]);
  return triangulate(std::get<MultiPatch>(problem.domain), parts[0], parts[1]);
}

std::string basis_name(const Problem& problem) {
  return uses_simplex_splines(problem) ? "simplex splines" : "B-splines";
}

std::unique_ptr<const Discretisation> discretise(const Problem& problem, const Domain& meshed,
                                                 const Physics& physics) {
  if (is_cut(problem)) {
    throw InputError(message_at(problem, "geometry", "a grid that curves cut is not supported"));
  }
  const BasisOptions& basis = problem.basis;
  if (const auto* patches = std::get_if<MultiPatch>(&meshed)) {
    const PatchDiscretisation::Refinement refinement{basis.degree, subdivisions(problem),
                                                     basis.continuity.value_or(basis.degree - 1)};
    return std::make_unique<PatchDiscretisation>(*patches, refinement, physics);
  }
  const auto& triangles = std::get<Triangulation>(meshed);
  const auto* given = std::get_if<Triangulation>(&problem.domain);
  return std::make_unique<SimplexDiscretisation>(
      triangles, basis.degree, (given != nullptr ? *given : triangles).vertices().size());
}

}  // namespace splinefem::detail
