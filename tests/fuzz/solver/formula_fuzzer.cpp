#include <cmath>

#include <splinefem/solver/formula/formula.hpp>

#include "../fuzzing.hpp"

using namespace splinefem;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  return testing::fuzz(data, size, [](std::string_view text) {
    Field field = formula(text, {{"a", 2}});
    for (const int axis : {0, 1, 0}) {
      testing::require(std::isfinite(field({0.3, -0.7, 0})));
      field = field.derivative(axis);
    }
  });
}
