#include <splinefem/meshes/drawing/drawing.hpp>

#include "../fuzzing.hpp"

using namespace splinefem;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  return testing::fuzz(data, size, [](std::string_view bytes) {
    detail::is_dxf(bytes);
    const detail::Drawing drawing = detail::parse_dxf(bytes, "file");
    for (const PlaneCurve& loop : detail::chains_of(drawing, {}, {}).loops) {
      testing::require(loop.is_closed());
    }
  });
}
