#include <splinefem/solver/model/junctions.hpp>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <set>

#include <splinefem/assembly/simplex/outline.hpp>
#include <splinefem/basis/errors.hpp>
#include <splinefem/meshes/plan/fans.hpp>
#include <splinefem/meshes/plan/sources.hpp>
#include <splinefem/meshes/vectors.hpp>
#include <splinefem/solver/model/model.hpp>
#include <splinefem/solver/problem/places/layout.hpp>
#include <splinefem/solver/warnings/singularities.hpp>

namespace splinefem::detail {
namespace {

constexpr double pi = std::numbers::pi;
/// A line that turns less runs straight on.
constexpr double least_turn = pi / 180;

void note_tracks(const Model& model, const Plan& plan, const Fan& fan, Junction& junction) {
  const std::vector<Track>& tracks = model.problem.layout->tracks;
  std::set<int> marks, inner_marks;
  for (const int edge : fan.edges) {
    const Plan::Edge& own = plan.edges[edge];
    marks.insert(own.marks.begin(), own.marks.end());
    if (own.piece < 0) inner_marks.insert(own.marks.begin(), own.marks.end());
  }
  if (inner_marks.empty()) return;
  junction.line = tracks[*inner_marks.begin()].noun();
  for (const int mark : marks) {
    const LineCondition& line = model.edges.lines[mark];
    junction.has_torsion = junction.has_torsion || (line.beam && !line.beam->torsion.is_zero());
    if (line.kind >= 0 && inner_marks.contains(mark) && model.edges.kinds[line.kind].support >= 0)
      junction.supports.push_back(bearing_of_wall(mark));
  }
}

bool runs_on(const Plan& plan, const Fan& fan) {
  return !fan.is_on_boundary && fan.blades.size() == 2 &&
         std::abs(fan.blades[0].angle - pi) <= least_turn &&
         plan.edges[fan.edges[0]].marks == plan.edges[fan.edges[1]].marks;
}

std::vector<Junction> junctions_in(const Plan& plan, const Model& model) {
  const BilinearForm& elastic = model.physics.elastic;
  const double inset = 1e-6 * norm(plan.extent);
  JunctionExponents exponents(elastic);
  std::vector<Junction> found;
  for (const Fan& fan : fans_of(plan)) {
    if (runs_on(plan, fan)) continue;
    std::vector<MaterialWedge> wedges;
    wedges.reserve(fan.blades.size());
    for (const auto& [start, angle, region, edge] : fan.blades) {
      const double middle = start + angle / 2;
      wedges.push_back(
          {start, angle, moved(fan.at, inset, {std::cos(middle), std::sin(middle), 0}), region,
           plan.edges[edge].piece < 0 ? ray_along(model, plan.edges[edge]) : RayKind()});
    }
    Junction junction{fan.at, distinct_wedges(elastic, wedges, !fan.is_on_boundary),
                      fan.is_on_boundary};
    note_tracks(model, plan, fan, junction);
    const bool has_line = !junction.line.empty();
    if (fan.is_on_boundary) {
      if (has_line || junction.wedges.size() > 1) found.push_back(std::move(junction));
      continue;
    }
    const double turn = junction.wedges.size() == 2 ? std::abs(junction.wedges[0].angle - pi) : pi;
    const bool is_plain = junction.wedges.size() == 1 ? junction.wedges[0].ray.is_plain()
                                                      : !has_line && turn <= least_turn;
    const auto exponent =
        is_plain ? std::nullopt : exponents(junction.wedges, std::nullopt, slow_margin);
    if (!exponent && !has_line) continue;
    junction.exponent = exponent.value_or(2 * model.physics.order() - 1);
    if (!has_line && !plan.mesh_vertices.empty() && turn < sharpest_curve)
      junction.chord_turn = turn;
    found.push_back(std::move(junction));
  }
  std::ranges::sort(found, {}, &Junction::at);
  return found;
}

}  // namespace

RayKind ray_along(const Model& model, const Plan::Edge& edge) {
  RayKind ray;
  for (const int mark : edge.marks) {
    const LineCondition& line = model.edges.lines[mark];
    const Track& track = model.problem.layout->tracks[mark];
    ray.is_hinge = ray.is_hinge || line.is_hinge;
    if (line.beam) {
      ray.holds_value = ray.holds_value || !line.beam->bending.is_zero();
      ray.holds_slope = ray.holds_slope || !line.beam->torsion.is_zero();
    } else if (track.role == Track::Role::wall) {
      const Support& support = model.problem.supports[track.entry];
      ray.holds_value = ray.holds_value || !support.stiffness;
      ray.holds_slope = ray.holds_slope || clamps(support);
    }
  }
  return ray;
}

std::vector<Junction> junctions_of(const Model& model) {
  const CurveLayout& layout = *model.problem.layout;
  if (model.physics.elastic.has_constant_coefficients() && layout.tracks.empty()) return {};
  if (model.outline || !layout.tracks.empty()) return junctions_in(*layout.plan(), model);
  const auto* patches = std::get_if<MultiPatch>(&model.meshed);
  if (patches == nullptr || patches->dimension() != 2 || patches->patches().size() == 1) return {};
  try {
    return junctions_in(plan_of(*patches), model);
  } catch (const InputError&) {
    // Patches with a slit make no plan. Their junctions show as the mesh is refined.
    return {};
  }
}

const Junction* junction_at(std::span<const Junction> junctions, const Point& at, double reach) {
  const auto x_of = [](const Junction& junction) { return junction.at[0]; };
  for (auto near = std::ranges::lower_bound(junctions, at[0] - reach, {}, x_of);
       near != junctions.end() && x_of(*near) <= at[0] + reach; ++near) {
    if (distance(near->at, at) <= reach) return &*near;
  }
  return nullptr;
}

}  // namespace splinefem::detail
