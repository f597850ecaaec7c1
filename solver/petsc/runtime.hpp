#pragma once

#include <memory>
#include <string>
#include <vector>

namespace splinefem {

/// Starts MPI, PETSc and SLEPc, unless the program has, and ends what it started. Make one, which
/// outlives every call of solve() and write_results().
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

}  // namespace splinefem
