#pragma once

#include <vector>

#include <splinefem/assembly/cuts/cut_space.hpp>
#include <splinefem/assembly/equations/physics.hpp>
#include <splinefem/assembly/forms/sparse_matrix.hpp>

namespace splinefem::detail {

/// Keeps the polynomial of a small part in hand all over its cell, however thin the cut.
class SmallParts {
 public:
  SmallParts(const CutSpace& space, const Physics& physics);

  /// The larger neighbour that a small part leans on; -1 for none.
  int host_of(std::int64_t part) const { return hosts_[part]; }
  /// The ghost penalty of a part with a host: a share of the energy, over the whole cell, of the
  /// difference of their polynomials. It vanishes on a solution that is one polynomial.
  Block ghost_penalty(std::int64_t part);

  /// Whether rounding may fail to tell the functions of a part apart, as in a thin layer.
  bool is_frail(std::int64_t part) const;
  /// For such a part, a stiffness a little above the rounding of a matrix with this trace, on all
  /// but the polynomials of constant strain; in a plate on those too, a little below it.
  Block rounding_guard(std::int64_t part, double trace) const;
  /// The energy that a part's functions would have if it filled its cell.
  Block energy_over_cell(std::int64_t part) { return energy_of(over_cell(part)); }

 private:
  /// With the material of the part all over its cell.
  Tabulation over_cell(std::int64_t part) const;
  Block energy_of(const Tabulation& table);

  const CutSpace& space_;
  const Physics& physics_;
  FormEvaluator elastic_;
  PointRule rule_;
  std::vector<double> guard_;  ///< on the B-splines of any cell
  std::vector<int> hosts_;
};

}  // namespace splinefem::detail
