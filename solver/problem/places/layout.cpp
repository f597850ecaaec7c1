#include <splinefem/solver/problem/places/layout.hpp>

#include <fmt/format.h>
#include <algorithm>
#include <cassert>

#include <splinefem/basis/errors.hpp>
#include <splinefem/solver/equations/rules.hpp>
#include <splinefem/solver/problem/places/boundary_parts.hpp>
#include <splinefem/solver/problem/places/material_regions.hpp>
#include <splinefem/solver/problem/places/region_plan.hpp>

namespace splinefem::detail {
namespace {

/// The keys that give curves, with the remedy where they cannot.
std::vector<std::pair<std::string, std::string>> keys_with_curves(const Problem& problem) {
  std::vector<std::pair<std::string, std::string>> keys;
  for (std::size_t k = 0; k < problem.regions.size(); ++k) {
    if (problem.regions[k].over.empty()) continue;
    keys.emplace_back(fmt::format("material.region.{}.over", k),
                      "name patches with `on`, or give the material as a formula");
  }
  for (std::size_t k = 0; k < problem.boundaries.size(); ++k) {
    if (problem.boundaries[k].along.empty()) continue;
    keys.emplace_back(fmt::format("boundary.{}.along", k), "select with `on` or `where`");
  }
  return keys;
}

bool has_areas(const Problem& problem) {
  return std::ranges::any_of(problem.regions, [](const auto& one) { return !one.over.empty(); });
}

void drop_curves(Problem& problem) {
  for (MaterialRegion& region : problem.regions) region.over.clear();
  for (Boundary& boundary : problem.boundaries) boundary.along.clear();
}

/// Takes out the curves that the geometry or the basis has no use for.
void refuse_curves(Problem& problem, Findings& findings) {
  const int directions = dimension(problem.domain);
  const bool is_simplex = problem.basis.type == BasisOptions::Type::simplex;
  if (is_simplex && problem.outline) {
    findings.mistake("basis.type",
                     "simplex is not supported on an outline or a drawing, which has no "
                     "triangles; use bspline, or give a Gmsh mesh");
  }
  for (const auto& [key, remedy] : keys_with_curves(problem)) {
    if (findings.failed("geometry")) {
      findings.fail(key);
    } else if (directions != 2) {
      findings.mistake(key, fmt::format("needs a plane geometry, but this has dimension {}; {}",
                                        directions, remedy));
    }
  }
  if (findings.failed("geometry") || directions != 2) return drop_curves(problem);
  for (std::size_t k = 0; k < problem.regions.size() && is_simplex && !problem.outline; ++k) {
    if (std::exchange(problem.regions[k].over, {}).empty()) continue;
    findings.mistake(fmt::format("material.region.{}.over", k),
                     "is not supported with simplex splines; use basis.type = \"bspline\", or name "
                     "a physical surface of a mesh with `on`");
  }
}

/// Whether the stiffness differs between two regions that touch.
bool has_kink(const Problem& problem, const Geometry& geometry) {
  const std::vector<int> regions = geometry.regions();
  if (regions.size() < 2) return false;
  std::vector<std::string> keys = rules_of(problem).keys;
  for (const char* smooth : {"reaction", "density", "foundation"}) {
    std::erase(keys, std::string("material.") + smooth);
  }
  if (problem.material.rigidity || problem.material.rigidity_matrix) {
    std::erase(keys, "material.thickness");
  }
  const std::vector<int> classes = material_classes(problem.material, keys, regions);
  if (std::ranges::max(classes) == 0) return false;
  return std::ranges::any_of(geometry.region_contacts(), [&](const RegionContact& contact) {
    const auto class_of = [&](int region) {
      return classes[std::ranges::lower_bound(regions, region) - regions.begin()];
    };
    return class_of(contact.regions[0]) != class_of(contact.regions[1]);
  });
}

bool has_curved_edges(const Triangulation& /*mesh*/) { return false; }

/// Only the mesh's own regions may be left in the material.
bool mesh_needs_b_splines(const Problem& problem, const Triangulation& mesh) {
  if (problem.basis.type != BasisOptions::Type::automatic) {
    return problem.basis.type == BasisOptions::Type::bspline;
  }
  return rules_of(problem).components > 1 || has_curved_edges(mesh) ||
         has_kink(problem, *geometry_of(problem.domain));
}

/// Throws InputError if the domain has no outline, or its curves cannot be laid on it.
Layout make_layout(Problem& problem, Findings& findings) {
  const auto* mesh = std::get_if<Triangulation>(&problem.domain);
  const bool cuts = problem.outline || has_areas(problem) ||
                    (mesh != nullptr && mesh_needs_b_splines(problem, *mesh));
  if (!cuts && keys_with_curves(problem).empty()) return {};

  const Outline given = problem.outline ? *problem.outline : Outline::of(problem.domain);
  if (!cuts) {
    WholePieces whole = whole_pieces_along(problem, given.plan());
    if (whole.cutting_entries.empty() || problem.basis.type == BasisOptions::Type::simplex) {
      report_whole_pieces(problem, whole, findings);
      return {.along = std::move(whole.of_entry)};
    }
  }
  return with_boundary_parts(problem, plan_of_regions(problem, given.plan(), findings), findings);
}

}  // namespace

void fold_plain_regions(Problem& problem, Findings& findings) {
  if (problem.regions.empty() || has_areas(problem)) return;
  const auto geometry = findings.failed("geometry") ? nullptr : given_geometry(problem);
  const Coverage coverage = coverage_on(problem.regions, geometry.get(), findings);
  problem.material = composed(problem.material, problem.regions, coverage, findings);
  problem.regions.clear();
}

Problem laid_out(Problem problem, Findings& findings) {
  if (problem.layout) return problem;
  refuse_curves(problem, findings);
  fold_plain_regions(problem, findings);
  Layout layout;
  try {
    if (!findings.failed("geometry")) layout = make_layout(problem, findings);
  } catch (const InputError& error) {
    findings.mistake("geometry", error.what());
    refuse_curves(problem, findings);
    fold_plain_regions(problem, findings);
  }
  layout.along.resize(problem.boundaries.size());
  problem.layout = std::make_shared<const Layout>(std::move(layout));
  return problem;
}

std::shared_ptr<const Layout> layout_of(const Problem& problem) {
  if (problem.layout) return problem.layout;
  Findings ignored(problem.places);
  return laid_out(problem, ignored).layout;
}

bool is_cut(const Problem& problem) {
  if (problem.outline) return true;
  if (problem.layout) return problem.layout->outline.has_value();
  if (std::holds_alternative<MultiPatch>(problem.domain) && keys_with_curves(problem).empty()) {
    return false;
  }
  return layout_of(problem)->outline.has_value();
}

std::unique_ptr<Geometry> geometry_of(const Problem& problem) {
  assert(problem.layout);
  const std::optional<Outline>& outline = problem.layout->outline;
  return outline ? geometry_of(*outline) : geometry_of(problem.domain);
}

std::unique_ptr<Geometry> given_geometry(const Problem& problem) {
  return problem.outline ? geometry_of(*problem.outline) : geometry_of(problem.domain);
}

}  // namespace splinefem::detail
