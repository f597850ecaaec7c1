#pragma once

#include <optional>
#include <span>
#include <vector>

#include <splinefem/solver/evaluation/sampler.hpp>
#include <splinefem/solver/model/totals.hpp>
#include <splinefem/solver/petsc/ranks.hpp>

// Solutions on the rungs of a ladder, compared zone by zone. "The difference" is the fine solution
// less the coarse, and "the lower difference" the coarse less the coarsest.
namespace splinefem::detail {

struct Zone {
  Point centre{};
  Bounds box{};
  double measure = 0;
  double diameter = 0, width = 0;
};

struct EnergyGap {
  double energy = 0;  ///< of the difference
  double lower_energy = 0;
  double own_energy = 0;  ///< of the solution
  double hidden = 0;      ///< of an error that no difference shows
  Point variation{};      ///< the part of `energy` that changes along each direction of a box
  Point hottest{};        ///< the reference point where it is densest, or the rim next to that
};

/// Of one component of one quantity.
struct ValueGap {
  double mean = 0;       ///< of the difference
  double deviation = 0;  ///< from that mean: its root mean square
  double largest = 0;    ///< and its largest magnitude
  double lower_mean = 0, lower_largest = 0;
  /// The change of the fine solution by the recovery of derivatives: the magnitude of its mean, and
  /// its root mean square.
  double smoothing = 0, roughness = 0;
  double low = 0, high = 0, magnitude = 0;  ///< of the solution itself; the last is a mean
};

/// Where that component is among the arrays of Samples.
struct Column {
  std::size_t array = 0;
  int component = 0;
};

struct Rivals {
  WholeSolution fine, coarse;
  std::optional<WholeSolution> coarsest{};
  bool reports_coarse = false;  ///< which of the first two is "the solution"

  const WholeSolution& reported() const { return reports_coarse ? coarse : fine; }
};

/// The same on every rank.
struct ZoneGaps {
  std::vector<Zone> zones;
  std::vector<EnergyGap> energies;
  std::vector<Column> columns;
  std::vector<ValueGap> values;  ///< [zone][column]

  const ValueGap& value(std::size_t zone, std::size_t column) const {
    return values[zone * columns.size() + column];
  }
};

/// Columns follow the outputs and then the physics' derived ones; with no outputs there are none.
/// The rivals are all of one ladder. Every rank calls it.
std::vector<ZoneGaps> compare(const Physics& physics, const std::vector<Output>& outputs,
                              std::span<const Rivals> each);

/// Sums records of doubles over the ranks.
template <class Record>
void share_records(std::vector<Record>& records) {
  static_assert(std::is_trivially_copyable_v<Record> && sizeof(Record) % sizeof(double) == 0);
  sum_over_ranks({reinterpret_cast<double*>(records.data()),
                  records.size() * sizeof(Record) / sizeof(double)});
}

}  // namespace splinefem::detail
