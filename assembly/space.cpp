#include <splinefem/assembly/space.hpp>

namespace splinefem::detail {

Points Tabulation::points() const {
  Points result{.count = count, .region = region};
  for (int axis = 0; axis < 3; ++axis) {
    if (!x[axis].empty()) result.x[axis] = x[axis].data();
    if (!normal[axis].empty()) result.normal[axis] = normal[axis].data();
  }
  return result;
}

}  // namespace splinefem::detail
