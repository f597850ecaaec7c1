#pragma once

#include <splinefem/assembly/forms/place.hpp>
#include <splinefem/solver/problem/problem.hpp>

namespace splinefem::detail {

struct Model;

/// One wall, point or column of a [[support]].
struct Bearing {
  int entry = 0;
  Place place;
  Point at{};  ///< its middle
};

/// The walls come first, in the order of their marks.
inline int bearing_of_wall(int mark) { return mark; }

/// The problem must have its final layout. Throws InputError for a column that lies outside the
/// body, or is given twice.
std::vector<Bearing> bearings_of(const Problem& problem);

/// What each closed curve holds of the body. Throws InputError, for that curve's key, if nothing.
std::vector<OverArea> areas_of(const Problem& problem, const std::vector<PlaneCurve>& curves,
                               const std::vector<std::string>& keys);

/// Springs that no term can stand for: they only push, act on a mean, or suit their cells.
struct Bed {
  Place place;
  std::optional<Field> stiffness{};             ///< rigid if not given
  std::vector<std::pair<int, Field>> levels{};  ///< at which they are slack, summed over load cases
  int support = -1;                             ///< a bearing
  bool lifts = false;
  bool turns = false;  ///< they act on the slopes of a column
};

std::vector<Bed> beds_of(const Model& model);

/// Whether the space holds a point or a column exactly, by ties.
inline bool is_tied(const Support& support) {
  return support.along.empty() && !support.stiffness && !support.lifts;
}

/// For each entry: its own, or else its layer's if that is free, or its number from 1.
template <class Entry>
std::vector<std::string> names_of(const std::vector<Entry>& entries);

}  // namespace splinefem::detail
