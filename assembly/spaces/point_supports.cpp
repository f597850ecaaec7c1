#include <splinefem/assembly/spaces/point_supports.hpp>

#include <algorithm>
#include <numeric>
#include <set>

#include <Eigen/Core>
#include <Eigen/LU>

#include <splinefem/meshes/disjoint_sets.hpp>

namespace splinefem::detail {
namespace {

using Eigen::MatrixXd;

/// Rows sum to one, so what is left of one below this is rounding.
constexpr double negligible = 1e-10;
/// A row nearer than this to the span of the others holds the slope rather than the value, which
/// locks a line of supports and makes their forces swing. By experiment, on walls at all angles.
constexpr double least_novelty = 2e-2;
/// But a row whose novelty is this share of its distance from the nearest one, or from an edge, is
/// not in line with them. It is meant to hold the slope, as the second of a close pair is.
constexpr double out_of_line = 0.3;

/// Rows that are far from dependent, found by Cholesky's method with pivoting on their products.
std::vector<int> distinct_rows(const MatrixXd& products) {
  std::vector<int> chosen;
  MatrixXd left = products;
  Eigen::VectorXd nearest = products.diagonal();  // squared, as is all below
  for (;;) {
    int best = -1;
    for (int row = 0; row < left.rows(); ++row) {
      const double enough =
          std::min(least_novelty * least_novelty, out_of_line * out_of_line * nearest[row]);
      if (left(row, row) < std::max(enough, 1e-12 * products(row, row))) continue;
      // Among equals the first is taken, so that rounding does not decide.
      if (best < 0 || left(row, row) > left(best, best) * (1 + 1e-9)) best = row;
    }
    if (best < 0) return chosen;
    const Eigen::VectorXd column = left.col(best) / std::sqrt(left(best, best));
    left.noalias() -= column * column.transpose();
    nearest = nearest.array().min(products.diagonal().array() - 2 * products.col(best).array() +
                                  products(best, best));
    chosen.push_back(best);
  }
}

/// Gauss-Jordan elimination with the largest entry of each row. Returns the columns of the pivots.
std::vector<int> eliminate(MatrixXd& columns, Eigen::Index candidates) {
  std::vector<int> pivots;
  for (Eigen::Index row = 0; row < columns.cols(); ++row) {
    Eigen::Index pivot = 0;
    columns.col(row).head(candidates).cwiseAbs().maxCoeff(&pivot);
    columns.col(row) /= columns(pivot, row);
    for (Eigen::Index other = 0; other < columns.cols(); ++other) {
      const double factor = columns(pivot, other);
      if (other != row && factor != 0) columns.col(other) -= factor * columns.col(row);
    }
    pivots.push_back(static_cast<int>(pivot));
  }
  return pivots;
}

}  // namespace

struct PointSupports::Affine {
  Combination terms;
  double offset = 0;

  /// With each dof that has a tie replaced by it.
  Affine under(const std::map<int, Tie>& ties) const {
    Affine sum{{}, offset};
    for (const auto& [dof, factor] : terms) {
      const auto tie = ties.find(dof);
      if (tie == ties.end()) {
        sum.terms[dof] += factor;
        continue;
      }
      for (const auto& [master, share] : tie->second.masters) sum.terms[master] += factor * share;
      sum.offset += factor * tie->second.offset;
    }
    return sum;
  }
};

double entry_or_zero(const Coefficients& part, int dof) {
  const int function = dof / part.components;
  return part.functions.contains(function) ? part(function, dof % part.components) : 0;
}

Combination value_at(const Space& space, const CellPoint& point, int components) {
  Tabulation table;
  space.tabulate(point.cell, {&point.reference, 1}, 0, table);
  Combination row;
  for (std::size_t i = 0; i < table.functions.size(); ++i) {
    if (table.values[i] != 0) row[table.functions[i] * components] += table.values[i];
  }
  return row;
}

PointSupports::PointSupports(const std::vector<Hold>& holds, Constraints& constraints)
    : rows_(holds.size()), states_(holds.size(), State::distinct) {
  if (holds.empty()) return;
  std::ranges::transform(holds, rows_.begin(), &Hold::row);
  earlier_ties_ = constraints.ties;
  const std::vector<Affine> sums = free_parts(holds, constraints);

  DisjointSets sets(std::ssize(rows_));
  std::map<int, int> first_user;
  for (int s = 0; s < std::ssize(sums); ++s) {
    for (const auto& term : sums[s].terms)
      sets.join(s, first_user.emplace(term.first, s).first->second);
  }
  std::map<int, Cluster> clusters;
  for (int s = 0; s < std::ssize(sums); ++s) {
    if (states_[s] == State::distinct) clusters[sets.lowest(s)].supports.push_back(s);
  }

  std::vector<Tie> added;
  for (auto& [first, cluster] : clusters) {
    hold(cluster, sums, added);
    clusters_.push_back(std::move(cluster));
  }
  std::map<int, Tie> by_dof;
  for (const Tie& tie : added) by_dof[tie.dof] = tie;
  for (Tie& tie : constraints.ties) {
    const Affine sum = Affine{{tie.masters.begin(), tie.masters.end()}, tie.offset}.under(by_dof);
    tie = {tie.dof, {sum.terms.begin(), sum.terms.end()}, sum.offset};
  }
  constraints.ties.insert(constraints.ties.end(), added.begin(), added.end());
}

/// The rows on the coefficients that were free before; nothing of a redundant one.
std::vector<PointSupports::Affine> PointSupports::free_parts(const std::vector<Hold>& holds,
                                                             const Constraints& constraints) {
  std::map<int, Tie> bound;
  for (const Fixed& fixed : constraints.fixed) bound[fixed.dof] = {fixed.dof, {}, fixed.value};
  for (const Tie& tie : constraints.ties) bound[tie.dof] = tie;

  std::vector<Affine> sums;
  std::set<Combination> seen;
  for (const auto& [row, value, is_rigid] : holds) {
    Affine& sum = sums.emplace_back(Affine{row, -value}.under(bound));
    const auto counts = [](const auto& term) { return std::abs(term.second) > negligible; };
    if (is_rigid && std::ranges::any_of(sum.terms, counts) && seen.insert(row).second) continue;
    states_[sums.size() - 1] = is_rigid || row.empty() ? State::redundant : State::elastic;
    sum = {};
  }
  return sums;
}

void PointSupports::hold(Cluster& cluster, const std::vector<Affine>& sums,
                         std::vector<Tie>& ties) {
  const auto count = std::ssize(cluster.supports);
  std::map<int, int> place_of_dof;
  for (const int s : cluster.supports) {
    for (const auto& term : sums[s].terms) place_of_dof.emplace(term.first, place_of_dof.size());
  }
  const auto dofs = std::ssize(place_of_dof);

  // Each column is a condition: its factors, its offset, then its share of each support.
  MatrixXd conditions = MatrixXd::Zero(dofs + 1 + count, count), products(count, count);
  conditions.bottomRows(count).setIdentity();
  for (int i = 0; i < count; ++i) {
    const Affine& sum = sums[cluster.supports[i]];
    for (const auto& [dof, factor] : sum.terms) conditions(place_of_dof[dof], i) = factor;
    conditions(dofs, i) = sum.offset;
  }
  products.setZero();
  for (int i = 0; i < count; ++i) {
    for (const auto& [dof, factor] : sums[cluster.supports[i]].terms)
      products.col(i) += factor * conditions.row(place_of_dof[dof]).transpose();
  }

  const std::vector<int> chosen = distinct_rows(products);
  if (std::ssize(chosen) < count) {
    for (int i = 0; i < count; ++i) {
      if (std::ranges::count(chosen, i) == 0) states_[cluster.supports[i]] = State::crowded;
    }
    // Each chosen row gathers the others, by the shares with which it best stands for them.
    const MatrixXd shares =
        MatrixXd(products(chosen, chosen)).partialPivLu().solve(products(chosen, Eigen::all));
    conditions = conditions * shares.transpose();
  }

  std::vector<int> dof_of_place(dofs);
  for (const auto& [dof, place] : place_of_dof) dof_of_place[place] = dof;
  const std::vector<int> pivots = eliminate(conditions, dofs);
  for (int c = 0; c < std::ssize(pivots); ++c) {
    Tie& tie = ties.emplace_back(Tie{dof_of_place[pivots[c]], {}, -conditions(dofs, c)});
    for (const auto& [dof, place] : place_of_dof) {
      if (place != pivots[c] && std::abs(conditions(place, c)) > 1e-16)
        tie.masters.emplace_back(dof, -conditions(place, c));
    }
    cluster.pivots.push_back(tie.dof);
    const auto shares = conditions.col(c).tail(count);
    cluster.influence.insert(cluster.influence.end(), shares.begin(), shares.end());
  }
}

std::vector<double> PointSupports::forces(const Coefficients& residual) const {
  Combination handed_on;
  for (const Tie& tie : earlier_ties_) {
    for (const auto& [master, factor] : tie.masters)
      handed_on[master] += factor * entry_or_zero(residual, tie.dof);
  }

  std::vector<double> forces(rows_.size());
  for (const Cluster& cluster : clusters_) {
    auto influence = cluster.influence.begin();
    for (const int pivot : cluster.pivots) {
      const double load = entry_or_zero(residual, pivot) + handed_on[pivot];
      for (const int support : cluster.supports) forces[support] += *influence++ * load;
    }
  }
  return forces;
}

}  // namespace splinefem::detail
