#include <splinefem/meshes/drawing/cycles.hpp>

#include <algorithm>
#include <cmath>
#include <map>

#include <splinefem/meshes/drawing/point_tree.hpp>
#include <splinefem/meshes/vectors.hpp>

namespace splinefem::detail {
namespace {

/// For each end, the next one anticlockwise round its node.
std::vector<int> next_round_nodes(const Network& network) {
  std::vector<int> next(2 * network.strands.size());
  for (std::vector<int>& ends : network.ends_at_nodes()) {
    if (ends.size() > 2) {
      // Looking a little way along tells apart strands that leave with the same tangent.
      const auto chord = [&](int end) { return network.chord_of(end); };
      const double way = 0.05 * chord(std::ranges::min(ends, {}, chord));
      std::vector<std::pair<double, int>> angles;
      for (const int end : ends) {
        const BezierArc& arc = network.strand_of(end).arc;
        const double share = way > 0 ? way / chord(end) : 0.05;
        const Point heading = difference(arc(end % 2 ? 1 - share : share), arc(end % 2));
        angles.emplace_back(std::atan2(heading[1], heading[0]), end);
      }
      std::ranges::sort(angles);
      std::ranges::transform(angles, ends.begin(), &std::pair<double, int>::second);
    }
    for (std::size_t i = 0; i < ends.size(); ++i) next[ends[i]] = ends[(i + 1) % ends.size()];
  }
  return next;
}

FaceCycle measured_cycle(const Network& network, std::vector<int> walk) {
  FaceCycle cycle{std::move(walk)};
  const Point origin = network.nodes[network.node_of(cycle.walk[0])];
  Point last{};
  const auto go_to = [&](const Point& point) {
    const Point next = difference(point, origin);
    cycle.area += cross(last, next)[2] / 2;
    cycle.perimeter += distance(last, next);
    last = next;
  };
  for (const int end : cycle.walk) {
    const BezierArc& arc = network.strand_of(end).arc;
    const int chords = 4 * arc.degree() - 3;
    for (int i = 1; i < chords; ++i) go_to(arc(1.0 * (end % 2 ? chords - i : i) / chords));
    go_to(network.nodes[network.node_of(end ^ 1)]);
  }
  cycle.area = std::abs(cycle.area);
  return cycle;
}

void mark_outermost(std::vector<FaceCycle>& cycles, std::size_t strands) {
  DisjointSets blocks(static_cast<std::int64_t>(strands));
  for (const FaceCycle& cycle : cycles) {
    for (const int end : cycle.walk) blocks.join(cycle.walk[0] / 2, end / 2);
  }
  std::map<int, FaceCycle*> largest;
  for (FaceCycle& cycle : cycles) {
    FaceCycle*& best = largest[blocks.lowest(cycle.walk[0] / 2)];
    if (!best || cycle.area > best->area) best = &cycle;
  }
  for (const auto& [block, cycle] : largest) cycle->is_outermost = true;
}

/// Straight strands between the loose ends that are nearest each other.
void bridge_loose_ends(Network& network, double reach) {
  const std::vector<int> loose = network.loose_ends();
  const std::vector<Point> places = network.places_of(loose);
  std::vector<bool> is_bridged(loose.size());
  for (const auto& [gap, a, b] : PointTree(places).close_pairs(reach)) {
    if (is_bridged[a] || is_bridged[b] || loose[a] / 2 == loose[b] / 2) continue;
    is_bridged[a] = is_bridged[b] = true;
    network.strands.push_back({{{places[a], places[b]}},
                               nullptr,
                               network.strand_of(loose[a]).stroke,
                               {0, 1},
                               {network.node_of(loose[a]), network.node_of(loose[b])}});
  }
}

}  // namespace

std::vector<FaceCycle> face_cycles(const Network& network) {
  const std::vector<int> next = next_round_nodes(network);
  std::vector<bool> is_walked(next.size());
  std::vector<int> step_from(network.nodes.size(), -1);  // in the walk so far
  std::vector<FaceCycle> cycles;
  std::vector<int> walk;
  for (int start = 0; start < std::ssize(next); ++start) {
    for (int end = start; !is_walked[end]; end = next[end ^ 1]) {
      is_walked[end] = true;
      step_from[network.node_of(end)] = static_cast<int>(walk.size());
      walk.push_back(end);
      const int closed = step_from[network.node_of(end ^ 1)];
      if (closed < 0) continue;
      std::vector<int> round(walk.begin() + closed, walk.end());
      walk.resize(closed);
      for (const int step : round) step_from[network.node_of(step)] = -1;
      if (round[0] != (end ^ 1)) cycles.push_back(measured_cycle(network, std::move(round)));
    }
  }
  mark_outermost(cycles, network.strands.size());
  return cycles;
}

std::vector<std::vector<int>> open_walks(const Network& network) {
  std::vector<int> partner(2 * network.strands.size(), -1);
  for (const std::vector<int>& ends : network.ends_at_nodes()) {
    for (std::size_t i = 0; i + 1 < ends.size(); ++i) {
      const int a = ends[i], b = ends[i + 1];
      if (ends.size() > 2 && network.strand_of(a).stroke != network.strand_of(b).stroke) continue;
      partner[a] = b;
      partner[b] = a;
      ++i;
    }
  }
  std::vector<bool> is_walked(network.strands.size());
  std::vector<std::vector<int>> walks;
  for (const bool takes_rings : {false, true}) {
    for (int start = 0; start < std::ssize(partner); ++start) {
      if (is_walked[start / 2] || (partner[start] >= 0 && !takes_rings)) continue;
      walks.emplace_back();
      for (int end = start; end >= 0 && !is_walked[end / 2]; end = partner[end ^ 1]) {
        is_walked[end / 2] = true;
        walks.back().push_back(end);
      }
    }
  }
  return walks;
}

std::optional<NearMiss> widest_near_miss(Network network, double reach) {
  const int drawn = static_cast<int>(network.strands.size());
  bridge_loose_ends(network, reach);
  if (std::ssize(network.strands) == drawn) return {};
  const std::vector<FaceCycle> cycles = face_cycles(network);
  // The open ends of a double line, or of a small hook, are as wide as what they would enclose.
  std::vector<bool> is_opening(network.strands.size());
  for (const FaceCycle& cycle : cycles) {
    for (const int end : cycle.walk) {
      if (network.chord_of(end) * cycle.perimeter >= cycle.area) is_opening[end / 2] = true;
    }
  }
  std::optional<NearMiss> widest;
  for (const FaceCycle& cycle : cycles) {
    if (!cycle.is_outermost) continue;
    for (const int end : cycle.walk) {
      if (end / 2 < drawn || is_opening[end / 2]) continue;
      if (widest && network.chord_of(end) <= distance(widest->from, widest->to)) continue;
      const Strand& bridge = network.strand_of(end);
      widest = {bridge.arc.points[0], bridge.arc.points[1], bridge.stroke};
    }
  }
  return widest;
}

}  // namespace splinefem::detail
