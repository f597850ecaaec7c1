#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include <splinefem/solver/equations/rules.hpp>
#include <splinefem/solver/model/bearings.hpp>
#include <splinefem/solver/model/junctions.hpp>
#include <splinefem/solver/model/slight_kinks.hpp>
#include <splinefem/solver/problem/load_cases.hpp>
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

  /// The difference of temperature of some loads, as a prestress; nothing if there is none.
  std::optional<Prestress> prestress_in(const Scenario& scenario) const;
  /// All scenarios, in runs of at most `most` that have the same outputs.
  std::vector<Range> alike_scenarios(std::int64_t most) const;
  /// With the values of one case alone, or of every case; null if it has none.
  const EdgeConditions* edges_in(int load_case) const;
  /// Whether an edge or a support is held at a value other than zero, in any case.
  bool is_displaced() const;
  bool lifts() const { return std::ranges::any_of(beds, &Bed::lifts); }
  const Support& support_of(const Bearing& bearing) const {
    return problem.supports[bearing.entry];
  }

  Problem problem;  ///< with its layout
  std::vector<std::string> warnings;
  const EquationRules& rules;
  /// The final plan, just if the problem is cut. `meshed` is then the rectangle of its bounds.
  std::optional<Outline> outline;
  Domain meshed;
  Physics loaded;   ///< with the membrane forces
  Physics physics;  ///< the same, but without them where the analysis seeks their factor
  /// With the values that act in every case.
  EdgeConditions edges;
  /// With those of each case, if it has any, or a prestress, which weak holds feel as well.
  std::vector<std::optional<EdgeConditions>> case_edges;
  std::vector<Scenario> scenarios;
  std::vector<Bearing> bearings;
  std::vector<Bed> beds;
  /// All but for the beds, and for what edges and supports hold.
  std::vector<Term> terms;
  std::vector<Junction> junctions;
  std::vector<RoughJoint> rough_joints;

 private:
  void find_edges();
  void find_terms();
};

}  // namespace splinefem::detail
