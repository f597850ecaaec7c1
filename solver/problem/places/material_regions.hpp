#pragma once

#include <string>
#include <vector>

#include <splinefem/meshes/geometry/geometry.hpp>
#include <splinefem/solver/problem/findings.hpp>
#include <splinefem/solver/problem/problem.hpp>

namespace splinefem::detail {

/// The regions into which a body is divided, and the entries of Problem::regions that hold in them.
struct Coverage {
  std::vector<int> regions{};
  std::vector<std::string> names{};          ///< of each of those, for messages
  std::vector<std::vector<int>> of_entry{};  ///< the regions of each entry
};

/// What `on` selects of a geometry, which is null if it could not be read.
Coverage coverage_on(const std::vector<MaterialRegion>& entries, const Geometry* geometry,
                     Findings& findings);

/// Fields that choose by region: each value of `material`, overlaid by the entries that give it.
Material composed(Material material, const std::vector<MaterialRegion>& entries,
                  const Coverage& coverage, Findings& findings);

/// The same material on other regions, of which number k lies in `old_regions[k]`.
Material renumbered(Material material, const std::vector<int>& old_regions);

/// Numbers regions from 0, alike wherever they have the same values of these keys.
std::vector<int> material_classes(const Material& material, const std::vector<std::string>& keys,
                                  const std::vector<int>& regions);

}  // namespace splinefem::detail
