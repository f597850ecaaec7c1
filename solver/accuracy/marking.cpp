#include <splinefem/solver/accuracy/marking.hpp>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <tuple>

#include <splinefem/meshes/vectors.hpp>

namespace splinefem::detail {
namespace {

/// Each of the two parts of an error is aimed at this share of the allowance.
constexpr double aim = 0.35;
/// A value within this share of its allowance is likely to stay within it on the next mesh.
constexpr double safe_share = 0.7;
/// The most that one step takes: in a whole zone, and towards a point of unknown exponent.
constexpr double most_halvings = 2, most_point_halvings = 4;
/// So many places at most get a reckoning of their own of what the other zones add.
constexpr std::size_t most_places = 48;

double halvings_for(double excess, double rate) {
  return excess > 1 ? std::log(excess) / -std::log(rate) : 0;
}

class Marker {
 public:
  Marker(const Terrain& terrain, double least_share)
      : terrain_(terrain), least_share_(least_share) {}

  void mend(const Finding& finding, const LocalError& local, const Rates& rates, double allowed) {
    const double excess = local.error / (aim * allowed);
    if (local.follows_energy)
      return spread(rates, local.zone, excess * excess, local.rate * local.rate, 1);
    double halvings = std::min(halvings_for(excess, local.rate),
                               finding.may_move && !rates.is_resolved() ? 1 : most_point_halvings);
    if (finding.rounding > 0)
      halvings = std::min(
          halvings, std::floor(std::log2(aim * allowed / finding.rounding) / finding.derivatives));
    // The error of larger cells dies away from cell to cell, and must do so faster than derivatives
    // of it grow from level to level.
    const int excess_order = finding.derivatives - terrain_.pace.order;
    demand(local.zone, {halvings, halvings, halvings}, local.towards,
           excess_order > 0                                   ? 3
           : excess_order == 0 && terrain_.pace.dimension < 3 ? 2
                                                              : 1);
  }

  /// Marks the zones that leave some shares of the weighted energy of the error at the least cost:
  /// of that at known singularities, and of the rest.
  void reduce(const Rates& rates, std::vector<double> errors, double share, double smooth_share) {
    std::vector<double> at_points(terrain_.singularities.size()), point_rates(at_points.size());
    std::map<int, double> at_rulers;
    for (std::size_t zone = 0; zone < errors.size(); ++zone) {
      if (rates[zone].ruler >= 0) at_rulers[rates[zone].ruler] += std::exchange(errors[zone], 0);
      if (!rates[zone].is_known) continue;
      at_points[terrain_.nearest[zone]] += std::exchange(errors[zone], 0);
      point_rates[terrain_.nearest[zone]] = rates[zone].rate;
    }
    const double in_zones = std::accumulate(errors.begin(), errors.end(), 0.0);
    const double at_all_points = std::accumulate(at_points.begin(), at_points.end(), 0.0);
    // Where the mesh is far too coarse, its differences tell little of the mesh that is needed.
    const double boldest =
        std::min(1.0 / 32, rates.is_resolved() ? terrain_.pace.smooth_rate() : 1);
    const double limit = limit_for(rates, errors, std::max(smooth_share, boldest) * in_zones);
    for (std::size_t zone = 0; zone < errors.size(); ++zone)
      spread(rates, zone, errors[zone] / limit, rates[zone].rate, children());

    // These may be spots or patches of some size, so they are graded a few levels at a time.
    double worst = 0;
    for (const auto& entry : at_rulers) worst = std::max(worst, entry.second);
    for (const auto& [zone, error] : at_rulers) {
      const double halvings = std::min(
          halvings_for(error / (share * (0.5 * worst + 0.05 * in_zones)), rates[zone].rate),
          terrain_.pace.dimension == 3 ? 2.0
          : terrain_.pace.order == 1   ? 6
                                       : 3);
      demand(zone, {halvings, halvings, halvings}, rates.comparison().energies[zone].hottest,
             terrain_.pace.dimension == 3 ? 1 : 2.5);
    }

    // Grading a point is so cheap that its error is made small beside the rest.
    const double target = share * (0.4 * at_all_points + 0.05 * in_zones);
    const auto busy = static_cast<double>(
        std::ranges::count_if(at_points, [&](double error) { return error > target / 20; }));
    for (std::size_t s = 0; s < at_points.size(); ++s) {
      if (terrain_.singularities[s].is_loose() && point_rates[s] > 0.5) continue;
      const double halvings =
          halvings_for(at_points[s] * std::max(busy, 1.0) / target, point_rates[s]);
      // Thin rings of B-splines have errors of their own. Those of a strong singularity fall so
      // slowly from ring to ring that all but the innermost must be wide.
      const bool needs_width =
          terrain_.pace.gap > 0 && terrain_.pace.dimension == 2 && point_rates[s] > 0.3;
      const double wide = needs_width ? halvings - halvings_for(10, point_rates[s]) : 0;
      for (const CellPoint& holder : terrain_.holders[s]) {
        demand(holder.cell, {halvings, halvings, halvings}, holder.reference);
        demand(holder.cell, {wide, wide, wide}, holder.reference, 2.5);
      }
    }
  }

  /// Grades the singularity that lies close beside a point, whose energy tells little of its harm.
  void part_from_singularity(const Point& at) {
    const auto gap = [&](const Singularity& point) { return distance(point.at, at); };
    const auto nearest = std::ranges::min_element(terrain_.singularities, {}, gap);
    if (nearest == terrain_.singularities.end() || nearest->is_loose() ||
        gap(*nearest) > terrain_.size / 50)
      return;
    for (const CellPoint& holder : terrain_.holders[nearest - terrain_.singularities.begin()]) {
      const double halvings =
          std::min(std::log2(30 * terrain_.zones[holder.cell].diameter / gap(*nearest)),
                   most_point_halvings);
      demand(holder.cell, {halvings, halvings, halvings}, holder.reference,
             terrain_.pace.dimension == 3 ? 1 : 3);
    }
  }

  void halve_all() {
    for (std::size_t zone = 0; zone < terrain_.zones.size(); ++zone) demand(zone, {1, 1, 1}, {});
  }

  bool is_idle() const { return wanted_.empty(); }

  std::vector<Demand> finish() const {
    std::vector<Demand> demands;
    demands.reserve(wanted_.size());
    for (const auto& entry : wanted_) demands.push_back(entry.second);
    return demands;
  }

 private:
  double children() const { return std::exp2(terrain_.pace.dimension); }

  /// The error to which every cell must come down, for their sum to be the target.
  double limit_for(const Rates& rates, const std::vector<double>& errors, double target) const {
    const auto left_by = [&](double limit) {
      double sum = 0;
      for (std::size_t zone = 0; zone < errors.size(); ++zone) {
        const double rate = std::min(rates[zone].rate, 0.25);
        sum += errors[zone] <= limit
                   ? errors[zone]
                   : errors[zone] * std::pow(rate, std::ceil(halvings_for(errors[zone] / limit,
                                                                          rate / children())));
      }
      return sum;
    };
    double high = std::ranges::max(errors), low = 1e-12 * high;
    if (high == 0 || left_by(high) <= target) return HUGE_VAL;
    for (int step = 0; step < 12; ++step) {
      const double middle = std::sqrt(low * high);
      (left_by(middle) <= target ? low : high) = middle;
    }
    return low;
  }

  /// Divides the energy of a zone's error by `excess`, in the directions in which it varies, given
  /// that a halving shares what it leaves among so many `parts`.
  void spread(const Rates& rates, std::size_t zone, double excess, double rate, double parts) {
    if (!(excess > 1)) return;
    const Pace& pace = terrain_.pace;
    const EnergyGap& gap = rates.comparison().energies[zone];
    const double widest = std::ranges::max(gap.variation);
    const bool is_slow = rate > std::max(0.2, 2 * pace.smooth_rate());
    std::array<double, 3> whole{}, inward{};
    int busy = 0;
    for (int k = 0; k < pace.dimension; ++k) {
      const double share = widest > 0 ? gap.variation[k] / widest : 1;
      whole[k] = std::min(halvings_for(excess * share, std::min(rate, 0.25) / parts),
                          is_slow && gap.hidden < gap.energy ? 1 : most_halvings);
      // What is far below the worst direction may be only its echo.
      if (is_slow && share < 0.05) whole[k] = 0;
      if (share < 0.05) continue;
      inward[k] = std::min(halvings_for(excess, rate), most_point_halvings);
      ++busy;
    }
    demand(zone, whole, {});

    const auto k = std::ranges::max_element(inward) - inward.begin();
    const bool is_layer = busy == 1 && gap.hottest[k] == std::round(gap.hottest[k]);
    if (!is_slow || !(is_layer || rates[zone].is_focus)) return;
    // The depth of a layer or a spot is not known, and too many halvings are dear.
    for (double& halvings : inward) halvings = std::min(halvings, pace.dimension == 3 ? 2.0 : 3.0);
    demand(zone, inward, gap.hottest);
  }

  void demand(std::size_t zone, std::array<double, 3> halvings, const std::optional<Point>& towards,
              double margin = 1) {
    const double room =
        std::floor(std::log2(terrain_.zones[zone].width / (least_share_ * terrain_.size)));
    for (double& count : halvings) count = std::min(count, room);
    if (!(std::ranges::max(halvings) > 0)) return;
    const auto cell = static_cast<std::int64_t>(zone);
    Demand& wanted = wanted_.try_emplace({cell, towards, margin}, Demand{cell, {}, towards, margin})
                         .first->second;
    for (int k = 0; k < 3; ++k) wanted.halvings[k] = std::max(wanted.halvings[k], halvings[k]);
  }

  const Terrain& terrain_;
  double least_share_;
  std::map<std::tuple<std::int64_t, std::optional<Point>, double>, Demand> wanted_;
};

/// A wish to reduce what all zones add to some values.
struct Reduction {
  const Finding* finding;
  double share, smooth_share;
  double nearness;  ///< the power of the distance by which a zone's harm to them falls
};

std::vector<double> harm_of_zones(const Terrain& terrain, const Rates& rates,
                                  const Reduction& wish) {
  std::vector<double> errors(terrain.zones.size());
  for (std::size_t zone = 0; zone < errors.size(); ++zone) {
    errors[zone] = rates[zone].error;
    if (wish.nearness == 0) continue;
    const double reach =
        distance(terrain.zones[zone].centre, *wish.finding->at) + terrain.zones[zone].diameter;
    errors[zone] *= std::pow(terrain.size / reach, wish.nearness);
  }
  return errors;
}

}  // namespace

std::vector<Demand> demands_of(const Survey& survey, double accuracy, double least_share) {
  const Terrain& terrain = *survey.terrain;
  Marker marker(terrain, least_share);
  // The hardest wish for each solution, and for each zone that holds a derivative.
  std::map<std::pair<std::size_t, std::int64_t>, Reduction> hardest;
  for (const Finding& finding : survey.findings) {
    if (finding.relative() <= safe_share * accuracy) continue;
    if (std::isinf(finding.error)) {
      marker.halve_all();
      continue;
    }
    const double allowed = accuracy * finding.scale;
    for (const LocalError& local : finding.local)
      marker.mend(finding, local, survey.rates[finding.rates], allowed);

    const double share = (finding.local.empty() ? 1.5 * aim : aim) * allowed / finding.global;
    if (share >= 1) continue;
    const bool is_local = finding.at && finding.derivatives >= terrain.pace.order;
    if (is_local && !finding.may_move) marker.part_from_singularity(*finding.at);
    const Reduction wish{
        &finding, share, share / finding.smooth_share,
        is_local ? terrain.pace.dimension + 2.0 * (finding.derivatives - terrain.pace.order) : 0};
    Reduction& kept =
        hardest.try_emplace({finding.rates, is_local ? finding.local.front().zone : -1}, wish)
            .first->second;
    kept.share = std::min(kept.share, wish.share);
    kept.smooth_share = std::min(kept.smooth_share, wish.smooth_share);
  }

  std::vector<Reduction> wishes;
  wishes.reserve(hardest.size());
  for (const auto& entry : hardest) wishes.push_back(entry.second);
  std::ranges::stable_sort(wishes, {}, &Reduction::share);
  wishes.resize(std::min(wishes.size(), most_places));
  // If the singularities leave nothing to do, the blame on them was wrong.
  for (const auto of_rest : {&Reduction::smooth_share, &Reduction::share}) {
    for (const Reduction& wish : wishes) {
      const Rates& rates = survey.rates[wish.finding->rates];
      marker.reduce(rates, harm_of_zones(terrain, rates, wish), wish.share, wish.*of_rest);
    }
    if (!marker.is_idle() || terrain.has_loose_support()) break;
  }
  return marker.finish();
}

}  // namespace splinefem::detail
