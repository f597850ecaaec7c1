#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include <splinefem/solver/accuracy/rates.hpp>

namespace splinefem::detail {

/// An error that smaller cells in one zone would mend.
struct LocalError {
  std::int64_t zone = 0;
  std::optional<Point> towards{};  ///< a reference point, if only the cells round it matter
  double error = 0;
  double rate = 0;
  bool follows_energy = false;  ///< whether it has the directions of the zone's difference
};

/// The estimated error of one reported value, and its sources.
struct Finding {
  std::string name{};  ///< for the user, and the same on every mesh
  double error = 0;
  double scale = 0;         ///< the error counts relative to this; infinite if it does not count
  std::size_t rates = 0;    ///< which of the survey's tells of its solution
  double global = 0;        ///< the part of the error that all zones add to
  double smooth_share = 1;  ///< of that, which is not from the singularities that are known
  std::vector<LocalError> local{};
  /// For a value at a point: where, which derivative it is, and the size of the zones there.
  std::optional<Point> at{};
  int derivatives = 0;
  bool may_move = false;     ///< to another place on the next mesh, as an extreme does
  bool is_shadowed = false;  ///< by a singularity that the zones cannot yet tell from it
  double zone_size = 0;
  double rounding = 0;  ///< the part of the error that grows as those zones shrink

  double relative() const { return error > 0 ? error / scale : 0; }
};

/// All that one ladder shows.
struct Survey {
  std::unique_ptr<const Terrain> terrain;
  std::vector<Rates> rates;  ///< of each scenario, or of each group of modes
  std::vector<Finding> findings{};
};

}  // namespace splinefem::detail
