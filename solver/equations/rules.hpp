#pragma once

#include <optional>
#include <string>
#include <vector>

#include <splinefem/assembly/forms/terms.hpp>
#include <splinefem/assembly/spaces/discretisation.hpp>
#include <splinefem/solver/analysis/results.hpp>
#include <splinefem/solver/problem/findings.hpp>
#include <splinefem/solver/problem/problem.hpp>

namespace splinefem::detail {

/// What one `type` of [[boundary]] means.
struct BoundaryRule {
  /// A value that it takes: a spring's stiffness, or that of a trace if the type holds it, and else
  /// its flux.
  struct Key {
    std::string name;
    Trace trace = value_trace;
    double flux_sign = 1;
  };

  Boundary::Type type;
  std::string word;
  std::vector<Trace> holds;
  std::vector<Key> keys;
};

/// How messages speak of an equation.
struct EquationWords {
  std::string title;           ///< "Kirchhoff plate"
  std::string stiffness;       ///< "rigidity"
  std::string derivatives;     ///< "moments and shear forces"
  std::string forces;          ///< "reactions"
  std::string plain_edge;      ///< what no boundary entry selects: "free"
  std::string load_key;        ///< of the distributed load: "pressure"
  std::string foundation_key;  ///< of Physics::foundation: "foundation"
  /// The error for a body that has rigid motions left, with {part} and {ways} to fill in.
  std::string loose;
};

/// Where the load of a static solution goes.
struct Forces {
  double total = 0;
  std::optional<double> foundation;
  std::vector<Reaction> edges;
  std::vector<Reaction> supports;
  std::vector<SupportPart> parts;
};

/// All that the problem file and the results know of one equation.
struct EquationRules {
  std::string word;
  EquationWords says;
  /// These repeat its Physics, for the checks that come before there can be one.
  int order = 1;
  int components = 1;

  /// The dotted keys of [material] and [load] that it reads. Those of others get a warning.
  std::vector<std::string> keys;
  std::vector<BoundaryRule> boundary_types;
  Boundary::Type plain_edge{};
  /// Whether a given flux counts among the loads, or among the forces on the boundary.
  Term::Role edge_flux_role = Term::Role::load;
  /// Whether one body that nothing holds is solved, if its loads balance.
  bool may_float = false;

  /// Its own checks of a problem, beside those that all share.
  void (*check)(const Problem&, Findings&) = nullptr;
  /// These take a problem that has passed.
  Physics (*physics)(const Problem&) = nullptr;
  /// The distributed load; nothing of it if [exact] is to supply it.
  std::optional<Field> (*load)(const Problem&, const Load&) = nullptr;
  /// Of a difference of temperature; null if the equation has none.
  Prestress (*prestress)(const Problem&, const Physics&, const Field& warming) = nullptr;
  void (*report)(Forces, Results&) = nullptr;
  /// Optional. Returns its warnings about a mesh, and may adapt its outputs to it.
  std::vector<std::string> (*review)(const Problem&, const Discretisation&, const EdgeConditions&,
                                     std::vector<Output>&) = nullptr;

  /// Null if the equation has no such type.
  const BoundaryRule* rule_for(Boundary::Type type) const;
};

/// Throws InputError for a number that is no Equation.
const EquationRules& rules_of(const Problem& problem);

/// In the order of the enumeration.
const std::vector<const EquationRules*>& all_rules();

}  // namespace splinefem::detail
