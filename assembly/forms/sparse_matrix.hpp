#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include <splinefem/assembly/machine/large_array.hpp>
#include <splinefem/assembly/spaces/space.hpp>

namespace splinefem::detail {

/// A small dense part of a linear system, from a boundary or an interface. Its rows and columns
/// are numbered function * components + component.
struct Block {
  std::vector<int> functions;  ///< one may appear twice; its parts add
  std::vector<double> matrix;  ///< symmetric; empty in a block of a load
  std::vector<double> vector;  ///< of the right-hand side; may be empty
  int piece = -1;              ///< the boundary piece whose reaction this block carries, if any
  int support = -1;            ///< or else the support
  bool is_internal = false;    ///< it neither feels a rigid translation nor has a net force
};

/// Compressed rows of the whole system, holding what some cells and blocks add to it.
class SparseMatrix {
 public:
  /// Zeros wherever the cells or the blocks couple two functions. Throws InputError if there are
  /// more than 32-bit indices can count.
  SparseMatrix(const Space& space, Range cells, int components, std::span<const Block> blocks = {});

  int components() const { return components_; }
  int rows() const { return static_cast<int>(starts_.size()) - 1; }
  std::span<int> starts() { return {starts_.data(), starts_.size()}; }
  std::span<int> columns() { return {columns_.data(), entry_count()}; }
  std::span<double> values() { return {values_.data(), entry_count()}; }

  /// Adds to an entry of the pattern. `cursor` guesses its place and is left at the next column
  /// of the same component, so that a run of columns needs one search.
  void add(int row, int column, double value, int& cursor) {
    if (cursor < starts_[row] || cursor >= starts_[row + 1] || columns_[cursor] != column) {
      const int* all = columns_.data();
      cursor = std::lower_bound(all + starts_[row], all + starts_[row + 1], column) - all;
    }
    values_[cursor] += value;
    cursor += components_;
  }

  /// Adds a dense matrix, stored by rows, that is numbered like a Block's.
  void add(std::span<const int> functions, std::span<const double> dense);

 private:
  std::size_t entry_count() const { return starts_[starts_.size() - 1]; }
  void merge_repeated_columns(const std::vector<bool>& repeated);
  void add_unsorted(std::span<const int> functions, std::span<const double> dense);

  int components_;
  LargeArray<int> starts_;
  LargeArray<int> columns_;
  LargeArray<double> values_;
};

}  // namespace splinefem::detail
