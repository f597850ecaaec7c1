#include <splinefem/solver/study/study.hpp>

#include <algorithm>
#include <cmath>
#include <utility>

#include <fmt/format.h>

#include <splinefem/solver/equations/rules.hpp>
#include <splinefem/solver/output/rounding.hpp>
#include <splinefem/solver/output/text.hpp>
#include <splinefem/solver/problem/validation.hpp>

namespace splinefem::detail {
namespace {

/// The order of the error in energy, and so in eigenvalues and integrals, for a smooth solution.
int energy_order(const Problem& problem, int degree) {
  return 2 * (degree + 1 - rules_of(problem).order);
}

/// The order of the error in derivatives of that order: duality cannot lift it past the energy's.
int norm_order(const Problem& problem, int degree, int derivatives) {
  return std::min(degree + 1 - derivatives, energy_order(problem, degree));
}

std::vector<NormError> norm_errors(const Problem& problem, const Results& results) {
  constexpr std::array names{"l2", "h1", "h2"};
  std::vector<NormError> errors;
  for (int k = 0; k < std::ssize(names); ++k) {
    const auto found = results.errors.find(names[k]);
    if (found == results.errors.end()) continue;
    errors.push_back({found->first, found->second, norm_order(problem, results.degree, k)});
  }
  return errors;
}

std::vector<Tracked> tracked_values(const Problem& problem, const Results& results) {
  const double noise = relative_noise(problem);
  const int energy = energy_order(problem, results.degree);
  const ProbeNoise noise_of(problem, results);
  std::vector<Tracked> tracked;
  for (const auto& [table, list] :
       {std::pair("cases", &results.cases), std::pair("combinations", &results.combinations)}) {
    for (const Results& one : *list) {
      for (Tracked& value : tracked_values(problem, one)) {
        value.label.insert(0, one.name + ".");
        value.path.insert(value.path.begin(), one.name);
        value.path.insert(value.path.begin(), table);
        tracked.push_back(std::move(value));
      }
    }
  }
  for (const ProbeResult& probe : results.probes) {
    for (const Quantity& quantity : probe.quantities) {
      const bool is_solution = &quantity == &probe.quantities.front();
      for (std::size_t c = 0; c < quantity.components.size(); ++c) {
        tracked.push_back({probe.name + "." + component_name(quantity, c),
                           {"probes", probe.name, quantity.name},
                           quantity.is_vector,
                           quantity.components[c],
                           noise_of(probe, quantity),
                           is_solution ? norm_order(problem, results.degree, 0) : 0});
      }
    }
  }
  if (results.integral) {
    tracked.push_back({"integral",
                       {"integral"},
                       false,
                       *results.integral,
                       integral_noise(problem, results),
                       energy});
  }
  const auto add_list = [&](const char* key, const char* label, const std::vector<double>& values,
                            int order) {
    for (std::size_t k = 0; k < values.size(); ++k) {
      tracked.push_back({fmt::format("{}_{}", label, k + 1),
                         {key},
                         true,
                         values[k],
                         noise * values.back(),
                         order});
    }
  };
  add_list("frequency", "frequency", results.frequency, energy);
  add_list("omega", "omega", results.omega, 0);
  add_list("load_factors", "load_factor", results.load_factors, energy);
  return tracked;
}

}  // namespace

const Tracked* Level::find(const std::string& label) const {
  const auto found = std::ranges::find(tracked, label, &Tracked::label);
  return found == tracked.end() ? nullptr : &*found;
}

std::optional<Limit> extrapolate(double coarse, double middle, double fine, double noise,
                                 double highest_order) {
  // Steps that shrink more slowly cannot be told from those of a logarithm, which has no limit.
  constexpr double least_ratio = 1.2;
  const double step = fine - middle;
  if (std::abs(step) <= noise) return Limit{fine, std::abs(step)};
  const double ratio = (middle - coarse) / step;
  if (!(std::abs(ratio) >= least_ratio)) return std::nullopt;
  if (ratio < 0) return Limit{fine, std::abs(step)};
  const double trusted = std::min(ratio, std::exp2(highest_order));
  return Limit{fine + step / (ratio - 1), std::abs(step) / (trusted - 1), std::log2(ratio)};
}

int accuracy_order(const Problem& problem, int degree) {
  if (problem.analysis != Analysis::statics) return energy_order(problem, degree);
  // Extremes go up to u or the moments; probes and lines add the flux or the shear forces.
  const bool has_points = !problem.probes.empty() || !problem.lines.empty();
  const int derivatives = 2 * rules_of(problem).order - (has_points ? 1 : 2);
  return std::max(1, norm_order(problem, degree, derivatives));
}

void add_level(Series& series, const Problem& problem, RunReport report) {
  const Results& results = report.results;
  const auto parts = subdivisions(problem);
  Level level{{},
              *std::max_element(parts.begin(), parts.begin() + results.dimension),
              norm_errors(problem, results),
              tracked_values(problem, results)};
  for (std::size_t k = 0; k < level.errors.size() && !series.empty(); ++k) {
    const double rate = std::log2(series.back().errors[k].error / level.errors[k].error);
    if (std::isfinite(rate)) level.errors[k].rate = rate;
  }
  for (Tracked& fine : level.tracked) {
    if (series.size() < 2) break;
    const Tracked* coarse = series[series.size() - 2].find(fine.label);
    const Tracked* middle = series.back().find(fine.label);
    if (coarse == nullptr || middle == nullptr) continue;
    fine.limit = extrapolate(coarse->value, middle->value, fine.value, fine.noise,
                             energy_order(problem, results.degree));
  }
  level.report = std::move(report);
  series.push_back(std::move(level));
}

}  // namespace splinefem::detail
