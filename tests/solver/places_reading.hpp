#pragma once

#include <catch2/catch.hpp>

#include <algorithm>
#include <string>
#include <vector>

#include <splinefem/meshes/plan/plan.hpp>
#include <splinefem/solver/model/model.hpp>
#include <splinefem/solver/problem/sections.hpp>

// What the tests of curves in problem files share.
namespace places {

using Strings = std::vector<std::string>;

/// A Poisson problem, as if it stood beside the sample meshes.
inline splinefem::Problem read(const std::string& text, const Strings& overrides = {}) {
  return splinefem::detail::parse_problem("problem.equation = 'poisson'\n" + text,
                                          SPLINEFEM_SOURCE_DIR "/meshes/samples/case.toml",
                                          overrides);
}

inline std::string warnings_of(const std::string& text, const Strings& overrides = {}) {
  std::string all;
  for (const std::string& warning : read(text, overrides).warnings) all += warning + '\n';
  return all;
}

/// The length of the boundary of a cut problem on which an entry holds.
inline double length_of_entry(const splinefem::detail::Model& model, int entry) {
  const splinefem::detail::Plan& plan = model.outline.value().plan();
  double length = 0;
  for (const auto& edge : plan.edges) {
    if (edge.piece >= 0 && model.edges.kind_of_piece.at(edge.piece) == entry) {
      length += splinefem::PlaneCurve({edge.arc}).length();
    }
  }
  return length;
}

}  // namespace places
