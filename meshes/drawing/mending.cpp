#include <algorithm>
#include <map>
#include <set>

#include <fmt/format.h>

#include <splinefem/basis/errors.hpp>
#include <splinefem/meshes/drawing/network.hpp>
#include <splinefem/meshes/drawing/overlaps.hpp>
#include <splinefem/meshes/drawing/point_tree.hpp>
#include <splinefem/meshes/drawing/proximity.hpp>
#include <splinefem/meshes/vectors.hpp>

// The tolerance acts only on strokes with loose ends, so raising it spoils nothing that is exact.
namespace splinefem::detail {
namespace {

using EndsAtNodes = std::vector<std::vector<int>>;

/// The walk from a loose end to the first node beyond a radius, or to a branch.
std::vector<int> tail_from(const Network& network, const EndsAtNodes& ends, int loose,
                           double radius) {
  const Point& tip = network.nodes[network.node_of(loose)];
  std::vector<int> walk{loose};
  while (true) {
    const int arrival = walk.back() ^ 1, node = network.node_of(arrival);
    if (ends[node].size() != 2 || distance(network.nodes[node], tip) > radius) return walk;
    walk.push_back(ends[node][ends[node][0] == arrival ? 1 : 0]);
  }
}

/// Such as the last stretch of a closed polyline that repeats its first vertex, nearly.
void drop_specks(Network& network, const JoinDistances& distances) {
  const int ends = 2 * static_cast<int>(network.strands.size());
  std::vector<double> longest(network.nodes.size());
  for (int end = 0; end < ends; ++end) {
    double& chord = longest[network.node_of(end)];
    chord = std::max(chord, network.chord_of(end));
  }
  DisjointSets sets(std::ssize(network.nodes));
  bool has_specks = false;
  for (int end = 0; end < ends; ++end) {
    if (network.chord_of(end) <= std::min(distances.speck, 0.01 * longest[network.node_of(end)])) {
      sets.join(network.node_of(end), network.node_of(end ^ 1));
      has_specks = true;
    }
  }
  if (has_specks) merge_nodes(network, sets, distances.tolerance);
}

/// Where loose ends should meet. Two lines keep their directions, and a curve keeps its shape.
Point meeting_place(const Network& network, const std::vector<int>& ends, double tolerance) {
  const std::vector<Point> places = network.places_of(ends);
  const auto arc_of = [&](int end) -> const BezierArc& { return network.strand_of(end).arc; };
  if (ends.size() == 2 && arc_of(ends[0]).degree() == 1 && arc_of(ends[1]).degree() == 1) {
    const BezierArc& line = arc_of(ends[0]);
    if (const auto at =
            crossing_near(line, arc_of(ends[1]), {ends[0] % 2 * 1.0, ends[1] % 2 * 1.0})) {
      const Point corner = between(line.points[0], line.points[1], (*at)[0]);
      const double reach = std::min(tolerance, 4 * distance(places[0], places[1]));
      if (std::max(distance(corner, places[0]), distance(corner, places[1])) <= reach)
        return corner;
    }
  }
  const int firmest = std::ranges::min(ends, {}, [&](int end) {
    return std::pair(arc_of(end).degree() == 1, network.chord_of(end));
  });
  return network.nodes[network.node_of(firmest)];
}

/// The loose ends that are to meet. The closest pair up first, and a row of ends that are each
/// near the next does not shrink to a point.
std::map<int, std::vector<int>> gaps_of(const Network& network, double tolerance) {
  const std::vector<int> loose = network.loose_ends();
  const std::vector<Point> places = network.places_of(loose);
  std::vector<Bounds> boxes(places.size());
  std::ranges::transform(places, boxes.begin(), [](const Point& at) { return Bounds{at, at}; });
  std::vector<bool> is_joined(loose.size());
  DisjointSets sets(std::ssize(loose));
  for (const auto& [gap, first, second] : PointTree(places).close_pairs(tolerance)) {
    // A short piece between two gaps closes them both.
    if (loose[first] / 2 == loose[second] / 2) continue;
    Bounds box = boxes[sets.lowest(first)];
    extend(box, boxes[sets.lowest(second)].lower);
    extend(box, boxes[sets.lowest(second)].upper);
    const bool are_joined = is_joined[first] && is_joined[second];
    if (diagonal(box) > (are_joined ? tolerance : 2 * tolerance)) continue;
    sets.join(first, second);
    boxes[sets.lowest(first)] = box;
    is_joined[first] = is_joined[second] = true;
  }
  std::map<int, std::vector<int>> gaps;
  for (int i = 0; i < std::ssize(loose); ++i) {
    if (is_joined[i]) gaps[sets.lowest(i)].push_back(loose[i]);
  }
  return gaps;
}

/// Returns whether there were any.
bool close_gaps(Network& network, double tolerance) {
  const auto gaps = gaps_of(network, tolerance);
  if (gaps.empty()) return false;
  const EndsAtNodes ends = network.ends_at_nodes();
  DisjointSets sets(std::ssize(network.nodes));
  std::vector<std::pair<int, Point>> meetings;
  for (const auto& [key, gap] : gaps) {
    const int node = network.node_of(gap[0]);
    meetings.emplace_back(node, meeting_place(network, gap, tolerance));
    // Pieces shorter than the gap would fold back on themselves.
    const double width = diagonal(bounds_of(network.places_of(gap)));
    for (const int loose : gap) {
      for (const int end : tail_from(network, ends, loose, width)) {
        sets.join(node, network.node_of(end));
      }
    }
  }
  for (const auto& [node, place] : meetings) network.nodes[sets.lowest(node)] = place;
  merge_nodes(network, sets, tolerance);
  return true;
}

/// For each loose end, the nearest point within the tolerance on a strand that does not lead to it.
std::map<int, std::pair<int, ArcFoot>> landings_of(const Network& network, double tolerance) {
  const std::vector<int> loose = network.loose_ends();
  if (loose.empty()) return {};
  const EndsAtNodes ends = network.ends_at_nodes();
  std::set<std::pair<int, int>> tails;
  for (const int tip : loose) {
    for (const int end : tail_from(network, ends, tip, tolerance)) tails.emplace(tip, end / 2);
  }
  const std::vector<Point> places = network.places_of(loose);
  const PointTree tree(places);
  const std::size_t most_tried = 10'000'000 + 100 * network.strands.size();
  std::size_t tried = 0;
  std::map<int, std::pair<int, ArcFoot>> landings;
  for (int strand = 0; strand < std::ssize(network.strands); ++strand) {
    const BezierArc& arc = network.strands[strand].arc;
    for (const int i : tree.around(arc, tolerance)) {
      if (++tried > most_tried) {
        throw InputError(
            fmt::format("too many loose ends lie within {:g} of each other, as at {}; "
                        "lower geometry.tolerance",
                        tolerance, describe(places[i], 2)));
      }
      if (tails.contains({loose[i], strand})) continue;
      const ArcFoot foot = foot_on(arc, places[i]);
      if (foot.distance > tolerance) continue;
      auto& landing = landings.try_emplace(loose[i], strand, foot).first->second;
      if (foot.distance < landing.second.distance) landing = {strand, foot};
    }
  }
  return landings;
}

/// Joins loose ends to the nodes and strands beside them, which stay where they are.
void land_loose_ends(Network& network, double tolerance) {
  const auto landings = landings_of(network, tolerance);
  if (landings.empty()) return;
  DisjointSets sets(std::ssize(network.nodes));
  std::vector<StrandCut> cuts;
  for (const auto& [end, landing] : landings) {
    const auto& [strand, foot] = landing;
    const int node = network.node_of(end);
    const int nearer = network.strands[strand].nodes[foot.parameter < 0.5 ? 0 : 1];
    const Point place = network.strands[strand].arc(foot.parameter);
    if (distance(place, network.nodes[nearer]) <= tolerance) {
      network.nodes[node] = network.nodes[nearer];
      sets.join(node, nearer);
    } else {
      network.nodes[node] = place;
      cuts.push_back({strand, foot.parameter, node});
    }
  }
  cut_strands(network, std::move(cuts), tolerance);
  merge_nodes(network, sets, tolerance);
}

/// Makes a corner where two strands cross just before they end. Their stubs become spurs.
void cut_overshoots(Network& network, const JoinDistances& distances) {
  constexpr double longest_stub = 0.25;  // of its strand; centre marks cross in the middle
  const std::vector<int> loose = network.loose_ends();
  std::vector<bool> is_cut(loose.size());
  std::vector<StrandCut> cuts;
  for (const auto& [gap, first, second] :
       PointTree(network.places_of(loose)).close_pairs(2 * distances.near_miss)) {
    const std::array ends{loose[first], loose[second]};
    if (is_cut[first] || is_cut[second] || ends[0] / 2 == ends[1] / 2) continue;
    const BezierArc& arc = network.strand_of(ends[0]).arc;
    const auto at = crossing_near(arc, network.strand_of(ends[1]).arc,
                                  {ends[0] % 2 ? 0.99 : 0.01, ends[1] % 2 ? 0.99 : 0.01});
    const auto is_stub = [&](int k) {
      const double share = ends[k] % 2 ? 1 - (*at)[k] : (*at)[k];
      return share > 0 && share < longest_stub &&
             share * network.chord_of(ends[k]) < distances.near_miss;
    };
    if (!at || !is_stub(0) || !is_stub(1)) continue;
    is_cut[first] = is_cut[second] = true;
    for (const int k : {0, 1}) {
      cuts.push_back({ends[k] / 2, (*at)[k], static_cast<int>(network.nodes.size())});
    }
    network.nodes.push_back(arc((*at)[0]));
  }
  cut_strands(network, std::move(cuts), distances.tolerance);
}

}  // namespace

void mend(Network& network, const JoinDistances& distances) {
  drop_specks(network, distances);
  std::set<int> frayed;
  for (const int end : network.loose_ends()) frayed.insert(network.strand_of(end).stroke);
  const auto join_loose_ends = [&] {
    // Strands that turn out to be doubles may leave their ends loose again.
    for (int round = 0; round < 3; ++round) {
      if (!close_gaps(network, distances.tolerance)) break;
    }
    land_loose_ends(network, distances.tolerance);
  };
  join_loose_ends();
  if (cut_overlaps(network, frayed, distances)) join_loose_ends();
  cut_overshoots(network, distances);
}

}  // namespace splinefem::detail
