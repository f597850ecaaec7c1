#pragma once

#include <splinefem/assembly/spaces/space.hpp>
#include <splinefem/meshes/plane_curve.hpp>

namespace splinefem::detail {

/// A part of an arc, between two of its parameters, that lies in one cell.
struct CellStretch {
  std::int64_t cell = 0;
  double from = 0, to = 0;
};

/// In order. Where the arc runs between cells, one of them has it.
std::vector<CellStretch> stretches_along(const Space& space, const BezierArc& arc);

}  // namespace splinefem::detail
