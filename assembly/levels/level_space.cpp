#include <splinefem/assembly/levels/level_space.hpp>

#include <algorithm>

#include <splinefem/assembly/forms/sparse_matrix.hpp>

namespace splinefem::detail {
namespace {

/// A sparse row that is summed in any order.
class RowSum {
 public:
  explicit RowSum(std::int64_t size) : values_(size), is_listed_(size) {}

  void add(int column, double value) {
    if (is_listed_[column] == 0) {
      is_listed_[column] = 1;
      columns_.push_back(column);
    }
    values_[column] += value;
  }
  /// Visits the entries, and empties the row.
  template <class Visit>
  void drain(const Visit& visit) {
    for (const int column : columns_) {
      visit(column, std::exchange(values_[column], 0));
      is_listed_[column] = 0;
    }
    columns_.clear();
  }

 private:
  std::vector<double> values_;
  std::vector<char> is_listed_;
  std::vector<int> columns_;
};

}  // namespace

LevelSpace::LevelSpace(const MultiPatch& domain, std::vector<PatchBasis> windows, Shares shares,
                       int size)
    : windows_(domain, std::move(windows)),
      shares_(std::move(shares)),
      parts_(shares_.transposed(size)) {}

Coefficients LevelSpace::unfold(const Coefficients& own, Range b_splines) const {
  Coefficients plain(b_splines, own.components);
  for (auto i = b_splines.begin; i < b_splines.end; ++i) {
    for (const auto& [function, share] : shares_[i]) {
      if (!own.functions.contains(function)) continue;
      for (int f = 0; f < own.components; ++f) plain(i, f) += share * own(function, f);
    }
  }
  return plain;
}

std::unique_ptr<Coefficients> LevelSpace::unfold(const Coefficients& own) const {
  return std::make_unique<Coefficients>(unfold(own, {0, windows_.size()}));
}

Range LevelSpace::functions_on(Range cells) const {
  const Range b_splines = windows_.functions_on(cells);
  Range hull{size(), 0};
  for (int e = shares_.starts[b_splines.begin]; e < shares_.starts[b_splines.end]; ++e) {
    const std::int64_t function = shares_.entries[e].column;
    hull = {std::min(hull.begin, function), std::max(hull.end, function + 1)};
  }
  return hull.size() > 0 ? hull : Range{};
}

void LevelSpace::couplings(Range cells, const Couplings& visit) const {
  if (pattern_starts_.empty() || cells.begin != pattern_cells_.begin ||
      cells.end != pattern_cells_.end)
    find_pattern(cells);
  for (int function = 0; function < size(); ++function) {
    const std::size_t first = pattern_starts_[function],
                      count = pattern_starts_[function + 1] - first;
    if (count > 0) visit(function, std::span(pattern_).subspan(first, count));
  }
}

void LevelSpace::find_pattern(Range cells) const {
  std::vector<int> columns;
  std::vector<std::array<std::size_t, 2>> rows(windows_.size());
  std::vector<int> seen_by(size(), -1);
  windows_.couplings(cells, [&](int b_spline, std::span<const int> neighbours) {
    rows[b_spline][0] = columns.size();
    for (const int neighbour : neighbours) {
      for (const Shares::Entry& entry : shares_[neighbour]) {
        if (std::exchange(seen_by[entry.column], b_spline) != b_spline)
          columns.push_back(entry.column);
      }
    }
    rows[b_spline][1] = columns.size();
  });

  std::ranges::fill(seen_by, -1);
  pattern_cells_ = cells;
  pattern_starts_ = {0};
  pattern_.clear();
  pattern_.reserve(columns.size());
  for (int function = 0; function < size(); ++function) {
    for (const Shares::Entry& part : parts_[function]) {
      for (std::size_t e = rows[part.column][0]; e < rows[part.column][1]; ++e) {
        if (std::exchange(seen_by[columns[e]], function) != function)
          pattern_.push_back(columns[e]);
      }
    }
    const std::span row = std::span(pattern_).subspan(pattern_starts_.back());
    if (!std::ranges::is_sorted(row)) std::ranges::sort(row);
    pattern_starts_.push_back(pattern_.size());
  }
}

std::optional<Neighbour> LevelSpace::beyond(Facet facet) const {
  if (const auto inside = windows_.beyond(facet)) return inside;
  const PatchBasis& window = windows_.bases()[windows_.cell_at(facet.cell).first];
  const Direction& direction = window.direction(facet.side / 2);
  const bool is_upper = facet.side % 2 == 1;
  if (direction.reaches(is_upper)) return std::nullopt;

  Point reference = reference_cell().centre();
  reference[facet.side / 2] = is_upper ? 1.01 : -0.01;
  const double knot = is_upper ? direction.breaks.back() : direction.breaks.front();
  return Neighbour{
      windows_.locate(window.region(), windows_.parameters_of({facet.cell, reference})).at(0).cell,
      window.region(), direction.degree() - direction.knots.multiplicity(knot)};
}

void LevelSpace::fold(Tabulation& table) const {
  const std::vector<int> b_splines = std::exchange(table.functions, {});
  struct Link {
    std::size_t from, to;
    double share;
  };
  std::vector<Link> links;
  for (std::size_t i = 0; i < b_splines.size(); ++i) {
    for (const auto& [function, share] : shares_[b_splines[i]]) {
      const std::size_t to = std::ranges::find(table.functions, function) - table.functions.begin();
      if (to == table.functions.size()) table.functions.push_back(function);
      links.push_back({i, to, share});
    }
  }

  const std::size_t rows = table.values.size() / b_splines.size(), width = table.functions.size();
  std::vector<double> values(rows * width);
  for (std::size_t row = 0; row < rows; ++row) {
    for (const auto& [from, to, share] : links)
      values[row * width + to] += share * table.values[row * b_splines.size() + from];
  }
  table.values = std::move(values);
}

void LevelSpace::tabulate(Facet facet, std::span<const Point> reference,
                          std::span<const double> weights, int order, Tabulation& table) const {
  windows_.tabulate(facet, reference, weights, order, table);
  fold(table);
}

void LevelSpace::integrate(std::int64_t cell, int order, int extra_points,
                           const Visitor& visit) const {
  integrate({cell, no_side}, order, extra_points, visit);
}

void LevelSpace::integrate(Facet facet, int order, int extra_points, const Visitor& visit) const {
  windows_.integrate(facet, order, extra_points, [&](Tabulation table) {
    fold(table);
    visit(table);
  });
}

// S' A S, row by row, with A the matrix of the windows and S the shares.
void LevelSpace::add_matrix(const BilinearForm& form, Range cells, SparseMatrix& matrix) const {
  const int components = matrix.components();
  SparseMatrix plain(windows_, cells, components);
  windows_.add_matrix(form, cells, plain);

  RowSum of_b_splines(plain.rows());
  std::vector<double> of_functions(matrix.rows());
  for (int row = 0; row < matrix.rows(); ++row) {
    for (const auto& [b_spline, share] : parts_[row / components]) {
      const int from = b_spline * components + row % components;
      for (int e = plain.starts()[from]; e < plain.starts()[from + 1]; ++e)
        of_b_splines.add(plain.columns()[e], share * plain.values()[e]);
    }
    of_b_splines.drain([&](int column, double value) {
      const int b_spline = components == 1 ? column : column / components;
      for (const auto& [function, share] : shares_[b_spline])
        of_functions[column + (function - b_spline) * components] += share * value;
    });
    for (int e = matrix.starts()[row]; e < matrix.starts()[row + 1]; ++e)
      matrix.values()[e] += std::exchange(of_functions[matrix.columns()[e]], 0);
  }
}

void LevelSpace::sweep(const Sweep& sweep) const {
  const Range b_splines = windows_.functions_on(sweep.cells);
  std::optional<Coefficients> input, output;
  Sweep plain = sweep;
  if (sweep.input != nullptr) plain.input = &input.emplace(unfold(*sweep.input, b_splines));
  if (sweep.output != nullptr) plain.output = &output.emplace(b_splines, sweep.output->components);
  windows_.sweep(plain);

  for (auto i = b_splines.begin; i < b_splines.end && output; ++i) {
    for (const auto& [function, share] : shares_[i]) {
      for (int f = 0; f < output->components; ++f)
        (*sweep.output)(function, f) += share * (*output)(i, f);
    }
  }
}

}  // namespace splinefem::detail
