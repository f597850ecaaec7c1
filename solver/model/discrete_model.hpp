#pragma once

#include <memory>
#include <string>
#include <vector>

#include <splinefem/assembly/spaces/point_supports.hpp>
#include <splinefem/solver/model/model.hpp>
#include <splinefem/solver/model/springs.hpp>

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

  /// What is held, at the values of one case alone. The vectors of its blocks are loads.
  Constraints held_in(const Model& model, int load_case) const;

  /// With the offsets of its prestress.
  std::vector<Output> outputs_in(const Model& model, const Scenario& scenario) const;

  std::unique_ptr<const Discretisation> discretisation;
  int components;
  Integrator integrator;
  std::map<int, AreaMeans> means;  ///< of the columns, by bearing
  std::vector<Springs> springs;
  Constraints constraints;  ///< their blocks have gone into `terms`
  std::int64_t dofs;
  AssembledTerms terms;
  /// One for each bearing, and then two for each column that clamps.
  PointSupports supports;
  std::vector<Output> outputs;  ///< the physics' own, as they suit this space
  std::vector<std::string> warnings;
};

/// A mass that is spread over the body, and those of its points and beams.
DiscreteForm mass_of(const Model& model, const Integrator& integrator, const BilinearForm& spread);

}  // namespace splinefem::detail
