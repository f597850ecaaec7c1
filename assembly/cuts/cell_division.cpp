#include <splinefem/assembly/cuts/cell_division.hpp>

#include <algorithm>
#include <cassert>
#include <cmath>
#include <tuple>
#include <utility>

#include <splinefem/meshes/disjoint_sets.hpp>
#include <splinefem/meshes/plan/arcs.hpp>

namespace splinefem::detail {
namespace {

/// Sweeps a cell from left to right, through the slabs between the ends of its cuts. No tolerance
/// decides what lies where: a slab may be as thin as rounding.
class SlabSweep {
 public:
  SlabSweep(const Plan& plan, const Bounds& box, std::span<const EdgeCut> cuts)
      : plan_(plan),
        box_(box),
        cuts_(cuts),
        snap_(snap_of(plan)),
        breaks_{box.lower[0], box.upper[0]} {
    for (const EdgeCut& cut : cuts) breaks_.insert(breaks_.end(), {cut.ends[0][0], cut.ends[1][0]});
    std::ranges::sort(breaks_);
    breaks_.erase(std::unique(breaks_.begin(), breaks_.end()), breaks_.end());
    starting_.resize(breaks_.size());
    upright_.resize(breaks_.size());
    for (int c = 0; c < std::ssize(cuts); ++c) {
      const auto [low, high] = std::minmax(cuts[c].ends[0][0], cuts[c].ends[1][0]);
      (low == high ? upright_ : starting_)[std::ranges::lower_bound(breaks_, low) - breaks_.begin()]
          .push_back(c);
    }
  }

  CellDivision run() {
    beside_.assign(cuts_.size(), {-1, -1});
    std::vector<int> before;
    for (std::size_t slab = 0; slab < breaks_.size(); ++slab) {
      std::vector<int> after;
      if (slab + 1 < breaks_.size()) after = pieces_in(slab, before);
      if (slab == 1 && pieces_.front().region == unknown)
        pieces_.front().region = pieces_[tallest(after, 0)].region;
      join_across(slab, before);
      for (const int cut : upright_[slab]) find_banks(cut, before, after);
      before = std::move(after);
    }
    return gathered();
  }

 private:
  static constexpr int rim = -1, unknown = -2;

  /// A cut, or the rim of the cell, from left to right.
  struct Run {
    int cut = rim;
    std::array<double, 2> parameters{};
    std::array<Point, 2> ends{};

    double height() const { return (ends[0][1] + ends[1][1]) / 2; }
  };
  struct Piece {
    int region = Plan::outside;
    Run lower, upper;
  };

  const Plan::Edge& edge_of(int cut) const { return plan_.edges[cuts_[cut].edge]; }
  /// The bank, 0 for the left, that lies above a cut or, if it is upright, on the side of less x.
  int upper_bank(int cut) const {
    const auto& [from, to] = cuts_[cut].ends;
    return (from[0] == to[0] ? from[1] < to[1] : from[0] < to[0]) ? 0 : 1;
  }
  int region_on(int cut, int bank) const {
    return bank == 0 ? edge_of(cut).left : edge_of(cut).right;
  }

  bool is_within_region(int cut) const { return edge_of(cut).left == edge_of(cut).right; }

  bool lies_below(const Run& a, const Run& b) const {
    if (std::abs(a.height() - b.height()) > snap_) return a.height() < b.height();
    // Edges never cross, so they may be compared where they are further apart.
    const BezierArc &first = edge_of(a.cut).arc, &second = edge_of(b.cut).arc;
    const auto [a_low, a_high] = std::minmax(first.points.front()[0], first.points.back()[0]);
    const auto [b_low, b_high] = std::minmax(second.points.front()[0], second.points.back()[0]);
    const double x = (std::max(a_low, b_low) + std::min(a_high, b_high)) / 2;
    return first(parameter_at(first, 0, x))[1] < second(parameter_at(second, 0, x))[1];
  }

  void advance_to(std::size_t slab) {
    const double left = breaks_[slab], right = breaks_[slab + 1];
    std::erase_if(runs_, [&](const Run& run) {
      return std::max(cuts_[run.cut].ends[0][0], cuts_[run.cut].ends[1][0]) <= left;
    });
    const auto advance = [&](Run& run) {
      run.parameters[0] = run.parameters[1];
      run.ends[0] = run.ends[1];
      std::tie(run.parameters[1], run.ends[1]) = crossing_of(plan_, cuts_[run.cut], 0, right);
    };
    std::ranges::for_each(runs_, advance);
    for (const int cut : starting_[slab]) {
      Run run{cut};
      std::tie(run.parameters[1], run.ends[1]) = crossing_of(plan_, cuts_[cut], 0, left);
      advance(run);
      const auto is_lower = [&](const Run& other) { return lies_below(other, run); };
      runs_.insert(std::ranges::partition_point(runs_, is_lower), run);
    }
  }

  int tallest(std::span<const int> pieces, int end) const {
    return std::ranges::max(pieces, {}, [&](int piece) {
      return pieces_[piece].upper.ends[end][1] - pieces_[piece].lower.ends[end][1];
    });
  }

  /// Of a slab that no cut crosses, from the cuts that bound it.
  int region_of_clear(std::size_t slab, std::span<const int> before) const {
    if (!upright_[slab].empty())
      return region_on(upright_[slab].front(), 1 - upper_bank(upright_[slab].front()));
    if (!upright_[slab + 1].empty())
      return region_on(upright_[slab + 1].front(), upper_bank(upright_[slab + 1].front()));
    if (!before.empty()) return pieces_[tallest(before, 1)].region;
    return unknown;
  }

  /// The pieces of a slab from the bottom up. One that lies between the same cuts as before goes
  /// on.
  std::vector<int> pieces_in(std::size_t slab, std::span<const int> before) {
    advance_to(slab);
    const auto along = [&](double y) {
      return Run{rim, {}, {{{breaks_[slab], y, 0}, {breaks_[slab + 1], y, 0}}}};
    };
    const bool may_go_on =
        std::ranges::none_of(upright_[slab], [&](int cut) { return is_within_region(cut); });
    std::vector<int> found;
    for (std::size_t k = 0; k <= runs_.size(); ++k) {
      Piece piece{0, k > 0 ? runs_[k - 1] : along(box_.lower[1]),
                  k < runs_.size() ? runs_[k] : along(box_.upper[1])};
      const int below = piece.lower.cut, above = piece.upper.cut;
      const bool is_flat = piece.lower.ends == piece.upper.ends;
      if (is_flat && (below == rim || above == rim) && lies_on_rim(std::max(below, above)))
        continue;
      piece.region = below != rim   ? region_on(below, upper_bank(below))
                     : above != rim ? region_on(above, 1 - upper_bank(above))
                                    : region_of_clear(slab, before);
      found.push_back(continued(piece, before, may_go_on));
    }

    return found;
  }

  bool lies_on_rim(int cut) const { return cuts_[cut].ends[0][1] == cuts_[cut].ends[1][1]; }

  int continued(const Piece& piece, std::span<const int> before, bool may_go_on) {
    const int below = piece.lower.cut, above = piece.upper.cut;
    const int earlier = below != rim     ? beside_[below][upper_bank(below)]
                        : before.empty() ? -1
                                         : before.front();
    if (may_go_on && earlier >= 0 && pieces_[earlier].lower.cut == below &&
        pieces_[earlier].upper.cut == above && pieces_[earlier].region == piece.region) {
      for (const auto side : {&Piece::lower, &Piece::upper}) {
        (pieces_[earlier].*side).parameters[1] = (piece.*side).parameters[1];
        (pieces_[earlier].*side).ends[1] = (piece.*side).ends[1];
      }
      return earlier;
    }
    const auto index = static_cast<int>(pieces_.size());
    pieces_.push_back(piece);
    opened_.push_back(index);
    if (below != rim) set_beside(below, upper_bank(below), index);
    if (above != rim) set_beside(above, 1 - upper_bank(above), index);
    return index;
  }

  void set_beside(int cut, int bank, int piece) {
    if (beside_[cut][bank] >= 0) joins_.push_back({beside_[cut][bank], piece});
    beside_[cut][bank] = piece;
  }

  /// What is left of a stretch of a break, between upright cuts that have one region on both banks.
  std::vector<std::array<double, 2>> openings(std::size_t slab, double from, double to) const {
    std::vector<std::array<double, 2>> open{{from, to}};
    for (const int cut : upright_[slab]) {
      if (!is_within_region(cut)) continue;
      const auto [low, high] = std::minmax(cuts_[cut].ends[0][1], cuts_[cut].ends[1][1]);
      for (const auto& [start, end] : std::exchange(open, {})) {
        if (start < low) open.push_back({start, std::min(end, low)});
        if (end > high) open.push_back({std::max(start, high), end});
      }
    }
    return open;
  }

  void join_across(std::size_t slab, std::span<const int> before) {
    for (const int right : std::exchange(opened_, {})) {
      const Piece& next = pieces_[right];
      for (const int left : before) {
        const Piece& last = pieces_[left];
        if (last.lower.ends[1][0] != next.lower.ends[0][0]) continue;
        const double from = std::max(last.lower.ends[1][1], next.lower.ends[0][1]),
                     to = std::min(last.upper.ends[1][1], next.upper.ends[0][1]);
        if (to - from <= snap_ || last.region != next.region) continue;
        for (const auto& [start, end] : openings(slab, from, to)) {
          if (end - start > snap_) joins_.push_back({left, right});
        }
      }
    }
  }

  void find_banks(int cut, std::span<const int> before, std::span<const int> after) {
    const double x = cuts_[cut].ends[0][0];
    const auto [low, high] = std::minmax(cuts_[cut].ends[0][1], cuts_[cut].ends[1][1]);
    for (const int end : {1, 0}) {
      const int bank = end == 1 ? upper_bank(cut) : 1 - upper_bank(cut);
      double best = -HUGE_VAL;
      for (const int index : end == 1 ? before : after) {
        const Piece& piece = pieces_[index];
        if (piece.region != region_on(cut, bank) || piece.lower.ends[end][0] != x) continue;
        const double overlap =
            std::min(piece.upper.ends[end][1], high) - std::max(piece.lower.ends[end][1], low);
        if (overlap > best) beside_[cut][bank] = index;
        best = std::max(best, overlap);
      }
    }
  }

  BezierArc arc_of(const Run& run) const {
    return arc_in_cell(plan_, box_,
                       {run.cut == rim ? -1 : cuts_[run.cut].edge, run.parameters, run.ends});
  }

  void add_contacts(const Piece& piece, int part, CellDivision& division) const {
    const auto &lower = piece.lower.ends, &upper = piece.upper.ends;
    for (const int end : {0, 1}) {
      const std::size_t slab = end == 0 ? 0 : breaks_.size() - 1;
      if (lower[end][0] != breaks_[slab]) continue;
      for (const auto& [from, to] : openings(slab, lower[end][1], upper[end][1]))
        division.contacts.push_back({part, end, from, to});
    }
    if (piece.lower.cut == rim) division.contacts.push_back({part, 2, lower[0][0], lower[1][0]});
    if (piece.upper.cut == rim) division.contacts.push_back({part, 3, upper[0][0], upper[1][0]});
  }

  CellDivision gathered() const {
    DisjointSets sets(std::ssize(pieces_));
    for (const auto& [a, b] : joins_) sets.join(a, b);
    CellDivision division;
    std::vector<int> part_of(pieces_.size(), -1);
    for (int index = 0; index < std::ssize(pieces_); ++index) {
      const Piece& piece = pieces_[index];
      if (piece.region < 0) continue;
      if (sets.lowest(index) == index) {
        part_of[index] = static_cast<int>(division.parts.size());
        division.parts.push_back({piece.region});
      }
      const int part = part_of[index] = part_of[sets.lowest(index)];
      add_trapezoids(arc_of(piece.lower), arc_of(piece.upper), division.parts[part].trapezoids);
      add_contacts(piece, part, division);
    }
    for (const auto& [left, right] : beside_)
      division.banks.push_back({left < 0 ? -1 : part_of[left], right < 0 ? -1 : part_of[right]});
    return division;
  }

  const Plan& plan_;
  const Bounds& box_;
  std::span<const EdgeCut> cuts_;
  double snap_;
  std::vector<double> breaks_;
  std::vector<std::vector<int>> starting_, upright_;  ///< the cuts at each break
  std::vector<Run> runs_;                             ///< through the slab, from the bottom up
  std::vector<Piece> pieces_;
  std::vector<int> opened_;
  std::vector<std::array<int, 2>> joins_;
  std::vector<std::array<int, 2>> beside_;  ///< the last piece on each bank of each cut
};

}  // namespace

CellDivision divide_cell(const Plan& plan, const Bounds& box, std::span<const EdgeCut> cuts) {
  assert(!cuts.empty());
  return SlabSweep(plan, box, cuts).run();
}

BezierArc arc_in_cell(const Plan& plan, const Bounds& box, const EdgeCut& cut) {
  BezierArc arc{{cut.ends[0], cut.ends[1]}};
  if (cut.edge >= 0 && plan.edges[cut.edge].arc.degree() > 1) {
    arc = part_of(plan.edges[cut.edge].arc, cut.parameters[0], cut.parameters[1]);
    arc.points.front() = cut.ends[0];
    arc.points.back() = cut.ends[1];
  }
  for (Point& point : arc.points) {
    for (int axis = 0; axis < 2; ++axis)
      point[axis] = (point[axis] - box.lower[axis]) / (box.upper[axis] - box.lower[axis]);
  }
  return arc;
}

}  // namespace splinefem::detail
