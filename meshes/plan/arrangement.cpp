#include <splinefem/meshes/plan/arrangement.hpp>

#include <algorithm>
#include <tuple>

#include <fmt/format.h>

#include <splinefem/basis/errors.hpp>
#include <splinefem/meshes/disjoint_sets.hpp>
#include <splinefem/meshes/plan/arcs.hpp>
#include <splinefem/meshes/plan/box_tree.hpp>
#include <splinefem/meshes/plan/meetings.hpp>
#include <splinefem/meshes/plan/taming.hpp>
#include <splinefem/meshes/vectors.hpp>

namespace splinefem::detail {
namespace {

/// Works in rounds: weld near vertices, make one of parts that run together, and cut parts where
/// they meet. Each of these may move a part a little, which is then looked at again.
class Arranger {
 public:
  Arranger(std::vector<Arrangement::Strand> strands, double tolerance) : tolerance_(tolerance) {
    for (Arrangement::Strand& strand : strands) {
      first_parts_.push_back(static_cast<int>(parts_.size()));
      if (strand.is_settled) {
        add_part(std::move(strand.arc), strand.rank, false);
      } else {
        for (BezierArc& part : tamed(strand.arc, tolerance)) {
          add_part(std::move(part), strand.rank, true);
        }
      }
    }
    first_parts_.push_back(static_cast<int>(parts_.size()));
  }

  /// Returns whether all has come to rest.
  bool run_round() {
    move_ends(welded_vertices());
    merge_twins();
    find_cuts();
    const bool is_at_rest = cuts_.empty();
    make_cuts();
    return is_at_rest;
  }

  const Point& last_cut() const { return points_.back(); }

  Arrangement result() && {
    Arrangement result{std::move(points_)};
    std::vector<int> edges(parts_.size());
    for (const int p : live_parts()) {
      edges[p] = static_cast<int>(result.edges.size());
      result.edges.push_back({std::move(parts_[p].arc), parts_[p].ends});
    }
    result.paths.resize(first_parts_.size() - 1);
    for (std::size_t s = 0; s < result.paths.size(); ++s) {
      for (int p = first_parts_[s]; p < first_parts_[s + 1]; ++p)
        follow({p, true}, result.paths[s]);
      for (Step& step : result.paths[s]) step.edge = edges[step.edge];
    }
    return result;
  }

 private:
  using Step = Arrangement::Step;

  struct Part {
    BezierArc arc;
    std::array<int, 2> ends{};
    int rank = 0;
    bool is_fresh = true;  ///< not yet compared with the others as it now is
    bool is_live = true;
    std::vector<Step> heirs{};  ///< the parts that took its place
  };

  struct Cut {
    int part;
    double parameter;
    int vertex;
  };

  int add_vertex(const Point& point, int rank) {
    points_.push_back(point);
    ranks_.push_back(rank);
    return static_cast<int>(points_.size()) - 1;
  }

  void add_part(BezierArc arc, int rank, bool is_fresh) {
    const bool goes_on =
        !points_.empty() && points_.back() == arc.points.front() && ranks_.back() == rank;
    const int from = goes_on ? parts_.back().ends[1] : add_vertex(arc.points.front(), rank);
    const int to = add_vertex(arc.points.back(), rank);
    parts_.push_back({std::move(arc), {from, to}, rank, is_fresh});
  }

  std::vector<int> live_parts() const {
    std::vector<int> live;
    for (int p = 0; p < std::ssize(parts_); ++p) {
      if (parts_[p].is_live) live.push_back(p);
    }
    return live;
  }

  /// For each vertex, the one that stands for it.
  std::vector<int> welded_vertices() {
    std::vector<int> used;
    for (const int p : live_parts())
      used.insert(used.end(), parts_[p].ends.begin(), parts_[p].ends.end());
    std::ranges::sort(used);
    used.erase(std::unique(used.begin(), used.end()), used.end());
    std::vector<Bounds> boxes(used.size());
    for (std::size_t i = 0; i < used.size(); ++i) boxes[i] = {points_[used[i]], points_[used[i]]};
    const BoxTree tree(boxes);

    DisjointSets clusters(std::ssize(points_));
    for (const auto& [a, b] : std::exchange(ties_, {})) clusters.join(a, b);
    for (const int v : used) {
      if (v < welded_count_) continue;
      tree.for_each_meeting(widened({points_[v], points_[v]}, tolerance_), [&](int i) {
        if (distance(points_[v], points_[used[i]]) <= tolerance_) clusters.join(v, used[i]);
      });
    }
    welded_count_ = static_cast<int>(points_.size());

    std::vector<int> leaders(points_.size());
    for (int v = 0; v < welded_count_; ++v) {
      int& leader = leaders[clusters.lowest(v)];
      if (clusters.lowest(v) == v || ranks_[v] < ranks_[leader]) leader = v;
    }
    for (int v = 0; v < welded_count_; ++v) leaders[v] = leaders[clusters.lowest(v)];
    return leaders;
  }

  void move_ends(const std::vector<int>& leaders) {
    for (const int p : live_parts()) {
      Part& part = parts_[p];
      part.ends = {leaders[part.ends[0]], leaders[part.ends[1]]};
      part.is_live = part.ends[0] != part.ends[1];
      const Point &from = points_[part.ends[0]], &to = points_[part.ends[1]];
      if (from == part.arc.points.front() && to == part.arc.points.back()) continue;
      part.arc = with_ends(std::move(part.arc), from, to, tolerance_);
      part.is_fresh = true;
    }
  }

  bool run_together(const BezierArc& a, const BezierArc& b) const {
    for (int i = 1; i < 8; ++i) {
      const Point point = a(i / 8.0);
      if (distance(point, b(nearest_parameter(b, point))) > 2 * tolerance_) return false;
    }
    return true;
  }

  void merge_twins() {
    std::vector<int> live = live_parts();
    const auto ends_of = [&](int p) -> std::pair<int, int> {
      return std::minmax(parts_[p].ends[0], parts_[p].ends[1]);
    };
    std::ranges::sort(live, {}, [&](int p) { return std::tuple(ends_of(p), parts_[p].rank, p); });
    for (auto kept = live.begin(); kept != live.end(); ++kept) {
      if (!parts_[*kept].is_live) continue;
      for (auto p = kept + 1; p != live.end() && ends_of(*p) == ends_of(*kept); ++p) {
        Part& twin = parts_[*p];
        if (!twin.is_live || !run_together(twin.arc, parts_[*kept].arc)) continue;
        twin.is_live = false;
        twin.heirs = {{*kept, twin.ends == parts_[*kept].ends}};
      }
    }
  }

  void find_cuts() {
    const std::vector<int> live = live_parts();
    std::vector<Bounds> boxes(live.size());
    for (std::size_t i = 0; i < live.size(); ++i) boxes[i] = box_of(parts_[live[i]].arc);
    const BoxTree tree(boxes);
    for (int i = 0; i < std::ssize(live); ++i) {
      if (!parts_[live[i]].is_fresh) continue;
      tree.for_each_meeting(widened(boxes[i], reach()), [&](int j) {
        if (j > i || !parts_[live[j]].is_fresh) compare(live[i], live[j]);
      });
    }
    for (Part& part : parts_) part.is_fresh = false;
  }

  /// A little more than the tolerance, so that no end which `meetings` passes over is missed.
  double reach() const { return 1.001 * tolerance_; }

  /// Tame arcs that leave a vertex back to back cannot meet again.
  static bool part_ways(const Part& a, const Part& b) {
    const double alignment = dot(chord_of(a.arc), chord_of(b.arc));
    return alignment > 0 ? a.ends[1] == b.ends[0] || a.ends[0] == b.ends[1]
                         : a.ends[0] == b.ends[0] || a.ends[1] == b.ends[1];
  }

  void compare(int p, int q) {
    const Part &a = parts_[p], &b = parts_[q];
    if (part_ways(a, b) || are_clearly_apart(a.arc, b.arc, reach())) return;
    const std::size_t known = cuts_.size();
    for (const int end : b.ends) cut_near(p, end);
    for (const int end : a.ends) cut_near(q, end);
    if (cuts_.size() > known) return;
    for (const auto& [s, t] : meetings(a.arc, b.arc, tolerance_)) {
      Point on_a = a.arc(s), on_b = b.arc(t);
      for (int axis = 0; axis < 2; ++axis) {
        if (chord_of(b.arc)[axis] == 0) adopt(on_a, on_b, axis, a.arc);
        if (chord_of(a.arc)[axis] == 0) adopt(on_b, on_a, axis, b.arc);
      }
      const int first = add_cut(p, s, on_a);
      ties_.emplace_back(first, add_cut(q, t, on_b));
    }
  }

  void cut_near(int p, int vertex) {
    const Part& part = parts_[p];
    const Point target = points_[vertex];
    if (vertex == part.ends[0] || vertex == part.ends[1]) return;
    if (!meet(widened(box_of(part.arc), reach()), {target, target})) return;
    const double t = nearest_parameter(part.arc, target);
    Point foot = part.arc(t);
    if (distance(foot, target) > reach()) return;
    for (int axis = 0; axis < 2; ++axis) adopt(foot, target, axis, part.arc);
    ties_.emplace_back(vertex, add_cut(p, t, foot));
  }

  /// Takes over a coordinate that differs by rounding, so that edges along an axis stay so.
  void adopt(Point& point, const Point& from, int axis, const BezierArc& arc) const {
    if (chord_of(arc)[axis] != 0 &&
        std::abs(point[axis] - from[axis]) <= rounding_share * tolerance_) {
      point[axis] = from[axis];
    }
  }

  int add_cut(int p, double parameter, const Point& point) {
    cuts_.push_back({p, parameter, add_vertex(point, parts_[p].rank)});
    return cuts_.back().vertex;
  }

  void make_cuts() {
    std::ranges::sort(
        cuts_, {}, [](const Cut& cut) { return std::tuple(cut.part, cut.parameter, cut.vertex); });
    for (auto cut = cuts_.begin(); cut != cuts_.end();) {
      Cut from{cut->part, 0, parts_[cut->part].ends[0]};
      for (; cut != cuts_.end() && cut->part == from.part; from = *cut++) add_heir(from, *cut);
      add_heir(from, {from.part, 1, parts_[from.part].ends[1]});
      parts_[from.part].is_live = false;
    }
    cuts_.clear();
  }

  void add_heir(const Cut& from, const Cut& to) {
    Part& whole = parts_[from.part];
    whole.heirs.push_back({static_cast<int>(parts_.size()), true});
    Part heir{with_ends(part_of(whole.arc, from.parameter, to.parameter), points_[from.vertex],
                        points_[to.vertex], tolerance_),
              {from.vertex, to.vertex},
              whole.rank};
    parts_.push_back(std::move(heir));
  }

  void follow(Step step, std::vector<Step>& path) const {
    const Part& part = parts_[step.edge];
    if (part.is_live) path.push_back(step);
    for (std::size_t k = 0; k < part.heirs.size(); ++k) {
      const Step heir = part.heirs[step.is_forward ? k : part.heirs.size() - 1 - k];
      follow({heir.edge, heir.is_forward == step.is_forward}, path);
    }
  }

  double tolerance_;
  std::vector<Point> points_;
  std::vector<int> ranks_;  ///< of the points
  int welded_count_ = 0;    ///< points before this one are known to be apart
  std::vector<Part> parts_;
  std::vector<int> first_parts_;  ///< of each strand, and past the last
  std::vector<Cut> cuts_;
  std::vector<std::pair<int, int>> ties_;  ///< vertices that the next round welds
};

}  // namespace

BezierArc Arrangement::arc_of(Step step) const {
  return step.is_forward ? edges[step.edge].arc : reversed(edges[step.edge].arc);
}

Arrangement arranged(std::vector<Arrangement::Strand> strands, double tolerance,
                     const Point& origin) {
  constexpr int most_rounds = 40;
  Arranger arranger(std::move(strands), tolerance);
  for (int round = 0; round < most_rounds; ++round) {
    if (arranger.run_round()) return std::move(arranger).result();
  }
  throw InputError(fmt::format(
      "curves come so close near {} that they cannot be told apart; join them or part them",
      describe(moved(origin, 1, arranger.last_cut()), 2)));
}

}  // namespace splinefem::detail
