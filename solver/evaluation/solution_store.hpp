#pragma once

#include <memory>
#include <vector>

#include <splinefem/solver/evaluation/solved_fields.hpp>
#include <splinefem/solver/model/discrete_model.hpp>

namespace splinefem::detail {

/// Keeps a static solution, or the shapes of modes, with all that evaluating them takes.
/// `cell_errors` are those of this rank's cells, or none.
std::shared_ptr<const SolvedFields> store_solutions(std::shared_ptr<const Model> model,
                                                    std::unique_ptr<const DiscreteModel> discrete,
                                                    std::vector<Coefficients> solutions,
                                                    std::vector<double> cell_errors);

}  // namespace splinefem::detail
