// The energy is convex: that of the plate, and k max(w - level, 0)^2 / 2 for each spring. Each step
// solves with the springs that are closed, and goes as far that way as lowers the energy.

#include <splinefem/solver/analysis/lift_off.hpp>

#include <cmath>
#include <numeric>

#include <fmt/format.h>

#include <splinefem/solver/model/totals.hpp>
#include <splinefem/solver/petsc/ranks.hpp>
#include <splinefem/solver/problem/validation.hpp>
#include <splinefem/solver/strategy/strategy.hpp>

namespace splinefem::detail {
namespace {

constexpr int most_newton_steps = 300, most_repeats = 4;
/// Times the stiffness of the plate as a whole: that of all the open springs, which tie a loose
/// body to its last position, and that of a bed at first. Stiff springs open only a few at a time,
/// so they are stiffened step by step. Soft ones would spoil a start from another mesh.
constexpr double tether_stiffness = 1e-4, first_stiffness = 1e2, stiffening = 30, head_start = 1e11;
/// Shares of the forces: on springs in the wrong state, before they stiffen and at the end, and on
/// the tethers.
constexpr double rough_contact = 0.1, settled_contact = 1e-7, slack_tethers = 1e-11;
/// A body that moves so many times as far as its loads could bend it has tipped over.
constexpr double tipping_ratio = 1e5;

/// The springs of one cell, as the iteration stands.
struct Contact {
  const Springs* springs;
  std::vector<double> levels;
  std::vector<double> tethers{}, stiffnesses{};  ///< the latter grow to the springs' own
  std::vector<double> gaps{};                    ///< positive where they are pressed
  std::vector<double> moves{};                   ///< of the step that is being tried
  std::vector<bool> is_closed{};

  double stiffness_in_step(std::size_t k) const {
    return is_closed[k] ? stiffnesses[k] : tethers[k];
  }
  /// As the step's linear problem has it.
  double force_in_step(std::size_t k, double share) const {
    return stiffness_in_step(k) * (share * moves[k] + (is_closed[k] ? gaps[k] : 0));
  }
  double true_force(std::size_t k, double share) const {
    return stiffnesses[k] * std::max(gaps[k] + share * moves[k], 0.0);
  }
};

double largest_displacement(const Coefficients& solution) {
  double largest = 0;
  for (auto i = solution.functions.begin; i < solution.functions.end; ++i)
    largest = std::max(largest, std::abs(solution(i, 0)));
  return max_over_ranks(largest);
}

class LiftOff {
 public:
  LiftOff(const Model& model, const DiscreteModel& discrete, const Scenario& scenario,
          Action& action)
      : model_(model),
        discrete_(discrete),
        scenario_(scenario),
        action_(action),
        solution_(discrete.zeros()),
        load_(sum_over_ranks(action.loads.magnitude)),
        measures_(model.beds.size()) {
    const std::vector<double> sums =
        integrals_of(discrete.integrator, std::array{model.physics.rigidity(), Field(1)});
    plate_stiffness_ = sums[0] / sums[1] / std::pow(model.size(), 2);
    for (const Springs& springs : discrete.springs) {
      if (!model.beds[springs.bed].lifts) continue;
      Contact& contact = contacts_.emplace_back(
          Contact{&springs, springs.levels_in([&](int own) { return scenario.factor_of(own); })});
      contact.is_closed.assign(springs.size(), true);
      contact.gaps = contact.levels;
      for (double& gap : contact.gaps) gap = -gap;
      measures_[springs.bed] += std::reduce(springs.measures.begin(), springs.measures.end());
    }
    sum_over_ranks(measures_);
    for (Contact& contact : contacts_) {
      const Springs& springs = *contact.springs;
      for (std::size_t k = 0; k < springs.size(); ++k) {
        const double unit = plate_stiffness_ * springs.measures[k] / measures_[springs.bed];
        contact.stiffnesses.push_back(std::min(springs.stiffnesses[k], first_stiffness * unit));
        contact.tethers.push_back(tether_stiffness * std::min(springs.stiffnesses[k], unit));
      }
    }
  }

  /// With the springs that it presses.
  void start_from(const WholeSolution& start) {
    const Space& space = start.basis->space();
    for (Contact& contact : contacts_) {
      const Springs& springs = *contact.springs;
      for (std::size_t k = 0; k < springs.size(); ++k) {
        const std::vector<CellPoint> cells = space.locate(springs.positions[k]);
        if (cells.empty()) continue;
        for (const auto& [dof, share] : value_at(space, cells.front(), discrete_.components))
          contact.gaps[k] += share * start.coefficients.values[dof];
        contact.is_closed[k] = contact.gaps[k] > 0 || springs.size() == 1;
      }
    }
    stiffen(head_start);
  }

  Response run(const Progress& progress, Results& results) {
    double reach = 0, last_wrong = 1;
    for (int step = 0; step < most_newton_steps; ++step) {
      const bool is_stiff = stiffen(last_wrong < rough_contact ? stiffening : 1);
      const DiscreteForm stiffness = stiffness_in_step();
      const Progress tell = [&](const std::string& text) {
        progress(fmt::format("lift-off{}, step {}: {}", scenario_.phrase(), step + 1, text));
      };
      std::optional<Response> response;
      bool is_settled = false;
      Strategy(model_, discrete_, stiffness)
          .run(discrete_.constraints, tell, results, [&](LinearSolver& solver) {
            for (int repeat = 0; repeat < most_repeats; ++repeat) {
              if (repeat > 0) advance(response->solution, 1);
              response = try_step(solver, stiffness);
              const auto [wrong, tethered] = misfits();
              last_wrong = wrong;
              is_settled = wrong <= settled_contact && tethered <= slack_tethers;
              if (!is_stiff || wrong > settled_contact || is_settled) break;
            }
          });
      if (is_stiff && is_settled) {
        book_forces();
        return std::move(*response);
      }
      advance(response->solution, step == 0 ? 1 : best_share(stiffness, response->solution));
      for (Contact& contact : contacts_) {
        for (std::size_t k = 0; k < contact.gaps.size(); ++k)
          contact.is_closed[k] = contact.gaps[k] > 0;
      }
      if (step == 0) reach = largest_displacement(solution_) + load_ / plate_stiffness_;
      if (largest_displacement(solution_) > tipping_ratio * reach) throw tipping();
    }
    throw RunError(
        fmt::format("the lift-off did not converge{}: the contact still changes after {} steps",
                    scenario_.phrase(), most_newton_steps));
  }

 private:
  /// Returns whether all springs then have their own stiffness.
  bool stiffen(double factor) {
    bool is_soft = false;
    for (Contact& contact : contacts_) {
      for (std::size_t k = 0; k < contact.gaps.size(); ++k) {
        contact.stiffnesses[k] =
            std::min(contact.springs->stiffnesses[k], factor * contact.stiffnesses[k]);
        is_soft = is_soft || contact.stiffnesses[k] < contact.springs->stiffnesses[k];
      }
    }
    return max_over_ranks(is_soft) == 0;
  }

  DiscreteForm stiffness_in_step() const {
    DiscreteForm form = discrete_.terms.stiffness();
    for (const Contact& contact : contacts_) {
      std::vector<double> own(contact.gaps.size());
      for (std::size_t k = 0; k < own.size(); ++k) own[k] = contact.stiffness_in_step(k);
      form.blocks.push_back(contact.springs->block(own, contact.levels, discrete_.components));
    }
    return form;
  }

  Response try_step(LinearSolver& solver, const DiscreteForm& stiffness) {
    Coefficients load = action_.loads.vector;
    for (const Contact& contact : contacts_) {
      auto entry = contact.springs->rows.begin();
      for (std::size_t k = 0; k < contact.gaps.size(); ++k) {
        const double force = contact.stiffness_in_step(k) *
                             (contact.levels[k] + (contact.is_closed[k] ? 0 : contact.gaps[k]));
        for (const int function : contact.springs->functions) load(function, 0) += force * *entry++;
      }
    }
    Response response = solver.solve(load, action_.held ? &*action_.held : nullptr);
    if (!response.residual)
      on_every_rank([&] {
        response.residual = discrete_.integrator.residual(stiffness, load, response.solution);
      });
    for (Contact& contact : contacts_) {
      contact.moves = contact.springs->values_of(response.solution);
      for (std::size_t k = 0; k < contact.moves.size(); ++k)
        contact.moves[k] -= contact.levels[k] + contact.gaps[k];
    }
    return response;
  }

  /// Of the step's end, as shares of all forces: of springs in the wrong state, and of the tethers.
  std::pair<double, double> misfits() const {
    std::array<double, 3> sums{};
    for (const Contact& contact : contacts_) {
      for (std::size_t k = 0; k < contact.gaps.size(); ++k) {
        const double force = contact.force_in_step(k, 1);
        sums[0] += std::abs(contact.true_force(k, 1) - (contact.is_closed[k] ? force : 0));
        sums[contact.is_closed[k] ? 2 : 1] += std::abs(force);
      }
    }
    sum_over_ranks(sums);
    const double all = load_ + sums[2] + plate_stiffness_ * largest_displacement(solution_);
    return {sums[0] > 0 ? sums[0] / all : 0, sums[1] > 0 ? sums[1] / all : 0};
  }

  /// The multiple of the step at which the energy is least.
  double best_share(const DiscreteForm& stiffness, Coefficients step) const {
    std::ranges::transform(step.values, solution_.values, step.values.begin(), std::minus<>());
    const double energy = energy_of(discrete_.integrator, stiffness, step);
    const auto slope_at = [&](double share) {
      double sum = 0;
      for (const Contact& contact : contacts_) {
        for (std::size_t k = 0; k < contact.gaps.size(); ++k)
          sum +=
              contact.moves[k] * (contact.true_force(k, share) - contact.force_in_step(k, share));
      }
      return sum_over_ranks(sum) - (1 - share) * energy;
    };
    double low = 1e-12, high = 1e4;
    for (int halving = 0; halving < 40; ++halving) {
      const double middle = std::sqrt(low * high);
      (slope_at(middle) < 0 ? low : high) = middle;
    }
    return high;
  }

  void advance(const Coefficients& target, double share) {
    for (std::size_t i = 0; i < target.values.size(); ++i)
      solution_.values[i] += share * (target.values[i] - solution_.values[i]);
    for (Contact& contact : contacts_) {
      for (std::size_t k = 0; k < contact.gaps.size(); ++k)
        contact.gaps[k] += share * std::exchange(contact.moves[k], 0);
    }
  }

  void book_forces() {
    Loads& loads = action_.loads;
    for (const Contact& contact : contacts_) {
      const Springs& springs = *contact.springs;
      double& sum = springs.piece >= 0     ? loads.on_pieces[springs.piece]
                    : springs.support >= 0 ? loads.on_supports[springs.support]
                                           : loads.on_foundation;
      for (std::size_t k = 0; k < springs.size(); ++k)
        sum += contact.is_closed[k] ? contact.force_in_step(k, 1) : 0;
    }
  }

  InputError tipping() const {
    const Bed& bed = *std::ranges::find_if(model_.beds, &Bed::lifts);
    const std::string key =
        bed.support >= 0 ? fmt::format("support.{}", model_.bearings[bed.support].entry)
        : std::holds_alternative<Everywhere>(bed.place)
            ? "material.foundation_lifts"
            : fmt::format("boundary.{}",
                          std::ranges::find_if(model_.problem.boundaries, &Boundary::lifts) -
                              model_.problem.boundaries.begin());
    return InputError(model_.message(
        key.starts_with("material") ? key : key + ".lifts",
        fmt::format("the structure tips over or lifts off altogether{}, as what only pushes cannot "
                    "balance its loads. Add its weight, or hold it down",
                    scenario_.phrase())));
  }

  const Model& model_;
  const DiscreteModel& discrete_;
  const Scenario& scenario_;
  Action& action_;
  Coefficients solution_;
  double load_;
  std::vector<double> measures_;  ///< of each bed
  double plate_stiffness_ = 0;
  std::vector<Contact> contacts_;
};

}  // namespace

Response solve_with_lift_off(const Model& model, const DiscreteModel& discrete,
                             const Scenario& scenario, Action& action,
                             const std::optional<WholeSolution>& start, const Progress& progress,
                             Results& results) {
  LiftOff iteration(model, discrete, scenario, action);
  if (start) on_every_rank([&] { iteration.start_from(*start); });
  return iteration.run(progress, results);
}

}  // namespace splinefem::detail
