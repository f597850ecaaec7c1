#include <splinefem/meshes/domain.hpp>

namespace splinefem {

int dimension(const Domain& domain) {
  const auto* patches = std::get_if<MultiPatch>(&domain);
  return patches != nullptr ? patches->dimension() : 2;
}

}  // namespace splinefem
