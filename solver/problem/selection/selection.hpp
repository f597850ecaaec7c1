#pragma once

#include <string>
#include <vector>

#include <splinefem/meshes/geometry/geometry.hpp>

namespace splinefem::detail {

/// The boundary pieces that one item of `on` names. Throws InputError, listing the names that
/// exist, if there are none.
std::vector<int> pieces_named(const Geometry& geometry, const std::string& name);
/// Likewise for the regions of [[material.region]], but a group may be empty.
std::vector<int> regions_named(const Geometry& geometry, const std::string& name);
/// Whether `on` would take the name for one of these groups.
bool is_group_name(const std::vector<Group>& groups, const std::string& name);
/// For a name whose group has no regions.
std::string why_region_is_empty(const Geometry& geometry, const std::string& name);
/// For the label of a piece, the number of the group that is just that piece, which outlives the
/// label when a patch is cut into triangles. Any other name stays.
std::string name_without_label(const Geometry& geometry, const std::string& name);

}  // namespace splinefem::detail
