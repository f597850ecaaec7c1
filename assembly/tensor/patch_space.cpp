#include <splinefem/assembly/tensor/patch_space.hpp>

#include <algorithm>
#include <cassert>
#include <cmath>
#include <limits>

#include <splinefem/assembly/forms/cell_loop.hpp>
#include <splinefem/assembly/tensor/kernels/tensor_matrix.hpp>
#include <splinefem/assembly/tensor/kernels/tensor_sweep.hpp>
#include <splinefem/assembly/tensor/patch_tabulation.hpp>
#include <splinefem/meshes/disjoint_sets.hpp>

namespace splinefem::detail {
namespace {

/// How far from a patch a point may lie and count as on it: coordinates typed to seven digits of
/// its size do.
double nearness(const Patch& patch) {
  double size = 0, distance = 0;
  for (const Point& point : patch.points()) {
    for (int a = 0; a < 3; ++a) {
      size = std::max(size, std::abs(point[a] - patch.points().front()[a]));
      distance = std::max(distance, std::abs(point[a]));
    }
  }
  return 1e-6 * size + 16 * std::numeric_limits<double>::epsilon() * distance;
}

/// How far from a knot a parameter may lie and count as on it. However narrow a window is, the
/// parameter has the rounding of the whole patch; but that must not reach far into a cell.
double slack_of(const Direction& direction) {
  const double length = direction.breaks.back() - direction.breaks.front();
  const double rounding = 64 * std::numeric_limits<double>::epsilon() *
                          std::max(-direction.geometry.start(), direction.geometry.end());
  return std::max(1e-9 * length, std::min(rounding, 1e-3 * length / direction.cells()));
}

}  // namespace

std::array<Range, 3> cells_on_side(const PatchBasis& basis, int side) {
  std::array<Range, 3> box;
  for (int k = 0; k < 3; ++k) box[k] = {0, basis.direction(k).cells()};
  Range& across = box[side / 2];
  across = side % 2 == 1 ? Range{across.end - 1, across.end} : Range{0, 1};
  return box;
}

PatchSpace::PatchSpace(const MultiPatch& domain, const PatchKnots& knots, Numbering numbering)
    : domain_(domain) {
  const bool is_numbered = !numbering.of_patch.empty();
  numbering.of_patch.resize(knots.size());
  for (int patch = 0; patch < std::ssize(knots); ++patch) {
    bases_.emplace_back(domain.patches()[patch], knots[patch], patch, static_cast<int>(size_),
                        std::move(numbering.of_patch[patch]));
    size_ += bases_.back().size();
    first_cells_.push_back(first_cells_.back() + bases_.back().cell_count());
  }
  if (is_numbered) size_ = numbering.size;

  find_facets();
}

PatchSpace::PatchSpace(const MultiPatch& domain, std::vector<PatchBasis> windows)
    : domain_(domain), bases_(std::move(windows)) {
  for (const PatchBasis& basis : bases_) {
    assert(basis.number(0) == size_);
    size_ += basis.size();
    first_cells_.push_back(first_cells_.back() + basis.cell_count());
  }
  find_facets();
}

void PatchSpace::find_facets() {
  for (int piece = 0; piece < std::ssize(domain_.boundary()); ++piece) {
    const Side side = domain_.boundary()[piece];
    if (domain_.is_collapsed(side)) continue;
    for (const PatchBasis& basis :
         std::ranges::equal_range(bases_, side.patch, {}, &PatchBasis::region)) {
      if (!basis.direction(side.direction()).reaches(side.at_end())) continue;
      for_each_index(cells_on_side(basis, side.side), [&](const Index3& cell) {
        facets_.push_back({{cell_index(index_of(basis), cell), side.side}, piece});
      });
    }
  }
  std::stable_sort(facets_.begin(), facets_.end(),
                   [](const Facet& a, const Facet& b) { return a.cell < b.cell; });
}

int PatchSpace::degree() const {
  int highest = 0;
  for (const PatchBasis& basis : bases_) {
    for (int k = 0; k < dimension(); ++k) highest = std::max(highest, basis.direction(k).degree());
  }
  return highest;
}

std::int64_t PatchSpace::cell_index(int patch, const Index3& cell) const {
  return first_cells_[patch] + bases_[patch].cell_index(cell);
}

std::pair<int, Index3> PatchSpace::cell_at(std::int64_t index) const {
  const auto after = std::upper_bound(first_cells_.begin(), first_cells_.end(), index);
  const int patch = static_cast<int>(after - first_cells_.begin()) - 1;
  return {patch, bases_[patch].cell_at(index - first_cells_[patch])};
}

std::vector<PatchSpace::Slab> PatchSpace::slabs(Range cells) const {
  std::vector<Slab> found;
  for (std::size_t patch = 0; patch < bases_.size(); ++patch) {
    const PatchBasis& basis = bases_[patch];
    const auto layer_of = [&](std::int64_t cell) {
      const auto local =
          std::clamp<std::int64_t>(cell - first_cells_[patch], 0, basis.cell_count());
      assert(local % basis.cells_per_layer() == 0 && "a range of cells holds whole layers");
      return local / basis.cells_per_layer();
    };
    const Range layers{layer_of(cells.begin), layer_of(cells.end)};
    if (layers.size() > 0) found.push_back({basis, layers});
  }
  return found;
}

std::function<int(std::int64_t)> PatchSpace::connected_parts() const {
  DisjointSets parts(std::ssize(domain_.patches()));
  for (const Interface& joint : domain_.interfaces())
    parts.join(joint.first.patch, joint.second.patch);
  return [this, parts](std::int64_t cell) mutable {
    return parts.lowest(bases_[cell_at(cell).first].region());
  };
}

bool PatchSpace::may_end_piece(Facet facet) const {
  const auto [patch, cell] = cell_at(facet.cell);
  for (int k = 0; k < dimension(); ++k) {
    const Direction& direction = bases_[patch].direction(k);
    const bool is_at_end = (cell[k] == 0 && direction.reaches(false)) ||
                           (cell[k] + 1 == direction.cells() && direction.reaches(true));
    if (is_at_end && k != facet.side / 2) return true;
  }
  return false;
}

Range PatchSpace::share(int rank, int ranks) const {
  const auto cut = [&](int before) {
    if (before == ranks) return cell_count();
    const std::int64_t cell = cell_count() * before / ranks;
    const int patch = cell_at(cell).first;
    const std::int64_t layer = bases_[patch].cells_per_layer();
    return first_cells_[patch] + (cell - first_cells_[patch] + layer / 2) / layer * layer;
  };
  return {cut(rank), cut(rank + 1)};
}

Range PatchSpace::functions_on(Range cells) const {
  Range hull{size_, 0};
  for (const auto& [basis, layers] : slabs(cells)) {
    const Range locals = basis.locals_on(layers);
    for (auto i = static_cast<int>(locals.begin); i < locals.end; ++i) {
      hull.begin = std::min<std::int64_t>(hull.begin, basis.number(i));
      hull.end = std::max<std::int64_t>(hull.end, basis.number(i) + 1);
    }
  }
  return hull.size() > 0 ? hull : Range{};
}

void PatchSpace::couplings(Range cells, const Couplings& visit) const {
  std::vector<int> list;
  for (const Slab& slab : slabs(cells)) {
    const PatchBasis& basis = slab.basis;
    std::array<std::vector<Range>, 3> neighbours;
    std::array<Range, 3> functions;
    for (int k = 0; k < 3; ++k) {
      const Range along = basis.cells_along(k, slab.layers);
      neighbours[k] = neighbours_along(basis.direction(k), along);
      functions[k] = basis.direction(k).functions_on(along);
    }
    for_each_index(functions, [&](const Index3& i) {
      const Range run = neighbours[0][i[0]];
      const std::array lines{Range{run.begin, run.begin + 1}, neighbours[1][i[1]],
                             neighbours[2][i[2]]};
      list.resize(run.size() * lines[1].size() * lines[2].size());
      int* next = list.data();
      for_each_index(lines, [&](const Index3& j) {
        next = basis.copy_numbers(basis.local(j), static_cast<int>(run.size()), next);
      });
      if (!basis.counts_up() &&
          std::adjacent_find(list.begin(), list.end(), std::greater_equal<>()) != list.end()) {
        std::sort(list.begin(), list.end());
        list.erase(std::unique(list.begin(), list.end()), list.end());
      }
      visit(basis.number(basis.local(i)), list);
    });
  }
}

void PatchSpace::add_cells_at(int patch, const Point& parameters,
                              std::vector<CellPoint>& found) const {
  const PatchBasis& basis = bases_[patch];
  std::array<Range, 3> cells{Range{0, 1}, Range{0, 1}, Range{0, 1}};
  for (int k = 0; k < dimension(); ++k) {
    const std::vector<double>& breaks = basis.direction(k).breaks;
    const double slack = slack_of(basis.direction(k));
    if (parameters[k] + slack < breaks.front() || parameters[k] - slack > breaks.back()) return;
    const auto cell_of = [&](double side) {
      const double shifted = parameters[k] + side * slack;
      return std::upper_bound(breaks.begin() + 1, breaks.end() - 1, shifted) - breaks.begin() - 1;
    };
    cells[k] = {cell_of(-1), cell_of(1) + 1};
  }
  for_each_index(cells, [&](const Index3& cell) {
    Point reference{};
    for (int k = 0; k < dimension(); ++k) {
      const Direction& direction = basis.direction(k);
      reference[k] = (parameters[k] - direction.breaks[cell[k]]) / direction.width(cell[k]);
    }
    found.push_back({cell_index(patch, cell), reference});
  });
}

std::vector<CellPoint> PatchSpace::locate(int region, const Point& parameters) const {
  std::vector<CellPoint> found;
  for (const PatchBasis& basis : std::ranges::equal_range(bases_, region, {}, &PatchBasis::region))
    add_cells_at(index_of(basis), parameters, found);
  return found;
}

Point PatchSpace::parameters_of(const CellPoint& point) const {
  const auto [patch, cell] = cell_at(point.cell);
  Point parameters{};
  for (int k = 0; k < dimension(); ++k)
    parameters[k] = bases_[patch].direction(k).parameter(cell[k], point.reference[k]);
  return parameters;
}

std::vector<CellPoint> PatchSpace::locate(const Point& position) const {
  // A point that is only near a patch counts where none holds it.
  std::vector<CellPoint> found;
  for (const double strictness : {1e-3, 1.0}) {
    for (int index = 0; index < std::ssize(domain_.patches()); ++index) {
      const Patch& patch = domain_.patches()[index];
      if (const auto parameters = patch.invert(position, strictness * nearness(patch))) {
        std::ranges::copy(locate(index, *parameters), std::back_inserter(found));
      }
    }
    if (!found.empty()) break;
  }
  return found;
}

void PatchSpace::tabulate(Facet facet, std::span<const Point> reference,
                          std::span<const double> weights, int order, Tabulation& table) const {
  const auto [patch, cell] = cell_at(facet.cell);
  tabulate_cell(bases_[patch], cell, reference, weights, facet.side, order, table);
}

void PatchSpace::map_points(std::int64_t cell, std::span<const Point> reference,
                            Tabulation& table) const {
  table.count = static_cast<int>(reference.size());
  table.region = bases_[cell_at(cell).first].region();
  for (int k = 0; k < dimension(); ++k) table.x[k].resize(table.count);
  for (int q = 0; q < table.count; ++q) {
    const Point position = domain_.patches()[table.region](parameters_of({cell, reference[q]}));
    for (int k = 0; k < dimension(); ++k) table.x[k][q] = position[k];
  }
}

void PatchSpace::integrate(std::int64_t cell, int order, int extra_points,
                           const Visitor& visit) const {
  integrate({cell, no_side}, order, extra_points, visit);
}

void PatchSpace::integrate(Facet facet, int order, int extra_points, const Visitor& visit) const {
  const PatchBasis& basis = bases_[cell_at(facet.cell).first];
  std::array<QuadratureRule, 3> rules;
  Index3 counts{};
  for (int k = 0; k < 3; ++k) {
    if (k >= dimension()) {
      rules[k] = {{0}, {1}};
    } else if (facet.side != no_side && k == facet.side / 2) {
      rules[k] = {{static_cast<double>(facet.side % 2)}, {1}};
    } else {
      rules[k] = gauss_legendre(basis.direction(k).degree() + 1 + extra_points);
    }
    counts[k] = static_cast<int>(rules[k].points.size());
  }
  std::vector<Point> reference;
  std::vector<double> weights;
  for_each_index(counts, [&](const Index3& q) {
    reference.push_back({rules[0].points[q[0]], rules[1].points[q[1]], rules[2].points[q[2]]});
    weights.push_back(rules[0].weights[q[0]] * rules[1].weights[q[1]] * rules[2].weights[q[2]]);
  });
  Tabulation table;
  tabulate(facet, reference, weights, order, table);
  visit(table);
}

void PatchSpace::add_matrix(const BilinearForm& form, Range cells, SparseMatrix& matrix) const {
  if (dimension() == 1) return add_matrix_by_cells(*this, form, cells, matrix);
  for (const auto& [basis, layers] : slabs(cells)) {
    const bool separates = basis.is_affine() && form.has_constant_coefficients();
    for (int test = 0; test < matrix.components(); ++test) {
      for (int trial = 0; trial < matrix.components(); ++trial) {
        ParametricForm part(form, test, trial, basis);
        if (part.terms().empty()) continue;
        BandWriter writer(basis, layers, test, trial, matrix);
        (separates ? add_kronecker_sum : add_by_sum_factorisation)(basis, layers, part, writer);
      }
    }
  }
}

void PatchSpace::sweep(const Sweep& sweep) const {
  if (dimension() == 1) return sweep_by_cells(*this, sweep);
  for (const auto& [basis, layers] : slabs(sweep.cells)) {
    sweep_grid(basis, layers, basis.gauss_grid(layers, sweep.order, sweep.extra_points), sweep,
               [&](const Batch& batch, const Chunk&, const GridWalker&) { sweep.visit(batch); });
  }
}

}  // namespace splinefem::detail
