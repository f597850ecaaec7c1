#include <splinefem/solver/problem/selection/chords.hpp>

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>

#include <splinefem/meshes/vectors.hpp>
#include <splinefem/meshes/written_precision.hpp>

namespace splinefem::detail {
namespace {

constexpr int arc_steps = 64;
constexpr double one_degree = std::numbers::pi / 180;
/// A circle has at least three chords.
constexpr double widest_turn = 125 * one_degree;
/// Of a curve that a condition only brackets, as r > 0.99 does, and does not name.
constexpr double widest_bracketed_turn = 65 * one_degree;
/// Up to this, no chord looks like a side of its own.
constexpr double slight_turn = 25 * one_degree;
/// The share of a curve's turn that makes a corner if it comes in one step.
constexpr double corner_share = 0.25;
/// The most by which a chord that only its neighbours vouch for may be longer than they are.
constexpr double like_length = 1.3;
/// Relative to the domain: what CAD kernels and single precision leave of a vertex on a curve.
constexpr double mesher_accuracy = 2e-7;

/// A curve of constant level from one end of an edge to the other.
struct LevelArc {
  std::array<double, arc_steps + 1> offsets{};  ///< along the edge's normal
  double turn = 0;
  bool is_named = false;  ///< whether the level is 0
};

class ChordJudge {
 public:
  ChordJudge(Condition& condition, const Geometry& geometry)
      : condition_(condition),
        polygon_(geometry.polygon()),
        precision_(polygon_.vertices),
        accuracy_(mesher_accuracy * diagonal(geometry.bounds())) {
    for (int piece = 0; piece < std::ssize(polygon_.edges); ++piece) {
      const std::vector<Site> sites = geometry.sites_on(piece);
      holds_straight_.push_back(
          std::ranges::all_of(sites, [&](const Site& site) { return condition.holds(site); }));
      for (const int vertex : polygon_.edges[piece].vertices) edges_at_.emplace(vertex, piece);
    }
  }

  Chord judge(int piece) {
    const Edge edge = edge_of(piece);
    Chord verdict = Chord::none;
    for (LevelFunction& level : condition_.levels()) {
      if (holds_straight_[piece] && level.kind() != LevelFunction::Kind::equality) continue;
      const std::optional<LevelArc> arc = arc_over(edge, level);
      if (!arc) continue;
      const bool is_chord = !looks_like_a_side(piece, *arc);
      if (holds_straight_[piece]) {
        if (is_chord && arc->is_named && excludes(edge, *arc)) return Chord::excluded;
      } else if (holds_on(edge, *arc)) {
        if (is_chord) return Chord::selected;
        if (arc->is_named) verdict = Chord::doubtful;
      }
    }
    return verdict;
  }

  /// At a sharp tip, such as that of a slim ellipse, no plain arc spans the edge. It is a chord all
  /// the same if it goes on with a run of like chords along one curve.
  bool continues_chords(int piece, const std::vector<Chord>& verdicts) {
    const std::vector<int> beside = neighbours(piece);
    const auto is_selected = [&](int other) { return verdicts[other] == Chord::selected; };
    const auto is_straight = [&](int other) { return static_cast<bool>(holds_straight_[other]); };
    const Edge edge = edge_of(piece);
    if (is_straight(piece) || std::ranges::none_of(beside, is_selected) ||
        edge.length > like_length * longest_of(beside)) {
      return false;
    }
    for (LevelFunction& level : condition_.levels()) {
      const std::optional<double> target = common_level(edge, level);
      const auto shares_curve = [&](int other) {
        return common_level(edge_of(other), level).has_value();
      };
      if (!target || !std::ranges::all_of(beside, shares_curve)) continue;
      if (const auto arc = arc_over(edge, level); arc && !holds_on(edge, *arc)) continue;
      const auto holds_at = [&](const Point& end) {
        const std::optional<Point> on =
            *target == 0 ? level.root_near(end, condition_.slack() / 8) : end;
        return on && condition_.holds({*on, edge.normal});
      };
      if (holds_at(edge.from) && holds_at(edge.to)) return true;
    }
    return false;
  }

 private:
  struct Edge {
    Point from;
    Point to;
    Point normal;
    double length;

    Point at(int step, double offset) const {
      return moved(between(from, to, 1.0 * step / arc_steps), offset, normal);
    }
  };

  Edge edge_of(int piece) const {
    const auto [a, b] = polygon_.ends(piece);
    const double length = distance(a, b);
    return {a, b, {(b[1] - a[1]) / length, (a[0] - b[0]) / length, 0}, length};
  }

  /// The level of the curve on which both ends lie, if there is one.
  std::optional<double> common_level(const Edge& edge, LevelFunction& level) const {
    const LevelFunction::Sample first = level.at(edge.from), last = level.at(edge.to);
    const double written = std::max(precision_.error_at(edge.from), precision_.error_at(edge.to));
    const auto allowance = [&](double error) {
      return std::min(error, edge.length / 10) + condition_.slack();
    };
    // The small offset of an inequality such as r > 1 - 1e-9 is meant.
    const bool is_inequality = level.kind() == LevelFunction::Kind::inclusive ||
                               level.kind() == LevelFunction::Kind::strict;
    const double near = allowance(written + (is_inequality ? 0 : accuracy_));
    const double steepness = norm(first.gradient);
    const double spread = std::abs(first.value - last.value) / steepness;
    const bool is_parallel =
        spread <= condition_.slack() && distance(first.gradient, last.gradient) <= 1e-9 * steepness;
    if (is_inequality && is_parallel) return {};
    if (first.distance() <= near && last.distance() <= near) return 0;
    if (spread <= 2 * allowance(written + accuracy_)) return (first.value + last.value) / 2;
    return {};
  }

  std::optional<LevelArc> arc_over(const Edge& edge, LevelFunction& level) const {
    const std::optional<double> target = common_level(edge, level);
    if (!target) return {};
    LevelArc arc{.is_named = *target == 0};
    for (int step = 0; step <= arc_steps; ++step) {
      // From the last offset on, so as to stay on one branch.
      const double start = step == 0 ? 0 : arc.offsets[step - 1];
      const auto rest =
          level.offset_to(*target, edge.at(step, start), edge.normal, condition_.slack() / 4);
      if (!rest || std::abs(start + *rest) > edge.length) return {};
      arc.offsets[step] = start + *rest;
    }
    if (std::abs(arc.offsets.back()) > edge.length / 4) return {};

    const auto heading = [&](int step) {
      return std::atan2(arc.offsets[step + 1] - arc.offsets[step], edge.length / arc_steps);
    };
    double sharpest = 0;
    for (int step = 1; step < arc_steps; ++step) {
      const double turn = std::abs(heading(step) - heading(step - 1));
      arc.turn += turn;
      sharpest = std::max(sharpest, turn);
    }
    const bool has_corner = sharpest > corner_share * arc.turn && sharpest > one_degree / 10;
    if (has_corner || arc.turn > widest_turn) return {};
    return arc;
  }

  /// On both sides of the arc too, lest rounding decide a strict comparison. The ends are left out.
  bool holds_on(const Edge& edge, const LevelArc& arc) const {
    for (int step = 1; step < arc_steps; ++step) {
      for (const double aside : {-0.5, 0.5}) {
        const Point position = edge.at(step, arc.offsets[step] + aside * condition_.slack());
        if (!condition_.holds({position, edge.normal})) return false;
      }
    }
    return true;
  }

  bool excludes(const Edge& edge, const LevelArc& arc) const {
    constexpr int middle = arc_steps / 2;
    const double bulge = arc.offsets[middle];
    const auto holds_at = [&](double offset) {
      return condition_.holds({edge.at(middle, offset), edge.normal});
    };
    return !holds_at(bulge) && holds_at(bulge / 2) && holds_at(1.5 * bulge);
  }

  std::vector<int> neighbours(int piece) const {
    std::vector<int> found;
    for (const int vertex : polygon_.edges[piece].vertices) {
      for (auto [entry, end] = edges_at_.equal_range(vertex); entry != end; ++entry) {
        if (entry->second != piece) found.push_back(entry->second);
      }
    }
    return found;
  }

  double longest_of(const std::vector<int>& pieces) const {
    double longest = 0;
    for (const int piece : pieces) longest = std::max(longest, edge_of(piece).length);
    return longest;
  }

  /// A mesher gives the chords of one curve like lengths.
  bool looks_like_a_side(int piece, const LevelArc& arc) const {
    if (arc.turn <= slight_turn) return false;
    const std::vector<int> beside = neighbours(piece);
    if (edge_of(piece).length > 2 * longest_of(beside)) return true;
    const bool lies_between_selected =
        std::ranges::all_of(beside, [&](int other) { return holds_straight_[other]; });
    return !arc.is_named && (lies_between_selected || arc.turn > widest_bracketed_turn);
  }

  Condition& condition_;
  PolygonalBoundary polygon_;
  WrittenPrecision precision_;
  double accuracy_;
  std::vector<bool> holds_straight_;
  std::multimap<int, int> edges_at_;
};

/// The boundary edge of `given` that is nearest to the middle of one of `refined`.
int nearest_edge(const PolygonalBoundary& given, const PolygonalBoundary& refined, int piece) {
  const auto [from, to] = refined.ends(piece);
  const Point middle = between(from, to, 0.5);
  const auto nearest = std::ranges::min_element(given.edges, {}, [&](const auto& edge) {
    return distance_to_segment(middle, given.vertices[edge.vertices[0]],
                               given.vertices[edge.vertices[1]]);
  });
  return static_cast<int>(nearest - given.edges.begin());
}

}  // namespace

std::vector<Chord> judge_chords(Condition& condition, const Geometry& geometry) {
  if (geometry.polygon().empty()) return {};
  ChordJudge judge(condition, geometry);
  std::vector<Chord> verdicts(geometry.piece_count());
  for (int piece = 0; piece < std::ssize(verdicts); ++piece) verdicts[piece] = judge.judge(piece);
  const std::vector<Chord> plain = verdicts;
  for (int piece = 0; piece < std::ssize(verdicts); ++piece) {
    if (plain[piece] == Chord::none && judge.continues_chords(piece, plain))
      verdicts[piece] = Chord::selected;
  }
  return verdicts;
}

std::vector<int> parent_edges(const PolygonalBoundary& given, const PolygonalBoundary& refined) {
  std::map<std::array<int, 2>, int> parent_with_ends;
  for (int piece = 0; piece < std::ssize(given.edges); ++piece) {
    parent_with_ends[given.edges[piece].vertices] = piece;
  }
  // Refinement keeps the given vertices first, and puts each new one on a single edge.
  const auto is_new = [&](int vertex) { return vertex >= std::ssize(given.vertices); };
  const auto& edges = refined.edges;
  std::map<int, int> edge_from;
  for (int piece = 0; piece < std::ssize(edges); ++piece)
    edge_from[edges[piece].vertices[0]] = piece;

  std::vector<int> parents(edges.size());
  for (int first = 0; first < std::ssize(edges); ++first) {
    if (is_new(edges[first].vertices[0])) continue;
    std::vector<int> chain{first};
    while (is_new(edges[chain.back()].vertices[1])) {
      chain.push_back(edge_from.at(edges[chain.back()].vertices[1]));
    }
    const auto parent =
        parent_with_ends.find({edges[first].vertices[0], edges[chain.back()].vertices[1]});
    // An edge beside a collapsed one has a new end.
    for (const int piece : chain) {
      parents[piece] =
          parent != parent_with_ends.end() ? parent->second : nearest_edge(given, refined, piece);
    }
  }
  return parents;
}

}  // namespace splinefem::detail
