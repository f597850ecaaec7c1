#include <splinefem/meshes/plan/rebuilding.hpp>

#include <algorithm>
#include <cassert>

#include <fmt/format.h>

#include <splinefem/basis/errors.hpp>
#include <splinefem/meshes/plan/arcs.hpp>
#include <splinefem/meshes/plan/sources.hpp>
#include <splinefem/meshes/vectors.hpp>

namespace splinefem::detail {
namespace {

void check_draft(const Plan& draft, const Arrangement& net) {
  const auto reject = [&](int strand, const char* fault, const Point& local) {
    throw InputError(fmt::format("an edge of {} {} at {}",
                                 draft.region_names[draft.edges[strand].left], fault,
                                 describe(moved(draft.origin, 1, local), 2)));
  };
  std::vector<int> uses(net.edges.size()), degrees(net.vertices.size());
  for (const Arrangement::Edge& edge : net.edges) {
    for (const int vertex : edge.ends) ++degrees[vertex];
  }
  for (int s = 0; s < std::ssize(net.paths); ++s) {
    for (const Arrangement::Step step : net.paths[s]) {
      if (++uses[step.edge] == 1) continue;
      reject(s, "runs along another, as in a slit of no width, which an outline cannot have,",
             net.edges[step.edge].arc(0.5));
    }
  }
  for (int s = 0; s < std::ssize(net.paths); ++s) {
    for (std::size_t k = 1; k < net.paths[s].size(); ++k) {
      const int vertex = net.start_of(net.paths[s][k]);
      if (degrees[vertex] > 2) reject(s, "crosses or touches another", net.vertices[vertex]);
    }
  }
  for (const Plan::Piece& piece : draft.pieces) {
    if (std::ranges::any_of(piece.edges, [&](int e) { return !net.paths[e].empty(); })) continue;
    reject(piece.edges[0], "is too short beside the whole body",
           draft.edges[piece.edges[0]].arc.points[0]);
  }
}

}  // namespace

std::vector<Arrangement::Strand> strands_of(const Plan& plan, bool are_settled) {
  std::vector<Arrangement::Strand> strands;
  strands.reserve(plan.edges.size());
  for (const Plan::Edge& edge : plan.edges) strands.push_back({edge.arc, 0, are_settled});
  return strands;
}

Plan rebuilt(const Plan& plan, const Arrangement& net, std::span<const Banks> banks,
             std::vector<int>* sources, std::vector<std::vector<int>> marks) {
  assert(banks.size() == net.edges.size() && net.paths.size() >= plan.edges.size());
  marks.resize(net.edges.size());
  for (std::size_t e = 0; e < plan.edges.size(); ++e) {
    for (const Arrangement::Step step : net.paths[e])
      std::ranges::copy(plan.edges[e].marks, std::back_inserter(marks[step.edge]));
  }
  for (std::vector<int>& own : marks) {
    std::ranges::sort(own);
    own.erase(std::unique(own.begin(), own.end()), own.end());
  }
  Plan result = plan;
  result.edges.clear();
  std::vector<int> numbers(net.edges.size(), -1);
  for (const std::vector<Arrangement::Step>& path : net.paths) {
    for (Arrangement::Step step : path) {
      const auto [left, right] = banks[step.edge];
      const bool is_idle = left == right && (left == Plan::outside || marks[step.edge].empty());
      if (is_idle || numbers[step.edge] >= 0) continue;
      numbers[step.edge] = static_cast<int>(result.edges.size());
      if (sources != nullptr) sources->push_back(step.edge);
      if (left == Plan::outside || right == Plan::outside) step.is_forward = right == Plan::outside;
      result.edges.push_back({net.arc_of(step), step.is_forward ? left : right,
                              step.is_forward ? right : left, -1, marks[step.edge]});
    }
  }

  std::vector<std::vector<Plan::Piece>> parts(plan.pieces.size());
  for (std::size_t p = 0; p < parts.size(); ++p) {
    Plan::Piece piece = plan.pieces[p];
    for (const int old : std::exchange(piece.edges, {})) {
      for (const auto [edge, is_forward] : net.paths[old]) {
        const bool is_rim = numbers[edge] >= 0 && banks[edge][is_forward ? 1 : 0] == Plan::outside;
        if (is_rim) piece.edges.push_back(numbers[edge]);
      }
    }
    if (!piece.edges.empty()) parts[p].push_back(std::move(piece));
  }
  replace_pieces(result, std::move(parts));
  return result;
}

std::vector<Banks> banks_in(const Plan& plan, const Arrangement& net) {
  std::vector<Banks> banks(net.edges.size(), {Plan::outside, Plan::outside});
  for (std::size_t e = 0; e < plan.edges.size(); ++e) {
    for (const auto [edge, is_forward] : net.paths[e]) {
      Banks own{plan.edges[e].left, plan.edges[e].right};
      if (!is_forward) std::swap(own[0], own[1]);
      // In the tip of a cusp two edges have become one, and the region between them is gone.
      Banks& both = banks[edge];
      if (both[0] == both[1]) {
        both = own;
      } else {
        both = both[1] == own[0] ? Banks{both[0], own[1]} : Banks{own[0], both[1]};
      }
    }
  }
  return banks;
}

Plan finished(Plan draft) {
  assert(!draft.edges.empty());
  Bounds hull = bounds_of(draft.edges[0].arc.points);
  for (const Plan::Edge& edge : draft.edges) {
    for (const Point& point : edge.arc.points) extend(hull, point);
  }
  const double tolerance =
      tolerance_in({moved(draft.origin, 1, hull.lower), moved(draft.origin, 1, hull.upper)});
  const Arrangement net = arranged(strands_of(draft, false), tolerance, draft.origin);
  check_draft(draft, net);
  Plan plan = rebuilt(draft, net, banks_in(draft, net));
  fit_bounds(plan);
  return plan;
}

void hand_down(std::vector<int>& members, const std::vector<std::vector<int>>& heirs) {
  for (const int member : std::exchange(members, {})) {
    if (member >= std::ssize(heirs)) continue;
    members.insert(members.end(), heirs[member].begin(), heirs[member].end());
  }
  std::ranges::sort(members);
  members.erase(std::unique(members.begin(), members.end()), members.end());
}

void hand_down_regions(Plan& plan, const std::vector<std::vector<int>>& heirs) {
  for (Group& group : plan.region_groups) hand_down(group.members, heirs);
  for (std::vector<int>& regions : plan.patch_regions) hand_down(regions, heirs);
}

void split_pieces(Plan& plan, const std::function<const std::vector<int>&(int edge)>& list_of) {
  std::vector<std::vector<Plan::Piece>> parts;
  for (Plan::Piece& whole : plan.pieces) {
    std::vector<Plan::Piece>& pieces = parts.emplace_back();
    for (const int edge : std::exchange(whole.edges, {})) {
      if (pieces.empty() || list_of(pieces.back().edges.back()) != list_of(edge))
        pieces.push_back(whole);
      pieces.back().edges.push_back(edge);
    }
    for (std::size_t k = 1; !plan.mesh_vertices.empty() && k < pieces.size(); ++k) {
      pieces[k - 1].mesh_ends[1] = pieces[k].mesh_ends[0] =
          static_cast<int>(plan.mesh_vertices.size());
      plan.mesh_vertices.push_back(
          moved(plan.origin, 1, plan.edges[pieces[k].edges[0]].arc.points[0]));
    }
  }
  replace_pieces(plan, std::move(parts));
}

void replace_pieces(Plan& plan, std::vector<std::vector<Plan::Piece>> parts) {
  std::vector<std::vector<int>> heirs(parts.size());
  plan.pieces.clear();
  for (std::size_t old = 0; old < parts.size(); ++old) {
    for (Plan::Piece& piece : parts[old]) {
      heirs[old].push_back(static_cast<int>(plan.pieces.size()));
      for (const int edge : piece.edges) plan.edges[edge].piece = heirs[old].back();
      plan.pieces.push_back(std::move(piece));
    }
  }
  for (Group& group : plan.boundary_groups) hand_down(group.members, heirs);
}

}  // namespace splinefem::detail
