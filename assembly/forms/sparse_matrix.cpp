#include <splinefem/assembly/forms/sparse_matrix.hpp>

#include <limits>
#include <numeric>
#include <utility>

#include <splinefem/basis/errors.hpp>

namespace splinefem::detail {

SparseMatrix::SparseMatrix(const Space& space, Range cells, int components,
                           std::span<const Block> blocks)
    : components_(components), starts_(space.size() * components + 1) {
  const auto for_each_coupling = [&](const Space::Couplings& visit) {
    space.couplings(cells, visit);
    for (const Block& block : blocks) {
      for (const int function : block.functions) visit(function, block.functions);
    }
  };

  std::vector<bool> repeated(space.size());
  for_each_coupling([&](int function, std::span<const int> neighbours) {
    int* lengths = &starts_[function * components + 1];
    if (lengths[0] > 0) repeated[function] = true;
    for (int f = 0; f < components; ++f)
      lengths[f] += static_cast<int>(neighbours.size()) * components;
  });
  for (const Block& block : blocks) {
    for (const int function : block.functions) repeated[function] = true;
  }

  // Until the rows are filled, starts_[row + 1] is where the next column of `row` goes.
  std::int64_t total = 0;
  for (int row = 0; row < rows(); ++row) {
    total += std::exchange(starts_[row + 1], static_cast<int>(total));
    if (total > std::numeric_limits<int>::max()) {
      throw InputError("the matrix is too large for 32-bit indices; use fewer subdivisions");
    }
  }
  columns_ = LargeArray<int>(total);
  for_each_coupling([&](int function, std::span<const int> neighbours) {
    for (int row = function * components; row < (function + 1) * components; ++row) {
      int* next = columns_.data() + starts_[row + 1];
      if (components == 1) {
        next = std::copy(neighbours.begin(), neighbours.end(), next);
      } else {
        for (const int neighbour : neighbours) {
          for (int f = 0; f < components; ++f) *next++ = neighbour * components + f;
        }
      }
      starts_[row + 1] = static_cast<int>(next - columns_.data());
    }
  });
  merge_repeated_columns(repeated);
  values_ = LargeArray<double>(entry_count());
}

void SparseMatrix::merge_repeated_columns(const std::vector<bool>& repeated) {
  if (std::ranges::find(repeated, true) == repeated.end()) return;
  std::vector<int> seen_in(rows(), -1);
  int* kept = columns_.data();
  int* first = columns_.data();
  for (int row = 0; row < rows(); ++row) {
    int* const next = columns_.data() + starts_[row + 1];
    int* last = next;
    if (repeated[row / components_]) {
      last = std::remove_if(first, last,
                            [&](int column) { return std::exchange(seen_in[column], row) == row; });
      int* const unsorted = std::is_sorted_until(first, last);
      std::sort(unsorted, last);
      std::inplace_merge(first, unsorted, last);
    }
    kept = kept == first ? last : std::copy(first, last, kept);
    starts_[row + 1] = static_cast<int>(kept - columns_.data());
    first = next;
  }
}

void SparseMatrix::add(std::span<const int> functions, std::span<const double> dense) {
  if (!std::ranges::is_sorted(functions)) return add_unsorted(functions, dense);
  const std::size_t size = functions.size() * components_;
  for (std::size_t i = 0; i < size; ++i) {
    const int row = functions[i / components_] * components_ + static_cast<int>(i % components_);
    for (int f = 0; f < components_; ++f) {
      int cursor = -1;
      for (std::size_t j = 0; j < functions.size(); ++j) {
        add(row, functions[j] * components_ + f, dense[i * size + j * components_ + f], cursor);
      }
    }
  }
}

// One pass along each row, where a search for each entry would be needed.
void SparseMatrix::add_unsorted(std::span<const int> functions, std::span<const double> dense) {
  std::vector<int> order(functions.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](int j) { return functions[j]; });
  const std::size_t width = components_, size = functions.size() * width;
  for (std::size_t i = 0; i < size; ++i) {
    int cursor = starts_[functions[i / width] * width + i % width];
    for (const int j : order) {
      while (columns_[cursor] < functions[j] * components_) cursor += components_;
      for (std::size_t f = 0; f < width; ++f)
        values_[cursor + f] += dense[i * size + j * width + f];
    }
  }
}

}  // namespace splinefem::detail
