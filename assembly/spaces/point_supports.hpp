#pragma once

#include <map>
#include <vector>

#include <splinefem/assembly/spaces/discretisation.hpp>

namespace splinefem::detail {

/// A combination of coefficients, by dof.
using Combination = std::map<int, double>;

/// The combination that is component 0 at a point.
Combination value_at(const Space& space, const CellPoint& point, int components);

/// Holds combinations at their values exactly, by tying coefficients to their neighbours. Where
/// there are more of them than the space can tell apart, they are held in the sense of least
/// squares, and share their force as evenly as statics allows.
class PointSupports {
 public:
  enum class State {
    distinct,
    crowded,    ///< it shares its hold with others, or with an edge
    redundant,  ///< it repeats an edge or an earlier support, and carries no force
    elastic,    ///< it is not held here, but by a term
  };

  struct Hold {
    Combination row;
    double value = 0;
    bool is_rigid = true;
  };

  /// Adds the ties to `constraints`. An empty row is redundant.
  PointSupports(const std::vector<Hold>& holds, Constraints& constraints);

  const std::vector<Combination>& rows() const { return rows_; }
  State state(std::size_t support) const { return states_[support]; }

  /// The force on each rigid support, from load less stiffness times solution. Being linear, it may
  /// be found for each part of that residual and summed.
  std::vector<double> forces(const Coefficients& residual) const;

 private:
  /// Supports that share coefficients.
  struct Cluster {
    std::vector<int> supports;
    std::vector<int> pivots{};        ///< the dofs that it ties
    std::vector<double> influence{};  ///< [pivot][support]: the force for a unit residual
  };
  struct Affine;

  std::vector<Affine> free_parts(const std::vector<Hold>& holds, const Constraints& constraints);
  void hold(Cluster& cluster, const std::vector<Affine>& sums, std::vector<Tie>& ties);

  std::vector<Combination> rows_;
  std::vector<State> states_;
  std::vector<Cluster> clusters_;
  std::vector<Tie> earlier_ties_;
};

/// The entry of a dof, or zero if the part does not hold it.
double entry_or_zero(const Coefficients& part, int dof);

}  // namespace splinefem::detail
