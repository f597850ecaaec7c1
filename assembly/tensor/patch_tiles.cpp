// The geometry of a PatchSpace as Bezier maps, for adaptive quadrature.
#include <splinefem/assembly/quadrature/tile.hpp>
#include <splinefem/assembly/tensor/patch_space.hpp>

namespace splinefem::detail {
namespace {

using CellBlock = std::array<Range, 3>;

/// The cells must lie in one span of the geometry.
BezierMap map_of(const PatchBasis& basis, const CellBlock& cells) {
  const int dimension = basis.dimension();
  Index3 degrees{}, sizes{};
  CellBlock controls;
  for (int k = 0; k < 3; ++k) {
    const Direction& direction = basis.direction(k);
    degrees[k] = direction.geometry.degree();
    sizes[k] = direction.geometry.size();
    const int first = direction.geometry_first[cells[k].begin];
    controls[k] = {first, first + degrees[k] + 1};
  }

  std::vector<BezierMap::Control> net;
  for_each_index(controls, [&](const Index3& i) {
    const std::size_t index = i[0] + sizes[0] * (i[1] + std::size_t{1} * sizes[1] * i[2]);
    const double* control = &basis.homogeneous()[index * (dimension + 1)];
    std::copy_n(control, dimension, net.emplace_back().begin());
    net.back()[3] = control[dimension];
  });
  BezierMap map(degrees, basis.origin(), std::move(net));
  for (int k = 0; k < dimension; ++k) {
    const Direction& direction = basis.direction(k);
    map.convert(k, direction.geometry, static_cast<int>(controls[k].end) - 1,
                direction.breaks[cells[k].begin], direction.breaks[cells[k].end]);
  }
  return map;
}

/// The direction in which a block is best halved, and where: first at the geometry's knots.
std::pair<int, std::int64_t> cut_of(const PatchBasis& basis, const CellBlock& cells) {
  int longest = 0;
  for (int k = 0; k < 3; ++k) {
    const auto first = basis.direction(k).geometry_first.begin();
    const int low = first[cells[k].begin], high = first[cells[k].end - 1];
    if (low != high) {
      return {k, std::upper_bound(first + cells[k].begin, first + cells[k].end, (low + high) / 2) -
                     first};
    }
    if (cells[k].size() > cells[longest].size()) longest = k;
  }
  return {longest, cells[longest].begin + cells[longest].size() / 2};
}

bool is_in_one_span(const PatchBasis& basis, const CellBlock& cells) {
  for (int k = 0; k < 3; ++k) {
    const std::vector<int>& first = basis.direction(k).geometry_first;
    if (first[cells[k].begin] != first[cells[k].end - 1]) return false;
  }
  return true;
}

}  // namespace

void PatchSpace::search(Range cells, const BlockTest& may_matter,
                        const std::function<void(std::int64_t)>& found) const {
  for (const auto& [basis, layers] : slabs(cells)) {
    std::vector<CellBlock> blocks{
        {basis.cells_along(0, layers), basis.cells_along(1, layers), basis.cells_along(2, layers)}};
    while (!blocks.empty()) {
      const CellBlock block = blocks.back();
      blocks.pop_back();
      if (is_in_one_span(basis, block) && !may_matter(map_of(basis, block), basis.region()))
        continue;
      const auto [k, cut] = cut_of(basis, block);
      if (block[k].size() == 1) {
        for_each_index(block, [&, patch = index_of(basis)](const Index3& cell) {
          found(cell_index(patch, cell));
        });
        continue;
      }
      blocks.emplace_back(block)[k].begin = cut;
      blocks.emplace_back(block)[k].end = cut;
    }
  }
}

std::vector<Tile> PatchSpace::tiles(Facet facet, int extra_points) const {
  const auto [patch, cell] = cell_at(facet.cell);
  const PatchBasis& basis = bases_[patch];
  CellBlock block;
  Index3 counts{};
  for (int k = 0; k < 3; ++k) {
    block[k] = {cell[k], cell[k] + 1};
    counts[k] = basis.direction(k).degree() + 1 + extra_points;
  }
  constexpr std::array<Point, 8> unit_box{
      {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {1, 1, 0}, {0, 0, 1}, {1, 0, 1}, {0, 1, 1}, {1, 1, 1}}};
  Tile tile{map_of(basis, block), BezierMap::through(std::span(unit_box).first(1U << dimension())),
            counts, basis.region()};
  if (facet.side != no_side) {
    for (BezierMap* map : {&tile.position, &tile.reference})
      *map = map->side(facet.side / 2, facet.side % 2 == 1);
  }
  return {std::move(tile)};
}

std::optional<Neighbour> PatchSpace::beyond(Facet facet) const {
  auto [patch, cell] = cell_at(facet.cell);
  const int k = facet.side / 2, from = cell[k];
  const Direction& direction = bases_[patch].direction(k);
  cell[k] += facet.side % 2 == 1 ? 1 : -1;
  if (cell[k] < 0 || cell[k] == direction.cells()) return std::nullopt;
  return Neighbour{cell_index(patch, cell), bases_[patch].region(),
                   direction.degree() - std::abs(direction.first[cell[k]] - direction.first[from])};
}

}  // namespace splinefem::detail
