#pragma once

#include <map>
#include <vector>

#include <splinefem/assembly/forms/integrator.hpp>

namespace splinefem::detail {

/// In place of a load case: what acts once in each of them.
inline constexpr int every_case = -1;

/// One part of a model: a(u, v) and l(v) on a place. It knows no basis.
struct Term {
  /// Where its residual, l - a(u, .), is booked when the forces are added up.
  enum class Role {
    internal,  ///< nowhere, as it sums to zero
    load,
    support,
  };

  Role role = Role::internal;
  Place place;
  BilinearForm stiffness{};
  Operator load{};
  int support = -1;            ///< that it is the spring of
  int load_case = every_case;  ///< in which its load acts
  /// What takes a load that stands on a held line. It never reaches the body, where a weak hold
  /// would pass it on only through its penalty.
  struct Bearer {
    int piece = -1, support = -1;

    auto operator<=>(const Bearer&) const = default;
  };
  std::optional<Bearer> bearer{};
};

/// The right-hand side of a model, as far as one rank integrates it.
struct Loads {
  Coefficients vector;
  double applied = 0;    ///< the total force of the terms that are loads
  double magnitude = 0;  ///< of all terms, with nothing to cancel
  /// By piece of the boundary: the part of its supporting force that does not depend on u.
  std::vector<double> on_pieces{};
  std::map<int, double> on_supports{};  ///< likewise

  double on_foundation = 0;

  void add(double factor, const Loads& other);
  /// Adds the vectors of blocks that support the model, as held values act like loads.
  void add_held_values(std::span<const Block> blocks);
};

/// The terms of a model on some cells of a space.
class AssembledTerms {
 public:
  /// `weak_holds` are the blocks of an Constraints, which support the model as its terms do.
  /// `also` are more functions that this rank needs.
  AssembledTerms(const Integrator& integrator, int components, int pieces, std::vector<Term> terms,
                 std::vector<Block> weak_holds, Range also = {});

  const std::vector<Term>& terms() const { return terms_; }
  const DiscreteForm& stiffness() const { return stiffness_; }
  DiscreteForm stiffness_without_held_edges() const;
  /// All that the cells and blocks touch.
  Range functions() const { return functions_; }

  /// Those of one case alone. `extra_points` refines the quadrature.
  Loads loads(int extra_points = 0, int load_case = every_case) const;
  std::span<const Block> weak_holds() const { return blocks_of(terms_.size()); }

  /// Adds the forces on the pieces of the boundary and on the supports, and returns the rest.
  double add_support_forces(const Coefficients& solution, std::vector<double>& on_pieces,
                            std::map<int, double>& on_supports) const;

 private:
  std::span<const Block> blocks_of(std::size_t term) const;
  /// Blocks whose vectors, times a solution, are the forces on their pieces or supports.
  std::vector<Block> support_gauges() const;

  const Integrator& integrator_;
  int components_;
  int pieces_;
  std::vector<Term> terms_;
  DiscreteForm stiffness_;
  std::vector<std::size_t> block_starts_{0};  ///< of each term, then of the weak holds
  Range functions_;
  mutable std::optional<std::vector<Block>> gauges_;
};

/// The sum of component 0 in a block's or a rank's numbering. As the functions sum to one, that of
/// a load vector is its total force.
double force_of(std::span<const double> values, int components);

}  // namespace splinefem::detail
