#include <splinefem/assembly/tensor/separable_model.hpp>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include <splinefem/assembly/forms/integrator.hpp>
#include <splinefem/assembly/tensor/kernels/parametric_form.hpp>
#include <splinefem/basis/product_matrix.hpp>

namespace splinefem::detail {
namespace {

Derivative along(int direction, int order) {
  Derivative derivative{};
  derivative[direction] = order;
  return derivative;
}

std::size_t find_term(const ParametricForm& form, const Derivative& test, const Derivative& trial) {
  const auto found = std::find_if(form.terms().begin(), form.terms().end(), [&](const auto& term) {
    return term.test == test && term.trial == trial;
  });
  return found - form.terms().begin();
}

std::vector<double> exponentials(std::vector<double> values) {
  for (double& value : values) value = std::exp(value);
  return values;
}

/// The centres of some cells, or of at most `most` of them, evenly spread from first to last.
Axis centres_of(const Direction& direction, int order, Range cells, std::int64_t most) {
  Axis axis(direction, order);
  const std::int64_t count = std::min(cells.size(), most);
  for (std::int64_t i = 0; i < count; ++i) {
    const auto cell = static_cast<int>(cells.begin + i * (cells.size() - 1) /
                                                         std::max<std::int64_t>(count - 1, 1));
    axis.add(direction, cell, direction.parameter(cell, 0.5), 1);
  }
  return axis;
}

double size_of(const AxisGrid& grid) {
  return 1.0 * grid[0].size() * grid[1].size() * grid[2].size();
}

/// Where a function's Greville point lies between two neighbouring cell centres. The end cells
/// reach out to the sides, so that a smooth field stays smooth there.
struct Between {
  std::array<int, 2> cells;
  double fraction;
};

std::vector<Between> between_centres(const Direction& direction) {
  std::vector<Between> places;
  int cell = 0;
  for (const double point : direction.knots.greville()) {
    while (cell + 2 < direction.cells() && direction.parameter(cell + 1, 0.5) < point) ++cell;
    const int next = std::min(cell + 1, direction.cells() - 1);
    const double from = direction.parameter(cell, 0.5), to = direction.parameter(next, 0.5);
    places.push_back(
        {{cell, next}, next > cell ? std::clamp((point - from) / (to - from), -0.5, 1.5) : 0});
  }
  return places;
}

}  // namespace

/// The parametric coefficients at the centre of a cell.
struct SeparableModel::Sample {
  Index3 cell;
  std::array<double, 3> logs;  ///< of the highest pure derivative in each direction
  double skew;                 ///< the largest cosine between two directions
  double foundation;
};

SeparableModel::SeparableModel(const PatchSpace& space, const Physics& physics,
                               const BilinearForm& stiffness, const EdgeConditions& edges)
    : space_(space),
      basis_(space.bases().front()),
      elastic_(physics.elastic),
      foundation_(stiffness),
      order_(physics.elastic.order()) {
  std::erase_if(foundation_.terms,
                [](const auto& term) { return term.first != std::pair<Unknown, Unknown>{}; });
  for (const auto& term : elastic_.terms) is_smooth_ = is_smooth_ && switches(term.second).empty();
  fit();
  for (int k = 0; k < basis_.dimension(); ++k) factors_.push_back(factors_along(k));
  assess();
  add_sides(physics, edges);
}

double SeparableModel::point_count() const {
  auto count = static_cast<double>(basis_.cell_count());
  for (const Factors& factors : factors_) count *= factors.degree + 1;
  return count;
}

AxisGrid SeparableModel::centres(Range layers, std::optional<int> along) const {
  constexpr int lines_across = 24;
  const auto axis = [&](int k) {
    const Range cells = basis_.cells_along(k, layers);
    return centres_of(basis_.direction(k), order_, cells,
                      along && k != *along ? lines_across : cells.size());
  };
  return {axis(0), axis(1), axis(2)};
}

void SeparableModel::sample(const AxisGrid& grid,
                            const std::function<void(const Sample&)>& visit) const {
  const int dimension = basis_.dimension();
  ParametricForm form(elastic_ + foundation_, 0, 0, basis_);
  FormEvaluator foundation(foundation_, dimension);
  std::array<std::size_t, 3> pure{};
  for (int k = 0; k < dimension; ++k) pure[k] = find_term(form, along(k, order_), along(k, order_));
  const Derivative mixed{1, 1, 0};
  // Each entry is an off-diagonal term, then the two diagonal ones that it lies between.
  std::vector<std::array<std::size_t, 3>> couplings;
  if (order_ == 2) {
    couplings.push_back(
        {find_term(form, along(0, 2), mixed), pure[0], find_term(form, mixed, mixed)});
  }
  for (int k = 0; k < dimension && order_ == 1; ++k) {
    for (int l = 0; l < k; ++l)
      couplings.push_back({find_term(form, along(k, 1), along(l, 1)), pure[k], pure[l]});
  }

  GridWalker walker(basis_, grid, order_);
  walker.walk({.chunk = [&](const Chunk& chunk) {
    form.evaluate(walker, chunk);
    foundation.evaluate(walker.points(chunk));
    for (int i = 0; i < chunk.count(); ++i) {
      Sample found{};
      const Index3 point = chunk.point(i);
      if (point[1] >= grid[1].size()) continue;
      // The unknowns multiply w_i N_i / W, which on a fine mesh is N_i.
      const double scale = walker.denominators()[i] * walker.denominators()[i];
      const auto term = [&](std::size_t t) { return scale * form.coefficient(t)[i]; };
      for (int k = 0; k < 3; ++k) found.cell[k] = grid[k].cells[point[k]];
      for (int k = 0; k < dimension; ++k) found.logs[k] = std::log(term(pure[k]));
      for (const auto& [between, a, b] : couplings) {
        found.skew =
            std::max(found.skew, std::abs(term(between)) / std::sqrt(term(a)) / std::sqrt(term(b)));
      }
      if (!foundation_.is_zero())
        found.foundation = foundation.coefficient(0)[i] * walker.weights()[i];
      visit(found);
    }
  }});
}

// Least squares on the logarithms: each becomes its mean plus its main effect along each direction.
void SeparableModel::fit() {
  const int dimension = basis_.dimension();
  for (int k = 0; k < dimension; ++k) {
    const Direction& direction = basis_.direction(k);
    const AxisGrid grid = centres({0, basis_.last().cells()}, k);
    const double share = 1 / size_of(grid);
    log_stiffness_[k].assign(direction.cells(), 0.0);
    log_mass_[k].assign(direction.cells(), 0.0);
    double mean = 0;
    sample(grid, [&](const Sample& found) {
      const double others =
          (found.logs[0] + found.logs[1] + found.logs[2] - found.logs[k]) / (dimension - 1);
      log_stiffness_[k][found.cell[k]] += found.logs[k] * share * direction.cells();
      log_mass_[k][found.cell[k]] += others * share * direction.cells();
      mean += others * share;
    });
    lengths_[k] = 0;
    for (int cell = 0; cell < direction.cells(); ++cell) {
      log_mass_[k][cell] -= mean;
      lengths_[k] += std::exp(log_mass_[k][cell]) * direction.width(cell);
    }
  }
}

double SeparableModel::fitted(int term, const Index3& cell) const {
  double sum = 0;
  for (int k = 0; k < basis_.dimension(); ++k)
    sum += (k == term ? log_stiffness_ : log_mass_)[k][cell[k]];
  return sum;
}

// Scaling by a factor that jumps would give each jump the energy of a step, so none is applied.
double SeparableModel::leftover(const Sample& sample) const {
  double sum = 0;
  for (int k = 0; k < basis_.dimension() && is_smooth_; ++k)
    sum += sample.logs[k] - fitted(k, sample.cell);
  return sum / basis_.dimension();
}

void SeparableModel::assess() {
  double lowest = 0, highest = 0, skew = 0, foundation = 0;
  const AxisGrid grid = centres({0, basis_.last().cells()}, 0);
  sample(grid, [&](const Sample& found) {
    const double scaling = leftover(found);
    double measure = static_cast<double>(basis_.cell_count()) / size_of(grid);
    for (int k = 0; k < basis_.dimension(); ++k) {
      const double gap = found.logs[k] - fitted(k, found.cell) - scaling;
      lowest = std::min(lowest, gap);
      highest = std::max(highest, gap);
      measure *= basis_.direction(k).width(found.cell[k]);
    }
    skew = std::max(skew, found.skew);
    if (found.foundation > 0) foundation += found.foundation * measure / std::exp(scaling);
  });
  misfit_ = std::exp(highest - lowest) * std::pow((1 + skew) / std::max(1 - skew, 1e-12), order_);

  // A little less than the softest direction's first elastic eigenvalue keeps K invertible.
  double softest = std::numeric_limits<double>::infinity();
  for (int k = 0; k < basis_.dimension(); ++k) {
    const Direction& direction = basis_.direction(k);
    double compliance = 0;
    for (int cell = 0; cell < direction.cells(); ++cell) {
      compliance += direction.width(cell) / std::exp(log_stiffness_[k][cell]);
    }
    const double span = direction.breaks.back() - direction.breaks.front();
    softest = std::min(softest, 1 / (compliance * lengths_[k] * std::pow(span, 2 * order_ - 2)));
  }
  shift_ = softest / 4 + foundation / (lengths_[0] * lengths_[1] * lengths_[2]);
}

SeparableModel::Factors SeparableModel::factors_along(int direction) const {
  const KnotVector& knots = basis_.direction(direction).knots;
  // As in an isotropic plate, the twist weighs twice the geometric mean of the two bendings.
  std::vector<double> twist = log_mass_[direction];
  for (std::size_t cell = 0; cell < twist.size(); ++cell) {
    twist[cell] =
        order_ == 2
            ? std::sqrt(2 * std::exp(twist[cell]) * std::exp(log_stiffness_[direction][cell]))
            : 0;
  }
  return {product_matrix(knots, 0, 0, exponentials(log_mass_[direction])),
          product_matrix(knots, order_, order_, exponentials(log_stiffness_[direction])),
          product_matrix(knots, 1, 1, twist),
          knots.degree(),
          {0, knots.size()}};
}

void SeparableModel::add_sides(const Physics& physics, const EdgeConditions& edges) {
  const auto& boundary = space_.domain().boundary();
  std::vector<double> springs(boundary.size());
  for (const BoundaryFacet& facet : space_.boundary_facets()) {
    const Field& spring = edges.on(facet.piece).spring;
    if (spring.is_zero()) continue;
    space_.integrate(facet, 0, -1, [&](const Tabulation& table) {
      const std::vector<double> values = values_at(spring, table.points());
      springs[facet.piece] +=
          std::inner_product(values.begin(), values.end(), table.weights.begin(), 0.0);
    });
  }

  for (int piece = 0; piece < std::ssize(boundary); ++piece) {
    const int k = boundary[piece].direction();
    const bool at_end = boundary[piece].at_end();
    Factors& factors = factors_[k];
    BandMatrix& matrix = factors.stiffness;
    const auto entry = [&](int row, int column) -> double& {
      const auto index = [&](int depth) { return at_end ? matrix.rows() - 1 - depth : depth; };
      return matrix.row(index(row))[index(column) - matrix.first(index(row))];
    };
    const int rows = fixed_rows(physics, edges.on(piece));
    at_end ? factors.free.end -= rows : factors.free.begin += rows;
    entry(0, 0) +=
        std::max(springs[piece], 0.0) * lengths_[k] / (lengths_[0] * lengths_[1] * lengths_[2]);
    if (rows == 0 && edges.on(piece).held[normal_rotation]) {
      // About the penalty that Nitsche's method puts on the slope.
      const double penalty = 8 * entry(0, 0);
      for (int row = 0; row < 2; ++row) {
        for (int column = 0; column < 2; ++column)
          entry(row, column) += row == column ? penalty : -penalty;
      }
    }
  }
}

std::vector<double> SeparableModel::inverse_scaling(Range function_layers) const {
  std::vector<double> scaling;
  if (function_layers.size() == 0) return scaling;
  const int last = basis_.dimension() - 1;
  const std::array places{between_centres(basis_.direction(0)),
                          between_centres(basis_.direction(1)),
                          between_centres(basis_.direction(2))};
  const Range layers{places[last][function_layers.begin].cells[0],
                     places[last][function_layers.end - 1].cells[1] + 1};
  const std::int64_t first_cell = layers.begin * basis_.cells_per_layer();
  std::vector<double> logs(layers.size() * basis_.cells_per_layer());
  sample(centres(layers, {}), [&](const Sample& found) {
    logs[basis_.cell_index(found.cell) - first_cell] = leftover(found);
  });

  scaling.reserve(function_layers.size() * basis_.functions_per_layer());
  for_each_index(basis_.functions_in(function_layers), [&](const Index3& i) {
    double sum = 0;
    for_each_index(Index3{2, 2, last}, [&](const Index3& corner) {
      Index3 cell{};
      double weight = 1;
      for (int k = 0; k <= last; ++k) {
        const Between& place = places[k][i[k]];
        cell[k] = place.cells[corner[k]];
        weight *= corner[k] == 1 ? place.fraction : 1 - place.fraction;
      }
      sum += weight * logs[basis_.cell_index(cell) - first_cell];
    });
    scaling.push_back(std::exp(-sum / 2));
  });
  return scaling;
}

}  // namespace splinefem::detail
