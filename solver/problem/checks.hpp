#pragma once

#include <splinefem/solver/problem/findings.hpp>
#include <splinefem/solver/problem/problem.hpp>

namespace splinefem::detail {

/// All the checks of validate(), which are those below and more. Each passes over what depends on
/// a key that has failed: the domain means nothing once "geometry" has. The others take a
/// problem that has its layout.
void check_problem(const Problem& problem, Findings& findings);

/// The basis against the equation and the domain, and its size against the limits.
void check_basis(const Problem& problem, Findings& findings);
/// Supports, beams, hinges and what lifts, against each other, the equation and the basis.
void check_structure(const Problem& problem, Findings& findings);

/// Loads on curves and areas, cases and combinations.
void check_loads(const Problem& problem, Findings& findings);

/// The variables that formulas use, and their values at some points of the domain.
void check_fields(const Problem& problem, Findings& findings);
/// That each boundary entry selects something.
void check_selections(const Problem& problem, Findings& findings);

/// Warns of each key in problem.places that the analysis does not use.
void warn_of_idle_keys(const Problem& problem, Findings& findings);

}  // namespace splinefem::detail
