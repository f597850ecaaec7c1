#include <splinefem/solver/equations/edge_layers.hpp>

#include <algorithm>
#include <numeric>

#include <splinefem/assembly/equations/plates.hpp>
#include <splinefem/meshes/geometry/geometry.hpp>
#include <splinefem/solver/problem/validation.hpp>

namespace splinefem::detail {
namespace {

double measure_of(const Tabulation& table) {
  return std::accumulate(table.weights.begin(), table.weights.end(), 0.0);
}

/// Whether a field may jump: where a formula switches, or from region to region.
bool steps(const Field& field, const Problem& problem) {
  if (!switches(field).empty()) return true;
  return std::ranges::any_of(geometry_of(problem)->region_contacts(),
                             [&](const RegionContact& contact) {
                               return restricted(field, contact.regions[0])(contact.position) !=
                                      restricted(field, contact.regions[1])(contact.position);
                             });
}

}  // namespace

std::optional<std::string> steady_shear_forces(const Problem& problem, const Field& thickness,
                                               const Field& shear_rigidity, const Space& space,
                                               const EdgeConditions& edges,
                                               std::vector<Output>& outputs) {
  const bool has_steps =
      steps(thickness, problem) || steps(shear_rigidity, problem) || !edges.lines.empty();
  double widest = 0;  // cell across a layer, in thicknesses
  for (const BoundaryFacet& facet : space.boundary_facets()) {
    const EdgeCondition& condition = edges.on(facet.piece);
    if (!has_steps && (condition.held[tangent_rotation] || condition.held[normal_rotation]))
      continue;
    double length = 0, measure = 0, local_thickness = 0;
    space.integrate(facet, 0, -1, [&](const Tabulation& table) { length = measure_of(table); });
    space.integrate(facet.cell, 0, -1, [&](const Tabulation& table) {
      measure = measure_of(table);
      local_thickness = values_at(thickness, table.points()).front();
    });
    const std::optional<Space::Frame> frame = space.frame_of(facet.cell);
    const double depth = frame ? frame->box.upper[0] - frame->box.lower[0] : measure / length;
    widest = std::max(widest, depth / local_thickness);
  }
  if (widest <= 1) return std::nullopt;
  // Quadratics have no divergence of moments to fall back on.
  const bool can_balance = problem.basis.degree > 2;
  if (can_balance) take_shear_from_moments(outputs, 1 - 1 / (widest * widest * widest * widest));
  if (wanted_accuracy(problem) && can_balance) {
    // The estimates cover the probes.
    if (!problem.output.vtk) return std::nullopt;
    return "some cells are wider than the plate is thick, so qx and qy in the VTK file leave out "
           "the thin layer of shear along free edges, soft supports and steps in thickness";
  }
  return message_at(
      problem, "basis.subdivisions",
      std::string("the cells are wider than the plate is thick, so qx and qy ") +
          (can_balance ? "leave out the thin layer of shear along" : "oscillate near") +
          " free edges, soft supports and steps in thickness");
}

}  // namespace splinefem::detail
