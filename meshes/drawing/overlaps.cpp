#include <splinefem/meshes/drawing/overlaps.hpp>

#include <algorithm>
#include <span>

#include <fmt/format.h>

#include <splinefem/basis/errors.hpp>
#include <splinefem/meshes/drawing/point_tree.hpp>
#include <splinefem/meshes/drawing/proximity.hpp>
#include <splinefem/meshes/vectors.hpp>

namespace splinefem::detail {
namespace {

/// Says how near a node must be to a strand to lie on it.
class OverlapReach {
 public:
  OverlapReach(const Network& network, const std::set<int>& frayed, const JoinDistances& distances)
      : network_(network), ends_(network.ends_at_nodes()), frayed_(frayed), distances_(distances) {}

  /// For any node. Short strands get less, or a finely divided curve would shrink to a point.
  double at_most(int strand) const {
    return std::clamp(network_.chord_of(2 * strand) / 4, distances_.exact, distances_.tolerance);
  }

  /// Negative for a node that is out of use, or is one of the strand's own.
  double operator()(int strand, int node) const {
    const Strand& host = network_.strands[strand];
    if (ends_[node].empty() || node == host.nodes[0] || node == host.nodes[1]) return -1;
    constexpr std::size_t most_asked = 8;  // thousands of rays may share a node
    double reach = distances_.exact;
    for (const int end : std::span(ends_[node]).first(std::min(ends_[node].size(), most_asked))) {
      const int stroke = network_.strand_of(end).stroke;
      if (stroke == host.stroke) return distances_.exact;
      const double most = std::min(at_most(strand), at_most(end / 2));
      const bool is_frayed = frayed_.contains(stroke) || frayed_.contains(host.stroke);
      const bool is_rough_copy = is_frayed && sets_out_along(end, host.arc, most);
      reach = std::max(reach, is_rough_copy ? most : std::min(most, distances_.speck));
    }
    return reach;
  }

 private:
  bool sets_out_along(int end, const BezierArc& host, double reach) const {
    const double share = std::min(1.0, 3 * reach / network_.chord_of(end));
    return foot_on(host, network_.strand_of(end).arc(end % 2 ? 1 - share : share)).distance <=
           reach;
  }

  const Network& network_;
  std::vector<std::vector<int>> ends_;
  const std::set<int>& frayed_;
  JoinDistances distances_;
};

}  // namespace

bool cut_overlaps(Network& network, const std::set<int>& frayed, const JoinDistances& distances) {
  const std::size_t limit = 1'000'000 + 4 * network.strands.size();
  const OverlapReach reach_of(network, frayed, distances);
  const PointTree tree(network.nodes);
  DisjointSets sets(std::ssize(network.nodes));
  std::vector<StrandCut> cuts;
  std::size_t count = 0;
  for (int i = 0; i < std::ssize(network.strands); ++i) {
    const Strand& strand = network.strands[i];
    for (const int node : tree.around(strand.arc, reach_of.at_most(i))) {
      const double reach = reach_of(i, node);
      if (reach < 0) continue;
      const auto [parameter, away] = foot_on(strand.arc, network.nodes[node]);
      if (away > reach) continue;
      if (++count > limit) {
        throw InputError(fmt::format(
            "lines overlap at more than the limit of {} places, as at {}; delete the doubled ones",
            limit, describe(network.nodes[node], 2)));
      }
      const int nearer = strand.nodes[parameter < 0.5 ? 0 : 1];
      if (distance(strand.arc(parameter), network.nodes[nearer]) <= reach) {
        sets.join(node, nearer);
      } else {
        cuts.push_back({i, parameter, node});
      }
    }
  }
  if (count == 0) return false;
  cut_strands(network, std::move(cuts), distances.tolerance);
  merge_nodes(network, sets, distances.tolerance);
  return true;
}

}  // namespace splinefem::detail
