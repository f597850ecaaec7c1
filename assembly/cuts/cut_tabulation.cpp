#include <algorithm>
#include <map>

#include <splinefem/assembly/cuts/cut_space.hpp>
#include <splinefem/assembly/expression/functions.hpp>
#include <splinefem/assembly/forms/cell_loop.hpp>
#include <splinefem/assembly/forms/sparse_matrix.hpp>
#include <splinefem/meshes/vectors.hpp>

// The functions of a CutSpace at points, and its matrices.
namespace splinefem::detail {

void CutSpace::map_points(std::int64_t cell, std::span<const Point> reference,
                          Tabulation& table) const {
  const Bounds box = mesh_.grid().box(part(cell).cell);
  table.count = static_cast<int>(reference.size());
  table.region = part(cell).region;
  table.curvatures.clear();
  for (int axis = 0; axis < 2; ++axis) {
    table.normal[axis].clear();
    table.x[axis].resize(reference.size());
    for (std::size_t q = 0; q < reference.size(); ++q) {
      table.x[axis][q] =
          mesh_.plan().origin[axis] +
          (box.lower[axis] + reference[q][axis] * (box.upper[axis] - box.lower[axis]));
    }
  }
}

void CutSpace::tabulate_splines(std::int64_t cell, std::span<const Point> reference,
                                std::span<const double> weights, int order,
                                Tabulation& table) const {
  map_points(cell, reference, table);
  const Point steps = steps_of(cell);
  table.weights.assign(reference.size(), steps[0] * steps[1]);
  for (std::size_t q = 0; q < weights.size(); ++q) table.weights[q] *= weights[q];

  const std::size_t row = degree() + 1, splines = row * row, count = reference.size();
  table.functions.resize(splines);
  table.values.resize(slot_count(2, order) * count * splines);
  UniformSplines::Values along_x, along_y;
  for (std::size_t q = 0; q < count; ++q) {
    if (q == 0 || reference[q][0] != reference[q - 1][0])
      splines_.evaluate(reference[q][0], steps[0], order, along_x);
    if (q == 0 || reference[q][1] != reference[q - 1][1])
      splines_.evaluate(reference[q][1], steps[1], order, along_y);
    for (int total = 0, slot = 0; total <= order; ++total) {
      for (int in_y = 0; in_y <= total; ++in_y, ++slot) {
        double* values = &table.values[(slot * count + q) * splines];
        for (std::size_t b = 0; b < row; ++b) {
          const double factor = along_y[in_y][b];
          for (std::size_t a = 0; a < row; ++a) *values++ = factor * along_x[total - in_y][a];
        }
      }
    }
  }
}

void CutSpace::fold(std::int64_t cell, Tabulation& table) const {
  const std::size_t splines = table.functions.size();
  const std::span<const int> functions = basis_.functions(cell);
  table.functions.assign(functions.begin(), functions.end());
  if (basis_.shares(cell).empty()) return;
  const std::size_t rows = table.values.size() / splines;
  std::vector<double> values(rows * functions.size());
  for (const auto& [spline, function, value] : basis_.shares(cell)) {
    for (std::size_t row = 0; row < rows; ++row)
      values[row * functions.size() + function] += value * table.values[row * splines + spline];
  }
  table.values = std::move(values);
}

void CutSpace::tabulate(Facet facet, std::span<const Point> reference,
                        std::span<const double> weights, int order, Tabulation& table) const {
  tabulate_splines(facet.cell, reference, weights, order, table);
  fold(facet.cell, table);
  if (facet.side == no_side) return;
  table.weights.assign(reference.size(), 1);
  std::ranges::copy(weights, table.weights.begin());
  for (const Point& point : reference) {
    Point normal{};
    if (facet.side >= first_face_side) {
      const CutFace& face = face_of(facet);
      const auto [outward, curvature] = bend_at(face, local_of({facet.cell, point}));
      normal = outward;
      if (!mesh_.plan().edges[face.cut.edge].marks.empty()) table.curvatures.push_back(curvature);
    } else {
      normal[facet.side / 2] = facet.side % 2 == 0 ? -1 : 1;
    }
    for (int axis = 0; axis < 2; ++axis) table.normal[axis].push_back(normal[axis]);
  }
}

std::vector<double> CutSpace::folded(std::int64_t cell, int components,
                                     std::vector<double> matrix) const {
  if (basis_.shares(cell).empty()) return matrix;
  const std::size_t width = components, inner = width * (degree() + 1) * (degree() + 1),
                    outer = width * basis_.functions(cell).size();
  // Each pass folds the rows and transposes.
  for (const std::size_t length : {inner, outer}) {
    std::vector<double> rows(outer * length);
    for (const auto& [spline, function, value] : basis_.shares(cell)) {
      const double* from = &matrix[spline * width * length];
      double* to = &rows[function * width * length];
      for (std::size_t k = 0; k < width * length; ++k) to[k] += value * from[k];
    }
    matrix.resize(rows.size());
    for (std::size_t i = 0; i < outer; ++i) {
      for (std::size_t j = 0; j < length; ++j) matrix[j * outer + i] = rows[i * length + j];
    }
  }
  return matrix;
}

std::vector<double> CutSpace::local_matrix(FormEvaluator& form, int order, int components,
                                           std::int64_t cell) const {
  std::vector<double> matrix;
  visit_splines(cell, order, 0, [&](const Tabulation& table) {
    add_local_matrix(form, table, components, matrix);
  });
  return folded(cell, components, std::move(matrix));
}

void CutSpace::add_matrix(const BilinearForm& form, Range cells, SparseMatrix& matrix) const {
  FormEvaluator evaluator(form, 2);
  const int components = matrix.components();
  // Where the coefficients are constant, the whole cells of a level and a region are all alike.
  std::map<int, bool> is_uniform;
  std::map<std::pair<int, int>, std::vector<double>> alike;
  std::vector<std::int64_t> plain;
  for (std::int64_t cell = cells.begin; cell < cells.end; ++cell) {
    const CutPart& own = part(cell);
    if (!is_uniform.contains(own.region)) {
      is_uniform[own.region] = std::ranges::all_of(form.coefficients(), [&](const Field& field) {
        return restricted(field, own.region).constant().has_value();
      });
    }
    if (!own.is_whole() || !is_uniform[own.region]) {
      matrix.add(basis_.functions(cell), local_matrix(evaluator, form.order(), components, cell));
      continue;
    }
    plain.push_back(cell);
  }

  // Those with the same shares even have the same matrix on their functions.
  const auto kind_of = [&](std::int64_t cell) {
    return std::tuple(part(cell).cell.level, part(cell).region, basis_.pattern_of(cell));
  };
  std::ranges::stable_sort(plain, {}, kind_of);
  std::vector<double> own;
  for (std::size_t k = 0; k < plain.size(); ++k) {
    const std::int64_t cell = plain[k];
    if (k == 0 || kind_of(cell) != kind_of(plain[k - 1])) {
      std::vector<double>& known = alike[{part(cell).cell.level, part(cell).region}];
      if (known.empty())
        visit_splines(cell, form.order(), 0, [&](const Tabulation& table) {
          add_local_matrix(evaluator, table, components, known);
        });
      own = folded(cell, components, known);
    }
    matrix.add(basis_.functions(cell), own);
  }
}

}  // namespace splinefem::detail
