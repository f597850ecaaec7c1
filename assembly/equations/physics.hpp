#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <string>
#include <vector>

#include <splinefem/assembly/forms/algebra.hpp>

namespace splinefem::detail {

/// One scalar of the unknown. Each has a coefficient for every function of the space.
struct Component {
  std::string name;
  /// Otherwise it may jump wherever the functions kink, as it does with the material.
  bool is_continuous = true;
};

/// A pair of Green's formula: a(u, v) = (L u, v) + the boundary integrals of flux(u) trace(v).
/// An edge prescribes one of the two.
struct Conjugate {
  enum class Kind {
    value,          ///< of the displacement
    slope,          ///< its derivative across the edge
    follows_value,  ///< its derivative along the edge, which is held or continuous if it is
    combination,    ///< of several components, which only a weak condition can hold
  };

  Kind kind = Kind::value;
  Operator trace;
  Operator flux;
  /// Equal to the flux where the equation holds, but without its stiffest coefficient.
  std::optional<Operator> balanced_flux{};
  /// What a Prestress adds to these two.
  Field prestress{}, balanced_prestress{};
};

/// Where each pair stands in Physics::edge. An energy of first derivatives has only the first.
enum Trace : int { value_trace, normal_rotation, tangent_rotation };

/// What is common to all results at a point.
struct OutputLabel {
  enum class Peak { none, magnitude, greatest, least };

  std::string name;
  std::string unit;        ///< any word; results of one unit can be compared in size
  Peak peak = Peak::none;  ///< which extreme is reported
};

/// A result that is linear in the solution: a scalar, or a vector with one operator for each axis.
struct Output : OutputLabel {
  Operators components;
  bool is_vector = false;
  /// For one that may vanish everywhere: it is about `factor` times the gradient of another unit.
  std::string gradient_of{};
  double factor = 1;
  double allowance = 1;       ///< times the accuracy that is asked for
  Field offset{};             ///< of a scalar: its value where the solution is zero
  Field prestress_share = 1;  ///< how much of a Prestress's offset it takes
};

/// The derivative of the displacement that one of some outputs converges like.
inline int derivatives_in(const Output& output, const std::vector<Output>& outputs) {
  const auto source = std::ranges::find(outputs, output.gradient_of, &Output::unit);
  if (!output.gradient_of.empty() && source != outputs.end())
    return source->components.front().order() + 1;
  return output.components.front().order();
}

/// A scalar result that follows from three scalar outputs.
struct DerivedOutput : OutputLabel {
  std::array<std::string, 3> arguments;
  /// Of three arrays, into a fourth.
  void (*formula)(std::array<const double*, 3>, int count, double* out) = nullptr;
  bool is_for_design = false;  ///< it has a margin, so it tells nothing of the size of its kind
};

/// The stress that a body has without strain, as from heat.
struct Prestress {
  Operator work;                ///< as a load
  std::array<Field, 3> fluxes;  ///< on each Trace
  Field balanced_flux;
  std::map<std::string, Field> offsets;  ///< of outputs
  Field strain, stress;                  ///< about their sizes
};

/// An equation, as it stands at a point. It knows no basis and no loop.
struct Physics {
  /// The first is the displacement, or what stands for it, as u does.
  std::vector<Component> components;
  BilinearForm elastic;  ///< positive, and zero only on the rigid motions
  /// Displacements, the first of which is 1. Their span is the same about any origin, at any scale.
  std::vector<Field> rigid_motions;
  std::optional<std::array<Field, 3>> membrane_forces;  ///< Nx, Ny, Nxy
  BilinearForm geometric;                               ///< the stiffness that those add
  Field foundation;  ///< multiplies the displacement's u v: Winkler's modulus, or a reaction
  BilinearForm mass;
  std::vector<Conjugate> edge;
  /// The first is the displacement.
  std::vector<Output> outputs;
  std::vector<DerivedOutput> derived_outputs;

  /// What loads and supports act on.
  static Operator displacement() { return Operator::unknown(0); }
  int component_count() const { return static_cast<int>(components.size()); }
  bool has_jumping_component() const {
    return !std::ranges::all_of(components, &Component::is_continuous);
  }
  /// Of the derivatives in the energy. At 2, rotations must be continuous.
  int order() const { return elastic.order(); }
  /// How many derivatives of the displacement stay continuous where the material jumps. With one,
  /// it is also finite under a point load in the plane.
  int continuity() const {
    return static_cast<int>(std::ranges::count(edge, Conjugate::Kind::slope, &Conjugate::kind));
  }

  /// The coefficient of the highest derivatives along x: the rigidity, or the conductivity.
  const Field& rigidity() const {
    const Unknown highest{0, {order(), 0, 0}};
    return elastic.terms.at({highest, highest});
  }

  bool is_prestressed() const {
    return std::ranges::any_of(edge,
                               [](const Conjugate& pair) { return !pair.prestress.is_zero(); });
  }

  Physics under(const Prestress& prestress) const {
    Physics stressed = *this;
    for (std::size_t trace = 0; trace < edge.size(); ++trace)
      stressed.edge[trace].prestress = prestress.fluxes[trace];
    stressed.edge[value_trace].balanced_prestress = prestress.balanced_flux;
    return stressed;
  }

  BilinearForm stiffness() const {
    return elastic + geometric + displacement() * (foundation * displacement());
  }
};

}  // namespace splinefem::detail
