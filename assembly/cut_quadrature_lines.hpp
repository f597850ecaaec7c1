#pragma once

#include <span>
#include <vector>

#include <splinefem/assembly/space.hpp>

namespace splinefem::detail {

/// One cell as an image of the unit interval or square. A triangle is a square whose top side has
/// collapsed.
class SquareCell {
 public:
  explicit SquareCell(const Space& space) : space_(space) {}

  void move_to(std::int64_t cell) { cell_ = cell; }
  int dimension() const { return space_.dimension(); }
  /// The space's reference point for a point of the square.
  Point reference(const Point& point) const;
  /// The reference measure per measure of the square.
  double density(const Point& point) const;
  /// Valid until the next call.
  Points positions(std::span<const Point> points);

 private:
  const Space& space_;
  std::int64_t cell_ = 0;
  std::vector<Point> references_;
  Tabulation table_;
};

/// A line in the square, from 0 to 1.
struct Chord {
  Point from{};
  Point to{};
};

struct LevelCrossing {
  double at = 0;  ///< along the chord
  int level = 0;
};

/// A switch of a load. Values within `noise` of zero have no sign.
struct LevelSet {
  FieldEvaluator* evaluator = nullptr;
  double noise = 0;
};

/// For each chord, the places where the levels change sign, ascending; those that coincide count
/// once. Finds all of them if each level is nearly a parabola along the chord.
std::vector<std::vector<LevelCrossing>> find_crossings(SquareCell& cell,
                                                       std::span<const LevelSet> levels,
                                                       std::span<const Chord> chords);

}  // namespace splinefem::detail
