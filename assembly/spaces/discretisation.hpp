#pragma once

#include <algorithm>
#include <array>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <splinefem/assembly/equations/beams.hpp>
#include <splinefem/assembly/equations/physics.hpp>
#include <splinefem/assembly/forms/sparse_matrix.hpp>
#include <splinefem/assembly/spaces/space.hpp>

namespace splinefem::detail {

/// What holds on a piece of the boundary.
struct EdgeCondition {
  /// For each Trace, its value if the edge prescribes it. An edge that holds w in a Kirchhoff
  /// plate, or as Mindlin's hard support, also holds the tangent rotation, at dw/dt.
  std::array<std::optional<Field>, 3> held;
  /// For each Trace that is not held, its flux. Those left over by [exact] are the exact ones, the
  /// twisting moment among them, so no corner force is missing.
  std::array<Field, 3> flux;
  /// Robin: multiplies u v.
  Field spring;
  /// Whether the held values are derived from [exact].
  bool is_from_exact = false;
  /// Multiplies the rotations about the edge.
  Field rotary_spring{};
  int support = -1;  ///< the wall that holds it, and bears its force
  /// In place of a hold or a spring on the value, one that only pushes.
  struct Contact {
    std::optional<Field> stiffness;
    Field level;
  };
  std::optional<Contact> contact{};
  std::string key{};  ///< of the entry that gives its values, for messages
};

/// What a marked edge of a plan does, beside any terms along it.
struct LineCondition {
  int kind = -1;  ///< of what it holds inside the body, on both banks
  bool is_hinge = false;
  bool has_terms = false;  ///< which act on its left bank
  std::optional<BeamSection> beam{};
};

struct EdgeConditions {
  std::vector<EdgeCondition> kinds;
  std::vector<int> kind_of_piece;
  std::vector<LineCondition> lines{};  ///< by mark

  const EdgeCondition& on(int piece) const { return kinds[kind_of_piece[piece]]; }
  /// For each piece, whether it is of a kind.
  std::vector<bool> pieces_of(int kind) const {
    std::vector<bool> pieces(kind_of_piece.size());
    for (std::size_t piece = 0; piece < pieces.size(); ++piece)
      pieces[piece] = kind_of_piece[piece] == kind;
    return pieces;
  }
};

/// A coefficient with a known value.
struct Fixed {
  int dof = 0;
  double value = 0;
  std::vector<int> pieces;  ///< of the boundary, which share its reaction equally
};

/// A coefficient that equals a combination of free ones, plus a constant.
struct Tie {
  int dof = 0;
  std::vector<std::pair<int, double>> masters;
  double offset = 0;
};

/// Held traces and the joints between patches, in terms of coefficients.
struct Constraints {
  std::vector<Fixed> fixed;   ///< of the whole space, ascending
  std::vector<Tie> ties;      ///< of the whole space
  std::vector<Block> blocks;  ///< of the given cells only
  std::vector<std::string> warnings;

  /// Whether a fixed or tied coefficient has a constant part.
  bool has_offset() const {
    return std::ranges::any_of(fixed, &Fixed::value) || std::ranges::any_of(ties, &Tie::offset);
  }
  /// Thin or minute cells cost the assembled matrix digits, which quadrature keeps.
  bool has_delicate_cells = false;
};

class Discretisation;
class SeparableModel;

/// What sets a basis apart, for those who choose a solver or word a warning.
struct BasisTraits {
  int coupling_degree = 0;            ///< B-splines of this degree couple as widely
  bool has_fast_product = false;      ///< a product by quadrature costs less than the matrix does
  bool has_chords = false;            ///< curves are polygons
  bool recovers_derivatives = false;  ///< it reports some that its functions do not have
  bool can_kink = false;  ///< the user can lower its continuity where the material jumps
};

/// Improves on the high derivatives of a solution, where the functions' own are rough.
class Recovery {
 public:
  virtual ~Recovery() = default;
  /// The batch at these points of a cell, with better derivatives. Valid until the next call.
  virtual Batch improved(int cell, std::span<const Point> reference, Batch batch) = 0;
};

using ProlongationRow =
    std::function<void(int function, std::span<const int> coarse, std::span<const double> values)>;

/// What multigrid needs of a space.
class Multilevel {
 public:
  virtual ~Multilevel() = default;
  /// With about half as many cells along each direction; null if there cannot be fewer.
  virtual std::unique_ptr<const Discretisation> coarsened(const Physics& physics) const = 0;
  /// Visits some rows of the matrix that takes a function on a coarsened space to this one. A
  /// coarse function may come twice in a row; its parts add.
  virtual void prolongation_from(const Discretisation& coarse, Range functions,
                                 const ProlongationRow& visit) const = 0;
  /// Divides some functions into compact groups of neighbours.
  virtual std::vector<std::vector<int>> neighbourhoods(Range functions) const = 0;
};

/// A space, and its way to hold what an edge prescribes. Springs and the work of prescribed
/// fluxes are the same for every space and are not its business.
class Discretisation {
 public:
  virtual ~Discretisation() = default;

  virtual const Space& space() const = 0;
  virtual BasisTraits traits() const = 0;

  // What only some bases offer, and only for some equations; null otherwise.
  virtual const Multilevel* multilevel() const { return nullptr; }
  /// `stiffness` is the physics' own, or that plus a multiple of its mass.
  virtual std::shared_ptr<const SeparableModel> separable_model(const Physics&,
                                                                const BilinearForm& /*stiffness*/,
                                                                const EdgeConditions&) const {
    return nullptr;
  }
  /// The solution must outlive it.
  virtual std::unique_ptr<Recovery> recovery(const Physics&,
                                             const Coefficients& /*solution*/) const {
    return nullptr;
  }
  /// Where the chords of a curve meet.
  virtual std::vector<Point> chord_vertices() const { return {}; }

  /// For each cell, a number that it shares with all that it is joined to other than by a hinge.
  virtual std::function<int(std::int64_t cell)> rigid_parts(const EdgeConditions& /*edges*/) const {
    return space().connected_parts();
  }

  /// Blocks may use functions outside space().functions_on(cells).
  virtual Constraints impose(const Physics& physics, const EdgeConditions& edges,
                             Range cells) const = 0;
  /// What a form of first derivatives, apart from the stiffness, owes to edges whose value is held
  /// only weakly: the symmetric terms of its flux through them.
  virtual std::vector<Block> edge_terms(const BilinearForm& /*form*/,
                                        const EdgeConditions& /*edges*/, Range /*cells*/) const {
    return {};
  }
};

}  // namespace splinefem::detail
