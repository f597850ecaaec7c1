#pragma once

#include <algorithm>
#include <string>

#include <splinefem/meshes/group.hpp>

namespace splinefem::detail {

/// The quoted name, or else the number.
inline std::string describe_group(const std::string& name, int number) {
  return name.empty() ? std::to_string(number) : '"' + name + '"';
}

/// Makes the members ascending and distinct.
inline void sort_members(Group& group) {
  std::ranges::sort(group.members);
  group.members.erase(std::unique(group.members.begin(), group.members.end()), group.members.end());
}

}  // namespace splinefem::detail
