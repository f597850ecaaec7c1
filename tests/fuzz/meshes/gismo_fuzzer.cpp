#include <splinefem/meshes/formats/readers.hpp>
#include <splinefem/meshes/writers.hpp>

#include "../fuzzing.hpp"

using namespace splinefem;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  return testing::fuzz(data, size, [](std::string_view bytes) {
    const MultiPatch domain = detail::parse_gismo(bytes, "file");
    testing::require(!to_gismo(domain).empty() && !to_geopdes(domain).empty());
  });
}
