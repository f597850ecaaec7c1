#include <splinefem/solver/output/solution_grid.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include <splinefem/meshes/control_net.hpp>
#include <splinefem/meshes/patch_map.hpp>
#include <splinefem/solver/output/bezier_nodes.hpp>

namespace splinefem::detail {
namespace {

using Cells = OutputOptions::Cells;

constexpr double most_nodes = 1e6;

/// The nodes of a box along one direction.
struct Axis {
  int degree = 1;
  std::vector<GridLine> lines;
  std::vector<std::int64_t> cell_starts;  ///< index lines
};

/// The continuity that the space needs at a knot for every array to be continuous there.
int continuity_of_arrays(Analysis analysis, const Physics& physics) {
  int order = 0;
  for (const Output& output : physics.outputs) {
    for (const Operator& component : output.components) order = std::max(order, component.order());
  }
  return analysis == Analysis::statics ? order : 0;
}

/// Cells of up to `merged` spans, which end at each of the geometry's knots. Neighbours share
/// their nodes where the space has the `continuity`.
Axis make_axis(const KnotVector& knots, const KnotVector& geometry, int begin, int end, int merged,
               int continuity) {
  const std::vector<double> breaks = knots.breaks();
  const int degree = knots.degree();
  Axis axis{degree, {}, {}};
  for (int first = begin, last = begin; first < end; first = last) {
    ++last;
    while (last < std::min(end, first + merged) && geometry.multiplicity(breaks[last]) == 0) ++last;
    const bool shared = first > begin && degree - knots.multiplicity(breaks[first]) >= continuity;
    axis.cell_starts.push_back(std::ssize(axis.lines) - (shared ? 1 : 0));
    for (int n = shared ? 1 : 0, span = first; n <= degree; ++n) {
      const double parameter = std::lerp(breaks[first], breaks[last], 1.0 * n / degree);
      while (span + 1 < last && parameter > breaks[span + 1]) ++span;
      axis.lines.push_back({span, parameter});
    }
  }
  return axis;
}

using Starts = std::array<std::vector<std::int64_t>, 3>;

/// The numbers of the nodes at each combination of lines.
std::vector<std::int64_t> lattice_nodes(const Starts& lines,
                                        const std::array<std::int64_t, 3>& strides) {
  std::vector<std::int64_t> nodes;
  nodes.reserve(lines[0].size() * lines[1].size() * lines[2].size());
  for (const std::int64_t k : lines[2]) {
    for (const std::int64_t j : lines[1]) {
      for (const std::int64_t i : lines[0]) nodes.push_back(i + j * strides[1] + k * strides[2]);
    }
  }
  return nodes;
}

/// A box of cells on a lattice of nodes.
struct Lattice {
  std::vector<Axis> axes;

  std::array<std::int64_t, 3> strides() const {
    std::array<std::int64_t, 3> strides{1, 0, 0};
    for (std::size_t d = 1; d < axes.size(); ++d) {
      strides[d] = strides[d - 1] * std::ssize(axes[d - 1].lines);
    }
    return strides;
  }
};

void convert_to_bezier(const Lattice& lattice, Samples& nodes) {
  const auto strides = lattice.strides();
  Starts every_line{{{0}, {0}, {0}}};
  for (std::size_t d = 0; d < lattice.axes.size(); ++d) {
    every_line[d].resize(lattice.axes[d].lines.size());
    std::iota(every_line[d].begin(), every_line[d].end(), 0);
  }
  for (std::size_t d = 0; d < lattice.axes.size(); ++d) {
    Starts starts = every_line;
    starts[d] = lattice.axes[d].cell_starts;
    BezierConversion::along_line(lattice.axes[d].degree, strides[d])
        .apply(nodes, lattice_nodes(starts, strides));
  }
}

/// Linear cells join neighbouring nodes of the Lagrange cells.
void add_cells(const Lattice& lattice, bool mirrored,
               const std::function<std::optional<double>(const Index&)>& error_in, Grid& grid) {
  const int dimension = static_cast<int>(lattice.axes.size());
  const bool linear = grid.basis == Grid::Basis::linear;
  Starts starts{{{0}, {0}, {0}}};
  std::array<int, 3> degrees{};
  for (int d = 0; d < dimension; ++d) {
    const Axis& axis = lattice.axes[d];
    degrees[d] = linear ? 1 : axis.degree;
    starts[d].clear();
    for (const std::int64_t start : axis.cell_starts) {
      for (int n = 0; n < axis.degree; n += degrees[d]) starts[d].push_back(start + n);
    }
  }
  const auto steps = box_steps(dimension, degrees, lattice.strides(), mirrored);
  for (const std::int64_t first : lattice_nodes(starts, lattice.strides())) {
    grid.add_cell(box_shape(dimension), std::ssize(grid.nodes.positions) + first, steps);
    if (!linear) grid.degrees.insert(grid.degrees.end(), degrees.begin(), degrees.end());
    Index cell{};
    for (std::int64_t d = 0, rest = first; d < dimension;
         rest /= std::ssize(lattice.axes[d++].lines)) {
      const std::vector<GridLine>& lines = lattice.axes[d].lines;
      cell[d] = lines[rest % std::ssize(lines) + 1].cell;
    }
    if (const auto error = error_in(cell)) grid.errors.push_back(*error);
  }
}

void add_patches(const Problem& problem, const SolvedFields& fields, int merged, Grid& grid) {
  const std::vector<Patch>& patches = std::get<MultiPatch>(fields.domain()).patches();
  const bool bezier = grid.basis == Grid::Basis::bezier;
  const bool weighted = bezier && std::ranges::any_of(patches, &Patch::is_rational);
  std::vector<int> patch_numbers;
  const std::vector<CellGrid> grids = fields.grids();
  for (const CellBox& box : fields.boxes()) {
    const CellGrid& cells = grids[box.grid];
    const Patch& patch = patches[cells.patch];
    IndexBox all;
    Lattice lattice;
    std::array<std::vector<GridLine>, 3> lines;
    for (int d = 0; d < patch.dimension(); ++d) {
      lattice.axes.push_back(make_axis(cells.knots[d], patch.knots(d), box.begin[d], box.end[d],
                                       merged,
                                       continuity_of_arrays(problem.analysis, fields.physics())));
      lines[d] = lattice.axes[d].lines;
      all.end[d] = static_cast<int>(cells.knots[d].breaks().size()) - 1;
    }
    if (std::ranges::any_of(lattice.axes, [](auto& axis) { return axis.lines.empty(); })) continue;

    Samples nodes = fields.sample_grid(box.grid, lines);
    nodes.weights.resize(weighted ? nodes.positions.size() : 0, 1.0);
    if (bezier) convert_to_bezier(lattice, nodes);
    add_cells(
        lattice, is_left_handed(patch),
        [&](const Index& cell) { return fields.error_in(cells.first_cell + all.flat(cell)); },
        grid);
    append(std::move(nodes), grid.nodes);
    patch_numbers.resize(grid.shapes.size(), cells.patch + 1);
  }
  if (patches.size() > 1) grid.labels.push_back({"patch", std::move(patch_numbers)});
}

/// The cells of one triangle, as lists of its nodes.
std::vector<std::vector<std::int64_t>> triangle_cells(std::span<const std::array<int, 2>> lattice,
                                                      int degree, bool linear) {
  const auto node = [&](int i, int j) -> std::int64_t {
    return std::ranges::find(lattice, std::array{i, j}) - lattice.begin();
  };
  std::vector<std::vector<std::int64_t>> cells(linear ? 0 : 1);
  for (const auto& [i, j] : lattice) {
    if (!linear) cells[0].push_back(node(i, j));
    if (linear && i + j < degree) cells.push_back({node(i, j), node(i + 1, j), node(i, j + 1)});
    if (linear && i + j + 1 < degree) {
      cells.push_back({node(i + 1, j), node(i + 1, j + 1), node(i, j + 1)});
    }
  }
  return cells;
}

void add_triangles(const SolvedFields& fields, Grid& grid) {
  const auto [begin, end] = fields.triangles();
  if (begin == end) return;
  // Knot lines cross each triangle, so no polynomial is exact on it. One degree more than the
  // spline's keeps the error of interpolation below that of the solution.
  const int degree = fields.degree() + 1;
  const auto lattice = triangle_lattice(degree);
  std::vector<Point> reference;
  reference.reserve(lattice.size());
  for (const auto& [i, j] : lattice) reference.push_back({1.0 * i / degree, 1.0 * j / degree, 0});
  grid.nodes = fields.sample_triangles(reference);

  std::vector<std::int64_t> first_nodes(end - begin);
  for (std::int64_t t = 0; t < end - begin; ++t) first_nodes[t] = t * std::ssize(lattice);
  if (grid.basis == Grid::Basis::bezier) {
    BezierConversion(degree, lattice, 1).apply(grid.nodes, first_nodes);
  }
  const auto cells = triangle_cells(lattice, degree, grid.basis == Grid::Basis::linear);
  for (std::int64_t t = 0; t < end - begin; ++t) {
    for (const auto& steps : cells) grid.add_cell(CellShape::triangle, first_nodes[t], steps);
    if (const auto error = fields.error_in(begin + t))
      grid.errors.resize(grid.shapes.size(), *error);
  }
}

void add_quadrilaterals(const SolvedFields& fields, std::int64_t cells, Grid& grid) {
  // Cubics follow a curved side well, and a large file makes do with quadratics.
  int degree = std::max(fields.degree(), 3);
  if (grid.basis != Grid::Basis::bezier &&
      static_cast<double>(cells) * degree * degree > 2 * most_nodes)
    degree = 2;
  SampledQuadrilaterals sampled = fields.sample_quadrilaterals(degree);
  grid.nodes = std::move(sampled.nodes);
  const std::int64_t row = degree + 1;
  if (grid.basis == Grid::Basis::bezier) {
    std::array<std::vector<std::int64_t>, 2> starts;
    for (std::int64_t line = 0; line < std::ssize(sampled.cells) * row; ++line) {
      starts[0].push_back(line * row);
      starts[1].push_back(line / row * row * row + line % row);
    }
    BezierConversion::along_line(degree, 1).apply(grid.nodes, starts[0]);
    BezierConversion::along_line(degree, row).apply(grid.nodes, starts[1]);
  }

  const bool linear = grid.basis == Grid::Basis::linear;
  const int span = linear ? 1 : degree;
  const auto steps = box_steps(2, {span, span, 0}, {1, row, 0}, false);
  std::vector<int> regions;
  for (std::int64_t k = 0; k < std::ssize(sampled.cells); ++k) {
    for (int j = 0; j < degree; j += span) {
      for (int i = 0; i < degree; i += span)
        grid.add_cell(CellShape::quadrilateral, (k * row + j) * row + i, steps);
    }
    if (!linear) grid.degrees.insert(grid.degrees.end(), {degree, degree, 0});
    if (const auto error = fields.error_in(sampled.cells[k]))
      grid.errors.resize(grid.shapes.size(), *error);
    regions.resize(grid.shapes.size(), sampled.regions[k] + 1);
  }
  grid.labels.push_back({"region", std::move(regions)});
}

Samples::Array out_of_plane(std::string name, const std::vector<double>& heights) {
  Samples::Array vectors{std::move(name), 3, std::vector<double>(3 * heights.size())};
  for (std::size_t n = 0; n < heights.size(); ++n) vectors.values[3 * n + 2] = heights[n];
  return vectors;
}

/// Chooses what a viewer shows first, and gives Warp By Vector what bends a plate.
void prepare_for_viewing(const Problem& problem, Grid& grid) {
  std::vector<Samples::Array>& arrays = grid.nodes.arrays;
  grid.active_scalars = arrays.front().name;
  if (problem.analysis != Analysis::statics) {
    if (dimension(problem.domain) == 3) return;
    for (Samples::Array& mode : arrays) {
      if (mode.components == 1) mode = out_of_plane(mode.name, mode.values);
    }
    grid.active_vectors = arrays.front().name;
  } else if (const auto vector = std::ranges::find(arrays, 3, &Samples::Array::components);
             vector != arrays.end()) {
    grid.active_vectors = vector->name;
  } else {
    grid.active_vectors = "displacement";
    arrays.push_back(out_of_plane(grid.active_vectors, arrays.front().values));
  }
}

}  // namespace

int spans_per_cell(const Problem& problem, const SolvedFields& fields) {
  if (problem.output.cells == Cells::bezier || fields.cut_cells()) return 1;
  if (std::holds_alternative<Triangulation>(fields.domain())) return 1;
  const auto count_nodes = [&](int merged) {
    double total = 0;
    for (const CellGrid& cells : fields.grids()) {
      double nodes = 1;
      for (const KnotVector& knots : cells.knots) {
        const int spans = static_cast<int>(knots.breaks().size()) - 1;
        nodes *= knots.degree() * std::ceil(1.0 * spans / merged) + 1;
      }
      total += nodes;
    }
    return total;
  };
  int merged = 1;
  while (merged < fields.degree() && count_nodes(merged) > most_nodes) ++merged;
  return merged;
}

Grid solution_grid(const Problem& problem, const SolvedFields& fields, int spans_per_cell) {
  Grid grid;
  if (problem.output.cells == Cells::lagrange) grid.basis = Grid::Basis::lagrange;
  if (problem.output.cells == Cells::bezier) grid.basis = Grid::Basis::bezier;
  if (const auto cells = fields.cut_cells()) {
    add_quadrilaterals(fields, *cells, grid);
  } else if (std::holds_alternative<Triangulation>(fields.domain())) {
    add_triangles(fields, grid);
  } else {
    add_patches(problem, fields, spans_per_cell, grid);
  }
  if (!grid.shapes.empty()) prepare_for_viewing(problem, grid);
  return grid;
}

}  // namespace splinefem::detail
