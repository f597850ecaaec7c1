#pragma once

#include <optional>
#include <vector>

#include <splinefem/meshes/drawing/network.hpp>

namespace splinefem::detail {

/// A closed walk round a face of a network, which passes no node twice.
struct FaceCycle {
  std::vector<int> walk;
  double area = 0;  ///< roughly, and never negative
  double perimeter = 0;
  bool is_outermost = false;  ///< of the cycles that it shares strands with, directly or not
};

/// Each strand lies on two, or on none if it is a spur or the only link between two parts.
std::vector<FaceCycle> face_cycles(const Network& network);

/// All strands in walks. At a branch a walk follows its stroke, or stops.
std::vector<std::vector<int>> open_walks(const Network& network);

struct NearMiss {
  Point from{};
  Point to{};
  int stroke = 0;
};

/// The widest gap up to `reach` that keeps an outermost cycle from closing.
std::optional<NearMiss> widest_near_miss(Network network, double reach);

}  // namespace splinefem::detail
