#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <string>
#include <type_traits>
#include <vector>

namespace splinefem::detail {

// Agreement between MPI ranks. Every rank makes the same calls, while a Runtime lives.

int this_rank();
int rank_count();

/// Runs `work`, which must not communicate. If it throws on any rank, every rank throws the
/// InputError or RunError of the lowest such rank.
void on_every_rank(const std::function<void()>& work);

/// Throws InputError, which names `call`, unless every rank is here with the same `arguments`.
void require_agreement(const std::string& call, std::span<const std::byte> arguments);

/// Runs `work`, which may communicate. If it throws on some ranks only, as when PETSc fails or
/// memory runs out there, the others wait for them for ever and cannot be told. Then, and only
/// then, this prints the message and aborts the whole job.
///
/// All use of PETSc belongs in here: it sets the error handler and the threads, and restores them.
void together(const std::function<void()>& work);

void sum_over_ranks(std::span<double> values);
double sum_over_ranks(double value);
double max_over_ranks(double value);
/// Sums records of doubles over the ranks.
template <class Record>
void share_records(std::vector<Record>& records) {
  static_assert(std::is_trivially_copyable_v<Record> && sizeof(Record) % sizeof(double) == 0);
  sum_over_ranks({reinterpret_cast<double*>(records.data()),
                  records.size() * sizeof(Record) / sizeof(double)});
}

/// The text that `rank` passed.
std::string broadcast(std::string text, int rank = 0);

}  // namespace splinefem::detail
