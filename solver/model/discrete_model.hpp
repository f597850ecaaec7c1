#pragma once

#include <memory>
#include <string>
#include <vector>

#include <splinefem/assembly/spaces/point_supports.hpp>
#include <splinefem/solver/model/model.hpp>

namespace splinefem::detail {

/// A model on a space, for this rank's cells.
struct DiscreteModel {
  /// Does not communicate. Throws InputError for a model that makes no sense on its space.
  /// Without a `basis`, it takes that which the problem names.
  explicit DiscreteModel(const Model& model, std::unique_ptr<const Discretisation> basis = nullptr);
  DiscreteModel(const DiscreteModel&) = delete;
  DiscreteModel& operator=(const DiscreteModel&) = delete;

  const Space& space() const { return discretisation->space(); }
  Range cells() const { return integrator.cells(); }
  Coefficients zeros() const { return {terms.functions(), components}; }

  std::unique_ptr<const Discretisation> discretisation;
  int components;
  Integrator integrator;
  Constraints constraints;  ///< their blocks have gone into `terms`
  std::int64_t dofs;
  AssembledTerms terms;
  PointSupports supports;
  std::vector<Output> outputs;  ///< the physics' own, as they suit this space
  std::vector<std::string> warnings;
};

/// A mass that is spread over the body, and those at its points.
DiscreteForm mass_of(const Model& model, const Integrator& integrator, const BilinearForm& spread);

}  // namespace splinefem::detail
