#include <splinefem/assembly/forms/block_sums.hpp>

#include <cassert>

#include <splinefem/assembly/forms/cell_loop.hpp>

namespace splinefem::detail {

Tabulation BlockSums::live_part(const BoundaryFacet& facet, const Tabulation& table,
                                std::vector<std::size_t>& rows) {
  const std::size_t size = table.functions.size();
  if (facet.cell != facet_.cell || facet.side != facet_.side) {
    finish_block();
    facet_ = facet;
    whole_.functions = table.functions;
    is_reached_.assign(size, false);
  }
  assert(whole_.functions == table.functions);

  Tabulation part{table.count,   table.region, table.x, table.normal,
                  table.weights, {},           {},      table.curvatures};
  std::vector<std::size_t> live;
  for (std::size_t i = 0; i < size; ++i) {
    std::size_t entry = i;
    while (entry < table.values.size() && table.values[entry] == 0) entry += size;
    if (entry >= table.values.size()) continue;
    live.push_back(i);
    is_reached_[i] = true;
    part.functions.push_back(table.functions[i]);
    for (std::size_t f = 0; f < components_; ++f) rows.push_back(i * components_ + f);
  }
  part.values.reserve(table.values.size() / size * live.size());
  for (std::size_t start = 0; start < table.values.size(); start += size) {
    for (const std::size_t i : live) part.values.push_back(table.values[start + i]);
  }
  return part;
}

void BlockSums::add_matrix(const BoundaryFacet& facet, FormEvaluator& form,
                           const Tabulation& table) {
  std::vector<std::size_t> rows;
  std::vector<double> matrix;
  add_local_matrix(form, live_part(facet, table, rows), static_cast<int>(components_), matrix);
  const std::size_t size = whole_.functions.size() * components_;
  whole_.matrix.resize(size * size);
  auto entry = matrix.begin();
  for (const std::size_t row : rows) {
    for (const std::size_t column : rows) whole_.matrix[row * size + column] += *entry++;
  }
}

void BlockSums::add_vector(const BoundaryFacet& facet, OperatorEvaluator& work,
                           const Tabulation& table) {
  std::vector<std::size_t> rows;
  const Tabulation part = live_part(facet, table, rows);
  work.evaluate(part.points());
  const std::vector<double> values = work.rows(0, part, static_cast<int>(components_));
  whole_.vector.resize(whole_.functions.size() * components_);
  auto entry = values.begin();
  for (const double weight : part.weights) {
    for (const std::size_t row : rows) whole_.vector[row] += weight * *entry++;
  }
}

void BlockSums::finish_block() {
  const std::size_t size = whole_.functions.size() * components_;
  Block block{{}, {}, {}, facet_.piece};
  for (std::size_t row = 0; row < size; ++row) {
    if (!is_reached_[row / components_]) continue;
    if (row % components_ == 0) block.functions.push_back(whole_.functions[row / components_]);
    if (!whole_.vector.empty()) block.vector.push_back(whole_.vector[row]);
    for (std::size_t column = 0; column < size && !whole_.matrix.empty(); ++column) {
      if (is_reached_[column / components_])
        block.matrix.push_back(whole_.matrix[row * size + column]);
    }
  }
  if (!block.functions.empty()) blocks_.push_back(std::move(block));
  whole_ = {};
}

std::vector<Block> BlockSums::finish() {
  finish_block();
  return std::move(blocks_);
}

}  // namespace splinefem::detail
