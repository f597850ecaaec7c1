#include <splinefem/solver/warnings/model_warnings.hpp>

#include <numbers>

#include <fmt/format.h>

#include <splinefem/assembly/forms/form_evaluator.hpp>
#include <splinefem/assembly/quadrature/tile.hpp>
#include <splinefem/meshes/vectors.hpp>
#include <splinefem/solver/model/boundary_shape.hpp>
#include <splinefem/solver/petsc/ranks.hpp>
#include <splinefem/solver/problem/places/tracks.hpp>
#include <splinefem/solver/warnings/material_jumps.hpp>
#include <splinefem/solver/warnings/singularities.hpp>

namespace splinefem::detail {
namespace {

/// Whether some of the boundary lies ahead of a stretch, as it does across a notch.
bool faces_boundary(const BoundaryShape& shape, const Stretch& stretch, double size) {
  return std::ranges::any_of(shape.stretches, [&](const Stretch& other) {
    return dot(difference(other.ends[0], stretch.insides[0]), stretch.normals[0]) > 1e-2 * size;
  });
}

/// Given membrane forces act on every edge. No user means that on a hole, or a free notch.
std::optional<std::string> loaded_opening(const Model& model, const Discretisation& basis) {
  const auto& membrane = model.loaded.membrane_forces;
  if (!membrane) return std::nullopt;
  const double size = model.size();
  const BoundaryShape shape(basis.space(), size);
  const std::vector<bool> on_holes = shape.on_holes();

  FieldEvaluator forces(*membrane);
  std::vector<double> tractions;
  double largest = 0;
  for (const Stretch& stretch : shape.stretches) {
    const Point &at = stretch.insides[0], &n = stretch.normals[0];
    forces.evaluate({1, {&at[0], &at[1], &at[2]}, {}, stretch.region});
    const double nx = *forces.values(0), ny = *forces.values(1), nxy = *forces.values(2);
    tractions.push_back(std::hypot(nx * n[0] + nxy * n[1], nxy * n[0] + ny * n[1]));
    largest = std::max(largest, norm({nx, ny, nxy}));
  }

  // The chords of a curve see a little of forces that run along it.
  constexpr double notable_share = 0.25;
  for (std::size_t s = 0; s < tractions.size(); ++s) {
    const Stretch& stretch = shape.stretches[s];
    const auto& held = model.edges.on(stretch.facet.piece).held;
    const bool is_free = !held[value_trace] && !held[normal_rotation];
    if (tractions[s] <= notable_share * largest) continue;
    if (!on_holes[s] && !(is_free && faces_boundary(shape, stretch, size))) continue;
    return model.message(
        "load.membrane",
        fmt::format("these membrane forces also act on the edge of the {} at {}. With loads on the "
                    "outer edges alone they are no state of equilibrium, and the results may be "
                    "far off; give the forces of a plane-stress solution",
                    on_holes[s] ? "hole" : "notch", describe(stretch.ends[0], 2)));
  }
  return std::nullopt;
}

std::optional<std::string> clashing_values(const Model& model, const Discretisation& basis) {
  const std::vector<Singularity> jumps = jumps_of_held_values(model, basis.space());
  if (jumps.empty()) return std::nullopt;
  const Singularity& jump = jumps.front();
  const bool has_wall = !jump.parted_walls.empty();
  return model.message(
      (has_wall ? fmt::format("support.{}", model.bearings[jump.parted_walls.back()].entry)
                : model.edges_in(jump.load_case)->on(jump.parted.back()).key) +
          ".value",
      fmt::format("the held value jumps at {}, a singularity: the {} grow without bound as the "
                  "mesh is refined",
                  describe(jump.at, basis.space().dimension()),
                  !has_wall && jump.parted.front() == jump.parted.back()
                      ? "derivatives there"
                      : model.rules.says.forces + " of the edges that meet there"));
}

/// A wall holds the slope along it, and so at any kink in all directions.
std::optional<std::string> kinked_wall(const Model& model, const Discretisation& /*basis*/) {
  if (model.physics.order() < 2) return std::nullopt;
  for (const Junction& junction : model.junctions) {
    if (junction.supports.empty() || junction.is_on_boundary || junction.wedges.size() != 2)
      continue;
    const double turn =
        std::abs(junction.wedges[0].angle - std::numbers::pi) * 180 / std::numbers::pi;
    if (turn < 0.5 || turn > 25 ||
        !std::ranges::all_of(junction.wedges, [](const MaterialWedge& wedge) {
          return wedge.ray.holds_value && !wedge.ray.holds_slope;
        }))
      continue;
    return model.message(
        fmt::format("support.{}.along", model.bearings[junction.supports.front()].entry),
        fmt::format("the wall turns by {:.2g} degrees at {}. A rigid wall clamps the plate at any "
                    "kink, which converges slowly. If a curve is meant, give it as arcs or a "
                    "spline; else give the wall its stiffness",
                    turn, describe(junction.at, 2)));
  }
  return std::nullopt;
}

std::optional<std::string> raised_degree(const Model& model, const Discretisation& basis) {
  if (basis.space().degree() <= model.problem.basis.degree) return std::nullopt;
  return model.message(
      "basis.degree",
      fmt::format("the geometry has degree {}, which the basis keeps in that direction",
                  basis.space().degree()));
}

void warn_of_collapsed_edges(const Model& model, const Space& space,
                             std::vector<std::string>& warnings) {
  std::vector<bool> is_idle(model.edges.kinds.size());
  for (const int kind : model.edges.kind_of_piece) is_idle[kind] = true;
  for (const BoundaryFacet& facet : space.boundary_facets())
    is_idle[model.edges.kind_of_piece[facet.piece]] = false;
  for (std::size_t entry = 0; entry < model.problem.boundaries.size(); ++entry) {
    if (!is_idle[entry]) continue;
    warnings.push_back(
        model.message(fmt::format("boundary.{}", entry),
                      "this has no effect, as its sides have collapsed and have no extent"));
  }
}

void warn_of_supports(const Model& model, const PointSupports& supports,
                      std::vector<std::string>& warnings) {
  const auto key_of = [&](std::size_t index) {
    const Bearing& bearing = model.bearings[index];
    return fmt::format("support.{}.{}", bearing.entry,
                       is_point(model.support_of(bearing)) ? "at" : "over");
  };
  std::vector<std::size_t> crowded;
  for (std::size_t i = 0; i < model.bearings.size(); ++i) {
    const Support& support = model.support_of(model.bearings[i]);
    if (supports.state(i) == PointSupports::State::crowded) crowded.push_back(i);
    // A spring whose foot settles pulls on whatever holds its head.
    if (!is_point(support) || supports.state(i) != PointSupports::State::redundant ||
        (support.stiffness && !support.value.is_zero()))
      continue;
    warnings.push_back(model.message(
        key_of(i),
        "an edge or other supports already hold this point, so it carries no force of its own"));
  }
  if (crowded.empty()) return;
  warnings.push_back(model.message(
      key_of(crowded.front()),
      fmt::format(
          "the mesh cannot tell this support{} from those or the edges nearby. They are held "
          "together and share their force evenly; more subdivisions give each its own",
          crowded.size() > 1 ? fmt::format(" and {} more", crowded.size() - 1) : "")));
}

/// A column that misses a held edge by a hair makes a couple with it.
std::optional<std::string> support_beside_edge(const Model& model, const DiscreteModel& discrete) {
  const std::vector<Bearing>& supports = model.bearings;
  if (supports.empty() || discrete.space().dimension() != 2 || model.physics.edge.size() == 1)
    return std::nullopt;
  const double size = model.size();
  const BoundaryShape shape(discrete.space(), size);
  for (const Stretch& stretch : shape.stretches) {
    if (!model.edges.on(stretch.facet.piece).held[value_trace]) continue;
    for (std::size_t i = 0; i < supports.size(); ++i) {
      const Support& support = model.support_of(supports[i]);
      if (!is_point(support) || !is_tied(support) ||
          discrete.supports.state(i) == PointSupports::State::redundant ||
          !(distance_to_segment(supports[i].at, stretch.ends[0], stretch.ends[1]) < 2e-3 * size))
        continue;
      return model.message(
          fmt::format("support.{}.at", supports[i].entry),
          "is just beside an edge that is held, so the two clamp the plate there with large "
          "opposite forces. If it is meant to be on the edge, leave it out");
    }
  }
  return std::nullopt;
}

}  // namespace

std::vector<std::string> model_warnings(const Model& model, const DiscreteModel& discrete) {
  std::vector<std::string> warnings = model.warnings;
  warnings.insert(warnings.end(), discrete.warnings.begin(), discrete.warnings.end());
  warn_of_collapsed_edges(model, discrete.space(), warnings);
  warn_of_supports(model, discrete.supports, warnings);
  if (auto warning = support_beside_edge(model, discrete)) warnings.push_back(std::move(*warning));
  for (const auto check :
       {raised_degree, smeared_jump, slow_corner, loaded_opening, clashing_values, kinked_wall}) {
    if (auto warning = check(model, *discrete.discretisation))
      warnings.push_back(std::move(*warning));
  }
  return warnings;
}

std::optional<std::string> unresolved_feature(const Integrator& integrator) {
  const std::optional<Point>& point = integrator.doubtful_point();
  const int first = -static_cast<int>(max_over_ranks(point ? -this_rank() : -rank_count()));
  if (first == rank_count()) return std::nullopt;
  return fmt::format(
      "a load or a material has detail near {} that is too fine to integrate, so the results may "
      "be wrong; use more subdivisions, or widen it",
      broadcast(point ? describe(*point, integrator.space().dimension()) : "", first));
}

}  // namespace splinefem::detail
