#include <splinefem/solver/output/rounding.hpp>

#include <algorithm>

#include <splinefem/solver/equations/rules.hpp>

namespace splinefem::detail {

double relative_noise(const Problem& problem) {
  return 10 * std::clamp(problem.solver.tolerance, 1e-12, 1e-8);
}

double integral_noise(const Problem& problem, const Results& results) {
  const double peak = results.extremes.empty() ? 0 : std::abs(results.extremes.front().value);
  return relative_noise(problem) * std::max(std::abs(*results.integral), peak * results.measure);
}

double typical_length(const Results& results) {
  return std::pow(results.measure, 1.0 / results.dimension);
}

ProbeNoise::ProbeNoise(const Problem& problem, const Results& results)
    : results_(results), share_(relative_noise(problem)) {
  Physics physics = rules_of(problem).physics(problem);
  for (const Output& output : physics.outputs) unit_of_name_[output.name] = output.unit;
  for (const DerivedOutput& output : physics.derived_outputs)
    unit_of_name_[output.name] = output.unit;
  outputs_ = std::move(physics.outputs);
}

double ProbeNoise::operator()(const ProbeResult& probe, const Quantity& quantity) const {
  const auto largest = [&](const std::string& unit) {
    double size = 0;
    for (const Extreme& extreme : results_.extremes) {
      if (extreme.singularity.empty() && unit_of_name_.at(extreme.name) == unit)
        size = std::max(size, std::abs(extreme.value));
    }
    for (const Quantity& other : probe.quantities) {
      if (!other.singularity.empty() || unit_of_name_.at(other.name) != unit) continue;
      for (const double value : other.components) size = std::max(size, std::abs(value));
    }
    return size;
  };
  double size = largest(unit_of_name_.at(quantity.name));
  const auto output = std::ranges::find(outputs_, quantity.name, &Output::name);
  if (output != outputs_.end() && !output->gradient_of.empty())
    size = std::max(size, output->factor * largest(output->gradient_of) / typical_length(results_));
  return share_ * size;
}

}  // namespace splinefem::detail
