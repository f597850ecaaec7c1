#pragma once

#include <cmath>

#include <splinefem/meshes/plan/plan.hpp>
#include <splinefem/solver/problem/findings.hpp>
#include <splinefem/solver/problem/load_cases.hpp>

namespace splinefem::detail {

/// One curve of a wall, a beam, a hinge or a line load. Its number is its mark in a plan.
struct Track {
  enum class Role { wall, beam, hinge, load };

  Role role = Role::wall;
  int entry = 0;               ///< in its list
  int load_case = every_case;  ///< whose list that is, for a load
  PlaneCurve curve;
  std::string key;  ///< "support.2"

  /// "wall".
  std::string noun() const;
};

/// Those that the analysis uses.
std::vector<Track> tracks_of(const Problem& problem);

/// With their marks. Reports those that leave the body, or clash.
Plan with_tracks(const Problem& problem, const Plan& plan, const std::vector<Track>& tracks,
                 Findings& findings);

/// Whether a point is within a distance of a curve.
bool is_near(const PlaneCurve& curve, const Point& at, double reach);
/// Of one that bends, and so spreads a force at that point.
bool is_on_beam(const Problem& problem, const Point& at);

inline bool is_point(const Support& support) {
  return support.along.empty() && support.over.empty();
}
/// None for walls and columns.
inline std::vector<Point> points_of(const Support& support) {
  return is_point(support) && support.points.empty() ? std::vector{support.at} : support.points;
}
inline bool clamps(const Support& support) {
  return support.rotational_stiffness.constant() == HUGE_VAL;
}

}  // namespace splinefem::detail
