#pragma once

#include <splinefem/solver/analysis/results.hpp>
#include <splinefem/solver/model/discrete_model.hpp>

namespace splinefem::detail {

/// Marks the values of a static solution that have no limit as the mesh is refined, and warns of
/// the extremes and probes among them.
void mark_singular_values(const Model& model, const DiscreteModel& discrete, Results& results);

}  // namespace splinefem::detail
