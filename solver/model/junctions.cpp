#include <splinefem/solver/model/junctions.hpp>

#include <algorithm>
#include <cmath>
#include <numbers>

#include <splinefem/assembly/simplex/outline.hpp>
#include <splinefem/basis/errors.hpp>
#include <splinefem/meshes/plan/fans.hpp>
#include <splinefem/meshes/plan/sources.hpp>
#include <splinefem/meshes/vectors.hpp>

namespace splinefem::detail {
namespace {

std::vector<Junction> junctions_in(const Plan& plan, const BilinearForm& elastic) {
  constexpr double pi = std::numbers::pi;
  const double inset = 1e-6 * norm(plan.extent);
  JunctionExponents exponents(elastic);
  std::vector<Junction> found;
  for (const auto& [at, blades, is_on_boundary] : fans_of(plan)) {
    std::vector<MaterialWedge> wedges;
    wedges.reserve(blades.size());
    for (const auto& [start, angle, region] : blades) {
      const double middle = start + angle / 2;
      wedges.push_back(
          {start, angle, moved(at, inset, {std::cos(middle), std::sin(middle), 0}), region});
    }
    wedges = distinct_wedges(elastic, wedges, !is_on_boundary);
    if (wedges.size() < 2) continue;
    if (is_on_boundary) {
      found.push_back({at, std::move(wedges), true});
      continue;
    }
    const double turn = wedges.size() == 2 ? std::abs(wedges[0].angle - pi) : pi;
    const bool is_chord = !plan.mesh_vertices.empty() && turn < sharpest_curve;
    if (const auto exponent = turn > pi / 180 ? exponents(wedges, std::nullopt) : std::nullopt)
      found.push_back({at, std::move(wedges), false, *exponent, is_chord ? turn : 0});
  }
  std::ranges::sort(found, {}, &Junction::at);
  return found;
}

}  // namespace

std::vector<Junction> junctions_of(const Domain& domain, const std::optional<Outline>& outline,
                                   const BilinearForm& elastic) {
  if (elastic.has_constant_coefficients()) return {};
  if (outline) return junctions_in(outline->plan(), elastic);
  const auto* patches = std::get_if<MultiPatch>(&domain);
  if (patches == nullptr || patches->dimension() != 2 || patches->patches().size() == 1) return {};
  try {
    return junctions_in(plan_of(*patches), elastic);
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
