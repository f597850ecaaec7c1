#include <splinefem/assembly/spaces/nitsche.hpp>

#include <cassert>
#include <cmath>
#include <limits>
#include <numeric>

#include <Eigen/Cholesky>

#include <splinefem/assembly/forms/cell_loop.hpp>
#include <splinefem/meshes/vectors.hpp>

namespace splinefem::detail {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

/// A penalty of `margin` times the least that keeps the form positive leaves half of the energy.
constexpr double margin = 4;
/// The share of a cell's size by which a material is read inside it: far below any error.
constexpr double inward_share = 1e-10;

/// An upper bound of |flux' v|^2 / (v' energy v) that is close for the few points of a facet.
double largest_ratio(const MatrixXd& flux, MatrixXd energy) {
  const VectorXd scale = energy.diagonal().cwiseSqrt().cwiseInverse();
  energy = scale.asDiagonal() * energy * scale.asDiagonal();
  energy.diagonal().array() += 1e-12;  // rigid motions have neither energy nor flux
  const MatrixXd scaled = scale.asDiagonal() * flux;
  const MatrixXd solved = Eigen::LLT<MatrixXd>(energy).solve(scaled);
  // Among the many points of an adaptive rule, the trace is as close a bound and far cheaper.
  if (flux.cols() > flux.rows()) return scaled.cwiseProduct(solved).sum();
  const MatrixXd ratios = scaled.transpose() * solved;
  return ratios.cwiseAbs().rowwise().sum().maxCoeff();
}

MatrixXd columns_of(const std::vector<double>& values, Eigen::Index count) {
  assert(count > 0 && std::ssize(values) % count == 0);
  return Eigen::Map<const MatrixXd>(values.data(), std::ssize(values) / count, count);
}

}  // namespace

std::array<std::vector<double>, 3> moved_inside(const Tabulation& table,
                                                const std::optional<Point>& centre) {
  const double length = std::accumulate(table.weights.begin(), table.weights.end(), 0.0);
  std::array<std::vector<double>, 3> x = table.x;
  for (int q = 0; q < table.count; ++q) {
    const Point way = centre ? difference(*centre, table.position_at(q)) : Point{};
    const double size = centre ? norm(way) : length;
    const Point inward = centre ? scaled(way, 1 / size) : scaled(table.normal_at(q), -1);
    for (int axis = 0; axis < 3 && !x[axis].empty(); ++axis) {
      const double rounding = 8 * std::numeric_limits<double>::epsilon() * std::abs(x[axis][q]);
      x[axis][q] += std::max(inward_share * size, rounding) * inward[axis];
    }
  }
  return x;
}

Nitsche::Terms& Nitsche::Terms::add(const Rows& rows, double penalty) {
  if (work.size() == 0) {
    work.setZero(rows.flux.rows(), rows.misfit.rows());
    penalties.setZero(rows.misfit.rows(), rows.misfit.rows());
  }
  assert(work.rows() == rows.flux.rows() && work.cols() == rows.misfit.rows());
  work += rows.flux * rows.misfit.transpose();
  penalties += penalty * rows.misfit * rows.misfit.transpose();
  // It works on the traces as the data's penalty does.
  if (rows.prestress.size() > 0) penalties.rightCols(1) -= rows.misfit * rows.prestress.transpose();
  return *this;
}

Block Nitsche::Terms::block(std::vector<int> functions) const {
  const Eigen::Index size = work.rows();
  assert(work.cols() == size + 1 && size % std::ssize(functions) == 0);
  const MatrixXd half = penalties.topLeftCorner(size, size) / 2 - work.leftCols(size);
  const MatrixXd matrix = half + half.transpose();
  const VectorXd vector = work.col(size) - penalties.col(size).head(size);
  return {std::move(functions),
          {matrix.data(), matrix.data() + matrix.size()},
          {vector.begin(), vector.end()}};
}

Nitsche::Nitsche(const Space& space, const Physics& physics)
    : space_(space),
      physics_(physics),
      elastic_(physics.elastic, space.dimension()),
      in_cells_(space, physics.elastic.coefficients()) {
  for (const Conjugate& pair : physics.edge) {
    traces_.emplace_back(std::array{pair.trace}, space.dimension());
    fluxes_.emplace_back(std::array{pair.flux}, space.dimension());
  }
}

Nitsche::Rule Nitsche::rule_on(Facet facet, std::pair<int, Trace> condition,
                               std::vector<Field> values, int extra_points) {
  assert(facet.side != no_side);
  const std::vector<Field> material = physics_.elastic.coefficients();
  values.insert(values.begin(), material.begin(), material.end());
  AdaptiveQuadrature& adaptive = on_facets_.try_emplace(condition, space_, values).first->second;
  if (auto adapted = adaptive.rule_on(facet, extra_points)) return {std::move(*adapted), true};
  Rule rule;
  for (Tile& tile : space_.tiles(facet, extra_points)) {
    tile.counts.fill(space_.degree() + 1 + extra_points);
    rule.add_gauss(tile, 1);
  }
  return rule;
}

Nitsche::Face Nitsche::face(Facet facet, const PointRule& rule, int order, int shares) const {
  assert(shares > 0 && std::ranges::all_of(rule.weights, [](double w) { return w >= 0; }));
  Face face{facet.cell, shares};
  std::optional<Point> centre;
  if (const ReferenceCell cell = space_.reference_cell(); cell.has_sharp_corners()) {
    space_.map_points(facet.cell, std::vector<Point>{cell.centre()}, face.table);
    centre = face.table.position_at(0);
  }
  space_.tabulate(facet, rule.points, rule.weights, order, face.table);
  face.inside = moved_inside(face.table, centre);
  return face;
}

Nitsche::Rows Nitsche::rows(const Face& face, Trace trace, const Field& value, const Tabulation& of,
                            Trace flux) {
  const int count = face.table.count;
  assert(std::max(trace, flux) < std::ssize(traces_) && of.count == count);
  const auto inside = [&](const Tabulation& table) {
    Points points = table.points();
    for (int axis = 0; axis < space_.dimension(); ++axis) points.x[axis] = face.inside[axis].data();
    return points;
  };
  const auto applied = [&](OperatorEvaluator& evaluator, const Tabulation& table) {
    evaluator.evaluate(inside(table));
    return columns_of(evaluator.rows(0, table, physics_.component_count()), count);
  };
  const MatrixXd traces = applied(traces_[trace], face.table);
  MatrixXd misfit(traces.rows() + 1, count);
  misfit << traces, -columns_of(values_at(value, face.table.points()), count);
  const VectorXd roots = VectorXd::Map(face.table.weights.data(), count).cwiseSqrt();
  Rows found{misfit * roots.asDiagonal(), applied(fluxes_[flux], of) * roots.asDiagonal()};
  if (physics_.is_prestressed())
    found.prestress = columns_of(values_at(physics_.edge[flux].prestress, inside(of)), count) *
                      roots.asDiagonal();
  return found;
}

MatrixXd Nitsche::energy(std::int64_t cell, std::vector<double> by_own_rule) {
  const auto size = std::lround(std::sqrt(by_own_rule.size()));
  if (std::ranges::binary_search(in_cells_.suspects(), cell)) {
    in_cells_.correct(cell, physics_.order(), 0, [&](const Tabulation& part) {
      assert(std::ssize(part.functions) * physics_.component_count() == size);
      add_local_matrix(elastic_, part, physics_.component_count(), by_own_rule);
    });
  }
  return columns_of(by_own_rule, size);
}

/// From the largest ratio of the flux to the energy in the cell, which makes the form positive on
/// any mesh, degree and material.
double Nitsche::penalty_for(const Face& face, const MatrixXd& flux) {
  std::vector<double> matrix;
  space_.integrate(face.cell, physics_.order(), 0, [&](const Tabulation& part) {
    assert(part.functions == face.table.functions);
    add_local_matrix(elastic_, part, physics_.component_count(), matrix);
  });
  return margin * face.shares * largest_ratio(flux, energy(face.cell, std::move(matrix)));
}

Block Nitsche::hold(const Face& face, Trace trace, const Field& value) {
  const Rows held = rows(face, trace, value, face.table, trace);
  return Terms().add(held, penalty_for(face, held.flux)).block(face.table.functions);
}

Block Nitsche::join(const Face& first, const Face& second, Trace trace) {
  assert(trace != value_trace && first.table.count == second.table.count);
  const Rows a = rows(first, trace, 0, first.table, trace);
  const Rows b = rows(second, trace, 0, second.table, trace);
  const double for_a = penalty_for(first, a.flux), for_b = penalty_for(second, b.flux);
  // The mean flux leans on the softer side, which keeps the penalty as low as that side needs.
  // With opposite normals, rotations change sign between the sides and moments do not.
  const double lean = for_b / (for_a + for_b);
  const Eigen::Index size = a.flux.rows() + b.flux.rows(), count = a.flux.cols();
  Rows jump{MatrixXd(size + 1, count), MatrixXd(size, count)};
  jump.misfit << a.misfit.topRows(a.flux.rows()), b.misfit;
  jump.flux << lean * a.flux, (1 - lean) * b.flux;
  jump.prestress = lean * a.prestress + (1 - lean) * b.prestress;

  std::vector<int> functions = first.table.functions;
  functions.insert(functions.end(), second.table.functions.begin(), second.table.functions.end());
  return Terms().add(jump, lean * for_a).block(std::move(functions));
}

}  // namespace splinefem::detail
