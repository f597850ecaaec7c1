#pragma once

#include <splinefem/solver/analysis/results.hpp>
#include <splinefem/solver/model/discrete_model.hpp>

namespace splinefem::detail {

/// The moment and the force that cross each line of a plate, with those of its beams.
class Sections {
 public:
  /// Finds this rank's points of them. The arguments must outlive it.
  Sections(const Model& model, const DiscreteModel& discrete);

  /// Adds any lines that the results lack. Every rank calls it.
  void add_totals(const std::vector<Output>& outputs, const Coefficients& solution,
                  Results& results) const;

 private:
  /// Of mx, my, mxy, qx and qy at a point, in the moment and in the force.
  using Weights = std::array<std::array<double, 5>, 2>;
  struct CellRule {
    std::int64_t cell = 0;
    std::vector<Point> references{};
    std::vector<Weights> weights{};
  };
  struct BeamCrossing {
    Tabulation table;
    std::array<Operator, 2> forces;
  };
  struct Rule {
    std::vector<CellRule> cells;
    std::vector<BeamCrossing> beams;
  };

  std::vector<CellRule> cell_rules(const Line& line) const;
  std::vector<BeamCrossing> beam_crossings(const Line& line) const;

  const Model& model_;
  const DiscreteModel& discrete_;
  std::vector<Rule> rules_;
};

}  // namespace splinefem::detail
