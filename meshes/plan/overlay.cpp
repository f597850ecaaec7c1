#include <algorithm>
#include <cassert>
#include <map>
#include <optional>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <splinefem/meshes/plan/arcs.hpp>
#include <splinefem/meshes/plan/loops.hpp>
#include <splinefem/meshes/plan/plan.hpp>
#include <splinefem/meshes/plan/rebuilding.hpp>

namespace splinefem::detail {
namespace {

/// A region of the first plan, and the curves that hold a part of it.
using Cover = std::pair<int, std::vector<int>>;

/// Finds what lies on each bank of the edges of an arrangement. It counts crossings, which needs
/// no order of the edges round a vertex, where they may be tangent.
class CoverFinder {
 public:
  /// `curves` gives the curve of each strand after the plan's own; they run anticlockwise.
  CoverFinder(const Plan& plan, const Arrangement& net, const std::vector<int>& curves)
      : net_(net),
        loads_(net.edges.size()),
        bases_(load_bases(plan)),
        loops_(load_curves(plan.edges.size(), curves)) {}

  /// Left, then right.
  std::array<Cover, 2> operator()(int edge) const {
    const Load& load = loads_[edge];
    const BezierArc& arc = net_.edges[edge].arc;
    const SideProbe probe(arc);
    const int near = probe.is_left ? 0 : 1, far = 1 - near, sign = probe.is_left ? -1 : 1;
    Banks bases = load.bases;
    if (load.base_edges != 1) {
      bases[near] = Plan::outside + bases_(probe.point, &arc);
      bases[far] = bases[near] + sign * load.base_rise;
    }

    std::array<std::map<int, int>, 2> windings;
    for (const auto& [curve, winding] : loops_(probe.point, &arc)) windings[near][curve] = winding;
    windings[far] = windings[near];
    for (const auto& [curve, rise] : load.curve_rises) windings[far][curve] += sign * rise;
    std::array<Cover, 2> covers{{{bases[0], {}}, {bases[1], {}}}};
    for (int bank = 0; bank < 2; ++bank) {
      for (const auto& [curve, winding] : windings[bank]) {
        if (winding > 0 && bases[bank] != Plan::outside) covers[bank].second.push_back(curve);
      }
    }
    return covers;
  }

 private:
  /// What runs along an edge.
  struct Load {
    int base_edges = 0;
    int base_rise = 0;
    Banks bases{};  ///< if there is just one edge of the first plan
    std::vector<std::pair<int, int>> curve_rises{};
  };

  std::vector<RayCounter::Jump> load_bases(const Plan& plan) {
    std::vector<RayCounter::Jump> jumps;
    for (std::size_t e = 0; e < plan.edges.size(); ++e) {
      const int left = plan.edges[e].left, right = plan.edges[e].right;
      for (const auto [edge, is_forward] : net_.paths[e]) {
        Load& load = loads_[edge];
        load.bases = is_forward ? Banks{left, right} : Banks{right, left};
        jumps.push_back({&net_.edges[edge].arc, load.bases[0] - load.bases[1]});
        load.base_rise += jumps.back().rise;
        ++load.base_edges;
      }
    }
    return jumps;
  }

  std::vector<std::vector<RayCounter::Jump>> load_curves(std::size_t first_strand,
                                                         const std::vector<int>& curves) {
    std::vector<std::vector<RayCounter::Jump>> jumps(curves.empty() ? 0 : curves.back() + 1);
    for (std::size_t s = 0; s < curves.size(); ++s) {
      for (const auto [edge, is_forward] : net_.paths[first_strand + s]) {
        jumps[curves[s]].push_back({&net_.edges[edge].arc, is_forward ? 1 : -1});
        loads_[edge].curve_rises.emplace_back(curves[s], is_forward ? 1 : -1);
      }
    }
    return jumps;
  }

  const Arrangement& net_;
  std::vector<Load> loads_;
  RayCounter bases_;
  LoopFinder loops_;
};

/// Numbers the covers as they are met. Only where edges branch can the banks change.
std::vector<Banks> find_banks(const Arrangement& net, const CoverFinder& covers_beside,
                              std::map<Cover, int>& numbers) {
  std::vector<int> degrees(net.vertices.size());
  for (const Arrangement::Edge& edge : net.edges) {
    for (const int vertex : edge.ends) ++degrees[vertex];
  }
  const auto number_of = [&](const Cover& cover) {
    return cover.first == Plan::outside ? Plan::outside
                                        : numbers.try_emplace(cover, numbers.size()).first->second;
  };
  std::vector<Banks> banks(net.edges.size());
  std::vector<bool> is_known(net.edges.size());
  std::optional<Arrangement::Step> last;
  for (const std::vector<Arrangement::Step>& path : net.paths) {
    for (const Arrangement::Step step : path) {
      const std::optional<Arrangement::Step> before = std::exchange(last, step);
      if (is_known[step.edge]) continue;
      is_known[step.edge] = true;
      const int start = net.start_of(step);
      if (before && degrees[start] == 2 &&
          start == net.start_of({before->edge, !before->is_forward})) {
        banks[step.edge] = banks[before->edge];
        if (step.is_forward != before->is_forward) std::ranges::reverse(banks[step.edge]);
      } else {
        const auto [left, right] = covers_beside(step.edge);
        banks[step.edge] = {number_of(left), number_of(right)};
      }
    }
  }
  return banks;
}

std::string name_of_cover(const Cover& cover, const Plan& plan,
                          const std::vector<TitledCurve>& curves) {
  const std::string& base = plan.region_names[cover.first];
  if (cover.second.empty()) return base;
  std::vector<std::string> titles(cover.second.size());
  for (std::size_t i = 0; i < titles.size(); ++i) titles[i] = curves[cover.second[i]].title;
  return fmt::format("the part of {} inside {}", base, fmt::join(titles, " and "));
}

}  // namespace

Overlay overlaid(const Plan& plan, const std::vector<PlaneCurve>& curves) {
  const double tolerance = tolerance_in(bounds_of(plan));
  std::vector<Arrangement::Strand> strands = strands_of(plan, true);
  std::vector<TitledCurve> titled;
  std::vector<int> strand_curves;
  for (int c = 0; c < std::ssize(curves); ++c) {
    titled.emplace_back(curves[c], fmt::format("region curve {}", c + 1));
    std::vector<Loop> alone = disjoint_loops({&titled.back(), 1}, plan.origin, tolerance);
    for (BezierArc& arc : alone[0].arcs) {
      strands.push_back({std::move(arc), c + 1});
      strand_curves.push_back(c);
    }
  }
  const Arrangement net = arranged(std::move(strands), tolerance, plan.origin);
  std::map<Cover, int> numbers;
  std::vector<Banks> banks = find_banks(net, CoverFinder(plan, net, strand_curves), numbers);

  std::vector<Overlay::Region> regions;
  std::vector<std::string> names;
  std::vector<int> places(numbers.size());
  std::vector<std::vector<int>> heirs(plan.region_names.size());
  for (const auto& [cover, number] : numbers) {
    places[number] = static_cast<int>(regions.size());
    heirs.at(cover.first).push_back(places[number]);
    regions.push_back({cover.first, cover.second});
    names.push_back(name_of_cover(cover, plan, titled));
  }
  for (Banks& both : banks) {
    for (int& region : both) region = region == Plan::outside ? region : places[region];
  }
  Overlay overlay{rebuilt(plan, net, banks), std::move(regions)};
  overlay.plan.region_names = std::move(names);
  hand_down_regions(overlay.plan, heirs);
  return overlay;
}

std::vector<Plan> areas_in(const Plan& plan, const std::vector<PlaneCurve>& curves) {
  if (curves.empty()) return {};
  const Overlay overlay = overlaid(plan, curves);
  std::vector<Plan> areas(
      curves.size(),
      {.origin = plan.origin, .extent = plan.extent, .region_names = plan.region_names});
  const Overlay::Region beyond{Plan::outside, {}};
  for (const Plan::Edge& edge : overlay.plan.edges) {
    const Overlay::Region &left = overlay.regions[edge.left],
                          &right =
                              edge.right == Plan::outside ? beyond : overlay.regions[edge.right];
    for (const int curve : left.inside) {
      const int other =
          std::ranges::binary_search(right.inside, curve) ? right.base : Plan::outside;
      if (other != left.base || !edge.marks.empty())
        areas[curve].edges.push_back({edge.arc, left.base, other});
    }
    for (const int curve : right.inside) {
      if (!std::ranges::binary_search(left.inside, curve))
        areas[curve].edges.push_back({reversed(edge.arc), right.base});
    }
  }
  return areas;
}

Plan merged(const Plan& plan, const std::vector<int>& names) {
  assert(names.size() == plan.region_names.size() && std::ranges::min(names) >= 0);
  Plan result = plan;
  result.edges.clear();
  std::vector<int> numbers(plan.edges.size());
  for (std::size_t e = 0; e < plan.edges.size(); ++e) {
    const auto& [arc, left, right, piece, marks] = plan.edges[e];
    const int new_right = right == Plan::outside ? right : names[right];
    numbers[e] = static_cast<int>(result.edges.size());
    if (names[left] != new_right || !marks.empty())
      result.edges.push_back({arc, names[left], new_right, piece, marks});
  }
  for (Plan::Piece& piece : result.pieces) {
    for (int& edge : piece.edges) edge = numbers[edge];
  }
  std::vector<std::vector<int>> heirs(names.size());
  result.region_names.assign(std::ranges::max(names) + 1, {});
  for (std::size_t r = 0; r < names.size(); ++r) {
    heirs[r] = {names[r]};
    std::string& name = result.region_names[names[r]];
    if (name.empty()) name = plan.region_names[r];
  }
  hand_down_regions(result, heirs);
  return result;
}

}  // namespace splinefem::detail
