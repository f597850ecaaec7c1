#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include <functional>
#include <splinefem/assembly/expression/enclosures.hpp>
#include <splinefem/assembly/quadrature/bezier_map.hpp>

namespace splinefem::detail {

/// A part of a cell or a facet on which a space's functions are smooth, as an image of a unit box.
struct Tile {
  BezierMap position;
  BezierMap reference;          ///< to the coordinates of the cell
  std::array<int, 3> counts{};  ///< the points of the space's own Gauss rule along each axis
  int region = 0;
  Point density{1, 0, 0};  ///< the reference measure per measure of the box: a + b s + c t
  /// Of a facet, where a field needs normals: 1 or -1, which turns those of the map outward.
  std::optional<double> orientation{};
  /// Takes the place of a density that is not linear.
  std::function<double(const Point& parameters)> stretch{};

  /// Along which it has an extent.
  std::vector<int> axes() const;
  Point normal(const Point& parameters) const;
};

/// Reference points of a cell or a facet, with weights in its reference measure.
struct PointRule {
  std::vector<Point> points;
  std::vector<double> weights;

  /// Adds a point, and a weight, of a tile's box.
  void add(const Tile& tile, const Point& parameters, double weight);
  /// Adds the space's own rule on a tile, times a factor.
  void add_gauss(const Tile& tile, double factor);
};

/// The distance below which positions in a box differ by rounding alone.
double blur_of(const Bounds& box);

/// The extent of a map, grown on all sides by so many blurs. One less keeps an outline that runs
/// along a side out of it, and one more takes it in.
Extent extent_of(const BezierMap& map, int region, double blurs = -1);

/// The positions, and normals if it has them, of points of a tile.
class TilePoints {
 public:
  /// Valid until the next call.
  Points at(const Tile& tile, std::span<const Point> parameters);

 private:
  std::array<std::vector<double>, 3> x_, normal_;
};

}  // namespace splinefem::detail
