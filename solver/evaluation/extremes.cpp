#include <splinefem/solver/evaluation/extremes.hpp>

#include <algorithm>
#include <cmath>
#include <limits>

#include <splinefem/solver/petsc/ranks.hpp>

namespace splinefem::detail {
namespace {

/// Rounding does not decide between equal peaks.
bool beats(double score, double other) { return score > other + 1e-9 * std::abs(other); }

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
  int update(const Samples& samples) {
    int best = -1;
    const std::vector<double>& values = samples.arrays[array].values;
    for (int q = 0; q < std::ssize(values); ++q) {
      if (!beats(score_of(values[q]), score())) continue;
      *this = {array, sign, values[q], samples.positions[q], true};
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
    const int best = local.update(sampler.at(start.cell, points));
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

std::vector<Extreme> find_extremes(Sampler& sampler, Range cells, int halvings) {
  using enum OutputLabel::Peak;
  const std::vector<OutputLabel>& labels = sampler.quantities().labels();
  std::vector<Peak> peaks;
  for (std::size_t array = 0; array < labels.size(); ++array) {
    const OutputLabel::Peak kind = labels[array].peak;
    if (kind != none) peaks.push_back({array, kind == greatest ? 1 : kind == least ? -1 : 0});
  }
  on_every_rank([&] {
    sampler.space().scan(cells, [&](const PointSet& points) {
      const Samples samples = sampler.on(points);
      for (Peak& peak : peaks) peak.update(samples);
    });
  });

  std::vector<Extreme> extremes;
  for (Peak peak : peaks) {
    peak = largest_of_ranks(peak);
    on_every_rank([&] {
      for (const CellPoint& start : sampler.space().locate(peak.at)) {
        if (cells.contains(start.cell)) close_in(sampler, start, halvings, peak);
      }
    });
    peak = largest_of_ranks(peak);
    extremes.push_back({labels[peak.array].name, peak.value, peak.at, {}});
  }
  return extremes;
}

}  // namespace splinefem::detail
