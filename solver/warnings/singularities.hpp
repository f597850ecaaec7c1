#pragma once

#include <splinefem/solver/model/discrete_model.hpp>

namespace splinefem::detail {

/// A derivative this far below an exponent has a limit, but comes to it only within a speck: a
/// share of the domain far below any real detail. So it is where a clamped edge meets a free one.
inline constexpr double slow_margin = 0.3, speck_share = 1e-3;

/// A point near which the displacement goes as r^exponent, so that derivatives from that order on
/// have no value there.
struct Singularity {
  Point at;
  std::string cause;
  double exponent = 0;
  /// The pieces of the boundary that meet here, if their forces converge only in their sum.
  std::vector<int> parted{};
  bool holds_value = false;         ///< the displacement is known here, whatever the exponent
  bool is_sure = true;              ///< otherwise the loads may have been made to avoid it
  bool is_told = true;              ///< whether a value on it gets a warning
  std::vector<int> parted_walls{};  ///< the bearings that are in that sum too
  int load_case = every_case;       ///< in which it arises

  /// A point cannot hold what is unbounded under a point load: the hold fades as cells shrink.
  bool is_loose() const { return holds_value && exponent <= 0; }
};

/// Those that the model shows before it is solved.
std::vector<Singularity> singular_points(const Model& model, const Discretisation& basis,
                                         const PointSupports& supports);
std::vector<Singularity> jumps_of_held_values(const Model& model, const Space& space);

/// A warning, if a corner is so singular that the solution converges slowly everywhere.
std::optional<std::string> slow_corner(const Model& model, const Discretisation& basis);

}  // namespace splinefem::detail
