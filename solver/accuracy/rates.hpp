#pragma once

#include <vector>

#include <splinefem/solver/accuracy/terrain.hpp>

namespace splinefem::detail {

/// Covers the scatter of rates that are only typical.
inline constexpr double safety_factor = 1.15;

/// How the error of one solution falls in each zone.
class Rates {
 public:
  struct OfZone {
    double rate = 0;   ///< of the energy
    double error = 0;  ///< the energy of the reported solution's error
    double left = 0;   ///< if smooth and the rungs differ in degree: the share that this leaves
    bool is_known = false;  ///< whether the zone's singularity rules it
    bool is_focus = false;  ///< whether the error round it gathers in a point of it
    int ruler = -1;  ///< the zone that holds a strong singularity which was not known, if near
  };

  struct GlobalError {
    double error = 0;
    double smooth_share = 1;  ///< which is not from singular points
  };

  /// The terrain must outlive it.
  Rates(const Terrain& terrain, ZoneGaps comparison);

  const ZoneGaps& comparison() const { return comparison_; }
  /// Frees all but what tells where to refine.
  void forget_values() { comparison_.values = std::vector<ValueGap>(); }
  const OfZone& operator[](std::size_t zone) const { return zones_[zone]; }
  /// For an error that all zones add to, from its two differences.
  double global_factor(double difference, double lower_difference) const;
  /// That error of a value, given its factor. Singularities and smooth parts may cancel in its
  /// difference; then the share of the energy that the singularities spoil stands in.
  GlobalError global_error(double factor, double difference, double value) const;
  /// Whether the parts with no known singularity converge as smooth ones do.
  bool is_resolved() const { return smooth_factor_ < 0.15; }
  /// Of a column whose values are derivatives of that order.
  double rate_of(std::size_t zone, std::size_t column, int derivatives) const;
  double factor_of(std::size_t zone, double rate, int derivatives) const;

 private:
  void add_flaws();
  void find_strong_points();
  /// These take the solution's own energy.
  void find_factors(double own);
  void count_hidden_errors(double own);
  OfZone judged(std::size_t zone) const;
  double energy_factor(const OfZone& zone) const;

  const Terrain& terrain_;
  ZoneGaps comparison_;
  std::vector<OfZone> zones_;
  /// Means over the zones that no singularity rules, and over all; and bounds for any one value.
  double smooth_factor_ = 0, typical_factor_ = 0, least_factor_ = 0, largest_factor_ = 0;
  double spoilt_share_ = 0, hidden_share_ = 0;  ///< of the energy
  bool has_hidden_lines_ = false;
};

}  // namespace splinefem::detail
