#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include <splinefem/meshes/point.hpp>

namespace splinefem {

// Each `error` is an estimate of the distance from the exact value. There is none for a value that
// has a `singularity`, which says why it will not converge, or in a run without estimates.

/// A named scalar or vector at one point.
struct Quantity {
  std::string name;
  std::vector<double> components;
  bool is_vector = false;
  std::vector<double> errors{};  ///< of each component
  std::string singularity{};
};

struct ProbeResult {
  std::string name;
  Point at{};
  std::vector<Quantity> quantities;

  /// Throws InputError if there is no such quantity.
  double value(const std::string& quantity, int component = 0) const;
};

/// The value of largest magnitude, with its sign; of the principal moments, the greatest m1 and
/// the least m2.
struct Extreme {
  std::string name;
  double value = 0;
  Point at{};
  std::string singularity;
  std::optional<double> error{};
};

struct LineResult {
  std::string name;
  std::vector<ProbeResult> points;  ///< those that lie in the domain
  /// Of a plate: the "moment" and the "shear" that cross it, with the normal to its right.
  std::vector<Extreme> totals{};
};

struct Reaction {
  std::string name;
  double force = 0;
  std::optional<double> error{};
  std::string singularity{};
};

/// One wall, column or point of a support that has several. Its name is the support's.
struct SupportPart : Reaction {
  Point at{};
};

/// The force per length in the middles of equal stretches of a wall. Its ends and corners may bear
/// concentrated forces as well.
struct WallResult {
  struct Sample {
    double distance = 0;  ///< along the wall
    Point at{};
    double force = 0;
  };

  std::string name;  ///< of its support
  std::vector<Sample> samples{};
};

struct BeamResult {
  std::string name;
  std::vector<Extreme> extremes{};  ///< its "moment" and its "shear"
};

struct Envelope;

/// One mesh of a run that refines.
struct RefinementStep {
  std::int64_t dofs = 0;
  double accuracy = 0;
};

/// The numbers that a run reports, the same on every rank.
struct Results {
  int dimension = 0;
  int degree = 0;
  std::int64_t elements = 0;
  std::int64_t dofs = 0;
  double measure = 0;

  // Static analysis.
  std::optional<double> integral;
  std::vector<ProbeResult> probes;
  std::vector<LineResult> lines;
  std::vector<Extreme> extremes;
  std::map<std::string, double> errors;  ///< "l2", "h1", "h2"
  std::optional<double> load;            ///< the total force applied, or the total source
  std::optional<double> reaction;
  std::optional<double> foundation_reaction;
  std::vector<Reaction> edge_reactions;
  std::vector<Reaction> support_reactions;

  // Modes and buckling.
  std::vector<double> omega;
  std::vector<double> frequency;
  std::vector<double> load_factors;

  struct Solver {
    std::string method;       ///< "direct" or "iterative"
    std::string description;  ///< the operator and the preconditioner
    int iterations = 0;
    double residual = 0;
  } solver;

  struct Seconds {
    double assemble = 0;
    double solve = 0;
    double evaluate = 0;
    double total = 0;
  } seconds;

  std::vector<std::string> warnings;

  // Poisson's equation, static. Together they equal the load.
  std::vector<Reaction> outflows{};  ///< through each boundary
  std::optional<double> absorbed{};  ///< by the reaction term: the integral of c u

  /// The largest estimated error, relative to the value or to the floor of its kind. That of a
  /// shear force counts a third.
  std::optional<double> accuracy{};
  /// What the refinement aimed at; none on a fixed mesh.
  std::optional<double> wanted_accuracy{};
  std::vector<RefinementStep> refinements{};  ///< the last is the mesh of these results
  std::optional<double> integral_error{};
  std::optional<double> reaction_error{};
  std::optional<double> foundation_reaction_error{};
  std::optional<double> absorbed_error{};
  std::vector<double> omega_errors{};
  std::vector<double> frequency_errors{};
  std::vector<double> load_factor_errors{};

  std::vector<SupportPart> support_parts{};
  std::vector<WallResult> walls{};
  std::vector<BeamResult> beams{};

  /// If a problem has cases, these hold its static results.
  std::vector<Results> cases{};
  std::vector<Results> combinations{};
  std::shared_ptr<const Envelope> envelope{};
  std::string name{};  ///< of a case or a combination

  /// Throws InputError if there is no such probe.
  const ProbeResult& probe(const std::string& name) const;
  /// A case or a combination. Throws InputError if there is none of that name.
  const Results& under(const std::string& load_case) const;
};

/// The greatest and the least of each result, over the combinations or else the cases.
struct Envelope {
  /// The names of those that govern one value.
  struct Source {
    std::vector<std::string> path;  ///< as in results.json: {"probes", "a", "mx"}
    bool is_component = false;      ///< of a vector, after those before it
    std::string of_max, of_min;
  };

  Results max, min;
  std::vector<Source> sources;
};

}  // namespace splinefem
