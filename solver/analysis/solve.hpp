#pragma once

#include <functional>
#include <memory>
#include <string>

#include <splinefem/solver/analysis/results.hpp>
#include <splinefem/solver/petsc/runtime.hpp>
#include <splinefem/solver/problem/problem.hpp>

namespace splinefem {

namespace detail {
class SolvedFields;
}

struct Solution {
  Results results;
  std::shared_ptr<const detail::SolvedFields> fields;
};

/// Told what the solver is doing, in a few words, at each phase and iteration.
using Progress = std::function<void(const std::string&)>;

/// Runs the problem's analysis. Every rank calls it, and all throw the same InputError or RunError.
Solution solve(const Runtime& runtime, const Problem& problem, const Progress& progress = {});

}  // namespace splinefem
