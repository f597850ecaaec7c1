#include <splinefem/solver/model/boundary_corners.hpp>

#include <algorithm>
#include <cmath>
#include <numbers>

#include <splinefem/assembly/simplex/outline.hpp>
#include <splinefem/meshes/vectors.hpp>
#include <splinefem/solver/model/boundary_shape.hpp>

namespace splinefem::detail {
namespace {

EdgeKind kind_of(const Model& model, int piece) {
  const EdgeCondition& condition = model.edges.on(piece);
  RayKind ray;
  if (model.outline) {
    const Plan& plan = model.outline->plan();
    ray = ray_along(model, plan.edges[plan.pieces[piece].edges.front()]);
  }
  return {condition.held[value_trace] || ray.holds_value,
          condition.held[normal_rotation] || ray.holds_slope};
}

}  // namespace

std::vector<BoundaryCorner> boundary_corners(const Model& model, const Discretisation& basis) {
  if (basis.space().dimension() != 2) return {};
  const double size = model.size();
  const BoundaryShape shape(basis.space(), size);
  constexpr double pi = std::numbers::pi, degree = pi / 180;
  // The chords of a curve turn a little at every vertex.
  const std::vector<Point> vertices = basis.chord_vertices();

  std::vector<BoundaryCorner> found;
  for (const auto& [i, j] : shape.joints) {
    const Stretch &before = shape.stretches[i], &after = shape.stretches[j];
    const Point &at = after.ends[0], &in = before.normals[1], &out = after.normals[0];
    double angle = pi - std::atan2(cross(in, out)[2], dot(in, out));
    if (angle < 0.1 * degree) angle = 2 * pi;  // the tip of a slit
    const EdgeKind a = kind_of(model, after.facet.piece), b = kind_of(model, before.facet.piece);
    const bool is_on_curve = std::ranges::any_of(vertices, [&](const Point& vertex) {
      return distance(vertex, at) <= 1e-3 * distance(at, after.ends[1]);
    });
    const bool is_straight = std::abs(angle - pi) < (is_on_curve ? sharpest_curve : degree);
    // Its mirror image continues a supported edge in a straight line.
    const bool is_mirrored =
        a.holds_value != b.holds_value && a.holds_slope == b.holds_value &&
        b.holds_slope == a.holds_value &&
        std::abs(angle - pi / 2) < (basis.traits().has_chords ? 30 : 1) * degree;
    const Junction* junction =
        junction_at(model.junctions, at, std::min(1e-8 * size, distance(at, after.ends[1]) / 4));
    if (junction == nullptr && ((is_straight && a == b) || is_mirrored)) continue;
    found.push_back({.at = at,
                     .wedge = {std::atan2(out[0], -out[1]), angle, {a, b}},
                     .pieces = {before.facet.piece, after.facet.piece},
                     .is_straight = is_straight,
                     .inside = moved(after.insides[0], -distance(at, after.insides[0]) / 10, out),
                     .region = after.region,
                     .junction = junction,
                     .is_held = model.edges.on(before.facet.piece).held[value_trace] &&
                                model.edges.on(after.facet.piece).held[value_trace]});
  }
  return found;
}

}  // namespace splinefem::detail
