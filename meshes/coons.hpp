#pragma once

#include <vector>

#include <splinefem/meshes/patch.hpp>

namespace splinefem {

/// The plane Coons patch whose sides 1 to 4 are smooth curves through these points: a line through
/// two, a parabola through three, a C2 cubic through more. Each curve may run either way, and
/// depends on its own points alone, so patches that share one are joined. Throws InputError unless
/// the curves meet at four corners.
Patch coons_patch(const std::vector<Point>& left, const std::vector<Point>& right,
                  const std::vector<Point>& bottom, const std::vector<Point>& top);

}  // namespace splinefem
