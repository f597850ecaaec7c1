#include <splinefem/meshes/formats/readers.hpp>

#include "../fuzzing.hpp"

using namespace splinefem;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  return testing::fuzz(data, size, [](std::string_view bytes) {
    const Triangulation mesh = detail::parse_gmsh(bytes, "file");
    testing::require(mesh.refined(2).boundary().size() == 2 * mesh.boundary().size());
  });
}
