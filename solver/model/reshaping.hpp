#pragma once

#include <functional>

#include <splinefem/meshes/plan/plan.hpp>
#include <splinefem/solver/problem/problem.hpp>

namespace splinefem::detail {

/// For a cut problem, by a plan with the same pieces and regions.
void replace_plan(Problem& problem, Plan plan);

/// Likewise, by one whose edges have moved a little. Returns false and changes nothing if making it
/// throws InputError, or if it leaves out a point that the problem names.
bool reshape(Problem& problem, const std::function<Plan()>& make);

}  // namespace splinefem::detail
