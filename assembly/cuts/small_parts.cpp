#include <splinefem/assembly/cuts/small_parts.hpp>

#include <algorithm>
#include <cassert>
#include <cmath>
#include <numeric>

#include <Eigen/QR>

#include <splinefem/assembly/forms/cell_loop.hpp>

namespace splinefem::detail {
namespace {

/// A part with less of its cell is small.
constexpr double ample_share = 0.5;
/// More stiffens the solution, and less raises Nitsche's penalties; by experiment.
constexpr double ghost_share = 1e-2;
constexpr double guarded_rounding = 1e-15;
/// A plate's share of that guard on constant strains: more stiffens a film, and less leaves it
/// loose.
constexpr double strain_guard = 0.03;
/// Above this degree, functions are nearly dependent on any part of a cell.
constexpr int highest_sturdy_degree = 5;

/// The functions of one table less those of another, at the same points.
void subtract(const Tabulation& other, Tabulation& table) {
  const std::size_t own = table.functions.size(), rows = table.values.size() / own;
  std::vector<std::size_t> places;
  for (const int function : other.functions) {
    places.push_back(std::ranges::find(table.functions, function) - table.functions.begin());
    if (places.back() == table.functions.size()) table.functions.push_back(function);
  }
  const std::size_t all = table.functions.size();
  std::vector<double> values(rows * all);
  for (std::size_t row = 0; row < rows; ++row) {
    std::copy_n(&table.values[row * own], own, &values[row * all]);
    for (std::size_t k = 0; k < places.size(); ++k)
      values[row * all + places[k]] -= other.values[row * places.size() + k];
  }
  table.values = std::move(values);
}

/// On the coefficients of uniform B-splines, where a polynomial is one of their indices.
Eigen::MatrixXd projection_off_polynomials(int degree, int order) {
  const Eigen::Index row = degree + 1, size = row * row;
  Eigen::MatrixXd powers(size, (order + 1) * (order + 2) / 2);
  for (Eigen::Index k = 0; k < size; ++k) {
    const Eigen::Index i = k % row, j = k / row;
    for (int total = 0, column = 0; total <= order; ++total) {
      for (int in_y = 0; in_y <= total; ++in_y)
        powers(k, column++) = std::pow(i, total - in_y) * std::pow(j, in_y);
    }
  }
  const Eigen::MatrixXd rest =
      Eigen::MatrixXd(powers.householderQr().householderQ()).rightCols(size - powers.cols());
  return rest * rest.transpose();
}

std::vector<double> guard_of(int degree, const Physics& physics) {
  const Eigen::MatrixXd one = projection_off_polynomials(degree, physics.order()) +
                              (physics.edge.size() > 1 ? strain_guard : 0) *
                                  projection_off_polynomials(degree, physics.order() - 1);
  const Eigen::Index size = one.rows(), components = physics.component_count();
  Eigen::MatrixXd all = Eigen::MatrixXd::Zero(size * components, size * components);
  for (Eigen::Index c = 0; c < components; ++c) {
    const auto own = Eigen::seqN(c, size, components);
    all(own, own) = one;
  }
  return {all.data(), all.data() + all.size()};
}

}  // namespace

SmallParts::SmallParts(const CutSpace& space, const Physics& physics)
    : space_(space),
      physics_(physics),
      elastic_(physics.elastic, 2),
      rule_(space.box_rule(0)),
      guard_(guard_of(space.degree(), physics)),
      hosts_(space.cell_count(), -1) {
  const auto merit = [&](int host, const CutPart& guest) {
    const CutPart& part = space.part(host);
    return part.share / (1 + 0.5 * std::abs(part.cell.level - guest.cell.level));
  };
  for (const CutLink& link : space.mesh().links()) {
    for (int k = 0; k < 2; ++k) {
      const CutPart& guest = space.part(link.parts[k]);
      const int other = link.parts[1 - k];
      int& host = hosts_[link.parts[k]];
      if (guest.share < ample_share && space.part(other).share > 1.2 * guest.share &&
          (host < 0 || merit(other, guest) > merit(host, guest)))
        host = other;
    }
  }
}

Tabulation SmallParts::over_cell(std::int64_t part) const {
  Tabulation table, centre;
  space_.tabulate({part, no_side}, rule_.points, rule_.weights, physics_.order(), table);
  space_.map_points(part, std::vector{space_.centre_of(part)}, centre);
  for (int axis = 0; axis < 2; ++axis) std::ranges::fill(table.x[axis], centre.x[axis].front());
  return table;
}

Block SmallParts::energy_of(const Tabulation& table) {
  Block block{.functions = table.functions, .matrix = {}, .vector = {}, .is_internal = true};
  add_local_matrix(elastic_, table, physics_.component_count(), block.matrix);
  return block;
}

Block SmallParts::ghost_penalty(std::int64_t part) {
  const int host = hosts_[part];
  assert(host >= 0);
  std::vector<Point> beyond;
  beyond.reserve(rule_.points.size());
  // From the indices, as positions would round away the digits of a small cell.
  const GridCell &own = space_.part(part).cell, &other = space_.part(host).cell;
  const double ratio = std::ldexp(1, other.level - own.level);
  for (Point point : rule_.points) {
    for (int axis = 0; axis < 2; ++axis) {
      point[axis] = point[axis] * ratio + (static_cast<double>(own.index[axis]) * ratio -
                                           static_cast<double>(other.index[axis]));
    }
    beyond.push_back(point);
  }
  Tabulation table = over_cell(part), extended;
  space_.tabulate(host, beyond, physics_.order(), extended);
  subtract(extended, table);
  // It fades as the part grows, so that the solution moves smoothly with the outline. A finer host
  // is carried further, which its functions answer with their highest power.
  const double factor = ghost_share * space_.part(host).share *
                        (1 - space_.part(part).share / ample_share) /
                        std::pow(std::max(ratio, 1.0), 2 * (space_.degree() - physics_.order()));
  for (double& weight : table.weights) weight *= factor;
  return energy_of(table);
}

bool SmallParts::is_frail(std::int64_t part) const {
  if (space_.part(part).is_whole()) return false;
  return space_.degree() > highest_sturdy_degree ||
         space_.part(hosts_[part] < 0 ? part : hosts_[part]).share < ample_share;
}

Block SmallParts::rounding_guard(std::int64_t part, double trace) const {
  const std::span<const int> functions = space_.basis().functions(part);
  Block block{{functions.begin(), functions.end()},
              space_.folded(part, physics_.component_count(), guard_),
              {}};
  block.is_internal = true;
  for (double& entry : block.matrix) entry *= guarded_rounding * trace;
  return block;
}

}  // namespace splinefem::detail
