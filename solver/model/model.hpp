#pragma once

#include <string>
#include <vector>

#include <splinefem/solver/equations/rules.hpp>
#include <splinefem/solver/model/junctions.hpp>
#include <splinefem/solver/model/slight_kinks.hpp>
#include <splinefem/solver/problem/validation.hpp>

namespace splinefem::detail {

/// A problem as mathematics: terms on places, and what its edges hold. It has no basis yet.
struct Model {
  /// Throws InputError for a problem that makes no sense.
  explicit Model(Problem given) : Model(validated(std::move(given))) {}
  explicit Model(Validated given);

  /// The same on the same patches or triangles, but for another basis.
  Model with(const BasisOptions& basis) const;
  /// The same on triangles that were cut from its own.
  Model on(Triangulation refined) const;

  /// "FILE:LINE: KEY: CAUSE".
  std::string message(const std::string& key, const std::string& cause) const;
  /// The diagonal of the domain's bounds.
  double size() const;
  /// That whose pieces `edges` counts, and by whose regions the fields choose.
  std::unique_ptr<Geometry> geometry() const;

  Problem problem;  ///< with its layout
  std::vector<std::string> warnings;
  const EquationRules& rules;
  /// The final plan, just if the problem is cut. `meshed` is then the rectangle of its bounds.
  std::optional<Outline> outline;
  Domain meshed;
  Physics loaded;   ///< with the membrane forces
  Physics physics;  ///< the same, but without them where the analysis seeks their factor
  /// Kind k belongs to entry k of problem.boundaries; the last is for what no entry selects.
  EdgeConditions edges;
  /// All but for what the edges and the point supports hold.
  std::vector<Term> terms;
  std::vector<Junction> junctions;
  std::vector<RoughJoint> rough_joints;
};

}  // namespace splinefem::detail
