#include <splinefem/assembly/forms/integrator.hpp>

#include <algorithm>
#include <cassert>
#include <numeric>

#include <splinefem/assembly/forms/block_sums.hpp>
#include <splinefem/assembly/forms/cell_loop.hpp>
#include <splinefem/assembly/forms/terms.hpp>
#include <splinefem/assembly/machine/simd.hpp>
#include <splinefem/assembly/quadrature/adaptive_quadrature.hpp>

namespace splinefem::detail {
namespace {

/// A sweep that adds an operator, as a linear form, to a vector.
Sweep testing(OperatorEvaluator& work, Coefficients& vector, int extra_points) {
  return {.order = work.order(),
          .extra_points = extra_points,
          .output = &vector,
          .visit = [&work](const Batch& batch) {
            work.evaluate(batch.points);
            work.test(0, batch);
          }};
}

/// The weighted sum of the squares of value - offset, in separate lanes so that it vectorises.
double sum_of_squares(const double* values, const double* offsets, const double* weights,
                      int count) {
  constexpr int lanes = 8;
  std::array<double, lanes> sums{};
  const auto term = [=](int i) {
    const double difference = values[i] - offsets[i];
    return weights[i] * difference * difference;
  };
  vectorised([&](auto) {
    std::array<double, lanes> partial{};
    int i = 0;
    for (; i + lanes <= count; i += lanes) {
      for (int lane = 0; lane < lanes; ++lane) partial[lane] += term(i + lane);
    }
    sums = partial;
    for (; i < count; ++i) sums[0] += term(i);
  });
  return std::accumulate(sums.begin(), sums.end(), 0.0);
}

}  // namespace

void Integrator::sweep(Sweep sweep) const {
  sweep.cells = cells_;
  plain_ ? sweep_by_cells(space_, sweep) : space_.sweep(sweep);
}

void DiscreteForm::add(double factor, const DiscreteForm& other) {
  if (factor == 0) return;
  integrand += factor * other.integrand;
  for (Block block : other.blocks) {
    for (double& entry : block.matrix) entry *= factor;
    blocks.push_back(std::move(block));
  }
}

void Integrator::visit_tables(const Place& place, std::span<const Field> fields, int order,
                              int extra_points, const TableVisitor& visit) const {
  if (const auto* point = std::get_if<AtPoint>(&place)) {
    const CellPoint found = space_.locate(point->position).at(0);
    if (!cells_.contains(found.cell)) return;
    Tabulation table;
    space_.tabulate(found.cell, {&found.reference, 1}, order, table);
    table.weights = {1};
    return visit({{found.cell, no_side}, -1}, table);
  }

  AdaptiveQuadrature quadrature(space_, fields, cells_);
  const auto on_portion = [&](Facet facet, std::vector<Tile> tiles) {
    for (Tile& tile : tiles) {
      for (int& count : tile.counts) count += extra_points;
    }
    quadrature.integrate(facet, std::move(tiles), order,
                         std::bind_front(visit, BoundaryFacet{facet, -1}));
  };
  if (const auto* boundary = std::get_if<OnBoundary>(&place)) {
    for (const BoundaryFacet& facet : space_.boundary_facets()) {
      if (!cells_.contains(facet.cell) || !boundary->pieces[facet.piece]) continue;
      // One point more than in cells, as facets are few and their data is seldom polynomial.
      quadrature.integrate(facet, order, 1 + extra_points, std::bind_front(visit, facet));
    }
  } else if (const auto* curve = std::get_if<AlongCurve>(&place)) {
    space_.portions(*curve, cells_, on_portion);
  } else if (const auto* area = std::get_if<OverArea>(&place)) {
    space_.portions(*area, cells_, on_portion);
  } else {
    for (const std::int64_t cell : quadrature.rough_cells(cells_)) {
      quadrature.correct(cell, order, extra_points,
                         std::bind_front(visit, BoundaryFacet{{cell, no_side}, -1}));
    }
  }
  if (!doubtful_point_) doubtful_point_ = quadrature.doubtful_point();
}

DiscreteForm Integrator::discretised(const BilinearForm& form, int components,
                                     const Place& place) const {
  const bool is_swept = std::holds_alternative<Everywhere>(place);
  BilinearForm tabled = form;
  std::erase_if(tabled.terms, [&](const auto& term) { return is_swept && term.second.constant(); });
  BlockSums sums(components);
  if (!tabled.is_zero()) {
    FormEvaluator evaluator(tabled, space_.dimension());
    visit_tables(place, tabled.coefficients(), tabled.order(), 0,
                 [&](const BoundaryFacet& facet, const Tabulation& table) {
                   sums.add_matrix(facet, evaluator, table);
                 });
  }
  return {is_swept ? form : BilinearForm(), sums.finish()};
}

std::vector<Block> Integrator::load_blocks(const Operator& work, int components, const Place& place,
                                           int extra_points) const {
  assert(!std::holds_alternative<Everywhere>(place));
  if (work.is_zero()) return {};
  BlockSums sums(components);
  OperatorEvaluator evaluator({&work, 1}, space_.dimension());
  visit_tables(place, work.coefficients(), work.order(), extra_points,
               [&](const BoundaryFacet& facet, const Tabulation& table) {
                 sums.add_vector(facet, evaluator, table);
               });
  return sums.finish();
}

SparseMatrix Integrator::matrix(const DiscreteForm& form, int components) const {
  SparseMatrix matrix(space_, cells_, components, form.blocks);
  space_.forget_couplings();
  plain_ ? add_matrix_by_cells(space_, form.integrand, cells_, matrix)
         : space_.add_matrix(form.integrand, cells_, matrix);
  for (const Block& block : form.blocks) matrix.add(block.functions, block.matrix);
  return matrix;
}

void Integrator::apply(const DiscreteForm& form, const Coefficients& x, Coefficients& y) const {
  FormEvaluator evaluator(form.integrand, space_.dimension());
  if (!form.integrand.is_zero()) {
    sweep({.order = form.integrand.order(),
           .input = &x,
           .output = &y,
           .visit = [&](const Batch& batch) { evaluator.apply(batch); }});
  }
  for (const Block& block : form.blocks) scatter(block.functions, product(block, x), y);
}

Coefficients Integrator::residual(const DiscreteForm& form, const Coefficients& load,
                                  const Coefficients& x) const {
  Coefficients left(load.functions, load.components);
  apply(form, x, left);
  std::ranges::transform(load.values, left.values, left.values.begin(), std::minus<>());
  return left;
}

DiscreteForm Integrator::rows_of(const DiscreteForm& form, int components,
                                 const std::vector<bool>& is_wanted) const {
  const auto matters = [&](const auto& part) {
    return std::ranges::any_of(part.functions, [&](int function) { return is_wanted[function]; });
  };
  FormEvaluator evaluator(form.integrand, space_.dimension());
  DiscreteForm rows;
  Tabulation centre;
  for (auto cell = cells_.begin; cell < cells_.end; ++cell) {
    space_.tabulate(cell, std::vector<Point>{space_.centre_of(cell)}, 0, centre);
    if (!matters(centre)) continue;
    space_.integrate(cell, form.integrand.order(), 0, [&](const Tabulation& table) {
      add_local_matrix(evaluator, table, components,
                       rows.blocks.emplace_back(Block{table.functions, {}, {}}).matrix);
    });
  }
  std::ranges::copy_if(form.blocks, std::back_inserter(rows.blocks), matters);
  return rows;
}

void Integrator::add_load(const Operator& work, Coefficients& vector, int extra_points) const {
  if (work.is_zero()) return;
  const auto& [unknown, factor] = *work.terms().begin();
  const bool is_uniform = work.terms().size() == 1 && unknown == Unknown{} && factor.constant();
  if (!plain_ && is_uniform && space_.add_integrals(*factor.constant(), cells_, vector)) return;
  if (!plain_ && is_uniform && extra_points == 0) {
    if (!measures_) {
      OperatorEvaluator unit(std::array{Operator::unknown()}, space_.dimension());
      Coefficients measures(space_.functions_on(cells_), 1);
      sweep(testing(unit, measures, 0));
      measures_ = std::move(measures);
    }
    const double value = *factor.constant();
    for (auto i = measures_->functions.begin; i < measures_->functions.end; ++i)
      vector(i, 0) += value * (*measures_)(i, 0);
    return;
  }

  OperatorEvaluator evaluator({&work, 1}, space_.dimension());
  const Sweep pass = testing(evaluator, vector, extra_points);
  sweep(pass);
  TableSweeper sweeper(pass, space_.dimension());
  visit_tables({}, work.coefficients(), pass.order, extra_points,
               [&](const BoundaryFacet&, const Tabulation& table) { sweeper(table); });
}

void Integrator::visit_points(
    std::span<const Field> fields, const Place& place,
    const std::function<void(const Points&, const double* weights)>& visit) const {
  if (std::holds_alternative<Everywhere>(place))
    sweep({.visit = [&](const Batch& batch) { visit(batch.points, batch.weights); }});
  visit_tables(place, fields, 0, 0, [&](const BoundaryFacet&, const Tabulation& table) {
    visit(table.points(), table.weights.data());
  });
}

std::vector<double> Integrator::integrals(std::span<const Field> fields) const {
  FieldEvaluator evaluator(fields);
  std::vector<double> sums(fields.size());
  visit_points(fields, {}, [&](const Points& points, const double* weights) {
    evaluator.evaluate(points);
    for (std::size_t k = 0; k < sums.size(); ++k)
      sums[k] += std::transform_reduce(weights, weights + points.count, evaluator.values(k), 0.0);
  });
  return sums;
}

std::vector<double> Integrator::squared_distances(std::span<const Operator> operators,
                                                  const Coefficients& x,
                                                  std::span<const Field> fields,
                                                  int extra_points) const {
  OperatorEvaluator evaluator(operators, space_.dimension());
  FieldEvaluator expected(fields);
  std::vector<double> sums(operators.size()), values;
  const Sweep pass{.order = evaluator.order(),
                   .extra_points = extra_points,
                   .input = &x,
                   .visit = [&](const Batch& batch) {
                     evaluator.evaluate(batch.points);
                     expected.evaluate(batch.points);
                     values.resize(batch.points.count);
                     for (std::size_t k = 0; k < sums.size(); ++k) {
                       evaluator.values(k, batch, values.data());
                       sums[k] += sum_of_squares(values.data(), expected.values(k), batch.weights,
                                                 batch.points.count);
                     }
                   }};
  sweep(pass);
  TableSweeper sweeper(pass, space_.dimension());
  visit_tables({}, fields, pass.order, extra_points,
               [&](const BoundaryFacet&, const Tabulation& table) { sweeper(table); });
  return sums;
}

std::vector<double> product(const Block& block, const Coefficients& x) {
  std::vector<double> local;
  for (const int function : block.functions) {
    for (int f = 0; f < x.components; ++f) local.push_back(x(function, f));
  }
  // The rounding of a stiff block would act as a spring to the ground. Its stiffest unknown gives
  // the level, and takes what is left of the net force.
  const std::size_t size = local.size();
  std::size_t anchor = 0;
  for (std::size_t i = 0; i < size && block.is_internal; i += x.components) {
    if (block.matrix[i * (size + 1)] > block.matrix[anchor * (size + 1)]) anchor = i;
  }
  const double level = block.is_internal ? local[anchor] : 0;
  for (std::size_t i = 0; i < size; i += x.components) local[i] -= level;

  std::vector<double> result(size);
  for (std::size_t i = 0; i < size; ++i)
    result[i] = std::transform_reduce(local.begin(), local.end(), &block.matrix[i * size], 0.0);
  if (block.is_internal) result[anchor] -= force_of(result, x.components);
  return result;
}

void scatter(std::span<const int> functions, std::span<const double> values, Coefficients& y) {
  for (std::size_t i = 0; i < values.size(); ++i) {
    y(functions[i / y.components], static_cast<int>(i % y.components)) += values[i];
  }
}

}  // namespace splinefem::detail
