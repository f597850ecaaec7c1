#pragma once

#include <splinefem/assembly/spaces/discretisation.hpp>
#include <splinefem/meshes/plan/plan.hpp>

namespace splinefem::detail {

/// What becomes of each trace on an edge of a plan: it is held, joined across it, or free.
struct EdgeRole {
  const EdgeCondition* condition = nullptr;  ///< of the boundary, or of a wall
  int kind = -1;                             ///< its number
  int piece = -1, support = -1;              ///< whose reaction its holds carry
  bool is_hinge = false;
  bool has_terms = false;

  const Field* held(int trace) const {
    return condition != nullptr && condition->held[trace] ? &*condition->held[trace] : nullptr;
  }
  bool joins(int trace) const {
    return piece < 0 && held(trace) == nullptr && !(is_hinge && trace == normal_rotation);
  }
};

/// For each edge. The conditions must outlive them.
std::vector<EdgeRole> roles_of(const Plan& plan, const EdgeConditions& edges);

}  // namespace splinefem::detail
