#include <splinefem/solver/accuracy/rates.hpp>

#include <algorithm>
#include <cmath>

#include <splinefem/meshes/vectors.hpp>

namespace splinefem::detail {
namespace {

/// What does not fall faster than this is taken to fall at this rate: in energy, and at a point.
constexpr double slowest_energy_rate = 0.85, slowest_point_rate = 0.75;
/// An energy that falls more slowly than this is not that of a smooth solution.
constexpr double rough_rate = 0.2;

// The shares of an error that one degree more leaves. benchmarks/run-estimator fits these.
/// At a singularity, a degree does as much as this share of a halving.
constexpr double halvings_per_degree = 0.5;
/// In a smooth solution: times the ratio of a cell to its waves, and at least.
constexpr double left_per_ratio = 1.2, least_left = 0.1;
/// At least, at a point: of the displacement, the energy's derivatives, and higher ones.
constexpr std::array least_left_at_point{0.025, 0.09, 0.2};
/// Of what stands out from its surroundings by this ratio of energies, and of what is not resolved.
constexpr double spot_contrast = 20, left_of_spot = 0.55, most_left = 0.7;
/// Between the sizes of a graded mesh, a degree gains less than where it is even.
constexpr double least_graded_factor = 0.05;
/// The share of a value that singular points spoil, for each share of the energy.
constexpr double most_harm_per_energy = 10;

/// Of the energy of r^exponent. If that is infinite, it is of the harm that it does elsewhere.
double rate_at(const Singularity& point, const Pace& pace) {
  const double power = 2 * (point.exponent - pace.order) + pace.dimension;
  return power > 0 ? std::exp2(-power) : unobserved_rate;
}

}  // namespace

void Rates::add_flaws() {
  const auto density = [&](std::size_t zone) {
    return comparison_.energies[zone].own_energy / terrain_.zones[zone].measure;
  };
  for (std::size_t zone = 0; zone < terrain_.zones.size(); ++zone) {
    const Flaw& flaw = terrain_.flaws[zone];
    if (flaw.in_stiffness + flaw.in_springs == 0) continue;
    double least = density(zone);
    for (const auto& [other, touches] : terrain_.round[zone])
      least = touches ? std::min(least, density(other)) : least;
    const double hidden = least * flaw.in_stiffness + density(zone) * flaw.in_springs;
    EnergyGap& gap = comparison_.energies[zone];
    gap.hidden += hidden;
    gap.variation =
        moved(gap.variation, hidden / (flaw.in_stiffness + flaw.in_springs), flaw.variation);
  }
}

// Near r^s with a small s, the solution's own energy gathers in the cells round the point, and is
// nearly all error, though each halving mends little of it.
void Rates::find_strong_points() {
  std::vector<EnergyGap>& gaps = comparison_.energies;
  for (std::size_t zone = 0; zone < zones_.size(); ++zone) {
    if (terrain_.nearest[zone] >= 0 || terrain_.pace.dimension == 1) continue;
    double own = 0, close = 0, changed = 0, highest = 0;
    for (const auto& [other, touches] : terrain_.round[zone]) {
      own += gaps[other].own_energy;
      close += touches ? gaps[other].own_energy : 0;
      changed += gaps[other].energy;
      highest = std::max(highest, gaps[other].own_energy);
    }
    const bool is_alone =
        std::ranges::all_of(terrain_.round[zone], &Neighbourhoods::Member::touches);
    if (is_alone || gaps[zone].own_energy < highest || close <= 0.75 * own ||
        changed < 0.02 * close || zones_[zone].rate < 0.3)
      continue;
    gaps[zone].hidden += close;
    for (const auto& [other, touches] : terrain_.round[zone]) {
      if (zones_[other].rate > rough_rate && !zones_[other].is_known)
        zones_[other].ruler = static_cast<int>(zone);
    }
  }
}

Rates::Rates(const Terrain& terrain, ZoneGaps comparison)
    : terrain_(terrain), comparison_(std::move(comparison)) {
  add_flaws();
  for (std::size_t zone = 0; zone < terrain.zones.size(); ++zone) zones_.push_back(judged(zone));
  find_strong_points();
  double own = 0;
  for (const EnergyGap& gap : comparison_.energies) own += gap.own_energy;
  find_factors(own);
  count_hidden_errors(own);
}

void Rates::find_factors(double own) {
  double total = 0, squares = 0, smooth_squares = 0;
  for (std::size_t zone = 0; zone < terrain_.zones.size(); ++zone) {
    const OfZone& found = zones_[zone];
    total += found.error / energy_factor(found);
    squares += found.error * energy_factor(found);
    if (!found.is_known && found.ruler < 0) smooth_squares += found.error * energy_factor(found);
  }
  // A zone with little of the energy may still have a large share in some value, hence the squares.
  largest_factor_ = typical_factor_ = total > 0 ? std::sqrt(squares / total) : 1;
  smooth_factor_ = total > 0 ? std::sqrt(smooth_squares / total) : 1;
  // Errors in smooth parts mostly cancel on their way to a value, and those at a point do not.
  std::vector<double> shares(terrain_.singularities.size()), factors(shares.size());
  for (std::size_t zone = 0; zone < zones_.size() && total > 0; ++zone) {
    if (!zones_[zone].is_known) continue;
    spoilt_share_ += own > 0 ? zones_[zone].error / own : 0;
    factors[terrain_.nearest[zone]] = energy_factor(zones_[zone]);
    shares[terrain_.nearest[zone]] += zones_[zone].error / energy_factor(zones_[zone]) / total;
  }
  for (std::size_t s = 0; s < shares.size(); ++s)
    least_factor_ = std::max(least_factor_, factors[s] * std::pow(shares[s], 0.25));
  for (const OfZone& zone : zones_) {
    if (zone.error > 1e-4 * total) largest_factor_ = std::max(largest_factor_, energy_factor(zone));
  }
}

void Rates::count_hidden_errors(double own) {
  double unruled = 0;
  for (std::size_t zone = 0; zone < zones_.size() && own > 0; ++zone) {
    const double hidden = comparison_.energies[zone].hidden;
    OfZone& found = zones_[zone];
    hidden_share_ += hidden / own;
    if (found.ruler < 0) unruled += hidden / own;
    if (hidden <= found.error) continue;
    found = {.rate = found.ruler < 0 ? 0.5 : slowest_energy_rate,
             .error = hidden,
             .left = most_left,
             .ruler = found.ruler};
  }
  has_hidden_lines_ = unruled > std::max(spoilt_share_, hidden_share_ / 20);
}

Rates::OfZone Rates::judged(std::size_t zone) const {
  const Pace& pace = terrain_.pace;
  const double energy = comparison_.energies[zone].energy;
  double upper = 0, lower = 0, own = 0, close = 0, highest = 0, touching = 0;
  for (const auto& [other, touches] : terrain_.round[zone]) {
    const EnergyGap& gap = comparison_.energies[other];
    upper += gap.energy;
    lower += gap.lower_energy;
    own += gap.own_energy;
    close += touches ? gap.energy : 0;
    touching += touches ? 1 : 0;
    highest = std::max(highest, gap.energy);
  }

  OfZone found{
      std::clamp(pace.observed_rate(upper, lower), pace.smooth_rate(), slowest_energy_rate)};
  // A layer or a jump leaves a half. What leaves more is a strong singularity, or not resolved at
  // all, and the coarsest rung flatters both.
  if (found.rate > 0.5) found.rate = std::min(0.5 + 4 * (found.rate - 0.5), slowest_energy_rate);
  found.is_focus = energy == highest && close > 0.85 * upper;
  if (pace.gap == 0) {
    // Each degree gains about the ratio of a cell to the waves of the solution.
    const int powers = pace.degree + (pace.reports_coarse ? 1 : 0) - pace.order;
    found.left = own > 0 ? std::clamp(left_per_ratio * std::pow(upper / own, 0.5 / powers),
                                      least_left, most_left)
                         : most_left;
    // A degree gains little on what is smaller than a cell, which stands out from its surroundings.
    const double others = static_cast<double>(terrain_.round[zone].size()) - touching;
    if (others > 0 && close / touching > spot_contrast * (upper - close) / others)
      found.left = std::max(found.left, left_of_spot);
    if (found.left == most_left) found.rate = unobserved_rate;
  }

  double weight = 1;
  if (const int s = terrain_.nearest[zone]; s >= 0) {
    const Singularity& point = terrain_.singularities[s];
    const double known = std::max(rate_at(point, pace), pace.smooth_rate());
    found.is_known = terrain_.holds[zone] || !pace.has_coarsest || found.rate > known / 3;
    if (found.is_known)
      found.rate = pace.knows_exponents ? known : std::max(known, std::min(found.rate, 0.6));
    if (point.is_loose()) {
      found.rate =
          std::clamp(pace.observed_rate(upper, lower), unobserved_rate, slowest_energy_rate);
    } else if (2 * (point.exponent - pace.order) + pace.dimension <= 0 && found.is_known) {
      weight = std::pow(terrain_.zones[zone].diameter / terrain_.size, pace.dimension);
    }
  }
  found.error = weight * energy * energy_factor(found);
  return found;
}

double Rates::energy_factor(const OfZone& zone) const {
  const Pace& pace = terrain_.pace;
  if (pace.gap > 0) return pace.factor_of_share(std::pow(zone.rate, pace.gap));
  return pace.factor_of_share(std::max(
      zone.left * zone.left, zone.is_known ? std::pow(zone.rate, halvings_per_degree) : 0));
}

double Rates::global_factor(double difference, double lower_difference) const {
  const Pace& pace = terrain_.pace;

  if (!pace.has_coarsest)
    return std::max({typical_factor_, least_factor_, pace.is_graded ? least_graded_factor : 0});
  const double rate =
      std::min(pace.observed_rate(difference, lower_difference), slowest_energy_rate);
  return std::max(least_factor_, std::clamp(pace.factor_of_share(std::pow(rate, pace.gap)),
                                            typical_factor_, largest_factor_));
}

Rates::GlobalError Rates::global_error(double factor, double difference, double value) const {
  constexpr double deepest_cancellation = 3;
  const double plain = factor * std::abs(difference);
  // Once singular points are graded, a lower degree errs mostly in the rings round them, and its
  // difference tells little of what is left at the points themselves.
  if (terrain_.pace.gap == 0 && terrain_.pace.is_graded && !has_hidden_lines_) {
    const double smooth = std::max(smooth_factor_, least_graded_factor) * std::abs(difference);
    const double capped = std::max(
        smooth, std::max(most_harm_per_energy * spoilt_share_, hidden_share_) * std::abs(value));
    if (capped < plain && factor <= std::max(typical_factor_, least_factor_))
      return {safety_factor * capped, std::max(smooth / capped, 0.01)};
  }
  const double error =
      std::max(hidden_share_ * std::abs(value),
               std::clamp(spoilt_share_ * std::abs(value), plain, deepest_cancellation * plain));
  if (error == 0 || has_hidden_lines_) return {safety_factor * error, 1};
  // A factor above that of every zone has a cause of its own, which may lie anywhere.
  const double share =
      factor > std::max(largest_factor_, least_factor_) && error == plain
          ? 1
          : smooth_factor_ / (factor > least_factor_ ? factor : typical_factor_) * plain / error;
  return {safety_factor * error, std::clamp(share, 0.01, 1.0)};
}

double Rates::rate_of(std::size_t zone, std::size_t column, int derivatives) const {
  double upper = 0, lower = 0;
  for (const auto& [other, touches] : terrain_.round[zone]) {
    if (!touches) continue;
    upper = std::max(upper, comparison_.value(other, column).largest);
    lower = std::max(lower, comparison_.value(other, column).lower_largest);
  }
  const double smooth = terrain_.pace.smooth_rate(derivatives);
  double rate = std::clamp(terrain_.pace.observed_rate(upper, lower), smooth,
                           std::max(smooth, slowest_point_rate));
  // One value's rate scatters; it is believed in full where the energy bears it out.
  if (zones_[zone].rate < rough_rate) rate = std::sqrt(rate * smooth);
  if (terrain_.holds[zone])
    rate = std::max(
        rate, std::exp2(derivatives - terrain_.singularities[terrain_.nearest[zone]].exponent));
  return std::min(rate, slowest_point_rate);
}

double Rates::factor_of(std::size_t zone, double rate, int derivatives) const {
  const Pace& pace = terrain_.pace;
  if (pace.gap > 0) return pace.factor_of_share(std::pow(rate, pace.gap));
  const double least = terrain_.holds[zone] ? std::pow(rate, halvings_per_degree) : 0;
  const double left = zones_[zone].left;
  const int above = std::clamp(derivatives - pace.order, -1, 1);
  const double smooth = std::max(above < 0 ? left * left : left, least_left_at_point[above + 1]);
  return pace.factor_of_share(std::max(smooth, least));
}

}  // namespace splinefem::detail
