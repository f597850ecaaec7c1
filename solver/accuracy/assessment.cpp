#include <splinefem/solver/accuracy/assessment.hpp>

#include <algorithm>
#include <cmath>

#include <splinefem/assembly/spaces/point_set.hpp>
#include <splinefem/basis/errors.hpp>
#include <splinefem/solver/accuracy/surveys.hpp>
#include <splinefem/solver/problem/validation.hpp>

namespace splinefem::detail {
namespace {

/// A coarse mesh may fail where a fine one does not, and a fine one by rounding or memory.
std::optional<Trial> rival_on(Rung rung, const Trial& guide, const Progress& progress) {
  if (const Problem& problem = rung.model->problem; problem.analysis != Analysis::statics) {
    // The last mode may change places with the next.
    auto more = std::make_shared<Model>(*rung.model);
    more->problem.count += 2 + problem.count / 8;
    rung.model = std::move(more);
  }
  try {
    Trial trial(rung);
    trial.solve(Trial::Purpose::comparison, progress, &guide);
    if (trial.solutions.empty()) return std::nullopt;
    return trial;
  } catch (const Error&) {
    return std::nullopt;
  }
}

/// Supports that the mesh cannot tell apart share their force alike on every rung.
void add_crowded_supports(const Trial& trial, const Space& zones, Survey& survey) {
  const std::vector<Bearing>& supports = trial.model->bearings;
  for (std::size_t i = 0; i < supports.size(); ++i) {
    if (trial.discrete->supports.state(i) != PointSupports::State::crowded) continue;
    const std::vector<CellPoint> holders = zones.locate(supports[i].at);
    if (holders.empty()) continue;
    const CellPoint& holder = holders.front();
    survey.findings.push_back({.name = "supports that lie close together",
                               .error = 1,
                               .scale = 1,
                               .local = {{holder.cell, holder.reference, 1, 1e-2}}});
  }
}

}  // namespace

const Finding& Assessment::worst() const {
  return *std::ranges::max_element(survey.findings, {}, &Finding::relative);
}

std::vector<double> Assessment::cell_errors(const Trial& assessed) const {
  const std::vector<Zone>& all = survey.terrain->zones;
  double measure = 0;
  for (const Zone& zone : all) measure += zone.measure;
  std::vector<double> of_zones(all.size());
  for (const Rates& rates : survey.rates) {
    double energy = 0;
    for (const EnergyGap& gap : rates.comparison().energies) energy += gap.own_energy;
    for (std::size_t zone = 0; zone < all.size() && energy > 0; ++zone) {
      // Against the local size where that is more, or a singular point would drown the picture.
      const double size = std::max(energy * all[zone].measure / measure,
                                   rates.comparison().energies[zone].own_energy);
      of_zones[zone] = std::max(of_zones[zone], std::sqrt(rates[zone].error / size));
    }
  }

  const Range cells = assessed.discrete->cells();
  std::vector<double> errors(cells.size());
  assessed.discrete->space().spread(cells, 1, [&](const PointSet& centres) {
    const std::int64_t first = centres[0].cell - cells.begin;
    zones(assessed).match(centres,
                          [&](const PointSet& found, std::span<const std::int64_t> places) {
                            for (std::size_t i = 0; i < places.size(); ++i)
                              errors[first + places[i]] = of_zones[found[i].cell];
                          });
  });
  return errors;
}

std::optional<Assessment> assess(Trial& trial, const Ladder& ladder, Stalls& stalls,
                                 const Progress& progress) {
  const Progress tell = [&](const std::string& text) { progress("estimating the error: " + text); };
  std::optional<Trial> rival = rival_on(ladder.fine ? *ladder.fine : *ladder.coarse, trial, tell);
  if (!rival) return std::nullopt;
  const std::optional<Trial> coarsest =
      ladder.coarsest ? rival_on(*ladder.coarsest, trial, tell) : std::nullopt;

  const Model& model = *trial.model;
  const SolvedLadder solved{trial,
                            *rival,
                            coarsest ? &*coarsest : nullptr,
                            {.dimension = trial.results.dimension,
                             .order = model.physics.order(),
                             .degree = model.problem.basis.degree,
                             .gap = ladder.gap,
                             .lower_gap = ladder.lower_gap,
                             .has_coarsest = coarsest.has_value(),
                             .reports_coarse = ladder.fine.has_value(),
                             .knows_exponents = model.physics.component_count() == 1,
                             .is_graded = ladder.is_graded}};
  tell("comparing");
  Survey survey = model.problem.analysis == Analysis::statics ? survey_statics(solved, stalls)
                                                              : survey_spectrum(solved);
  Assessment assessment{std::move(survey), std::move(*rival), ladder.fine.has_value()};
  if (wanted_accuracy(model.problem))
    add_crowded_supports(trial, assessment.zones(trial), assessment.survey);
  trial.results.accuracy = assessment.worst().relative();
  return assessment;
}

}  // namespace splinefem::detail
