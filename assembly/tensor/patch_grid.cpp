#include <splinefem/assembly/tensor/patch_grid.hpp>

#include <algorithm>
#include <cassert>
#include <cmath>
#include <numeric>

#include <splinefem/assembly/tensor/kernels/tensor_sweep.hpp>

namespace splinefem::detail {
namespace {

/// Equal steps through some cells, `parts` in each, and the end of the last.
std::vector<GridLine> scan_lines(const Direction& direction, Range cells, int parts) {
  std::vector<GridLine> lines;
  for (auto cell = static_cast<int>(cells.begin); cell < cells.end; ++cell) {
    // Both ends of every cell where that is cheap, since derivatives may jump between cells.
    const int steps = parts > 1 || cell + 1 == cells.end ? parts + 1 : parts;
    for (int i = 0; i < steps; ++i)
      lines.push_back({cell, direction.parameter(cell, static_cast<double>(i) / parts)});
  }
  return lines;
}

/// The centres of some cells, or rules of equal weights on each half of them.
std::vector<GridLine> spread_lines(const Direction& direction, Range cells, int count) {
  const std::vector<double> rule = count <= 4 ? std::vector{-std::sqrt(1.0 / 3), std::sqrt(1.0 / 3)}
                                              : std::vector{-std::sqrt(0.5), 0.0, std::sqrt(0.5)};
  std::vector<GridLine> lines;
  for (auto cell = static_cast<int>(cells.begin); cell < cells.end; ++cell) {
    if (count == 1) {
      lines.push_back({cell, direction.parameter(cell, 0.5)});
      continue;
    }
    for (const double middle : {0.25, 0.75}) {
      for (const double t : rule)
        lines.push_back({cell, direction.parameter(cell, middle + t / 4)});
    }
  }
  return lines;
}

/// Visits grids on a few layers at a time, with the lines that `lines_in(direction, cells)` gives.
template <class Lines>
void visit_grids(const PatchSpace& space, Range cells, double cells_at_once, double least_layers,
                 const Lines& lines_in, const std::function<void(const PointSet&)>& visit) {
  for (const auto& [basis, layers] : space.slabs(cells)) {
    const auto step =
        static_cast<std::int64_t>(std::max(least_layers, cells_at_once / basis.cells_per_layer()));
    for (auto begin = layers.begin; begin < layers.end; begin += step) {
      const Range some{begin, std::min(begin + step, layers.end)};
      std::array<std::vector<GridLine>, 3> lines;
      for (int k = 0; k < space.dimension(); ++k)
        lines[k] = lines_in(basis.direction(k), basis.cells_along(k, some));
      visit(PatchGrid(space, cells, space.index_of(basis), std::move(lines)));
    }
  }
}

}  // namespace

PatchGrid::PatchGrid(const PatchSpace& space, Range cells, int patch,
                     std::array<std::vector<GridLine>, 3> lines)
    : space_(space), basis_(space.bases()[patch]), cells_(cells), lines_(std::move(lines)) {
  for (int k = basis_.dimension(); k < 3; ++k) lines_[k].resize(1);
}

std::size_t PatchGrid::size() const {
  return lines_[0].size() * lines_[1].size() * lines_[2].size();
}

CellPoint PatchGrid::operator[](std::size_t index) const {
  Index3 cell{};
  Point reference{};
  for (int k = 0; k < basis_.dimension(); index /= lines_[k++].size()) {
    const GridLine& line = lines_[k][index % lines_[k].size()];
    const Direction& direction = basis_.direction(k);
    cell[k] = line.cell;
    reference[k] = (line.parameter - direction.breaks[line.cell]) / direction.width(line.cell);
  }
  return {space_.cell_index(space_.index_of(basis_), cell), reference};
}

AxisGrid PatchGrid::axes(int order, double inset) const {
  const auto axis = [&](int k) {
    const Direction& direction = basis_.direction(k);
    Axis result(direction, order);
    for (const auto& [cell, parameter] : lines_[k])
      result.add(direction, cell, std::lerp(parameter, direction.parameter(cell, 0.5), inset), 1);
    return result;
  };
  return {axis(0), axis(1), axis(2)};
}

void PatchGrid::sweep(const Coefficients& input, int order, double inset,
                      const Visitor& visit) const {
  if (basis_.dimension() == 1 || size() == 0) return;
  const AxisGrid grid = axes(order, inset);
  const auto slabs = space_.slabs(cells_);
  const auto slab = std::ranges::find(slabs, &basis_, [](const auto& one) { return &one.basis; });
  assert(slab != slabs.end());
  std::vector<std::int64_t> places;
  sweep_grid(basis_, slab->layers, grid, {.order = order, .input = &input},
             [&](const Batch& batch, const Chunk& chunk, const GridWalker&) {
               places.assign(chunk.count(), -1);
               for (int q = 0; q < chunk.count(); ++q) {
                 const Index3 i = chunk.point(q);
                 if (i[1] >= grid[1].size()) continue;
                 places[q] = i[0] + grid[0].size() * (i[1] + std::int64_t{grid[1].size()} * i[2]);
               }
               visit(batch, places);
             });
}

std::vector<double> PatchGrid::denominators() const {
  if (!basis_.is_rational()) return {};
  const AxisGrid grid = axes(0, 0);
  const BasisTable &a = grid[0].geometry, &b = grid[1].geometry, &c = grid[2].geometry;
  const int along = basis_.direction(0).geometry.size(),
            across = basis_.direction(1).geometry.size();
  const std::vector<double>& weights = space_.domain().patches()[basis_.region()].weights();

  std::vector<double> values, line(along);
  values.reserve(size());
  for_each_index(Index3{1, grid[1].size(), grid[2].size()}, [&](const Index3& i) {
    std::ranges::fill(line, 0);
    for_each_index(Index3{along, b.width, c.width}, [&](const Index3& j) {
      const int row = b.first[i[1]] + j[1] + across * (c.first[i[2]] + j[2]);
      line[j[0]] += b.at(i[1])[j[1]] * c.at(i[2])[j[2]] * weights[j[0] + along * row];
    });
    for (int q = 0; q < grid[0].size(); ++q)
      values.push_back(std::inner_product(a.at(q), a.at(q) + a.width, &line[a.first[q]], 0.0));
  });
  return values;
}

void PatchSpace::scan(Range cells, const std::function<void(const PointSet&)>& visit) const {
  constexpr double points_in_all = 5e4, points_at_once = 5e4;
  const int parts = std::clamp(
      static_cast<int>(std::pow(points_in_all / cell_count(), 1.0 / dimension())) - 1, 1, 4);
  visit_grids(
      *this, cells, points_at_once, 8,
      [&](const Direction& direction, Range some) { return scan_lines(direction, some, parts); },
      visit);
}

void PatchSpace::spread(Range cells, int count,
                        const std::function<void(const PointSet&)>& visit) const {
  constexpr double points_at_once = 1e4;
  visit_grids(
      *this, cells, points_at_once / std::pow(count, dimension()), 1,
      [&](const Direction& direction, Range some) { return spread_lines(direction, some, count); },
      visit);
}

void PatchSpace::match(
    const PointSet& points,
    const std::function<void(const PointSet&, std::span<const std::int64_t>)>& visit) const {
  const auto& grid = dynamic_cast<const PatchGrid&>(points);
  for (const PatchBasis& basis :
       std::ranges::equal_range(bases_, grid.region(), {}, &PatchBasis::region)) {
    std::array<std::vector<GridLine>, 3> lines;
    std::array<Range, 3> inside{Range{0, 1}, Range{0, 1}, Range{0, 1}};
    for (int k = 0; k < dimension(); ++k) {
      const auto first_from = [&](double parameter) {
        return std::ranges::lower_bound(grid.lines(k), parameter, {}, &GridLine::parameter) -
               grid.lines(k).begin();
      };
      inside[k] = {first_from(basis.direction(k).breaks.front()),
                   first_from(basis.direction(k).breaks.back())};
    }
    if (std::ranges::any_of(inside, [](Range range) { return range.size() == 0; })) continue;

    for (int k = 0; k < dimension(); ++k) {
      int cell = 0;
      for (auto i = inside[k].begin; i < inside[k].end; ++i) {
        const double parameter = grid.lines(k)[i].parameter;
        while (parameter >= basis.direction(k).breaks[cell + 1]) ++cell;
        lines[k].push_back({cell, parameter});
      }
    }
    std::vector<std::int64_t> places;
    for_each_index(inside, [&](const Index3& i) {
      places.push_back(i[0] +
                       std::ssize(grid.lines(0)) * (i[1] + std::ssize(grid.lines(1)) * i[2]));
    });
    const int index = index_of(basis);
    visit(PatchGrid(*this, {first_cells_[index], first_cells_[index + 1]}, index, std::move(lines)),
          places);
  }
}

}  // namespace splinefem::detail
