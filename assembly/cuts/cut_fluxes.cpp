#include <splinefem/assembly/cuts/cut_fluxes.hpp>

#include <algorithm>
#include <functional>
#include <utility>

#include <splinefem/assembly/spaces/nitsche.hpp>

namespace splinefem::detail {
namespace {

Eigen::VectorXd roots_of(const Tabulation& table) {
  return Eigen::VectorXd::Map(table.weights.data(), table.count).cwiseSqrt();
}

}  // namespace

CutFluxes::CutFluxes(const CutSpace& space, const Physics& physics)
    : space_(space),
      components_(physics.component_count()),
      is_by_parts_(physics.edge.back().kind == Conjugate::Kind::follows_value) {
  for (const Conjugate& pair : physics.edge) {
    Operator flux = pair.flux;
    if (is_by_parts_ && pair.kind == Conjugate::Kind::value)
      flux = flux - dot(tangent_vector(), grad(physics.edge[tangent_rotation].flux, 2));
    traces_.emplace_back(std::array{pair.trace}, 2);
    fluxes_.emplace_back(std::array{flux}, 2);
    order_ = std::max({order_, pair.trace.order(), flux.order()});
  }
  if (const std::optional<Operator>& flux = physics.edge[value_trace].balanced_flux) {
    balanced_.emplace(std::array{*flux}, 2);
    order_ = std::max(order_, flux->order());
  }
  if (!physics.is_prestressed()) return;
  Physics given = physics;
  for (Conjugate& pair : given.edge) {
    pair.flux = std::exchange(pair.prestress, 0) * Physics::displacement();
    if (pair.balanced_flux) pair.balanced_flux = pair.balanced_prestress * Physics::displacement();
  }
  prestress_ = std::make_unique<CutFluxes>(space, given);
}

CutFluxes::Site CutFluxes::on_face(int face, const PointRule& rule) const {
  const Facet facet = space_.facet_of(face);
  Site site;
  space_.tabulate(facet, rule.points, rule.weights, order_, site.table);
  site.inside = moved_inside(site.table);
  const CutFace& own = space_.mesh().faces()[face];
  if (!is_by_parts_ || space_.mesh().plan().edges[own.cut.edge].arc.degree() == 1) return site;
  for (const Point& point : rule.points)
    site.curvatures.push_back(space_.bend_at(own, space_.local_of({facet.cell, point})).second);
  return site;
}

CutFluxes::Site CutFluxes::on_joint(const CutJoint& joint, int bank) const {
  const auto tile_on = [&](int side) {
    return space_.tile_of(space_.mesh().faces()[joint.faces[side]].part, joint.cut, 0);
  };
  Tile tile = tile_on(bank);
  tile.counts[0] = std::max(tile.counts[0], tile_on(1 - bank).counts[0]);
  PointRule rule;
  rule.add_gauss(tile, 1);
  return on_face(joint.faces[bank], rule);
}

CutFluxes::Site CutFluxes::at_corner(int part, const Sector::Arm& arm) const {
  Site site;
  space_.tabulate(part, std::vector{space_.reference_of(part, arm.near)}, order_, site.table);
  site.table.normal = {{{arm.normal[0]}, {arm.normal[1]}, {}}};
  site.table.weights = {1};
  site.inside = site.table.x;
  return site;
}

Eigen::MatrixXd CutFluxes::applied(OperatorEvaluator& evaluator, const Site& site,
                                   bool turns) const {
  Points points = site.table.points();
  for (int axis = 0; axis < 2; ++axis) points.x[axis] = site.inside[axis].data();
  std::vector<double> negated;
  if (turns) {
    negated = site.table.normal[1];
    std::ranges::transform(negated, negated.begin(), std::negate<>());
    points.normal = {negated.data(), site.table.normal[0].data()};
  }
  evaluator.evaluate(points);
  const std::vector<double> rows = evaluator.rows(0, site.table, components_);
  return Eigen::MatrixXd::Map(rows.data(), std::ssize(rows) / points.count, points.count) *
         roots_of(site.table).asDiagonal();
}

Eigen::MatrixXd CutFluxes::trace(const Site& site, int trace) {
  return applied(traces_[trace], site);
}

Eigen::MatrixXd CutFluxes::flux(const Site& site, int trace, bool is_balanced) {
  if (trace != value_trace) return applied(fluxes_[trace], site);
  Eigen::MatrixXd rows = applied(is_balanced ? *balanced_ : fluxes_[trace], site);
  if (site.curvatures.empty()) return rows;
  // As the normal turns, the twisting moment changes by the difference of the two bending moments.
  OperatorEvaluator& bending = fluxes_[normal_rotation];
  rows -= (applied(bending, site, true) - applied(bending, site)) *
          Eigen::VectorXd::Map(site.curvatures.data(), rows.cols()).asDiagonal();
  return rows;
}

// The functions sum to one.
Eigen::RowVectorXd CutFluxes::prestress(const Site& site, int trace, bool is_balanced) {
  if (!prestress_) return {};
  return prestress_->flux(site, trace, is_balanced).colwise().sum();
}

Eigen::RowVectorXd CutFluxes::data(const Site& site, const Field& field) {
  if (field.is_zero()) return Eigen::RowVectorXd::Zero(site.table.count);
  const std::vector<double> values = values_at(field, site.table.points());
  return Eigen::RowVectorXd::Map(values.data(), site.table.count) *
         roots_of(site.table).asDiagonal();
}

}  // namespace splinefem::detail
