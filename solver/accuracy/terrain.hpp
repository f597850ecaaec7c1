#pragma once

#include <span>
#include <vector>

#include <splinefem/solver/accuracy/hidden_errors.hpp>
#include <splinefem/solver/warnings/singularities.hpp>

// A "rate" is the share of an error that one halving of the cells leaves. A "factor" takes the
// difference of two rungs to the error of the reported one.
namespace splinefem::detail {

/// Without a third rung to show it, no faster rate is trusted.
inline constexpr double unobserved_rate = 0.25;

/// What is known of a ladder before it is solved.
struct Pace {
  int dimension = 2;
  int order = 1;                  ///< of the derivatives in the energy
  int degree = 3;                 ///< of the reported solution
  double gap = 1, lower_gap = 1;  ///< as in the Ladder
  bool has_coarsest = false;
  bool reports_coarse = false;
  bool knows_exponents = true;  ///< otherwise those of singularities are only a guide
  bool is_graded = false;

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

}  // namespace splinefem::detail
