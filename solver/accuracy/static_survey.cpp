#include <algorithm>
#include <cmath>
#include <numeric>

#include <fmt/format.h>

#include <splinefem/meshes/vectors.hpp>
#include <splinefem/solver/accuracy/point_errors.hpp>
#include <splinefem/solver/accuracy/surveys.hpp>
#include <splinefem/solver/accuracy/trading_corners.hpp>
#include <splinefem/solver/evaluation/extremes.hpp>
#include <splinefem/solver/evaluation/reactions.hpp>
#include <splinefem/solver/model/floating.hpp>

namespace splinefem::detail {
namespace {

constexpr auto seen_cause = "a singularity that showed as the mesh was refined";
/// The error of a force is relative to itself, or to this share of the loads if that is more.
constexpr double force_floor_share = 1e-3;

class StaticSurvey {
 public:
  /// Adds to a survey that has those of the earlier scenarios.
  StaticSurvey(const SolvedLadder& ladder, const Rivals& rivals, ZoneGaps comparison,
               Stalls& stalls, Survey& survey)
      : ladder_(ladder),
        stalls_(stalls),
        survey_(survey),
        index_(survey.rates.size()),
        model_(*ladder.reported.model),
        phrase_(model_.scenarios[index_].phrase()),
        results_(ladder.reported.results_in(index_)),
        physics_(model_.physics),
        outputs_(ladder.reported.discrete->outputs_in(model_, model_.scenarios[index_])),
        rivals_(rivals) {
    if (!survey_.terrain) survey_.terrain = ladder.terrain(comparison);
    kinds_ = kinds_of(physics_, outputs_, rivals_.coarse.basis->space(), *survey_.terrain,
                      comparison, results_.solver.residual, magnitudes().displacement);
    survey_.rates.emplace_back(*survey_.terrain, std::move(comparison));
  }

  /// `gross` keeps the gross load of the model, once it is needed.
  void finish(std::optional<double>& gross) && {
    const std::size_t first = survey_.findings.size();
    add_point_values();
    add_integral();
    add_forces();
    add_sections();
    add_beams();
    const std::span<Finding> own = std::span(survey_.findings).subspan(first);
    const bool counts = !is_only_rounding(own, gross);
    for (Finding& finding : own) {
      finding.rates = index_;
      if (!counts) finding.scale = HUGE_VAL;
    }
    results_.accuracy = std::ranges::max_element(own, {}, &Finding::relative)->relative();
    survey_.rates.back().forget_values();
  }

 private:
  const Trial::Magnitudes& magnitudes() const { return ladder_.reported.magnitudes[index_]; }

  /// Loads that cancel within their formula leave a solution of which no digit holds.
  bool is_only_rounding(std::span<const Finding> findings, std::optional<double>& gross) const {
    const auto is_void = [](const Finding& finding) { return finding.relative() > 1e-2; };
    if (std::ranges::none_of(findings, is_void) || model_.is_displaced() ||
        magnitudes().displacement != 0)
      return false;
    if (!gross) gross = gross_load(model_, ladder_.reported.discrete->integrator);
    return magnitudes().load < 1e-13 * *gross;
  }

  double rounding_of(double magnitude) const {
    return (results_.solver.residual + 1e-14) * magnitude;
  }

  /// Returns its error, unless it is seen to be singular.
  std::optional<double> record(Finding finding, std::size_t column, double value, bool is_extreme) {
    finding.name += phrase_;
    finding.error += rounding_of(std::max(std::abs(value), kinds_[column].mean));
    finding.scale = kinds_[column].scale_for(value);
    if (stalls_.is_singular(finding, survey_.terrain->size, is_extreme)) return std::nullopt;
    return survey_.findings.emplace_back(std::move(finding)).error;
  }

  /// Returns whether it is seen to sit on a singularity.
  bool add_probe(const PointErrors& errors, std::size_t point, const std::string& place,
                 ProbeResult& probe) {
    bool is_seen = false;
    std::size_t first = 0;
    for (Quantity& quantity : probe.quantities) {
      quantity.errors.clear();
      const std::size_t count = survey_.findings.size();
      for (std::size_t c = 0; c < quantity.components.size() && quantity.singularity.empty(); ++c) {
        Finding finding = errors.at(point, first + c);
        finding.name = fmt::format("{}{} {}", quantity.name,
                                   quantity.is_vector ? fmt::format("_{}", "xyz"[c]) : "", place);
        if (const auto error =
                record(std::move(finding), first + c, quantity.components[c], false)) {
          quantity.errors.push_back(*error);
          continue;
        }
        quantity.errors.clear();
        quantity.singularity = seen_cause;
        survey_.findings.resize(count);
        is_seen = true;
      }
      first += quantity.components.size();
    }
    return is_seen;
  }

  void add_extreme(const PointErrors& errors, std::size_t point, Extreme& extreme) {
    using enum OutputLabel::Peak;
    const Quantities all(outputs_, physics_.derived_outputs, results_.dimension);
    const auto label = std::ranges::find(all.labels(), extreme.name, &OutputLabel::name);
    const std::vector<Column>& columns = survey_.rates.back().comparison().columns;
    const std::size_t column =
        std::ranges::find(columns, label - all.labels().begin(), &Column::array) - columns.begin();
    if (kinds_[column].derivatives >= physics_.order() &&
        survey_.terrain->is_at_jump(errors.zone_of(point))) {
      extreme.singularity = "a jump of the material";
      return;
    }
    Finding finding = errors.of_extreme(point, column, extreme.value,
                                        label->peak == greatest ? 1
                                        : label->peak == least  ? -1
                                                                : 0);
    finding.name = "the largest " + extreme.name;
    // The search stops a step short of the peak.
    const ValueGap& gap = survey_.rates.back().comparison().value(errors.zone_of(point), column);
    finding.error +=
        std::ldexp(gap.high - gap.low, -2 * search_halvings(ladder_.reported.model->problem));
    extreme.error = record(std::move(finding), column, extreme.value, true);
    if (extreme.error) return;
    extreme.singularity = seen_cause;
    results_.warnings.push_back(fmt::format(
        "the largest {} does not converge as the mesh is refined: it sits on a singularity at {}",
        extreme.name, describe(extreme.at, results_.dimension)));
  }

  void add_point_values() {
    std::vector<Point> points;
    points.reserve(results_.probes.size() + results_.extremes.size());
    for (const ProbeResult& probe : results_.probes) points.push_back(probe.at);
    for (const LineResult& line : results_.lines) {
      for (const ProbeResult& probe : line.points) points.push_back(probe.at);
    }
    for (const Extreme& extreme : results_.extremes) points.push_back(extreme.at);
    const PointErrors errors(physics_, outputs_, rivals_, survey_, kinds_, std::move(points));

    std::size_t point = 0;
    for (ProbeResult& probe : results_.probes) {
      if (!add_probe(errors, point++, fmt::format("at the probe \"{}\"", probe.name), probe))
        continue;
      results_.warnings.push_back(fmt::format(
          "the probe \"{}\" sits on a singularity: some of its values do not converge as the mesh "
          "is refined",
          probe.name));
    }
    for (LineResult& line : results_.lines) {
      for (std::size_t i = 0; i < line.points.size(); ++i)
        add_probe(errors, point++, fmt::format("at point {} of the line \"{}\"", i + 1, line.name),
                  line.points[i]);
    }
    for (Extreme& extreme : results_.extremes) {
      if (extreme.singularity.empty()) add_extreme(errors, point, extreme);
      ++point;
    }
  }

  /// Of a number that each rung's results hold.
  template <class Get>
  double add_total(const std::string& name, const Get& get, double floor, double magnitude,
                   bool may_be_slow, double least_step = 0) {
    const Pace& pace = ladder_.pace;
    const double coarse = get(ladder_.coarse().results_in(index_)),
                 difference = get(ladder_.fine().results_in(index_)) - coarse;
    const double lower =
        ladder_.coarsest != nullptr ? coarse - get(ladder_.coarsest->results_in(index_)) : 0;
    double factor = survey_.rates.back().global_factor(difference, lower);
    if (may_be_slow) {
      const double rate = std::clamp(pace.observed_rate(difference, lower), 0.2, 0.75);
      factor =
          std::max(factor, pace.factor_of_share(pace.gap > 0 ? std::pow(rate, pace.gap) : 0.25));
    }
    // Statics fixes the total, and the forces of a determinate structure, whatever the stiffness.
    const bool is_exact =
        std::abs(difference) + std::abs(lower) < 1e-11 * magnitude && results_.reaction;
    // Errors of both signs may cancel on one rung. At the corners of a plate they change sign as
    // the cells shrink.
    const double fastest =
        may_be_slow && pace.order == 2 && least_step > 0 ? 0.1 : pace.smooth_rate() / 4;
    const double step = std::max({std::abs(difference), fastest * std::abs(lower), least_step});
    const auto [global, smooth_share] =
        survey_.rates.back().global_error(factor, step, is_exact ? 0 : get(results_));
    survey_.findings.push_back({.name = name + phrase_,
                                .error = global + rounding_of(magnitude),
                                .scale = std::max(std::abs(get(results_)), floor),
                                .global = global,
                                .smooth_share = smooth_share});
    return survey_.findings.back().error;
  }

  void add_integral() {
    const double magnitude = kinds_.front().mean * results_.measure;
    results_.integral_error = add_total(
        "the integral", [](const Results& of) { return *of.integral; },
        kinds_.front().scale_for(0) * results_.measure, magnitude, false);
  }

  /// To the last finding, which is of this edge.
  double add_trades(const std::vector<TradingCorner>& corners, const Group& edge) {
    const auto has = [&](int piece) { return std::ranges::binary_search(edge.members, piece); };
    Finding& finding = survey_.findings.back();
    double squares = 0;
    for (const auto& [pieces, errors] : corners) {
      if (std::ranges::count_if(pieces, has) != 1 || errors.empty()) continue;
      squares += errors.front().error * errors.front().error;
      finding.local.insert(finding.local.end(), errors.begin(), errors.end());
    }
    finding.error = std::max(finding.error, std::sqrt(squares));
    // While the corners may account for it all, the rest of the mesh is left alone.
    if (std::sqrt(squares) > finding.error / 10) {
      const double largest = std::ranges::max(finding.local, {}, &LocalError::error).error;
      for (LocalError& local : finding.local) local.error *= 0.7 * finding.error / largest;
      finding.global = 0;
      finding.derivatives = 2;  // which asks for wide rings round them
    }
    return finding.error;
  }

  void add_forces() {
    using List = std::vector<Reaction> Results::*;
    const std::array<std::pair<List, const char*>, 3> lists{
        {{&Results::edge_reactions, "the reaction of the edge"},
         {&Results::support_reactions, "the reaction of the support"},
         {&Results::outflows, "the outflow at"}}};
    // Edges that are held at different values load each other.
    double through = 0;
    for (const auto& list : lists) {
      for (const Reaction& reaction : results_.*list.first) through += std::abs(reaction.force) / 2;
    }
    const double magnitude = std::max(magnitudes().load, through);
    const double noise = std::ranges::max(kinds_, {}, &ColumnKind::derivatives).noise *
                         std::pow(survey_.terrain->size, results_.dimension - 1);
    const double floor = magnitude <= noise ? HUGE_VAL : force_floor_share * magnitude;

    const std::vector<TradingCorner> corners = trading_corners(
        model_, *ladder_.coarse().discrete->discretisation, survey_.rates.back(), kinds_);
    const std::vector<Group> edges = corners.empty() ? std::vector<Group>() : bearing_edges(model_);
    for (const auto& [list, words] : lists) {
      // Edges trade their errors at corners, and an edge's two may cancel.
      std::vector<double> steps;
      for (std::size_t i = 0; i < (results_.*list).size(); ++i) {
        const bool counts =
            (results_.*list)[i].singularity.empty() && list != &Results::support_reactions;
        steps.push_back(counts ? std::abs((results_.*list)[i].force -
                                          (ladder_.other.results_in(index_).*list).at(i).force)
                               : 0);
      }
      const double typical =
          std::sqrt(std::inner_product(steps.begin(), steps.end(), steps.begin(), 0.0) /
                    static_cast<double>(steps.size()));
      for (std::size_t i = 0; i < steps.size(); ++i) {
        Reaction& reaction = (results_.*list)[i];
        if (!reaction.singularity.empty()) continue;
        reaction.error = add_total(
            fmt::format("{} \"{}\"", words, reaction.name),
            [list = list, i](const Results& of) { return (of.*list).at(i).force; }, floor,
            magnitude, true, std::min(typical / 2, 20 * steps[i]));
        if (list == &Results::edge_reactions && !corners.empty())
          reaction.error = add_trades(corners, edges[i]);
      }
    }
    for (std::size_t i = 0; i < results_.support_parts.size(); ++i) {
      SupportPart& part = results_.support_parts[i];
      if (!part.singularity.empty()) continue;
      part.error = add_total(
          fmt::format("the reaction of the support \"{}\" at {}", part.name, describe(part.at, 2)),
          [i](const Results& of) { return of.support_parts.at(i).force; }, floor, magnitude, true);
    }

    using Total = std::optional<double> Results::*;
    const auto add = [&](Total value, Total error, const char* name) {
      if (results_.*value)
        results_.*error = add_total(
            name, [value](const Results& of) { return *(of.*value); }, floor, magnitude, false);
    };
    add(&Results::reaction, &Results::reaction_error, "the reaction");
    add(&Results::foundation_reaction, &Results::foundation_reaction_error,
        "the reaction of the foundation");
    add(&Results::absorbed, &Results::absorbed_error, "what is absorbed");
  }

  /// That of the moments, or of the shear forces.
  const ColumnKind& kind_of(const Extreme& total) const {
    return *std::ranges::find(kinds_, total.name == "moment" ? 2 : 3, &ColumnKind::derivatives);
  }

  /// A moment or a force that the plate's own would give over some width.
  template <class Get>
  void add_resultant(const std::string& name, const Get& get, double width, Extreme& total) {
    if (!total.singularity.empty()) return;
    const ColumnKind& kind = kind_of(total);
    total.error = add_total(name, get, 0, kind.mean * width, true);
    survey_.findings.back().scale = kind.scale_for(total.value / width) * width;
  }

  void add_sections() {
    for (std::size_t i = 0; i < results_.lines.size(); ++i) {
      const Line& line = model_.problem.lines[i];
      for (std::size_t k = 0; k < results_.lines[i].totals.size(); ++k) {
        Extreme& total = results_.lines[i].totals[k];
        add_resultant(
            fmt::format("the {} across the line \"{}\"", total.name, line.name),
            [i, k](const Results& of) { return of.lines.at(i).totals.at(k).value; },
            distance(line.from, line.to), total);
      }
    }
  }

  void add_beams() {
    for (std::size_t i = 0; i < results_.beams.size(); ++i) {
      for (std::size_t k = 0; k < results_.beams[i].extremes.size(); ++k) {
        Extreme& extreme = results_.beams[i].extremes[k];
        add_resultant(
            fmt::format("the {} of the beam \"{}\"", extreme.name, results_.beams[i].name),
            [i, k](const Results& of) { return std::abs(of.beams.at(i).extremes.at(k).value); },
            std::sqrt(results_.measure) / 10, extreme);
        if (!extreme.singularity.empty()) continue;
        // Most of a derivative's error is made where it is taken.
        Finding& finding = survey_.findings.back();
        for (const CellPoint& holder : rivals_.coarse.basis->space().locate(extreme.at))
          finding.local.push_back({holder.cell, holder.reference, finding.error, 0.4});
        finding.global /= 3;
        finding.derivatives = kind_of(extreme).derivatives;
      }
    }
  }

  const SolvedLadder& ladder_;
  Stalls& stalls_;
  Survey& survey_;
  std::size_t index_;  ///< of the scenario
  const Model& model_;
  std::string phrase_;
  Results& results_;
  const Physics& physics_;
  std::vector<Output> outputs_;
  const Rivals& rivals_;
  std::vector<ColumnKind> kinds_;
};

}  // namespace

std::vector<ZoneGaps> SolvedLadder::gaps(const std::vector<Output>& outputs,
                                         std::span<const Rivals> each) const {
  std::vector<ZoneGaps> found = compare(reported.model->physics, outputs, each);
  for (std::size_t k = 0; k < each.size(); ++k)
    add_edge_layers(*reported.model, each[k].reported(), coarse().discrete->space(), found[k]);
  return found;
}

std::unique_ptr<const Terrain> SolvedLadder::terrain(const ZoneGaps& comparison) const {
  const DiscreteModel& zones = *coarse().discrete;
  return std::make_unique<Terrain>(
      pace, *zones.discretisation, comparison.zones,
      singular_points(*reported.model, *zones.discretisation, reported.discrete->supports),
      flaws_of(*reported.model, *reported.discrete->discretisation, zones.space()));
}

Survey survey_statics(const SolvedLadder& ladder, Stalls& stalls) {
  Survey survey;
  const Model& model = *ladder.reported.model;
  // The gaps of a zone take 2 kB in each scenario.
  const auto most = std::clamp<std::int64_t>(
      100'000 / ladder.coarse().discrete->space().cell_count(), 1, Samplers::best_count);
  std::optional<double> gross;
  for (const Range group : model.alike_scenarios(most)) {
    std::vector<Rivals> each;
    for (auto index = group.begin; index < group.end; ++index) {
      const auto whole = [&](const Trial& trial) {
        return whole_solution(*trial.discrete->discretisation, trial.solutions[index]);
      };
      each.push_back(
          {whole(ladder.fine()), whole(ladder.coarse()), {}, ladder.pace.reports_coarse});
      if (ladder.coarsest != nullptr) each.back().coarsest = whole(*ladder.coarsest);
    }
    std::vector<ZoneGaps> gaps = ladder.gaps(
        ladder.reported.discrete->outputs_in(model, model.scenarios[group.begin]), each);
    for (std::size_t k = 0; k < each.size(); ++k)
      StaticSurvey(ladder, each[k], std::move(gaps[k]), stalls, survey).finish(gross);
  }
  return survey;
}

}  // namespace splinefem::detail
