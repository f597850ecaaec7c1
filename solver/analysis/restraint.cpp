#include <splinefem/solver/analysis/restraint.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include <splinefem/basis/errors.hpp>
#include <splinefem/meshes/disjoint_sets.hpp>
#include <splinefem/meshes/vectors.hpp>
#include <splinefem/solver/petsc/ranks.hpp>
#include <splinefem/solver/problem/validation.hpp>

namespace splinefem::detail {
namespace {

/// The triangles that share a vertex, or the patches that share a side.
DisjointSets connected_parts(const Domain& meshed) {
  if (const auto* domain = std::get_if<MultiPatch>(&meshed)) {
    DisjointSets parts(std::ssize(domain->patches()));
    for (const Interface& joint : domain->interfaces())
      parts.join(joint.first.patch, joint.second.patch);
    return parts;
  }
  const auto& mesh = std::get<Triangulation>(meshed);
  DisjointSets parts(std::ssize(mesh.triangles()));
  std::vector<int> first_at(mesh.vertices().size(), -1);
  for (int t = 0; t < std::ssize(mesh.triangles()); ++t) {
    for (const int vertex : mesh.triangles()[t]) {
      if (first_at[vertex] < 0) first_at[vertex] = t;
      parts.join(t, first_at[vertex]);
    }
  }
  return parts;
}

/// The motions w = a + b x + c y of one part that are left as conditions on them come in.
class Motions {
 public:
  Motions(int count, const Point& origin, double size)
      : count_(count), origin_(origin), size_(size) {}

  int left() const { return count_ - static_cast<int>(held_.size()); }
  const Point& origin() const { return origin_; }
  void hold_value(const Point& at) {
    hold({1, (at[0] - origin_[0]) / size_, (at[1] - origin_[1]) / size_});
  }
  void hold_slope(const Point& normal) { hold({0, normal[0], normal[1]}); }
  void hold_all() { held_.resize(count_); }

 private:
  void hold(Point row) {
    // Supports that stray from a line by less than this share of the size are a hinge.
    constexpr double independent = 1e-5;
    if (left() == 0) return;
    for (const Point& earlier : held_) row = moved(row, -dot(row, earlier), earlier);
    if (norm(row) > independent) held_.push_back(scaled(row, 1 / norm(row)));
  }

  int count_;
  Point origin_;
  double size_;
  std::vector<Point> held_;
};

Point point_of(const std::array<std::vector<double>, 3>& arrays, int q) {
  Point point{};
  for (int a = 0; a < 3; ++a) point[a] = arrays[a].empty() ? 0 : arrays[a][q];
  return point;
}

bool acts_on(const Field& field, const Tabulation& table) {
  if (const auto constant = field.constant()) return *constant != 0;
  const std::vector<double> values = values_at(field, table.points());
  return std::any_of(values.begin(), values.end(), [](double value) { return value != 0; });
}

void hold_by_edge(const EdgeCondition& condition, const Tabulation& table, Motions& motions) {
  if (acts_on(condition.spring, table)) motions.hold_all();
  for (int q = 0; q < table.count; ++q) {
    if (condition.held[value_trace]) motions.hold_value(point_of(table.x, q));
    if (condition.held[normal_rotation]) motions.hold_slope(point_of(table.normal, q));
  }
}

}  // namespace

Restraint restraint_of(const Setup& setup) {
  const Space& space = setup.space();
  const double size = diagonal(bounds(setup.meshed));
  const PatchDiscretisation* patches = setup.patches();
  DisjointSets parts = connected_parts(setup.meshed);
  std::map<int, Motions> motions;
  const auto motions_at = [&](std::int64_t cell) -> Motions& {
    const int part = parts.lowest(patches != nullptr ? patches->space().cell_at(cell).first : cell);
    if (!motions.contains(part)) {
      Tabulation table;
      space.map_points(cell, std::vector<Point>{{0.25, 0.25, 0.25}}, table);
      motions.emplace(part, Motions(setup.physics.bends() ? 3 : 1, point_of(table.x, 0), size));
    }
    return motions.at(part);
  };

  for (const BoundaryFacet& facet : space.boundary_facets()) {
    const EdgeCondition& condition = setup.edges.on(facet.piece);
    Motions& part = motions_at(facet.cell);
    const bool holds = condition.held[value_trace] || condition.held[normal_rotation] ||
                       !condition.spring.is_zero();
    if (part.left() == 0 || !holds) continue;
    space.integrate(facet, 0, 0,
                    [&](const Tabulation& table) { hold_by_edge(condition, table, part); });
  }
  for (std::size_t i = 0; i < setup.supports->rows().size(); ++i) {
    const Point& at = setup.problem.supports[i].at;
    motions_at(space.locate(at).front().cell).hold_value(at);
  }
  const Field& bedding = setup.physics.bedding;
  for (std::int64_t cell = 0; cell < space.cell_count() && !bedding.is_zero(); ++cell) {
    Motions& part = motions_at(cell);
    if (part.left() == 0) continue;
    space.integrate(cell, 0, 0, [&](const Tabulation& table) {
      if (acts_on(bedding, table)) part.hold_all();
    });
  }

  Restraint restraint{static_cast<int>(motions.size())};
  for (const auto& [part, free] : motions) {
    restraint.rigid_motions += free.left();
    if (free.left() > 0) restraint.loose_at = free.origin();
  }
  return restraint;
}

bool compresses(const Setup& setup) {
  const auto& membrane = setup.problem.load.membrane;
  if (!membrane || !setup.physics.bends()) return false;
  FieldEvaluator forces(*membrane);
  bool found = false;
  const auto look = [&](const Points& points) {
    forces.evaluate(points);
    for (int q = 0; q < points.count; ++q) {
      const double nx = forces.values(0)[q], ny = forces.values(1)[q];
      found = found || (nx + ny) / 2 < (1 - 1e-12) * std::hypot((nx - ny) / 2, forces.values(2)[q]);
    }
  };
  on_every_rank(
      [&] { setup.integrator.sweep({.visit = [&](const Batch& batch) { look(batch.points); }}); });
  return max_over_ranks(found) > 0;
}

void require_solvable(const Setup& setup, const Restraint& restraint) {
  const Problem& problem = setup.problem;
  const auto refuse = [&](const std::string& key, const std::string& cause) {
    throw InputError(message_at(problem, key, cause));
  };
  const std::string part =
      restraint.parts == 1
          ? ""
          : "the part round " + describe(restraint.loose_at, setup.space().dimension()) + " of ";
  if (restraint.rigid_motions > 0 && problem.analysis != Analysis::modes) {
    if (setup.physics.bends()) {
      refuse("boundary",
             fmt::format("too little holds {}the plate: it can move as a rigid body in {} way{}. "
                         "Clamp an edge, support more edges or points, or add a foundation",
                         part, restraint.rigid_motions, restraint.rigid_motions == 1 ? "" : "s"));
    }
    if (restraint.parts > 1) {
      refuse("boundary",
             "nothing fixes the level of " + part + "the domain, which touches no other part");
    }
  }

  const std::int64_t free = setup.space().size() * setup.physics.fields -
                            std::ssize(setup.imposition.fixed) - std::ssize(setup.imposition.ties);
  if (free == 0)
    refuse("basis.subdivisions", "the boundary fixes every coefficient; use more subdivisions");
  if (problem.analysis != Analysis::statics && problem.count > free) {
    refuse("problem.count",
           fmt::format(
               "the mesh has only {} free unknowns; ask for fewer modes, or use more subdivisions",
               free));
  }

  if (problem.analysis == Analysis::buckling && !compresses(setup)) {
    refuse("load.membrane",
           "these forces compress the plate nowhere, and tension never buckles it; compression is "
           "negative");
  }
  if (problem.analysis != Analysis::buckling &&
      problem.solver.method == SolverOptions::Method::iterative && compresses(setup)) {
    refuse("solver.method",
           "iteration cannot tell whether compressive membrane forces buckle the plate; use "
           "\"direct\" or \"auto\"");
  }
}

}  // namespace splinefem::detail
