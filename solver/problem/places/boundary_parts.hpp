#pragma once

#include <vector>

#include <splinefem/meshes/plan/plan.hpp>
#include <splinefem/solver/problem/places/layout.hpp>

// What the `along` of each boundary entry selects.
namespace splinefem::detail {

/// By how much a curve may miss what it is meant to meet.
double gap_of(const Problem& problem, const Plan& plan);

/// In the sides or edges of a problem's domain.
struct WholePieces {
  std::vector<std::vector<int>> of_entry{};
  std::vector<std::vector<bool>> touches{};  ///< for each curve of each entry
  std::vector<int> cutting_entries{};        ///< those that take only a part of some side or edge
};

/// The plan is that of the domain.
WholePieces whole_pieces_along(const Problem& problem, const Plan& plan);
/// For a problem that is not to be cut.
void report_whole_pieces(const Problem& problem, const WholePieces& whole, Findings& findings);

/// The layout of a cut problem: its plan, divided where an `along` joins or leaves the boundary,
/// and with a group for each of those curves that has a name.
CurveLayout with_boundary_parts(const Problem& problem, Plan plan, Findings& findings);

}  // namespace splinefem::detail
