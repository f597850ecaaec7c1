#include <splinefem/solver/analysis/extremes.hpp>

#include <algorithm>
#include <cmath>

#include <splinefem/solver/petsc/ranks.hpp>

namespace splinefem::detail {
namespace {

struct Peak {
  std::size_t array = 0;
  double value = 0;
  Point at{};
  bool is_found = false;

  /// Returns the point that beat the peak, or -1. Rounding does not decide between equal peaks.
  int update(const Samples& samples) {
    int best = -1;
    const std::vector<double>& values = samples.arrays[array].values;
    for (int q = 0; q < std::ssize(values); ++q) {
      if (is_found && !(std::abs(values[q]) > std::abs(value) * (1 + 1e-9))) continue;
      *this = {array, values[q], samples.positions[q], true};
      best = q;
    }
    return best;
  }
};

/// Equal steps through some cells, `parts` in each, and the end of the last.
std::vector<GridLine> scan_lines(const Direction& direction, Range cells, int parts) {
  std::vector<GridLine> lines;
  for (auto cell = static_cast<int>(cells.begin); cell < cells.end; ++cell) {
    // Both ends of every cell where that is cheap, since moments may jump between cells.
    const int steps = parts > 1 || cell + 1 == cells.end ? parts + 1 : parts;
    for (int i = 0; i < steps; ++i)
      lines.push_back({cell, direction.parameter(cell, static_cast<double>(i) / parts)});
  }
  return lines;
}

void scan_patches(Sampler& sampler, std::vector<Peak>& peaks) {
  constexpr double points_in_all = 5e4, points_at_once = 5e4;
  const PatchSpace& space = sampler.setup().patches()->space();
  const int dimension = space.dimension();
  const int parts = std::clamp(
      static_cast<int>(std::pow(points_in_all / space.cell_count(), 1.0 / dimension)) - 1, 1, 4);
  for (const auto& [basis, layers] : space.slabs(sampler.setup().cells())) {
    const auto step =
        static_cast<std::int64_t>(std::max(8.0, points_at_once / basis.cells_per_layer()));
    for (auto begin = layers.begin; begin < layers.end; begin += step) {
      std::array<std::vector<GridLine>, 3> lines;
      for (int k = 0; k < dimension; ++k) {
        lines[k] =
            scan_lines(basis.direction(k),
                       basis.cells_along(k, {begin, std::min(begin + step, layers.end)}), parts);
      }
      const Samples samples = sampler.on_grid(basis.region(), lines);
      for (Peak& peak : peaks) peak.update(samples);
    }
  }
}

void scan_triangles(Sampler& sampler, std::vector<Peak>& peaks) {
  const std::vector<Point> points{{0, 0},   {0.5, 0},          {1, 0}, {0.5, 0.5}, {0, 1},
                                  {0, 0.5}, {1.0 / 3, 1.0 / 3}};
  const Range cells = sampler.setup().cells();
  for (auto cell = cells.begin; cell < cells.end; ++cell) {
    const Samples samples = sampler.at(cell, points);
    for (Peak& peak : peaks) peak.update(samples);
  }
}

/// Searches ever smaller stencils, within one cell.
void close_in(Sampler& sampler, CellPoint start, Peak& peak) {
  const Space& space = sampler.setup().space();
  const Index3 stencil{3, space.dimension() > 1 ? 3 : 1, space.dimension() > 2 ? 3 : 1};
  Peak local{peak.array};
  for (int halvings = 1; halvings <= 9; ++halvings) {
    std::vector<Point> points{start.reference};
    for_each_index(stencil, [&](const Index3& i) {
      Point point = start.reference;
      for (int k = 0; k < space.dimension(); ++k)
        point[k] = std::clamp(point[k] + std::ldexp(i[k] - 1, -halvings), 0.0, 1.0);
      if (!space.has_triangles() || point[0] + point[1] <= 1) points.push_back(point);
    });
    const int best = local.update(sampler.at(start.cell, points));
    if (best >= 0) start.reference = points[best];
  }
  if (std::abs(local.value) > std::abs(peak.value) * (1 + 1e-9)) peak = local;
}

/// The peak of the lowest rank that has the largest, to rounding.
Peak largest_of_ranks(Peak peak) {
  const double largest = max_over_ranks(std::abs(peak.value));
  const bool is_near = peak.is_found && std::abs(peak.value) >= largest * (1 - 1e-9);
  const bool is_ours = -max_over_ranks(is_near ? -this_rank() : -rank_count()) == this_rank();
  std::array<double, 4> shared{};
  if (is_ours) shared = {peak.value, peak.at[0], peak.at[1], peak.at[2]};
  sum_over_ranks(shared);
  return {peak.array, shared[0], {shared[1], shared[2], shared[3]}, true};
}

}  // namespace

std::vector<Extreme> find_extremes(Sampler& sampler, const std::vector<std::string>& names) {
  const Setup& setup = sampler.setup();
  std::vector<Peak> peaks;
  for (std::size_t array = 0; array < sampler.names().size(); ++array) {
    if (std::find(names.begin(), names.end(), sampler.names()[array].name) != names.end())
      peaks.push_back({array});
  }
  on_every_rank(
      [&] { (setup.patches() != nullptr ? scan_patches : scan_triangles)(sampler, peaks); });

  std::vector<Extreme> extremes;
  for (Peak peak : peaks) {
    peak = largest_of_ranks(peak);
    on_every_rank([&] {
      for (const CellPoint& start : setup.space().locate(peak.at)) {
        if (setup.cells().contains(start.cell)) close_in(sampler, start, peak);
      }
    });
    peak = largest_of_ranks(peak);
    extremes.push_back({sampler.names()[peak.array].name, peak.value, peak.at, {}});
  }
  return extremes;
}

}  // namespace splinefem::detail
