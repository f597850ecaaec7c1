#pragma once

#include <splinefem/meshes/plan/plan.hpp>
#include <splinefem/solver/problem/findings.hpp>
#include <splinefem/solver/problem/problem.hpp>

namespace splinefem::detail {

/// The plan of the problem's geometry, with one region for each material. Takes the problem's
/// `regions` into its material, whose fields then choose by the regions of the result.
Plan plan_of_regions(Problem& problem, const Plan& given, Findings& findings);

}  // namespace splinefem::detail
