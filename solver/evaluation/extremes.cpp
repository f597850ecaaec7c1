#include <splinefem/solver/evaluation/extremes.hpp>

#include <algorithm>
#include <cmath>
#include <limits>

#include <splinefem/assembly/machine/pack.hpp>
#include <splinefem/assembly/machine/simd.hpp>
#include <splinefem/solver/petsc/ranks.hpp>

namespace splinefem::detail {
namespace {

/// Rounding does not decide between equal peaks.
bool beats(double score, double other) { return score > other + 1e-9 * std::abs(other); }

std::pair<double, double> span_of(std::span<const double> values) {
  double low = HUGE_VAL, high = -HUGE_VAL;
  vectorised([&](auto lanes) {
    using Some = Pack<decltype(lanes)::value>;
    Some lows = Some::all(low), highs = Some::all(high);
    std::size_t q = 0;
    for (; q + lanes <= values.size(); q += lanes) {
      lows = min(lows, Some::at(&values[q]));
      highs = max(highs, Some::at(&values[q]));
    }
    low = lows.least();
    high = highs.greatest();
    for (; q < values.size(); ++q) {
      low = std::min(low, values[q]);
      high = std::max(high, values[q]);
    }
  });
  return {low, high};
}

struct Peak {
  std::size_t array = 0;
  int sign = 0;  ///< of the direction in which to look; 0 for both
  double value = 0;
  Point at{};
  bool is_found = false;

  double score_of(double number) const { return sign == 0 ? std::abs(number) : sign * number; }
  double score() const {
    return is_found ? score_of(value) : std::numeric_limits<double>::lowest();
  }

  /// Returns the point that beat the peak, or -1.
  int update(const Samples& samples, const std::vector<Point>& positions) {
    int best = -1;
    const std::vector<double>& values = samples.arrays[array].values;
    const auto [low, high] = span_of(values);
    if (!beats(std::max(score_of(low), score_of(high)), score())) return best;
    for (int q = 0; q < std::ssize(values); ++q) {
      if (!beats(score_of(values[q]), score())) continue;
      *this = {array, sign, values[q], positions[q], true};
      best = q;
    }
    return best;
  }
};

/// Searches ever smaller stencils, within one cell.
void close_in(Sampler& sampler, CellPoint start, int last, Peak& peak) {
  const Space& space = sampler.space();
  Peak local{peak.array, peak.sign};
  for (int halvings = 1; halvings <= last; ++halvings) {
    std::vector<Point> points{start.reference};
    for (int code = 0; code < std::pow(3, space.dimension()); ++code) {
      Point point = start.reference;
      for (int k = 0, rest = code; k < space.dimension(); ++k, rest /= 3)
        point[k] = std::clamp(point[k] + std::ldexp(rest % 3 - 1, -halvings), 0.0, 1.0);
      if (const auto inside = space.confined({start.cell, point})) points.push_back(*inside);
    }
    const Samples samples = sampler.at(start.cell, points);
    const int best = local.update(samples, samples.positions);
    if (best >= 0) start.reference = points[best];
  }
  if (beats(local.score(), peak.score())) peak = local;
}

/// The peak of the lowest rank that has the largest, to rounding.
Peak largest_of_ranks(Peak peak) {
  const double largest = max_over_ranks(peak.score());
  const bool is_near = peak.is_found && !beats(largest, peak.score());
  const bool is_ours = -max_over_ranks(is_near ? -this_rank() : -rank_count()) == this_rank();
  std::array<double, 4> shared{};
  if (is_ours) shared = {peak.value, peak.at[0], peak.at[1], peak.at[2]};
  sum_over_ranks(shared);
  return {peak.array, peak.sign, shared[0], {shared[1], shared[2], shared[3]}, true};
}

}  // namespace

int search_halvings(const Problem& problem) {
  return problem.basis.accuracy.value_or(1) < 1e-5 ? 2 * usual_halvings : usual_halvings;
}

std::vector<std::vector<Extreme>> find_extremes(Samplers& samplers, Range cells, int halvings) {
  using enum OutputLabel::Peak;
  const std::vector<OutputLabel>& labels = samplers[0].quantities().labels();
  const Space& space = samplers[0].space();
  std::vector<Peak> blank;
  for (std::size_t array = 0; array < labels.size(); ++array) {
    const OutputLabel::Peak kind = labels[array].peak;
    if (kind != none) blank.push_back({array, kind == greatest ? 1 : kind == least ? -1 : 0});
  }
  std::vector<std::vector<Peak>> peaks(samplers.size(), blank);
  on_every_rank([&] {
    space.scan(cells, [&](const PointSet& points) {
      const std::vector<Samples>& each = samplers.on(points);
      for (std::size_t k = 0; k < each.size(); ++k) {
        for (Peak& peak : peaks[k]) peak.update(each[k], each.front().positions);
      }
    });
  });

  std::vector<std::vector<Extreme>> extremes(samplers.size());
  for (std::size_t k = 0; k < samplers.size(); ++k) {
    for (Peak peak : peaks[k]) {
      peak = largest_of_ranks(peak);
      on_every_rank([&] {
        for (const CellPoint& start : space.locate(peak.at)) {
          if (cells.contains(start.cell)) close_in(samplers[k], start, halvings, peak);
        }
      });
      peak = largest_of_ranks(peak);
      extremes[k].push_back({labels[peak.array].name, peak.value, peak.at, {}});
    }
  }
  return extremes;
}

}  // namespace splinefem::detail
