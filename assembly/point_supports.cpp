#include <splinefem/assembly/point_supports.hpp>

#include <Eigen/LU>
#include <algorithm>
#include <cmath>

namespace splinefem::detail {
namespace {

/// Rows sum to one, so what is left of one below this is rounding.
constexpr double negligible = 1e-10;

struct Affine {
  Combination terms;
  double offset = 0;
};

void substitute(Affine& sum, const Tie& tie) {
  const auto term = sum.terms.extract(tie.dof);
  if (term.empty()) return;
  for (const auto& [master, factor] : tie.masters) sum.terms[master] += term.mapped() * factor;
  sum.offset += term.mapped() * tie.offset;
}

Tie tie_of(int dof, const Affine& sum) {
  return {dof, {sum.terms.begin(), sum.terms.end()}, sum.offset};
}

}  // namespace

double entry_or_zero(const Coefficients& part, int dof) {
  const int function = dof / part.fields;
  return part.functions.contains(function) ? part(function, dof % part.fields) : 0;
}

Combination value_at(const Space& space, const CellPoint& point, int fields) {
  Tabulation table;
  space.tabulate(point.cell, {&point.reference, 1}, 0, table);
  Combination row;
  for (std::size_t i = 0; i < table.functions.size(); ++i) {
    if (table.values[i] != 0) row[table.functions[i] * fields] += table.values[i];
  }
  return row;
}

PointSupports::PointSupports(std::vector<Combination> rows, Imposition& imposition)
    : rows_(std::move(rows)), earlier_ties_(imposition.ties) {
  std::vector<Tie>& ties = imposition.ties;
  for (const Combination& row : rows_) {
    Affine sum{row};
    for (const Fixed& fixed : imposition.fixed) substitute(sum, {fixed.dof, {}, fixed.value});
    for (const Tie& tie : earlier_ties_) substitute(sum, tie);
    reduced_.push_back(sum.terms);
    for (const Tie& tie : ties) substitute(sum, tie);

    const auto largest = std::max_element(sum.terms.begin(), sum.terms.end(), [](auto a, auto b) {
      return std::abs(a.second) < std::abs(b.second);
    });
    if (largest == sum.terms.end() || std::abs(largest->second) < negligible) {
      pivots_.push_back(-1);
      continue;
    }
    const auto [pivot, size] = *largest;
    sum.terms.erase(largest);
    for (auto& term : sum.terms) term.second /= -size;
    sum.offset /= -size;
    const Tie added = tie_of(pivot, sum);
    for (Tie& tie : ties) {
      Affine masters{{tie.masters.begin(), tie.masters.end()}, tie.offset};
      substitute(masters, added);
      tie = tie_of(tie.dof, masters);
    }
    ties.push_back(added);
    pivots_.push_back(pivot);
  }
}

std::vector<double> PointSupports::forces(const Coefficients& residual) const {
  const auto count = static_cast<Eigen::Index>(rows_.size());
  if (count == 0) return {};
  Eigen::MatrixXd matrix = Eigen::MatrixXd::Identity(count, count);
  Eigen::VectorXd load = Eigen::VectorXd::Zero(count);
  for (Eigen::Index i = 0; i < count; ++i) {
    if (is_redundant(i)) continue;
    for (Eigen::Index j = 0; j < count; ++j) {
      const auto term = reduced_[j].find(pivots_[i]);
      matrix(i, j) = term == reduced_[j].end() ? 0 : term->second;
    }
    load[i] = entry_or_zero(residual, pivots_[i]);
    for (const Tie& tie : earlier_ties_) {
      for (const auto& [master, factor] : tie.masters) {
        if (master == pivots_[i]) load[i] += factor * entry_or_zero(residual, tie.dof);
      }
    }
  }
  const Eigen::VectorXd forces = matrix.partialPivLu().solve(load);
  return {forces.begin(), forces.end()};
}

}  // namespace splinefem::detail
