#include <splinefem/solver/problem/places/layout.hpp>

#include <algorithm>
#include <cassert>

#include <fmt/format.h>

#include <splinefem/basis/errors.hpp>
#include <splinefem/solver/equations/rules.hpp>
#include <splinefem/solver/problem/places/boundary_parts.hpp>
#include <splinefem/solver/problem/places/material_regions.hpp>
#include <splinefem/solver/problem/places/region_plan.hpp>

namespace splinefem::detail {
namespace {

/// The keys of the curves and areas that terms act on.
std::vector<std::string> keys_of_places(const Problem& problem) {
  std::vector<std::string> keys;
  for (const Track& track : tracks_of(problem)) keys.push_back(track.key + ".along");
  const auto add_areas = [&](const auto& entries, const std::string& table) {
    for (std::size_t k = 0; k < entries.size(); ++k) {
      if (!entries[k].over.empty()) keys.push_back(fmt::format("{}.{}.over", table, k));
    }
  };
  add_areas(problem.supports, "support");
  if (problem.analysis != Analysis::statics) return keys;
  for (const LoadTable& table : load_tables(problem))
    add_areas(table.load->areas, table.key + ".area");
  return keys;
}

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
  for (const std::string& key : keys_of_places(problem))
    keys.emplace_back(key, "use a formula, a point or a boundary");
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

/// Only the mesh's own regions may be left in the material.
bool mesh_needs_b_splines(const Problem& problem, const Triangulation& mesh) {
  if (problem.basis.type != BasisOptions::Type::automatic) {
    return problem.basis.type == BasisOptions::Type::bspline;
  }
  return rules_of(problem).components > 1 || mesh.has_curved_edges() ||
         has_kink(problem, *geometry_of(problem.domain));
}

/// Nothing for a mesh that has no outline, such as one with a crack, if simplex splines can do.
std::optional<Outline> given_outline(const Problem& problem, Findings& findings) {
  if (problem.outline) return problem.outline;
  try {
    return Outline::of(problem.domain);
  } catch (const InputError& error) {
    if (!std::holds_alternative<Triangulation>(problem.domain) ||
        problem.basis.type != BasisOptions::Type::automatic || rules_of(problem).components > 1 ||
        !keys_with_curves(problem).empty()) {
      throw;
    }
    findings.warning(
        "geometry",
        fmt::format("simplex splines are used, which follow neither curved edges nor "
                    "a jump in the material, as the mesh has no outline for B-splines: {}",
                    error.what()));
    return {};
  }
}

/// Throws InputError if the domain has no outline, or its curves cannot be laid on it.
CurveLayout make_layout(Problem& problem, Findings& findings) {
  const auto* mesh = std::get_if<Triangulation>(&problem.domain);
  if (dimension(problem.domain) != 2) return {};
  const bool has_places = !keys_of_places(problem).empty();
  const bool cuts = problem.outline || has_areas(problem) ||
                    (has_places && problem.basis.type != BasisOptions::Type::simplex) ||
                    (mesh != nullptr && mesh_needs_b_splines(problem, *mesh));
  if (!cuts && keys_with_curves(problem).empty()) return {};

  const std::optional<Outline> given = given_outline(problem, findings);
  if (!given) return {};
  std::vector<Track> tracks = tracks_of(problem);
  if (!cuts) {
    WholePieces whole = whole_pieces_along(problem, given->plan());
    if (whole.cutting_entries.empty() || problem.basis.type == BasisOptions::Type::simplex) {
      report_whole_pieces(problem, whole, findings);
      CurveLayout layout{.along = std::move(whole.of_entry), .tracks = std::move(tracks)};
      if (has_places)
        layout.sketch.emplace(std::make_shared<const Plan>(
            with_tracks(problem, given->plan(), layout.tracks, findings)));
      return layout;
    }
  }
  const Plan plan = plan_of_regions(problem, given->plan(), findings);
  CurveLayout layout =
      with_boundary_parts(problem, with_tracks(problem, plan, tracks, findings), findings);
  layout.tracks = std::move(tracks);
  return layout;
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
  CurveLayout layout;
  try {
    if (!findings.failed("geometry")) layout = make_layout(problem, findings);
  } catch (const InputError& error) {
    findings.mistake("geometry", error.what());
    refuse_curves(problem, findings);
    fold_plain_regions(problem, findings);
  }
  layout.along.resize(problem.boundaries.size());
  problem.layout = std::make_shared<const CurveLayout>(std::move(layout));
  return problem;
}

std::shared_ptr<const CurveLayout> layout_of(const Problem& problem) {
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
