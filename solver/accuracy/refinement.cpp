#include <splinefem/solver/accuracy/refinement.hpp>

#include <algorithm>
#include <cmath>
#include <exception>

#include <fmt/format.h>

#include <splinefem/basis/errors.hpp>
#include <splinefem/meshes/vectors.hpp>
#include <splinefem/solver/accuracy/assessment.hpp>
#include <splinefem/solver/accuracy/chord_error.hpp>
#include <splinefem/solver/accuracy/marking.hpp>
#include <splinefem/solver/petsc/ranks.hpp>
#include <splinefem/solver/problem/validation.hpp>
#include <splinefem/solver/strategy/strategy.hpp>
#include <splinefem/solver/warnings/material_jumps.hpp>

namespace splinefem::detail {
namespace {

/// A fixed mesh with a larger error gets a warning.
constexpr double notable_error = 0.02;
constexpr int most_steps = 30;

std::string percent(double share) {
  return share < 1e-4 ? fmt::format("{:.1e}", share)
                      : fmt::format("{:.{}g}%", 100 * share, share < 0.995 ? 2 : 6);
}

/// "an estimated error of 13% in w at the probe "c"".
std::string error_phrase(const std::optional<Assessment>& assessment) {
  if (!assessment) return "errors that cannot be estimated";
  const Finding& worst = assessment->worst();
  if (std::isinf(worst.error)) return "an error that cannot be estimated in " + worst.name;
  return fmt::format("an estimated error of {} in {}",
                     worst.relative() < 1 ? percent(worst.relative()) : "100% or more", worst.name);
}

std::unique_ptr<const Meshing> first_mesh(const Problem& problem, std::optional<double> most_dofs) {
  std::unique_ptr<const Meshing> meshing;
  on_every_rank([&] { meshing = first_meshing(problem, most_dofs); });
  return meshing;
}

/// Well above what rounding does to positions. Weakly held edges lose more digits, and beams most.
double least_zone_share(const Problem& problem) {
  const Bounds box = bounds(problem.domain);
  if (!problem.beams.empty()) return 1e-5;
  return std::max(4000 * rounding(box) / diagonal(box),
                  uses_simplex_splines(problem) || is_cut(problem) ? 1e-8 : 0);
}

void warn_of_chords(Trial& trial, const std::optional<Assessment>& assessment) {
  const auto [share, at] = chord_error(trial, assessment);
  if (share <= trial.results.wanted_accuracy.value_or(notable_error)) return;
  trial.results.warnings.push_back(trial.model->message(
      "geometry.file",
      fmt::format(
          "the mesh has chords for a curve, as near {}. They may change the results by {}, which "
          "the estimates leave out and no refinement mends; use a mesh of order 2, or an outline",
          describe(at, 2), percent(share))));
}

/// One solved mesh.
struct Step {
  std::unique_ptr<const Meshing> meshing;
  Trial trial;
  std::optional<Assessment> assessment{};
  bool is_by_first_ladder = false;

  double accuracy() const { return assessment ? assessment->worst().relative() : HUGE_VAL; }

  /// By one ladder after another, until one finds the error within `enough`.
  void assess_within(double enough, Stalls& stalls, const Progress& progress) {
    trial.results.accuracy = HUGE_VAL;
    const std::vector<Ladder> ladders = meshing->ladders();
    for (const Ladder& ladder : ladders) {
      if (assessment && (accuracy() <= enough || ladder.gap == 0)) break;
      if (auto found = assess(trial, ladder, stalls, progress)) {
        assessment.emplace(std::move(*found));
        is_by_first_ladder = &ladder == &ladders.front();
      }
    }
  }

  Outcome finish() && {
    const bool is_refined = trial.results.wanted_accuracy.has_value();
    const bool has_point_values = trial.model->problem.analysis == Analysis::statics;
    if (const auto spot = has_point_values ? meshing->blind_spot() : std::nullopt) {
      trial.results.warnings.push_back(trial.model->message(
          is_refined ? "basis.max_dofs" : "basis.subdivisions",
          *spot + (is_refined ? "" : "; give basis.accuracy to have the mesh refined there")));
    }
    warn_of_chords(trial, assessment);
    std::vector<double> errors =
        assessment ? assessment->cell_errors(trial) : std::vector<double>();
    return {std::move(trial), std::move(errors)};
  }
};

class Refinement {
 public:
  Refinement(const Problem& problem, double accuracy, const Progress& progress)
      : problem_(problem),
        accuracy_(accuracy),
        progress_(progress),
        least_share_(least_zone_share(problem)) {}

  Outcome run() {
    start();
    std::string obstacle;
    while (last_->accuracy() > accuracy_ && obstacle.empty()) obstacle = advance();

    Results& results = last_->trial.results;
    results.wanted_accuracy = accuracy_;
    results.refinements = history_;
    if (last_->accuracy() > accuracy_) {
      results.warnings.push_back(last_->trial.model->message(
          "basis.accuracy",
          fmt::format("{} was not reached, as {}: {} unknowns leave {}", percent(accuracy_),
                      obstacle, results.dofs, error_phrase(last_->assessment))));
    }
    if (results.dofs > problem_.basis.max_dofs.value_or(results.dofs)) {
      results.warnings.push_back(last_->trial.model->message(
          "basis.max_dofs",
          fmt::format("is passed, as the first mesh has {} unknowns", results.dofs)));
    }
    return std::move(*last_).finish();
  }

 private:
  Progress teller() const {
    std::string stage;
    if (!history_.empty()) {
      stage = fmt::format(
          "step {}, after {} unknowns gave {}: ", history_.size() + 1, history_.back().dofs,
          history_.back().accuracy < 1 ? percent(history_.back().accuracy) : "100% or more");
    }
    return [this, stage](const std::string& text) { progress_(stage + text); };
  }

  void take(std::unique_ptr<const Meshing> meshing, Trial trial) {
    if (!stalls_) {
      bool has_lines = false;
      on_every_rank([&] {
        has_lines = smeared_jump(*trial.model, *trial.discrete->discretisation).has_value();
      });
      stalls_.emplace(accuracy_, has_lines);
    }
    last_.emplace(Step{std::move(meshing), std::move(trial)});
    last_->assess_within(HUGE_VAL, *stalls_, teller());
    history_.push_back({last_->trial.results.dofs, last_->accuracy()});
  }

  Trial solved(const Meshing& meshing) const {
    Trial trial(meshing.rung());
    trial.solve(Trial::Purpose::report, teller());
    return trial;
  }

  /// The released default comes first, but its cells may be too long to solve on.
  void start() {
    const auto& limit = problem_.basis.max_dofs;
    std::array<std::unique_ptr<const Meshing>, 3> meshings{
        first_mesh(problem_, limit ? std::optional<double>(*limit) : std::nullopt)};
    std::exception_ptr first_error;
    for (std::unique_ptr<const Meshing>& meshing : meshings) {
      if (!meshing) continue;
      std::optional<Trial> trial;
      try {
        trial.emplace(solved(*meshing));
      } catch (const Error&) {
        if (std::exchange(may_reshape_, false)) {
          first_error = std::current_exception();
          meshings[1] = meshing->reshaped();
          meshings[2] = meshing->narrowed();
        }
        continue;
      }
      return take(std::move(meshing), std::move(*trial));
    }
    std::rethrow_exception(first_error);
  }

  double most_dofs() const {
    if (problem_.basis.max_dofs) return static_cast<double>(*problem_.basis.max_dofs);
    return affordable_dofs(*last_->trial.model, *last_->trial.discrete->discretisation);
  }

  /// Null if no zone can be made smaller.
  std::unique_ptr<const Meshing> refined_for(double accuracy) const {
    std::vector<Demand> demands;
    if (last_->is_by_first_ladder) {
      demands = demands_of(last_->assessment->survey, accuracy, least_share_);
      if (demands.empty()) return nullptr;
      return last_->meshing->refined(last_->assessment->zones(last_->trial), demands);
    }
    return last_->meshing->halved();
  }

  /// The mesh for the best accuracy that the limit allows; null if that is hardly better.
  std::unique_ptr<const Meshing> refined_within(double limit) const {
    std::unique_ptr<const Meshing> best;
    double bold = accuracy_, timid = std::min(last_->accuracy(), 1e3);
    for (int round = 0; round < 6; ++round) {
      const double middle = std::sqrt(bold * timid);
      std::unique_ptr<const Meshing> meshing = refined_for(middle);
      const bool fits = !meshing || meshing->dofs() <= limit;
      (fits ? timid : bold) = middle;
      if (fits && meshing) best = std::move(meshing);
    }
    return best && best->dofs() > 1.15 * last_->meshing->dofs() ? std::move(best) : nullptr;
  }

  /// Whether several steps have gained nothing, at an error that rounding could make.
  bool is_in_noise() const {
    constexpr std::size_t patience = 3;
    if (history_.size() <= patience) return false;
    const double earlier = history_[history_.size() - 1 - patience].accuracy;
    return earlier < 1e-5 && history_.back().accuracy > earlier / 2;
  }

  /// Whether a much larger mesh has gained nothing, while a singularity has the least cells
  /// allowed.
  bool is_at_floor() const {
    if (history_.size() < 2 || !last_->assessment) return false;
    const RefinementStep &now = history_.back(), &before = history_.end()[-2];
    if (now.dofs < 2 * before.dofs || std::abs(now.accuracy / before.accuracy - 1) > 0.1)
      return false;
    const Terrain& terrain = *last_->assessment->survey.terrain;
    return std::ranges::any_of(terrain.holders, [&](const std::vector<CellPoint>& holders) {
      return !holders.empty() &&
             terrain.zones[holders.front().cell].width < 2 * least_share_ * terrain.size;
    });
  }

  /// Solves on a better mesh, or says what is in the way.
  std::string advance() {
    const bool is_loose =
        last_->assessment && last_->assessment->survey.terrain->has_loose_support();
    const char* rounding = is_loose ? "point supports hold ever less on smaller cells"
                                    : "rounding forbids smaller cells";
    if (is_loose && history_.size() > 3 &&
        history_.back().accuracy > history_.end()[-2].accuracy / 2)
      return rounding;
    if (std::ssize(history_) >= most_steps) return "the error falls too slowly";
    if (is_in_noise() || is_at_floor()) return rounding;
    teller()("refining the mesh");
    const double limit = most_dofs();
    std::unique_ptr<const Meshing> next;
    bool is_limited = false;
    on_every_rank([&] {
      if (std::exchange(may_reshape_, false)) next = last_->meshing->reshaped();
      if (next && next->dofs() <= limit) return;
      next = refined_for(accuracy_);
      is_limited = next && next->dofs() > limit;
      if (is_limited) next = refined_within(limit);
    });
    if (next ? next->dofs() == failed_dofs_ : !is_limited)
      return failure_.empty() ? rounding : failure_;
    if (!next) {
      return problem_.basis.max_dofs ? fmt::format("basis.max_dofs is {}", *problem_.basis.max_dofs)
                                     : fmt::format(
                                           "time and memory allow about {:.0f} unknowns, which "
                                           "basis.max_dofs can change",
                                           limit);
    }

    std::optional<Trial> trial;
    try {
      trial.emplace(next->rung());
      trial->solve(Trial::Purpose::report, teller(), &last_->trial);
    } catch (const InputError&) {
      // A finer mesh may show that the structure is unstable; only its space can be at fault.
      if (trial) throw;
      return retreat(*next) ? "" : rounding;
    } catch (const RunError& error) {
      failure_ = fmt::format("a finer mesh could not be solved ({})", error.what());
      return retreat(*next) ? "" : failure_;
    }
    take(std::move(next), std::move(*trial));
    return {};
  }

  /// Forbids the smallest cells after a mesh has failed, unless that has been tried enough.
  bool retreat(const Meshing& failed) {
    failed_dofs_ = failed.dofs();
    least_share_ *= 30;
    return least_share_ < 1e-3;
  }

  const Problem& problem_;
  double accuracy_;
  const Progress& progress_;
  double least_share_;  ///< of the domain, that a zone may have
  bool may_reshape_ = true;
  double failed_dofs_ = 0;
  std::string failure_;
  std::optional<Stalls> stalls_;
  std::optional<Step> last_;
  std::vector<RefinementStep> history_;
};

}  // namespace

Outcome solve_on_fixed_mesh(const Problem& problem, const Progress& progress) {
  std::unique_ptr<const Meshing> meshing = first_mesh(problem, {});
  Trial trial(meshing->rung());
  trial.solve(Trial::Purpose::report, progress);
  if (!problem.solver.estimate) {
    warn_of_chords(trial, {});
    return {std::move(trial)};
  }

  Step step{std::move(meshing), std::move(trial)};
  Stalls none(HUGE_VAL, false);
  step.assess_within(notable_error, none, progress);
  Results& results = step.trial.results;
  results.refinements = {{results.dofs, step.accuracy()}};
  if (step.accuracy() > notable_error) {
    results.warnings.push_back(step.trial.model->message(
        "basis.subdivisions",
        fmt::format("this mesh leaves {}; give basis.accuracy to have it refined",
                    error_phrase(step.assessment))));
  }
  return std::move(step).finish();
}

Outcome solve_to_accuracy(const Problem& problem, double accuracy, const Progress& progress) {
  return Refinement(problem, accuracy, progress).run();
}

}  // namespace splinefem::detail
