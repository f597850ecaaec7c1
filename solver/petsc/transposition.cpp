#include <splinefem/solver/petsc/transposition.hpp>

#include <petscsys.h>

#include <algorithm>

#include <splinefem/solver/petsc/ranks.hpp>

namespace splinefem::detail {

void Transposition::Messages::add(std::int64_t size) {
  starts.push_back(total);
  total += sizes.emplace_back(size);
}

Transposition::Transposition(int own_rows, int columns) : rows_(own_rows), columns_(columns) {
  if (rank_count() == 1) return;
  std::vector<int> all_rows(rank_count());
  MPI_Allgather(&own_rows, 1, MPI_INT, all_rows.data(), 1, MPI_INT, PETSC_COMM_WORLD);
  for (int rank = 0; rank < rank_count(); ++rank) {
    by_rows_.add(own_rows * columns_of(rank).size());
    by_columns_.add(all_rows[rank] * own_columns().size());
  }
  for (Messages* messages : {&by_rows_, &by_columns_})
    messages->buffer = LargeArray<double>(messages->total);
}

Range Transposition::columns_of(int rank) const {
  return {columns_ * rank / rank_count(), columns_ * (rank + 1) / rank_count()};
}

Range Transposition::own_columns() const { return columns_of(this_rank()); }

void Transposition::on_columns(double* table, const std::function<void(double*)>& work) {
  if (rank_count() == 1) return work(table);
  copy_runs(table, true);
  exchange(by_rows_, by_columns_);
  work(by_columns_.buffer.data());
  exchange(by_columns_, by_rows_);
  copy_runs(table, false);
}

void Transposition::copy_runs(double* table, bool is_packing) {
  double* packed = by_rows_.buffer.data();
  for (int rank = 0; rank < rank_count(); ++rank) {
    const Range run = columns_of(rank);
    for (int row = 0; row < rows_; ++row, packed += run.size()) {
      double* place = table + row * columns_ + run.begin;
      std::copy_n(is_packing ? place : packed, run.size(), is_packing ? packed : place);
    }
  }
}

void Transposition::exchange(Messages& from, Messages& to) {
  MPI_Alltoallv(from.buffer.data(), from.sizes.data(), from.starts.data(), MPI_DOUBLE,
                to.buffer.data(), to.sizes.data(), to.starts.data(), MPI_DOUBLE, PETSC_COMM_WORLD);
}

}  // namespace splinefem::detail
