#include <splinefem/solver/accuracy/point_errors.hpp>

#include <algorithm>
#include <cmath>

#include <splinefem/solver/evaluation/probes.hpp>
#include <splinefem/solver/petsc/ranks.hpp>

namespace splinefem::detail {
namespace {

/// The shares that count as the error of a recovered derivative: of the mean change by the recovery
/// and, where the lower degree lacks that derivative, also of its scatter and of the difference.
constexpr double smoothing_share = 0.4;
constexpr std::array shares_above_degree{0.1, 0.07, 0.05};
constexpr double most_error_per_roughness = 4, corner_excess = 4;
/// The coarser rung suffers more from grading than its rate says, which leaves these shares of an
/// estimate: [on larger cells, of a lower degree][of the displacement, of its derivatives]. They
/// are fitted with benchmarks/run-estimator.
constexpr std::array<std::array<double, 2>, 2> graded_shares{{{0.85, 0.65}, {0.7, 0.3}}};
/// Recovery amplifies rounding.
constexpr double recovered_rounding = 30;
/// What rounding does to a difference of coefficients, and a zone's width in steps between them.
constexpr double coefficient_rounding = 1e-15, zone_to_cell = 3;

bool is_vertex(const CellPoint& point) {
  return std::ranges::all_of(point.reference,
                             [](double t) { return std::abs(t - std::round(t)) < 1e-6; });
}

}  // namespace

PointErrors::PointErrors(const Physics& physics, const std::vector<Output>& outputs,
                         const Rivals& rivals, const Survey& survey,
                         const std::vector<ColumnKind>& kinds, std::vector<Point> points)
    : terrain_(*survey.terrain),
      rates_(survey.rates.back()),
      kinds_(kinds),
      points_(std::move(points)) {
  const auto sampled = [&](const WholeSolution& solution) {
    const Space& space = solution.basis->space();
    Sampler sampler(*solution.basis, physics, {outputs, physics.derived_outputs, space.dimension()},
                    solution.coefficients);
    return sample_points(sampler, space.share(this_rank(), rank_count()), points_);
  };
  fine_ = sampled(rivals.fine);
  coarse_ = sampled(rivals.coarse);
  coarsest_ = rivals.coarsest ? sampled(*rivals.coarsest) : coarse_;
  for (const Point& point : points_) holders_.push_back(rivals.coarse.basis->space().locate(point));
}

double PointErrors::value_of(const Samples& samples, std::size_t point, std::size_t column) const {
  const auto [array, component] = rates_.comparison().columns[column];
  return samples.arrays[array].values[point * samples.arrays[array].components + component];
}

// A difference that falls steeply from zone to zone is the echo of an error elsewhere, which dies
// away twice as fast on the fine mesh.
double PointErrors::echo_discount(std::span<const CellPoint> holders, std::size_t column) const {
  double own = 0, beside = 0;
  for (const CellPoint& holder : holders) {
    own = std::max(own, rates_.comparison().value(holder.cell, column).largest);
    for (const auto& member : terrain_.round[holder.cell])
      beside = std::max(beside, rates_.comparison().value(member.zone, column).largest);
  }
  if (beside == 0 || terrain_.pace.reports_coarse) return 1;
  return std::clamp(std::sqrt(4 * own / beside), 0.3, 1.0);
}

Finding PointErrors::undiscounted(std::size_t point, std::size_t column) const {
  const Pace& pace = terrain_.pace;
  const int derivatives = kinds_[column].derivatives;
  Finding finding{.at = points_[point], .derivatives = derivatives};
  const std::vector<CellPoint>& holders = holders_[point];
  double mean = 0, lower_mean = 0, smoothing = 0, roughness = 0, deviation = 0, rate = 0,
         factor = 0;
  for (const CellPoint& holder : holders) {
    const ValueGap& gap = rates_.comparison().value(holder.cell, column);
    mean += gap.mean / static_cast<double>(holders.size());
    lower_mean += gap.lower_mean / static_cast<double>(holders.size());
    // Along a line there is no other direction to even out the swing of the error.
    deviation = std::max({deviation, gap.deviation, pace.dimension == 1 ? gap.largest : 0});
    finding.is_shadowed |= terrain_.shadows[holder.cell] <= derivatives;
    smoothing = std::max(smoothing, gap.smoothing);
    roughness = std::max(roughness, gap.roughness);
    rate = std::max(rate, rates_.rate_of(holder.cell, column, derivatives));
    factor = std::max(factor, rates_.factor_of(holder.cell, rate, derivatives));
    finding.zone_size = std::max(finding.zone_size, terrain_.zones[holder.cell].width);
  }

  factor *= echo_discount(holders, column);

  const double difference = value_of(fine_, point, column) - value_of(coarse_, point, column);
  const double lower = value_of(coarse_, point, column) - value_of(coarsest_, point, column);
  // Symmetry makes a value exact on every rung.
  if (std::max(std::abs(difference), std::abs(lower)) < 1e-7 * deviation) {
    finding.error = std::abs(difference);
    return finding;
  }
  // A vertex has the same place in the swing of the error on every rung; any other point may be
  // lucky on one.
  const bool is_similar =
      pace.has_coarsest && pace.gap == std::floor(pace.gap) && is_vertex(holders.front());
  const double typical =
      is_similar ? pace.smooth_rate(derivatives) * std::abs(lower - lower_mean) / 2 : deviation;
  double local =
      smoothing_share * smoothing +
      safety_factor * factor * std::max(std::abs(difference - mean), std::min(typical, deviation));
  const double global_factor = rates_.global_factor(mean, lower_mean);
  const auto [global, smooth_share] = rates_.global_error(std::max(factor / 2, global_factor), mean,
                                                          value_of(fine_, point, column));
  finding.global = global;
  finding.smooth_share = smooth_share;
  if (pace.gap == 0 && roughness > 0 && derivatives >= pace.degree) {
    // The lower degree lacks this derivative, and what is recovered from it does not converge.
    local = shares_above_degree[0] * smoothing + shares_above_degree[1] * roughness +
            shares_above_degree[2] * std::abs(mean);
    finding.global = 0;
  }
  // Recovery changes a solution by more than its error, as it does not change an exact one.
  if (roughness > 0 && derivatives >= pace.order)
    local = std::min(local, most_error_per_roughness * roughness);
  // At a corner of a triangle mesh, recovery has only one side to draw on.
  if (roughness > 0 && is_vertex(holders.front()) && holders.size() <= 2) local *= corner_excess;
  const ColumnKind& kind = kinds_[column];
  if (derivatives > 0) {
    finding.rounding = (roughness > 0 ? recovered_rounding : 1) * coefficient_rounding *
                       rates_.comparison().value(holders.front().cell, 0).magnitude *
                       kind.sensitivity / std::pow(finding.zone_size / zone_to_cell, derivatives);
  }
  finding.error = std::max(local, finding.rounding) + finding.global;
  // A slow rate is mostly that of cells that are still too large.
  if (!terrain_.holds[holders.front().cell]) rate = std::min(pace.smooth_rate(derivatives), rate);
  for (const CellPoint& holder : holders)
    finding.local.push_back({holder.cell, holder.reference, local, rate});
  return finding;
}

Finding PointErrors::at(std::size_t point, std::size_t column) const {
  Finding finding = undiscounted(point, column);
  const Pace& pace = terrain_.pace;
  if (!pace.is_graded || pace.reports_coarse || pace.dimension == 1 || finding.local.empty() ||
      terrain_.holds[zone_of(point)])
    return finding;
  const double share =
      graded_shares[pace.gap == 0 ? 1 : 0][finding.derivatives >= pace.order ? 1 : 0];
  for (LocalError& local : finding.local) local.error *= share;
  finding.global *= 1 - (1 - share) * finding.smooth_share;
  finding.error = std::max(finding.local.front().error, finding.rounding) + finding.global;
  return finding;
}

Finding PointErrors::of_extreme(std::size_t point, std::size_t column, double value,
                                int sign) const {
  Finding finding = undiscounted(point, column);
  const int derivatives = kinds_[column].derivatives;
  const double peak = sign == 0 ? std::abs(value) : sign * value;
  const double own_error = finding.error;
  finding.may_move = true;
  finding.is_shadowed = false;
  const auto top_of = [&](std::size_t zone) {
    const ValueGap& gap = rates_.comparison().value(zone, column);
    return std::max(sign >= 0 ? gap.high : -HUGE_VAL, sign <= 0 ? -gap.low : -HUGE_VAL);
  };
  // A zone's samples miss a peak on its rim. Twins of this one are refined with it, lest the
  // extreme pass from one to the next.
  const double missed = std::clamp(peak - top_of(zone_of(point)), 0.0, 0.2 * std::abs(peak));
  for (std::size_t zone = 0; zone < terrain_.zones.size(); ++zone) {
    const ValueGap& gap = rates_.comparison().value(zone, column);
    const double shortfall = peak - top_of(zone);
    constexpr double largest_factor = 8;
    if (largest_factor * (gap.largest + std::abs(gap.mean) + gap.smoothing) + missed < shortfall)
      continue;

    // The way in which a value grows at a singularity is no error of an extreme elsewhere.
    if (terrain_.shadows[zone] <= derivatives) continue;
    const double rate = rates_.rate_of(zone, column, derivatives);
    const double error = safety_factor * rates_.factor_of(zone, rate, derivatives) * gap.largest +
                         smoothing_share * gap.smoothing;
    const double excess = error - shortfall,
                 to_mend = std::max(excess, std::min(error, excess + missed));
    if (to_mend <= 0 || (gap.roughness > 0 && most_error_per_roughness * gap.roughness < shortfall))
      continue;
    finding.local.push_back({static_cast<std::int64_t>(zone), {}, to_mend, rate, true});
    if (excess + finding.global <= finding.error) continue;
    finding.error = excess + finding.global;
    if (excess > 2 * own_error) finding.zone_size = terrain_.zones[zone].width;
  }
  return finding;
}

}  // namespace splinefem::detail
