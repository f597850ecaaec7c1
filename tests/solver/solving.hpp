#pragma once

#include <functional>
#include <string>
#include <vector>

#include <splinefem/solver/analysis/solve.hpp>

/// A problem on the unit square, with 8 x 8 cubics, no estimates and a probe at its centre, to
/// change by the command line's KEY=VALUE.
class Case {
 public:
  static Case poisson();
  /// These plates have D = 1, nu = 0.3 and a mass of 1 per area.
  static Case kirchhoff();
  static Case mindlin(double thickness);

  template <class... Settings>
  Case with(const Settings&... settings) const {
    Case changed = *this;
    (changed.settings_.emplace_back(settings), ...);
    return changed;
  }
  Case set(const std::string& key, double value) const;
  /// Adds a boundary entry. `on` is a name, or a formula for `where`; `values` are more keys.
  Case edge(const std::string& on, const std::string& type, const std::string& values = {}) const;
  /// Moves the probe.
  Case at(const std::string& point) const;

  /// `change` sets what a file cannot.
  splinefem::Solution solution(const std::function<void(splinefem::Problem&)>& change = {},
                               const splinefem::Progress& progress = {}) const;
  splinefem::Results results() const { return solution().results; }
  /// A quantity at the probe.
  double operator[](const std::string& name) const;

 private:
  std::vector<std::string> settings_;
  int edges_ = 0;
};

double probed(const splinefem::Results& results, const std::string& name, int component = 0);
/// All the warnings, a line each.
std::string warnings(const splinefem::Results& results);

/// k G t of Case::mindlin.
inline double shear_stiffness(double thickness) { return 3.5 / (thickness * thickness); }

/// Settings that cover the unit square in awkward ways.
namespace square {

inline const std::string plain = "geometry.shape=rectangle";
inline const std::string distorted =
    "geometry={patch=[{degree=2,"
    "knots=[[0, 0, 0, 1, 1, 1], [0, 0, 0, 1, 1, 1]], weights=[1, 1.2, 1, 1, 0.8, 1, 1, 1, 1], "
    "points=["
    "[0, 0], [0.35, 0], [1, 0], [0, 0.6], [0.7, 0.3], [1, 0.4], [0, 1], [0.6, 1], [1, 1]]}]}";
/// One patch, with a slanted C0 knot line.
inline const std::string kinked =
    "geometry={patch=[{degree=1,"
    "knots=[[0, 0, 0.5, 1, 1], [0, 0, 1, 1]],"
    "points=[[0, 0], [0.4, 0], [1, 0], [0, 1], [0.65, 1], [1, 1]]}]}";

/// Bilinear patches, each by its four corners.
std::string patches(const std::vector<std::string>& corners);

/// Cut at x = 0.5; the right half is left-handed.
inline const std::string halves =
    patches({"[0, 0], [0.5, 0], [0, 1], [0.5, 1]", "[1, 0], [0.5, 0], [1, 1], [0.5, 1]"});
/// Four patches round a fifth, in mixed orientations.
inline const std::string five = patches(
    {"[0.3, 0.25], [0.7, 0.35], [0.25, 0.7], [0.75, 0.8]",
     "[0, 0], [1, 0], [0.3, 0.25], [0.7, 0.35]", "[1, 1], [1, 0], [0.75, 0.8], [0.7, 0.35]",
     "[1, 1], [0.75, 0.8], [0, 1], [0.25, 0.7]", "[0, 0], [0.3, 0.25], [0, 1], [0.25, 0.7]"});

}  // namespace square
