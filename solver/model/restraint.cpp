#include <splinefem/solver/model/restraint.hpp>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include <fmt/format.h>

#include <splinefem/assembly/forms/form_evaluator.hpp>
#include <splinefem/assembly/quadrature/adaptive_quadrature.hpp>
#include <splinefem/basis/errors.hpp>
#include <splinefem/meshes/vectors.hpp>
#include <splinefem/solver/model/softening.hpp>
#include <splinefem/solver/problem/places/layout.hpp>

namespace splinefem::detail {
namespace {

/// The rigid motions of one part that are left as conditions on them come in. Hinges divide a part
/// into bodies, each with motions of its own.
class PartMotions {
 public:
  PartMotions(std::span<const Field> motions, int bodies, const Point& origin, double size)
      : motions_(motions), count_(motions.size() * bodies), origin_(origin), size_(size) {}

  int left() const { return static_cast<int>(count_ - held_.size()); }
  bool has_hinges() const { return count_ > motions_.size(); }
  const Point& origin() const { return origin_; }

  /// Holds an operator on the displacement of a body at a point, or its difference from another's.
  void hold(int body, const Operator& trace, const Point& at, const Point& normal,
            std::optional<int> other = {}) {
    if (left() == 0) return;
    const Point x = scaled(difference(at, origin_), 1 / size_);
    const Points point{1, {&x[0], &x[1], &x[2]}, {&normal[0], &normal[1], &normal[2]}};
    std::vector<double> row(count_);
    for (std::size_t k = 0; k < motions_.size(); ++k) {
      const double value = values_at(trace(motions_[k]), point).front();
      row[body * motions_.size() + k] += value;
      if (other) row[*other * motions_.size() + k] -= value;
    }
    add(std::move(row));
  }

  void hold_all(int body) {
    for (std::size_t k = 0; k < motions_.size(); ++k) {
      std::vector<double> row(count_);
      row[body * motions_.size() + k] = 1;
      add(std::move(row));
    }
  }

 private:
  void add(std::vector<double> row) {
    // Supports that stray from a line by less than this share of the size are a hinge.
    constexpr double independent = 1e-5;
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

  std::span<const Field> motions_;
  std::size_t count_;
  Point origin_;
  double size_;
  std::vector<std::vector<double>> held_;  ///< orthonormal
};

/// Those of one body.
struct Motions {
  PartMotions& part;
  int body;

  int left() const { return part.left(); }
  void hold(const Operator& trace, const Point& at, const Point& normal = {}) const {
    part.hold(body, trace, at, normal);
  }
};

class AllMotions {
 public:
  AllMotions(const Model& model, const Discretisation& basis)
      : model_(model), space_(basis.space()), part_of_(space_.connected_parts()) {
    if (model.problem.hinges.empty()) return;
    body_of_ = basis.rigid_parts(model.edges);
    for (std::int64_t cell = 0; cell < space_.cell_count(); ++cell) {
      if (numbers_.try_emplace(body_of_(cell), counts_[part_of_(cell)]).second)
        ++counts_[part_of_(cell)];
    }
  }

  Motions at(std::int64_t cell) {
    const int part = part_of_(cell);
    if (!parts.contains(part)) {
      Tabulation table;
      space_.map_points(cell, std::vector<Point>{{0.25, 0.25, 0.25}}, table);
      parts.try_emplace(part, model_.physics.rigid_motions, body_of_ ? counts_.at(part) : 1,
                        table.position_at(0), model_.size());
    }
    return {parts.at(part), body_of_ ? numbers_.at(body_of_(cell)) : 0};
  }

  int left() const {
    int count = 0;
    for (const auto& entry : parts) count += entry.second.left();
    return count;
  }

  std::map<int, PartMotions> parts;

 private:
  const Model& model_;
  const Space& space_;
  std::function<int(std::int64_t)> part_of_, body_of_;
  std::map<int, int> counts_, numbers_;  ///< of the bodies of each part, and of each in its part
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
                  const Motions& motions) {
  const Field contact = condition.contact ? condition.contact->stiffness.value_or(1) : 0;
  for (const auto& [trace, spring] :
       {std::pair(value_trace, &condition.spring), std::pair(value_trace, &contact),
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
                     const Motions& motions) {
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

void hold_by_edges(const Model& model, const Space& space, AllMotions& motions) {
  std::vector<AdaptiveQuadrature> springs;
  springs.reserve(model.edges.kinds.size());
  for (const EdgeCondition& kind : model.edges.kinds)
    springs.emplace_back(space, std::array{kind.spring, kind.rotary_spring});
  for (const BoundaryFacet& facet : space.boundary_facets()) {
    const EdgeCondition& condition = model.edges.on(facet.piece);
    const Motions own = motions.at(facet.cell);
    const bool holds = condition.held[value_trace] || condition.held[normal_rotation] ||
                       condition.contact || !condition.spring.is_zero() ||
                       !condition.rotary_spring.is_zero();
    if (own.left() == 0 || !holds) continue;
    springs[model.edges.kind_of_piece[facet.piece]].integrate(
        facet, 0, 0,
        [&](const Tabulation& table) { hold_by_edge(model.physics, condition, table, own); });
  }
}

void hold_by_tracks(const Model& model, const Space& space, AllMotions& motions) {
  const std::vector<Track>& tracks = model.problem.layout->tracks;
  const Integrator whole(space, {0, space.cell_count()});
  for (int mark = 0; mark < std::ssize(tracks) && motions.left() > 0; ++mark) {
    const Track& track = tracks[mark];
    const bool is_wall = track.role == Track::Role::wall;
    if (!is_wall && track.role != Track::Role::hinge) continue;
    EdgeCondition wall;
    wall.spring = 1;
    if (is_wall && !model.problem.supports[track.entry].rotational_stiffness.is_zero())
      wall.rotary_spring = 1;
    whole.visit_tables(AlongCurve{track.curve, mark}, {}, 0, 0,
                       [&](const BoundaryFacet& facet, const Tabulation& table) {
                         const Motions own = motions.at(facet.cell);
                         if (is_wall) return hold_by_edge(model.physics, wall, table, own);
                         for (const int q : {0, table.count - 1}) {
                           for (const CellPoint& other : space.locate(table.position_at(q)))
                             own.part.hold(own.body, Physics::displacement(), table.position_at(q),
                                           {}, motions.at(other.cell).body);
                         }
                       });
  }
}

void hold_by_supports(const Model& model, const DiscreteModel& discrete, AllMotions& motions) {
  const Operator w = Physics::displacement();
  for (const Bearing& bearing : model.bearings) {
    if (std::holds_alternative<AtPoint>(bearing.place))
      motions.at(discrete.space().locate(bearing.at).front().cell).hold(w, bearing.at);
  }
  for (const auto& [bearing, means] : discrete.means) {
    const Motions own = motions.at(means.cell);
    own.hold(w, means.centre);
    if (!model.support_of(model.bearings[bearing]).rotational_stiffness.is_zero())
      own.part.hold_all(own.body);
  }
}

}  // namespace

Restraint restraint_of(const Model& model, const DiscreteModel& discrete) {
  const Space& space = discrete.space();
  AllMotions motions(model, *discrete.discretisation);
  hold_by_edges(model, space, motions);
  hold_by_tracks(model, space, motions);
  hold_by_supports(model, discrete, motions);

  const auto is_loose = [&](std::int64_t cell) { return motions.at(cell).left() > 0; };
  const Field& foundation = model.loaded.foundation;
  if (!foundation.is_zero() && motions.left() > 0) {
    visit_cells(space, {&foundation, 1}, is_loose, [&](std::int64_t cell, const Tabulation& table) {
      if (const Motions own = motions.at(cell); acts_on(foundation, table))
        own.part.hold_all(own.body);
    });
  }
  Restraint restraint{static_cast<int>(motions.parts.size())};
  if (const int loose = motions.left(); loose > 0 && model.physics.membrane_forces) {
    const auto& membrane = *model.physics.membrane_forces;
    visit_cells(space, membrane, is_loose, [&](std::int64_t cell, const Tabulation& table) {
      hold_by_tension(membrane, table, motions.at(cell));
    });
    restraint.needs_tension = motions.left() < loose;
  }
  for (const auto& [part, free] : motions.parts) {
    restraint.rigid_motions += free.left();
    if (free.left() == 0) continue;
    restraint.loose_at = free.origin();
    restraint.is_mechanism = free.has_hinges();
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
    const std::string ways = fmt::format("{} way{}", loose, loose == 1 ? "" : "s");
    if (restraint.is_mechanism) {
      refuse("hinge",
             fmt::format("too little holds {}the plate: with its hinges it is a mechanism, which "
                         "can move in {}. Add a support, or take a hinge away",
                         part, ways));
    }
    refuse("boundary", fmt::format(fmt::runtime(model.rules.says.loose), fmt::arg("part", part),
                                   fmt::arg("ways", ways)));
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
