#pragma once

#include <vector>

#include <splinefem/meshes/plan/plan.hpp>

namespace splinefem::detail {

/// A place where a solution varies over a short length, which cells that are much larger all miss
/// alike: a hole or an inclusion, or a hollow curve.
struct SmallDetail {
  Bounds box;  ///< from the plan's origin
  double size = 0;
};

std::vector<SmallDetail> small_details(const Plan& plan);

}  // namespace splinefem::detail
