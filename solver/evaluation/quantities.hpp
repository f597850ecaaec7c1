#pragma once

#include <span>
#include <vector>

#include <splinefem/assembly/equations/physics.hpp>
#include <splinefem/assembly/forms/form_evaluator.hpp>
#include <splinefem/solver/analysis/results.hpp>
#include <splinefem/solver/evaluation/samples.hpp>

namespace splinefem::detail {

/// Turns the derivatives of a solution into named results. It knows no basis and no rank.
class Quantities {
 public:
  /// Each derived output must have its arguments among the outputs.
  Quantities(std::vector<Output> outputs, std::vector<DerivedOutput> derived, int dimension);

  Quantities copy() const { return {outputs_, derived_, dimension_}; }

  /// The outputs, then the derived ones: one for each array of the samples.
  const std::vector<OutputLabel>& labels() const { return labels_; }
  int order() const { return operators_.order(); }
  bool has_constant_coefficients() const { return operators_.is_constant() && !offsets_; }

  Samples zeros(std::size_t count) const;
  /// Stores a batch; `places` gives each point's index in the samples, or -1 to leave it out.
  /// The batch has `components` of one solution for each of the samples. The first get the
  /// positions.
  void store(Batch batch, int components, std::span<const std::int64_t> places,
             std::span<Samples> each);
  /// Finds the derived outputs again, after the others have been changed.
  void derive(Samples& samples) const;

  std::vector<Quantity> at(const Samples& samples, std::size_t point) const;

 private:
  std::vector<Output> outputs_;
  std::vector<DerivedOutput> derived_;
  std::vector<std::array<std::size_t, 3>> arguments_;  ///< the arrays of each derived output's
  std::vector<OutputLabel> labels_;
  int dimension_;
  OperatorEvaluator operators_;
  std::optional<FieldEvaluator> offsets_;  ///< of all outputs, if any has one
  std::vector<double> values_;
};

}  // namespace splinefem::detail
