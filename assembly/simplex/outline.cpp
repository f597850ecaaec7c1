#include <splinefem/assembly/simplex/outline.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cassert>
#include <cmath>
#include <numbers>

#include <splinefem/meshes/vectors.hpp>

namespace splinefem::detail {
namespace {

constexpr double degree = std::numbers::pi / 180;
/// The neighbouring chords of a curve differ in length by less.
constexpr double largest_step = 4;

/// An edge of the mesh before subdivision.
struct Chord {
  std::vector<int> pieces;
  std::vector<double> reaches;  ///< from its start to the end of each piece
  Vec2 step;
  double length = 0;
  double turn = 0;  ///< at its start; exactly zero if that is straight to within rounding
};

/// The chords of one closed boundary.
class Loop {
 public:
  Loop(const Triangulation& mesh, const MeshLinks& links, int original_count, int first_piece) {
    std::vector<Point> corners;
    int piece = first_piece;
    do {
      const auto [from, to] = mesh.boundary()[piece].vertices;
      if (from < original_count) {
        chords_.emplace_back();
        corners.push_back(mesh.vertices()[from]);
      }
      chords_.back().pieces.push_back(piece);
      chords_.back().step = chords_.back().step + step_between(mesh, from, to);
      chords_.back().reaches.push_back(std::hypot(chords_.back().step.x, chords_.back().step.y));
      piece = links.leaving[to];
    } while (piece != first_piece);

    const double noise = rounding(bounds_of(corners));
    for (Chord& chord : chords_) chord.length = std::hypot(chord.step.x, chord.step.y);
    for (int k = 0; k < std::ssize(chords_); ++k) {
      const Chord& before = at(k - 1);
      Chord& after = chords_[k];
      after.turn = std::atan2(cross(before.step, after.step), dot(before.step, after.step));
      if (std::abs(after.turn) < 1e-6 + noise / std::min(before.length, after.length))
        after.turn = 0;
    }
  }

  void describe(std::vector<PieceShape>& shapes) const {
    for (int k = 0; k < std::ssize(chords_); ++k) {
      // At a true corner the curve is taken to leave the chord as it does at the other end.
      const double start = is_smooth(k) ? -share_of_turn(k, k) : -share_of_turn(k + 1, k);
      const double end = is_smooth(k + 1) ? share_of_turn(k + 1, k) : share_of_turn(k, k);
      const std::size_t parts = at(k).pieces.size();
      const auto tilt_after = [&](std::size_t count) {
        return count == 0 ? start : std::lerp(start, end, at(k).reaches[count - 1] / at(k).length);
      };
      for (std::size_t part = 0; part < parts; ++part) {
        PieceShape& shape = shapes[at(k).pieces[part]];
        shape.is_curved = is_smooth(k) || is_smooth(k + 1);
        shape.is_doubtful = is_doubtful(k) && is_doubtful(k + 1);
        shape.is_original = {part == 0, part + 1 == parts};
        shape.starts_gently = std::abs(at(k).turn) < sharpest_curve;
        if (!shape.is_curved) continue;
        shape.tilt = {tilt_after(part), tilt_after(part + 1)};
      }
    }
  }

 private:
  const Chord& at(int k) const { return chords_[(k + 2 * chords_.size()) % chords_.size()]; }

  // Vertex k is the start of chord k.
  bool is_gentle(int k) const { return at(k).turn != 0 && std::abs(at(k).turn) < sharpest_curve; }
  bool is_doubtful(int k) const {
    return std::abs(at(k).turn) > 25 * degree && std::abs(at(k).turn) < 55 * degree;
  }
  bool is_smooth(int k) const {
    const double step = at(k).length / at(k - 1).length;
    return is_gentle(k) && at(k - 1).turn != 0 && at(k + 1).turn != 0 &&
           (is_gentle(k - 1) || is_gentle(k + 1)) && std::max(step, 1 / step) < largest_step;
  }
  /// The angle between a chord and the circle through a vertex and its two neighbours.
  double share_of_turn(int vertex, int chord) const {
    return at(vertex).turn * at(chord).length / (at(vertex - 1).length + at(vertex).length);
  }

  std::vector<Chord> chords_;
};

}  // namespace

std::vector<PieceShape> read_outline(const Triangulation& mesh, const MeshLinks& links,
                                     int original_count) {
  assert(original_count >= 0 && original_count <= std::ssize(mesh.vertices()));
  std::vector<PieceShape> shapes(mesh.boundary().size());
  for (int piece = 0; piece < std::ssize(shapes); ++piece) {
    const bool starts_chord = mesh.boundary()[piece].vertices[0] < original_count;
    if (starts_chord && !shapes[piece].is_original[0]) {
      Loop(mesh, links, original_count, piece).describe(shapes);
    }
  }
  return shapes;
}

bool suffers_from_chords(const EdgeCondition& of_plate) {
  return !of_plate.is_from_exact &&
         of_plate.held[value_trace].has_value() != of_plate.held[normal_rotation].has_value();
}

std::string doubt_about(const PieceShape& shape, const Point& at) {
  return fmt::format(
      "the edge near {} may be a polygon or a coarsely meshed curve, which bend differently; it is "
      "taken for a {}. Give a curve 16 mesh edges or more to a full turn, and each side of a "
      "polygon two",
      describe(at, 2), shape.is_curved ? "curve" : "polygon");
}

}  // namespace splinefem::detail
