#include <splinefem/solver/model/restraint.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include <splinefem/assembly/forms/form_evaluator.hpp>
#include <splinefem/assembly/quadrature/adaptive_quadrature.hpp>
#include <splinefem/basis/errors.hpp>
#include <splinefem/meshes/vectors.hpp>
#include <splinefem/solver/model/softening.hpp>

namespace splinefem::detail {
namespace {

/// The rigid motions of one part that are left as conditions on them come in.
class Motions {
 public:
  Motions(std::span<const Field> motions, const Point& origin, double size)
      : motions_(motions), origin_(origin), size_(size) {}

  int left() const { return static_cast<int>(motions_.size() - held_.size()); }
  const Point& origin() const { return origin_; }

  /// Holds an operator on the displacement at a point.
  void hold(const Operator& trace, const Point& at, const Point& normal = {}) {
    // Supports that stray from a line by less than this share of the size are a hinge.
    constexpr double independent = 1e-5;
    if (left() == 0) return;
    const Point x = scaled(difference(at, origin_), 1 / size_);
    const Points point{1, {&x[0], &x[1], &x[2]}, {&normal[0], &normal[1], &normal[2]}};
    std::vector<double> row;
    for (const Field& motion : motions_) row.push_back(values_at(trace(motion), point).front());
    const auto along = [&](const std::vector<double>& other) {
      return std::inner_product(row.begin(), row.end(), other.begin(), 0.0);
    };
    for (const std::vector<double>& earlier : held_) {
      const double share = along(earlier);
      for (std::size_t k = 0; k < row.size(); ++k) row[k] -= share * earlier[k];
    }
    const double length = std::sqrt(along(row));
    if (length <= independent) return;
    for (double& entry : row) entry /= length;
    held_.push_back(std::move(row));
  }
  void hold_all() { held_.resize(motions_.size()); }

 private:
  std::span<const Field> motions_;
  Point origin_;
  double size_;
  std::vector<std::vector<double>> held_;  ///< orthonormal
};

/// Calls `visit` with each table of each cell that `matters`, and then with their corrections.
void visit_cells(const Space& space, std::span<const Field> fields,
                 const std::function<bool(std::int64_t)>& matters,
                 const std::function<void(std::int64_t, const Tabulation&)>& visit) {
  bool is_open = false;
  for (std::int64_t cell = 0; cell < space.cell_count(); ++cell) {
    if (matters(cell)) space.integrate(cell, 0, 0, std::bind_front(visit, cell));
  }
  for (std::int64_t cell = 0; cell < space.cell_count() && !is_open; ++cell)
    is_open = matters(cell);
  if (!is_open) return;
  AdaptiveQuadrature quadrature(space, fields);
  for (const std::int64_t cell : quadrature.rough_cells({0, space.cell_count()})) {
    if (matters(cell)) quadrature.correct(cell, 0, 0, std::bind_front(visit, cell));
  }
}

bool acts_on(const Field& field, const Tabulation& table) {
  if (const auto constant = field.constant()) return *constant != 0;
  const std::vector<double> values = values_at(field, table.points());
  return std::any_of(values.begin(), values.end(), [](double value) { return value != 0; });
}

void hold_by_edge(const Physics& physics, const EdgeCondition& condition, const Tabulation& table,
                  Motions& motions) {
  for (const auto& [trace, spring] : {std::pair(value_trace, &condition.spring),
                                      std::pair(normal_rotation, &condition.rotary_spring)}) {
    if (spring->is_zero()) continue;
    const std::vector<double> values = values_at(*spring, table.points());
    for (int q = 0; q < table.count; ++q) {
      if (values[q] != 0)
        motions.hold(physics.edge[trace].trace, table.position_at(q), table.normal_at(q));
    }
  }
  // The rotation along an edge is held only with the value, which tells more.
  for (const Trace trace : {value_trace, normal_rotation}) {
    if (!condition.held[trace]) continue;
    for (const int q : {0, table.count / 2, table.count - 1})
      motions.hold(physics.edge[trace].trace, table.position_at(q), table.normal_at(q));
  }
}

/// Tension resists a slope along it, as it does on a pendulum.
void hold_by_tension(const std::array<Field, 3>& membrane, const Tabulation& table,
                     Motions& motions) {
  FieldEvaluator forces(membrane);
  forces.evaluate(table.points());
  const Operator slope = dot(normal_vector(2), grad(Physics::displacement(), 2));
  for (int q = 0; q < table.count; q += std::max(1, table.count / 4)) {
    const double nx = forces.values(0)[q], ny = forces.values(1)[q], nxy = forces.values(2)[q];
    const double mean = (nx + ny) / 2, radius = std::hypot((nx - ny) / 2, nxy);
    const double direction = std::atan2(2 * nxy, nx - ny) / 2;
    const double c = std::cos(direction), s = std::sin(direction);
    if (mean + radius > 1e-12 * radius) motions.hold(slope, {}, {c, s, 0});
    if (mean - radius > 1e-12 * radius) motions.hold(slope, {}, {-s, c, 0});
  }
}

}  // namespace

Restraint restraint_of(const Model& model, const Space& space) {
  const double size = model.size();
  const auto part_of = space.connected_parts();
  std::map<int, Motions> motions;
  const auto motions_at = [&](std::int64_t cell) -> Motions& {
    const int part = part_of(cell);
    if (!motions.contains(part)) {
      Tabulation table;
      space.map_points(cell, std::vector<Point>{{0.25, 0.25, 0.25}}, table);
      motions.emplace(part, Motions(model.physics.rigid_motions, table.position_at(0), size));
    }
    return motions.at(part);
  };

  std::vector<AdaptiveQuadrature> springs;
  springs.reserve(model.edges.kinds.size());
  for (const EdgeCondition& kind : model.edges.kinds)
    springs.emplace_back(space, std::array{kind.spring, kind.rotary_spring});
  for (const BoundaryFacet& facet : space.boundary_facets()) {
    const EdgeCondition& condition = model.edges.on(facet.piece);
    Motions& part = motions_at(facet.cell);
    const bool holds = condition.held[value_trace] || condition.held[normal_rotation] ||
                       !condition.spring.is_zero() || !condition.rotary_spring.is_zero();
    if (part.left() == 0 || !holds) continue;
    springs[model.edges.kind_of_piece[facet.piece]].integrate(
        facet, 0, 0,
        [&](const Tabulation& table) { hold_by_edge(model.physics, condition, table, part); });
  }
  for (const Support& support : model.problem.supports)
    motions_at(space.locate(support.at).front().cell).hold(Physics::displacement(), support.at);

  const auto is_loose = [&](std::int64_t cell) { return motions_at(cell).left() > 0; };
  const auto loose_count = [&] {
    int count = 0;
    for (const auto& [part, free] : motions) count += free.left();
    return count;
  };
  const Field& foundation = model.physics.foundation;
  if (!foundation.is_zero() && loose_count() > 0) {
    visit_cells(space, {&foundation, 1}, is_loose, [&](std::int64_t cell, const Tabulation& table) {
      if (acts_on(foundation, table)) motions_at(cell).hold_all();
    });
  }

  Restraint restraint{static_cast<int>(motions.size())};
  if (const int loose = loose_count(); loose > 0 && model.physics.membrane_forces) {
    const auto& membrane = *model.physics.membrane_forces;
    visit_cells(space, membrane, is_loose, [&](std::int64_t cell, const Tabulation& table) {
      hold_by_tension(membrane, table, motions_at(cell));
    });
    restraint.needs_tension = loose_count() < loose;
  }
  for (const auto& [part, free] : motions) {
    restraint.rigid_motions += free.left();
    if (free.left() > 0) restraint.loose_at = free.origin();
  }
  return restraint;
}

void require_solvable(const Model& model, const DiscreteModel& discrete,
                      const Restraint& restraint) {
  const Problem& problem = model.problem;
  const auto refuse = [&](const std::string& key, const std::string& cause) {
    throw InputError(model.message(key, cause));
  };
  const std::string part =
      restraint.parts == 1
          ? ""
          : "the part round " + describe(restraint.loose_at, discrete.space().dimension()) + " of ";
  const int loose = restraint.rigid_motions;
  if (loose > 0 && problem.analysis != Analysis::modes &&
      !(model.rules.may_float && restraint.parts == 1)) {
    refuse("boundary",
           fmt::format(fmt::runtime(model.rules.says.loose), fmt::arg("part", part),
                       fmt::arg("ways", fmt::format("{} way{}", loose, loose == 1 ? "" : "s"))));
  }

  const std::int64_t free = discrete.space().size() * model.physics.component_count() -
                            std::ssize(discrete.constraints.fixed) -
                            std::ssize(discrete.constraints.ties);
  if (free == 0)
    refuse("basis.subdivisions",
           "the boundary and the supports fix every coefficient; use more subdivisions");
  if (problem.analysis != Analysis::statics && problem.count > free) {
    refuse("problem.count",
           fmt::format(
               "the mesh has only {} free unknowns; ask for fewer modes, or use more subdivisions",
               free));
  }

  if (problem.analysis == Analysis::buckling && !compresses(model, discrete.integrator)) {
    refuse("load.membrane",
           "these forces compress the plate nowhere, and tension never buckles it; compression is "
           "negative");
  }
  if (problem.analysis != Analysis::buckling &&
      problem.solver.method == SolverOptions::Method::iterative &&
      compresses(model, discrete.integrator)) {
    refuse("solver.method",
           "iteration cannot tell whether compressive membrane forces buckle the plate; use "
           "\"direct\" or \"auto\"");
  }
}

}  // namespace splinefem::detail
