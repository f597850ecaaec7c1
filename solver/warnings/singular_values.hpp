#pragma once

#include <splinefem/solver/analysis/results.hpp>
#include <splinefem/solver/model/discrete_model.hpp>
#include <splinefem/solver/warnings/singularities.hpp>

namespace splinefem::detail {

/// Marks the values of static solutions that have no limit as the mesh is refined, and warns of the
/// extremes and probes among them.
class ValueMarker {
 public:
  /// The arguments must outlive it.
  ValueMarker(const Model& model, const DiscreteModel& discrete);

  void mark(const Scenario& scenario, Results& results);

 private:
  const Model& model_;
  const DiscreteModel& discrete_;
  std::vector<Singularity> points_;
};

}  // namespace splinefem::detail
