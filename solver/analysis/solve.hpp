#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include <splinefem/solver/analysis/results.hpp>
#include <splinefem/solver/petsc/runtime.hpp>
#include <splinefem/solver/problem/problem.hpp>

namespace splinefem {

namespace detail {
class SolvedFields;
}

/// Chooses among the values that a quantity has at a point.
struct EvaluationOptions {
  int component = 0;  ///< of a vector
  int mode = 0;       ///< in modes and buckling: the shape, counted from 0 as Results::omega is
  std::string load_case{};  ///< if the problem has cases: one of them, or a combination
};

struct Solution {
  Results results;
  std::shared_ptr<const detail::SolvedFields> fields;

  /// Any quantity that a probe reports, at each point. Every rank calls it with the same points.
  /// Throws InputError for an unknown quantity, and RangeError for a point outside the domain.
  std::vector<double> evaluate(const std::string& quantity, const std::vector<Point>& points,
                               const EvaluationOptions& options = {}) const;
};

/// Told what the solver is doing, in a few words, at each phase and iteration.
using Progress = std::function<void(const std::string&)>;

/// Runs the problem's analysis. Every rank calls it, and all throw the same InputError or RunError.
Solution solve(const Runtime& runtime, const Problem& problem, const Progress& progress = {});

}  // namespace splinefem
