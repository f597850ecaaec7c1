#include <splinefem/assembly/cuts/edge_roles.hpp>

namespace splinefem::detail {

std::vector<EdgeRole> roles_of(const Plan& plan, const EdgeConditions& edges) {
  std::vector<EdgeRole> roles;
  roles.reserve(plan.edges.size());
  for (const Plan::Edge& edge : plan.edges) {
    EdgeRole& role = roles.emplace_back(EdgeRole{.piece = edge.piece});
    for (const int mark : edge.marks) {
      const LineCondition& line = edges.lines.at(mark);
      role.is_hinge = role.is_hinge || (line.is_hinge && edge.piece < 0);
      role.has_terms = role.has_terms || line.has_terms;
      if (role.kind < 0) role.kind = line.kind;
    }
    if (edge.piece >= 0) role.kind = edges.kind_of_piece[edge.piece];
    if (role.kind < 0) continue;
    role.condition = &edges.kinds[role.kind];
    if (edge.piece < 0) role.support = role.condition->support;
  }
  return roles;
}

}  // namespace splinefem::detail
