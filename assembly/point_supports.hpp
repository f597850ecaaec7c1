#pragma once

#include <map>
#include <vector>

#include <splinefem/assembly/discretisation.hpp>

namespace splinefem::detail {

/// A combination of coefficients, by dof.
using Combination = std::map<int, double>;

/// The combination that is field 0 at a point.
Combination value_at(const Space& space, const CellPoint& point, int fields);

/// Holds combinations at zero exactly, each by tying one coefficient to its neighbours.
class PointSupports {
 public:
  /// Adds the ties to `imposition`.
  PointSupports(std::vector<Combination> rows, Imposition& imposition);

  const std::vector<Combination>& rows() const { return rows_; }
  /// Whether a support adds nothing to the edges and the supports before it. It carries no force.
  bool is_redundant(std::size_t support) const { return pivots_[support] < 0; }

  /// The force on each support, from load less stiffness times solution. Being linear, it may be
  /// found for each part of that residual and summed.
  std::vector<double> forces(const Coefficients& residual) const;

 private:
  std::vector<Combination> rows_;
  std::vector<Combination> reduced_;  ///< the rows on the coefficients that were free before
  std::vector<int> pivots_;
  std::vector<Tie> earlier_ties_;
};

/// The entry of a dof, or zero if the part does not hold it.
double entry_or_zero(const Coefficients& part, int dof);

}  // namespace splinefem::detail
