#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include <splinefem/solver/analysis/results.hpp>
#include <splinefem/solver/problem/problem.hpp>

namespace splinefem {

namespace detail {
class SolvedFields;
}

/// Starts MPI, PETSc and SLEPc, unless the program has, and ends what it started. Make one, which
/// outlives every call of solve().
class Runtime {
 public:
  explicit Runtime(const std::vector<std::string>& petsc_arguments = {});
  Runtime(const Runtime&) = delete;
  Runtime& operator=(const Runtime&) = delete;
  ~Runtime();

  int rank() const;
  int ranks() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

struct Solution {
  Results results;
  std::shared_ptr<const detail::SolvedFields> fields;
};

/// Told what the solver is doing, in a few words, at each phase and iteration.
using Progress = std::function<void(const std::string&)>;

/// Runs the problem's analysis. Every rank calls it, and all throw the same InputError or RunError.
Solution solve(const Runtime& runtime, const Problem& problem, const Progress& progress = {});

}  // namespace splinefem
