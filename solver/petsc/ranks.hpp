#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <string>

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
/// The text that `rank` passed.
std::string broadcast(std::string text, int rank = 0);

}  // namespace splinefem::detail
