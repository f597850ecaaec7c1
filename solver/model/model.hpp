#pragma once

#include <string>
#include <vector>

#include <splinefem/solver/equations/rules.hpp>

namespace splinefem::detail {

/// A problem as mathematics: terms on places, and what its edges hold. It has no basis yet.
struct Model {
  /// Throws InputError for a problem that makes no sense.
  explicit Model(Problem given);

  /// The same on the same patches or triangles, but for another basis.
  Model with(const BasisOptions& basis) const;
  /// The same on triangles that were cut from its own.
  Model on(Triangulation refined) const;

  /// "FILE:LINE: KEY: CAUSE".
  std::string message(const std::string& key, const std::string& cause) const;
  /// The diagonal of the domain's bounds.
  double size() const;

  Problem problem;
  std::vector<std::string> warnings;
  const EquationRules& rules;
  Domain meshed;
  Physics loaded;   ///< with the membrane forces
  Physics physics;  ///< the same, but without them where the analysis seeks their factor
  /// Kind k belongs to entry k of problem.boundaries; the last is for what no entry selects.
  EdgeConditions edges;
  /// All but for what the edges and the point supports hold.
  std::vector<Term> terms;
};

}  // namespace splinefem::detail
