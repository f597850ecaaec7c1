#pragma once

#include <splinefem/solver/equations/rules.hpp>

namespace splinefem::detail {

/// A Mindlin plate carries its twisting moment into a free edge, a soft support or a step in
/// thickness by shear in a layer about as wide as it is thick. On wider cells the shear strain
/// rings far into the plate, while the moments stay smooth. So there this makes the reported shear
/// forces those that balance the moments, and warns that they leave the layer out.
std::optional<std::string> steady_shear_forces(const Problem& problem, const Field& thickness,
                                               const Field& shear_rigidity, const Space& space,
                                               const EdgeConditions& edges,
                                               std::vector<Output>& outputs);

}  // namespace splinefem::detail
