#include <splinefem/meshes/drawing/network.hpp>

#include <algorithm>
#include <cassert>
#include <cmath>
#include <tuple>
#include <utility>

#include <splinefem/meshes/drawing/point_tree.hpp>
#include <splinefem/meshes/drawing/proximity.hpp>
#include <splinefem/meshes/plan/arcs.hpp>
#include <splinefem/meshes/vectors.hpp>

namespace splinefem::detail {
namespace {

/// Halves an arc that curls, so that one whose ends coincide has no length.
void add_uncurled(std::vector<Strand>& strands, Strand strand, int halvings) {
  const std::vector<Point>& points = strand.arc.points;
  if (halvings == 0 || 2 * distance(points.front(), points.back()) >= diagonal(bounds_of(points))) {
    strands.push_back(std::move(strand));
    return;
  }
  add_uncurled(strands, strand.part(0, 0.5), halvings - 1);
  add_uncurled(strands, strand.part(0.5, 1), halvings - 1);
}

/// Of two arcs between the same nodes.
bool run_together(const BezierArc& a, const BezierArc& b, double tolerance) {
  if (a.degree() == 1 && b.degree() == 1) return true;
  return std::ranges::all_of(std::array{0.5, 0.25, 0.75}, [&](double parameter) {
    return foot_on(a, b(parameter)).distance <= tolerance;
  });
}

void drop_doubles(Network& network, double tolerance) {
  constexpr std::size_t most_compared = 32;  // distinct arcs between two nodes
  std::vector<Strand>& strands = network.strands;
  std::vector<std::tuple<int, int, int>> order;
  for (int i = 0; i < std::ssize(strands); ++i) {
    const auto [low, high] = std::minmax(strands[i].nodes[0], strands[i].nodes[1]);
    order.emplace_back(low, high, i);
  }
  std::ranges::sort(order);
  std::vector<int> kept;
  std::pair<int, int> nodes{-1, -1};
  for (const auto& [low, high, i] : order) {
    if (std::exchange(nodes, {low, high}) != std::pair(low, high)) kept.clear();
    Strand& strand = strands[i];
    if (std::ranges::any_of(
            kept, [&](int k) { return run_together(strands[k].arc, strand.arc, tolerance); })) {
      strand.nodes[1] = strand.nodes[0];
    } else if (low != high && kept.size() < most_compared) {
      kept.push_back(i);
    }
  }
  std::erase_if(strands, [](const Strand& strand) { return strand.nodes[0] == strand.nodes[1]; });
}

/// Whether two steps of a walk make one arc: they were cut from one, or continue a straight line.
bool continues(const Network& network, int before, int after) {
  const Strand &a = network.strand_of(before), &b = network.strand_of(after);
  if (a.source == b.source) {
    return before % 2 == after % 2 && a.range[1 - before % 2] == b.range[after % 2];
  }
  if (a.stroke == b.stroke || a.arc.degree() > 1 || b.arc.degree() > 1) return false;
  const Point u = difference(a.source->points[1 - before % 2], a.source->points[before % 2]);
  const Point v = difference(b.source->points[1 - after % 2], b.source->points[after % 2]);
  return std::abs(cross(u, v)[2]) < 1e-11 * dot(u, v);
}

/// The control points follow the ends, so that no hook forms there.
BezierArc stretched(BezierArc arc, const Point& from, const Point& to) {
  const Point first = difference(from, arc.points.front()),
              last = difference(to, arc.points.back());
  for (int i = 1; i < arc.degree(); ++i) {
    arc.points[i] = moved(arc.points[i], 1, between(first, last, 1.0 * i / arc.degree()));
  }
  arc.points.front() = from;
  arc.points.back() = to;
  return arc;
}

BezierArc arc_of_steps(const Network& network, int first, int last) {
  const Point& from = network.nodes[network.node_of(first)];
  const Point& to = network.nodes[network.node_of(last ^ 1)];
  const BezierArc& source = *network.strand_of(first).source;
  if (source.degree() == 1) return {{from, to}};
  const double start = network.strand_of(first).range[first % 2];
  const double finish = network.strand_of(last).range[1 - last % 2];
  return stretched(start == 0 && finish == 1 ? source : part_of(source, start, finish), from, to);
}

}  // namespace

Strand Strand::part(double from, double to) const {
  const std::array inner{std::lerp(range[0], range[1], from), std::lerp(range[0], range[1], to)};
  return {part_of(*source, inner[0], inner[1]), source, stroke, inner, nodes};
}

double Network::chord_of(int end) const {
  return distance(nodes[node_of(end)], nodes[node_of(end ^ 1)]);
}

std::vector<std::vector<int>> Network::ends_at_nodes() const {
  std::vector<std::vector<int>> ends(nodes.size());
  for (int end = 0; end < 2 * std::ssize(strands); ++end) ends[node_of(end)].push_back(end);
  return ends;
}

std::vector<int> Network::loose_ends() const {
  std::vector<int> degrees(nodes.size()), loose;
  for (int end = 0; end < 2 * std::ssize(strands); ++end) ++degrees[node_of(end)];
  for (int end = 0; end < 2 * std::ssize(strands); ++end) {
    if (degrees[node_of(end)] == 1) loose.push_back(end);
  }
  return loose;
}

std::vector<Point> Network::places_of(const std::vector<int>& ends) const {
  std::vector<Point> places(ends.size());
  std::ranges::transform(ends, places.begin(), [&](int end) { return nodes[node_of(end)]; });
  return places;
}

void add_strands(std::vector<Strand>& strands, const PlaneCurve& stroke, int number) {
  for (const BezierArc& arc : stroke.arcs()) add_uncurled(strands, {arc, &arc, number}, 3);
}

Network welded(std::vector<Strand> strands, const JoinDistances& distances) {
  std::vector<Point> ends;
  for (const Strand& strand : strands) {
    ends.push_back(strand.arc.points.front());
    ends.push_back(strand.arc.points.back());
  }
  const PointTree tree(ends);
  Network network{{}, std::move(strands)};
  std::vector<bool> has_node(ends.size());
  for (std::size_t end = 0; end < ends.size(); ++end) {
    if (has_node[end]) continue;
    for (const int other : tree.within(ends[end], distances.exact)) {
      if (has_node[other]) continue;
      has_node[other] = true;
      network.strands[other / 2].nodes[other % 2] = static_cast<int>(network.nodes.size());
    }
    network.nodes.push_back(ends[end]);
  }
  drop_doubles(network, distances.tolerance);
  return network;
}

void merge_nodes(Network& network, DisjointSets& sets, double tolerance) {
  for (Strand& strand : network.strands) {
    for (int& node : strand.nodes) node = sets.lowest(node);
  }
  drop_doubles(network, tolerance);
}

void cut_strands(Network& network, std::vector<StrandCut> cuts, double tolerance) {
  if (cuts.empty()) return;
  std::ranges::sort(cuts, {}, [](const StrandCut& cut) {
    return std::tuple(cut.strand, cut.parameter, cut.node);
  });
  std::vector<Strand> parts;
  auto cut = cuts.begin();
  for (int i = 0; i < std::ssize(network.strands); ++i) {
    Strand& whole = network.strands[i];
    StrandCut last{i, 0, whole.nodes[0]};
    const auto add_up_to = [&](const StrandCut& next) {
      parts.push_back(whole.part(last.parameter, next.parameter));
      parts.back().nodes = {last.node, next.node};
      last = next;
    };
    if (cut == cuts.end() || cut->strand != i) {
      parts.push_back(std::move(whole));
      continue;
    }
    for (; cut != cuts.end() && cut->strand == i; ++cut) add_up_to(*cut);
    add_up_to({i, 1, whole.nodes[1]});
  }
  network.strands = std::move(parts);
  drop_doubles(network, tolerance);
}

std::vector<BezierArc> arcs_of_walk(const Network& network, std::vector<int> walk) {
  assert(!walk.empty());
  if (network.node_of(walk.front()) == network.node_of(walk.back() ^ 1)) {
    // A loop must not start in the middle of an arc.
    std::size_t start = walk.size();
    while (start > 1 && continues(network, walk[start - 1], walk[start % walk.size()])) --start;
    std::rotate(walk.begin(), walk.begin() + start, walk.end());
  }
  std::vector<BezierArc> arcs;
  for (std::size_t first = 0, last = 0; first < walk.size(); first = ++last) {
    while (last + 1 < walk.size() && continues(network, walk[last], walk[last + 1])) ++last;
    arcs.push_back(arc_of_steps(network, walk[first], walk[last]));
  }
  return arcs;
}

}  // namespace splinefem::detail
