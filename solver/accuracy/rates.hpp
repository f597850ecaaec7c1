#pragma once

#include <span>
#include <vector>

#include <cmath>
#include <splinefem/solver/accuracy/hidden_errors.hpp>
#include <splinefem/solver/warnings/singularities.hpp>

// A "rate" is the share of an error that one halving of the cells leaves. A "factor" takes the
// difference of two rungs to the error of the reported one.
namespace splinefem::detail {

/// Covers the scatter of rates that are only typical.
inline constexpr double safety_factor = 1.15;

/// What is known of a ladder before it is solved.
struct Pace {
  int dimension = 2;
  int order = 1;                  ///< of the derivatives in the energy
  int degree = 3;                 ///< of the reported solution
  double gap = 1, lower_gap = 1;  ///< as in the Ladder
  bool has_coarsest = false;
  bool reports_coarse = false;
  bool knows_exponents = true;  ///< otherwise those of singularities are only a guide

  /// Where the solution is smooth: of the energy, and of a derivative at a point.
  double smooth_rate() const;
  double smooth_rate(int derivatives) const;
  /// From the differences of the two steps of the ladder.
  double observed_rate(double difference, double lower_difference) const;
  double factor_of_share(double left) const { return (reports_coarse ? 1 : left) / (1 - left); }
};

/// For each zone, those within two of it, itself too.
class Neighbourhoods {
 public:
  struct Member {
    int zone = 0;
    bool touches = false;
  };

  explicit Neighbourhoods(std::span<const Zone> zones);
  std::span<const Member> operator[](std::size_t zone) const {
    return std::span(members_).subspan(starts_[zone], starts_[zone + 1] - starts_[zone]);
  }

 private:
  std::vector<std::size_t> starts_;
  std::vector<Member> members_;
};

/// The zones of a ladder, whatever is solved on them.
struct Terrain {
  Terrain(const Pace& pace, const Discretisation& basis, std::vector<Zone> zones,
          std::vector<Singularity> singularities, std::vector<Flaw> flaws);

  /// Whether the stiffness jumps within a cell of the zone, or of one that touches it.
  bool is_at_jump(std::size_t zone) const;
  /// Whether a support is on it that holds ever less as the cells shrink.
  bool has_loose_support() const;

  Pace pace;
  std::vector<Zone> zones;
  std::vector<Flaw> flaws;
  Neighbourhoods round;
  std::vector<Singularity> singularities;
  /// The zones that hold each singularity.
  std::vector<std::vector<CellPoint>> holders;
  /// For each zone, the strongest singularity that it holds or else touches; -1 for none.
  std::vector<int> nearest;
  std::vector<bool> holds;
  /// For each zone, the least exponent of those so near that its derivatives follow them.
  std::vector<double> shadows;
  double size = 0;  ///< of the domain
};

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
