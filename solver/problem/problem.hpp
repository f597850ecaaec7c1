#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <splinefem/assembly/field.hpp>
#include <splinefem/meshes/domain.hpp>
#include <splinefem/meshes/outline.hpp>

namespace splinefem {

namespace detail {
struct CurveLayout;
}

enum class Equation { poisson, kirchhoff, mindlin };
enum class Analysis { statics, modes, buckling };

struct BasisOptions {
  enum class Type { automatic, bspline, simplex };
  Type type = Type::automatic;
  int degree = 3;
  std::vector<int> subdivisions;  ///< one, one per direction, or none for the default
  std::optional<int> continuity;  ///< at the new knots; degree - 1 if not given
  /// Refine until every result is within this relative error. If it is not given, `subdivisions`
  /// or output.matrices keep the mesh; without them it is 0.01.
  std::optional<double> accuracy{};
  std::optional<std::int64_t> max_dofs{};  ///< at which the refinement stops
  /// Refining may raise the default degree of 3, unless this is set or `continuity` is given.
  bool keeps_degree = false;
};

struct Material {
  Field conductivity = 1;
  Field reaction;
  std::optional<Field> young;
  std::optional<Field> poisson_ratio;
  std::optional<Field> thickness;
  std::optional<Field> density;
  std::optional<Field> rigidity;
  /// From (w_xx, w_yy, 2 w_xy) to -(Mx, My, Mxy).
  std::optional<std::array<std::array<Field, 3>, 3>> rigidity_matrix;
  Field foundation;
  Field shear_factor = 5.0 / 6.0;
  /// In place of `conductivity`: symmetric and positive definite, with a row for each axis.
  std::optional<std::vector<std::vector<Field>>> conductivity_matrix{};
  bool foundation_lifts = false;  ///< it only pushes
  std::optional<Field> expansion{};
  /// Mindlin, beside `rigidity`: from the shear strains to (Qx, Qy), as a number or by rows.
  std::optional<Field> shear_rigidity{};
  std::optional<std::vector<std::vector<Field>>> shear_rigidity_matrix{};
};

struct PointLoad {
  Point at{};
  double force = 0;
};

/// Per length, on each of its curves.
struct LineLoad {
  std::vector<PlaneCurve> along{};
  std::optional<Field> force{};
  std::optional<Field> source{};  ///< Poisson's word for the same
};

/// Inside each of its curves.
struct AreaLoad {
  std::vector<PlaneCurve> over{};
  std::optional<Field> pressure{};
  std::optional<Field> source{};
  std::vector<PlaneCurve> holes{};  ///< in those areas
};

struct Load {
  std::optional<Field> source;
  std::optional<Field> pressure;
  /// Adds the self-weight, density * thickness * gravity, to the pressure.
  double gravity = 0;
  std::vector<PointLoad> points;
  /// Nx, Ny, Nxy; tension is positive.
  std::optional<std::array<Field, 3>> membrane;
  std::vector<LineLoad> lines{};
  std::vector<AreaLoad> areas{};
  std::optional<Field> temperature_difference{};  ///< the lower face's less the upper's
};

struct LoadCase {
  std::string name{};
  Load load{};  ///< with no membrane forces
};

struct LoadCombination {
  std::string name{};
  std::vector<std::pair<std::string, double>> factors{};  ///< by the names of cases
};

// GCC 12 wrongly finds the copy of an empty optional uninitialised, in the programs that use this.
#pragma GCC diagnostic push
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
struct Boundary {
  enum class Type {
    dirichlet,
    neumann,
    robin,
    clamped,
    simply_supported,
    soft_supported,  ///< Mindlin: w is held, both rotations are free. Kirchhoff: simply supported
    symmetry,
    free
  };
  std::vector<std::string> on;  ///< names, numbers or "PATCH:SIDE"
  Type type = Type::dirichlet;
  std::optional<Field> where{};
  std::optional<Field> value{};
  std::optional<Field> slope{};
  std::optional<Field> coefficient{};
  std::optional<Field> force{};
  std::optional<Field> moment{};
  /// In place of `on` or `where`: the parts of the boundary that lie on these curves.
  std::vector<PlaneCurve> along{};
  /// Of springs along a plate's edge, per length: on w, and on the rotation about the edge.
  std::optional<Field> stiffness{};
  std::optional<Field> rotational_stiffness{};
  bool lifts = false;       ///< what holds w only pushes
  std::string load_case{};  ///< the only one in which its values act
};

/// Values that override those of Material in a part of the body.
struct MaterialRegion {
  std::vector<std::string> on{};   ///< patches, subdomains or physical surfaces
  std::vector<PlaneCurve> over{};  ///< and the inside of each of these closed curves
  std::optional<Field> conductivity{};
  std::optional<Field> reaction{};
  std::optional<Field> young{};
  std::optional<Field> poisson_ratio{};
  std::optional<Field> thickness{};
  std::optional<Field> density{};
  std::optional<Field> rigidity{};
  std::optional<Field> foundation{};
  std::optional<Field> shear_factor{};
  /// In place of the number, by rows.
  std::optional<std::vector<std::vector<Field>>> conductivity_matrix{};
  std::optional<std::vector<std::vector<Field>>> rigidity_matrix{};
  std::optional<Field> expansion{};
  std::optional<Field> shear_rigidity{};
  std::optional<std::vector<std::vector<Field>>> shear_rigidity_matrix{};
};
#pragma GCC diagnostic pop

/// Holds w, or u: at a point, unless it has one of the lists that take its place.
struct Support {
  Point at{};
  std::string name{};
  std::optional<Field> stiffness{};  ///< rigid if not given; of a wall, per length
  Field value{};                     ///< its settlement
  std::vector<PlaneCurve> along{};   ///< walls
  std::vector<PlaneCurve> over{};    ///< columns, each of which holds the mean over its area
  std::vector<Point> points{};
  Field rotational_stiffness{};  ///< of a wall or a column; infinity clamps
  bool lifts = false;            ///< it only pushes
  std::string load_case{};       ///< the only one in which it settles
};

struct Beam {
  std::vector<PlaneCurve> along{};
  std::string name{};
  Field bending{};   ///< EI
  Field torsion{};   ///< GJ
  Field mass{};      ///< per length
  double axial = 0;  ///< its force; tension is positive
};

struct Hinge {
  std::vector<PlaneCurve> along{};
};

struct PointMass {
  Point at{};
  double mass = 0;
};

struct Probe {
  std::string name;
  Point at{};
};

/// Equally spaced probes, written as CSV.
struct Line {
  std::string name;
  Point from{};
  Point to{};
  int points = 101;
};

struct SolverOptions {
  enum class Method { automatic, direct, iterative };
  enum class Assembly { automatic, gauss };
  Method method = Method::automatic;
  Assembly assembly = Assembly::automatic;
  double tolerance = 1e-10;
  bool estimate = true;  ///< false skips the estimate of the errors on a fixed mesh
};

struct OutputOptions {
  enum class Cells { lagrange, bezier, linear };
  bool vtk = true;
  Cells cells = Cells::lagrange;
  bool matrices = false;
};

/// All that a problem file says; docs/problem-file.md explains each member.
struct Problem {
  explicit Problem(Domain geometry) : domain(std::move(geometry)) {}
  /// `domain` is then the rectangle of its bounds.
  explicit Problem(Outline body);

  std::string title;
  Equation equation = Equation::poisson;
  Analysis analysis = Analysis::statics;
  int count = 6;
  Domain domain;
  BasisOptions basis;
  Material material;
  Load load;
  std::vector<Boundary> boundaries;
  std::vector<Support> supports;
  std::optional<Field> exact;
  std::vector<Probe> probes;
  std::vector<Line> lines;
  SolverOptions solver;
  OutputOptions output;

  /// What the reader found odd but not wrong.
  std::vector<std::string> warnings;
  /// "FILE:LINE" of each dotted key, such as "probe.0.at", for messages.
  std::map<std::string, std::string> places;

  /// The body, in place of `domain`.
  std::optional<Outline> outline{};
  /// A later one overrides an earlier one. The reader leaves none if no entry has a curve, as it
  /// can then put them all into `material`.
  std::vector<MaterialRegion> regions{};
  /// By how much an `along` may miss the boundary; 1e-5 of the body's size if not given.
  std::optional<double> tolerance{};
  /// The solver's own, in its copy of the problem.
  std::shared_ptr<const detail::CurveLayout> layout{};
  std::vector<PointMass> masses{};
  std::vector<Beam> beams{};
  std::vector<Hinge> hinges{};
  std::vector<LoadCase> cases{};  ///< if there are any, `load` has only membrane forces
  std::vector<LoadCombination> combinations{};
};

/// Reads a problem file, with overrides of the form "KEY=VALUE". Throws one InputError that lists
/// all its mistakes.
Problem read_problem(const std::filesystem::path& file,
                     const std::vector<std::string>& overrides = {});

}  // namespace splinefem
