#pragma once

#include <splinefem/solver/petsc/layout.hpp>

namespace splinefem::detail {

/// A System on its free dofs. With u = T x + offset, where T applies the ties and drops what is
/// fixed, a matrix A becomes T' A T. Bound dofs keep their places, as rows of their own.
class ReducedSystem {
 public:
  explicit ReducedSystem(const System& system);

  const System& system() const { return system_; }
  const Layout& layout() const { return layout_; }
  /// The fixed and tied dofs that this rank owns.
  const std::vector<int>& bound() const { return bound_; }
  int free_count() const;
  void clear_bound(Vec vector) const;

  /// Bound dofs get `diagonal`.
  OwnedMat assembled(const DiscreteForm& form, double diagonal) const;
  /// The same matrix as a shell, which refers to the form.
  OwnedMat matrix_free(const DiscreteForm& form, double diagonal) const;

  /// This rank's part of load - A u, by quadrature.
  Coefficients remainder(const Coefficients& load, const Coefficients& u) const;
  /// Sets a vector to T' times the sum of the ranks' parts.
  void reduce(const Coefficients& part, Vec reduced) const;
  /// T' (load - A offset), with the offset of some constraints like the system's own.
  OwnedVec right_hand_side(const Coefficients& load, const Constraints& held) const;
  /// This rank's part of T x, with their offset if they are given.
  Coefficients expanded(Vec x, const Constraints* held = nullptr) const;

 private:
  class Shell;
  void expand(Vec x, Vec u) const;
  void condense(Vec u, Vec x) const;
  void add_offset(const Constraints& held, Vec u) const;

  const System& system_;
  Layout layout_;
  std::vector<int> bound_;
  OwnedMat ties_;  ///< T; none if it only drops
};

}  // namespace splinefem::detail
