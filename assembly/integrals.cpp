#include <splinefem/assembly/integrals.hpp>

#include <algorithm>
#include <numeric>

#include <splinefem/assembly/cell_loop.hpp>
#include <splinefem/assembly/simd.hpp>

namespace splinefem::detail {
namespace {

/// The table of the values of just those functions that do not vanish at its points.
Tabulation without_vanishing(const Tabulation& table) {
  std::vector<int> kept;
  for (int i = 0; i < std::ssize(table.functions); ++i) {
    bool vanishes = true;
    for (int q = 0; q < table.count; ++q) vanishes = vanishes && table.at(0, q)[i] == 0;
    if (!vanishes) kept.push_back(i);
  }
  Tabulation result{table.count, table.region, table.x, table.normal, table.weights, {}, {}};
  for (const int i : kept) result.functions.push_back(table.functions[i]);
  for (int q = 0; q < table.count; ++q) {
    for (const int i : kept) result.values.push_back(table.at(0, q)[i]);
  }
  return result;
}

/// The weighted sum of value + offset, or of its square, in separate lanes so that it vectorises.
double weighted_sum(const double* values, const double* offsets, const double* weights, int count,
                    bool squared) {
  constexpr int lanes = 8;
  std::array<double, lanes> sums{};
  const auto term = [=](int i) {
    const double difference = values[i] - offsets[i];
    return weights[i] * difference * (squared ? difference : 1.0);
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

SparseMatrix Integrator::matrix(const BilinearForm& form, int fields,
                                std::span<const Block> blocks) const {
  SparseMatrix matrix(space_, cells_, fields, blocks);
  plain_ ? add_matrix_by_cells(space_, form, cells_, matrix)
         : space_.add_matrix(form, cells_, matrix);
  for (const Block& block : blocks) matrix.add(block.functions, block.matrix);
  return matrix;
}

void Integrator::apply(const BilinearForm& form, std::span<const Block> blocks,
                       const Coefficients& x, Coefficients& y) const {
  FormEvaluator evaluator(form, space_.dimension());
  sweep({.order = form.order(), .input = &x, .output = &y, .visit = [&](const Batch& batch) {
           evaluator.apply(batch);
         }});
  for (const Block& block : blocks) scatter(block.functions, product(block, x), y);
}

void Integrator::add_load(const Field& load, Coefficients& vector, int extra_points) const {
  if (load.is_zero()) return;
  if (!plain_ && load.constant() && space_.add_integrals(*load.constant(), cells_, vector)) return;
  OperatorEvaluator evaluator(std::array{load * Operator::unknown()}, space_.dimension());
  sweep({.extra_points = extra_points, .output = &vector, .visit = [&](const Batch& batch) {
           evaluator.evaluate(batch.points);
           evaluator.test(0, batch);
         }});
}

std::vector<double> Integrator::integrals(std::span<const Operator> operators,
                                          std::span<const Field> offsets, const Coefficients* x,
                                          bool squared, int extra_points) const {
  OperatorEvaluator evaluator(operators, space_.dimension());
  FieldEvaluator offset(offsets);
  std::vector<double> sums(operators.size()), values;
  sweep({.order = evaluator.order(),
         .extra_points = extra_points,
         .input = x,
         .visit = [&](const Batch& batch) {
           evaluator.evaluate(batch.points);
           offset.evaluate(batch.points);
           values.resize(batch.points.count);
           for (std::size_t k = 0; k < sums.size(); ++k) {
             evaluator.values(k, batch, values.data());
             sums[k] += weighted_sum(values.data(), offset.values(k), batch.weights,
                                     batch.points.count, squared);
           }
         }});
  return sums;
}

void Integrator::add_edge_loads(const Physics& physics, const EdgeConditions& edges,
                                Coefficients& vector, int extra_points) const {
  for (int kind = 0; kind < std::ssize(edges.kinds); ++kind) {
    Operator work;
    for (std::size_t trace = 0; trace < physics.edge.size(); ++trace) {
      work += edges.kinds[kind].flux[trace] * physics.edge[trace].trace;
    }
    if (work.is_zero()) continue;
    OperatorEvaluator evaluator({&work, 1}, space_.dimension());
    const Sweep sweep{.order = work.order(), .output = &vector, .visit = [&](const Batch& batch) {
                        evaluator.evaluate(batch.points);
                        evaluator.test(0, batch);
                      }};
    TableSweeper sweeper(sweep, space_.dimension());
    // A load that ends inside a facet is placed only as well as the points are spaced.
    const bool jumps = space_.dimension() == 2 &&
                       std::any_of(work.terms().begin(), work.terms().end(),
                                   [](const auto& term) { return !switches(term.second).empty(); });
    for (const BoundaryFacet& facet : space_.boundary_facets()) {
      if (!cells_.contains(facet.cell) || edges.kind_of_piece[facet.piece] != kind) continue;
      space_.integrate(facet, sweep.order, extra_points + (jumps ? 100 : 0), std::ref(sweeper));
    }
  }
}

std::vector<Block> Integrator::spring_blocks(const EdgeConditions& edges) const {
  std::vector<Block> blocks;
  const Operator u = Operator::unknown();
  for (int kind = 0; kind < std::ssize(edges.kinds); ++kind) {
    if (edges.kinds[kind].spring.is_zero()) continue;
    FormEvaluator evaluator({u, edges.kinds[kind].spring * u}, space_.dimension());
    for (const BoundaryFacet& facet : space_.boundary_facets()) {
      if (!cells_.contains(facet.cell) || edges.kind_of_piece[facet.piece] != kind) continue;
      space_.integrate(facet, 0, 1, [&](const Tabulation& table) {
        const Tabulation trace = without_vanishing(table);
        Block& block = blocks.emplace_back();
        block.functions = trace.functions;
        add_local_matrix(evaluator, trace, 1, block.matrix);
      });
    }
  }
  return blocks;
}

std::vector<double> product(const Block& block, const Coefficients& x) {
  std::vector<double> local;
  for (const int function : block.functions) {
    for (int f = 0; f < x.fields; ++f) local.push_back(x(function, f));
  }
  std::vector<double> result(local.size());
  for (std::size_t i = 0; i < local.size(); ++i) {
    result[i] =
        std::inner_product(local.begin(), local.end(), &block.matrix[i * local.size()], 0.0);
  }
  return result;
}

void scatter(std::span<const int> functions, std::span<const double> values, Coefficients& y) {
  for (std::size_t i = 0; i < values.size(); ++i) {
    y(functions[i / y.fields], static_cast<int>(i % y.fields)) += values[i];
  }
}

}  // namespace splinefem::detail
