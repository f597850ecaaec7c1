#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include <splinefem/assembly/machine/large_array.hpp>
#include <splinefem/assembly/spaces/space.hpp>
#include <splinefem/basis/band_matrix.hpp>
#include <splinefem/basis/gauss.hpp>
#include <splinefem/meshes/control_net.hpp>

namespace splinefem::detail {

using Index3 = Index;

/// The B-splines and the cells along one direction of a patch. A direction past the dimension has
/// one cell and one constant function.
struct Direction {
  KnotVector knots;
  KnotVector geometry;
  std::vector<double> breaks;
  std::vector<int> first;           ///< for each cell, the first function on it
  std::vector<int> geometry_first;  ///< likewise
  BandMatrix refinement;            ///< from the geometry's knots, unless these cover only a part

  Direction(const KnotVector& knots, const KnotVector& geometry);

  /// Whether the cells reach an end of the patch.
  bool reaches(bool upper_end) const {
    return upper_end ? knots.end() == geometry.end() : knots.start() == geometry.start();
  }
  int degree() const { return knots.degree(); }
  int size() const { return knots.size(); }
  int cells() const { return static_cast<int>(first.size()); }
  double width(int cell) const { return breaks[cell + 1] - breaks[cell]; }
  double parameter(int cell, double reference) const {
    return (1 - reference) * breaks[cell] + reference * breaks[cell + 1];
  }
  /// The functions on some cells.
  Range functions_on(Range cells) const {
    return {first[cells.begin], first[cells.end - 1] + degree() + 1};
  }
};

/// Derivatives of the B-splines that do not vanish at each of some parameters.
struct BasisTable {
  int width = 1;  ///< degree + 1
  int order = 0;
  std::vector<int> first;
  std::vector<double> values;  ///< [point][derivative][function]

  const double* at(int point, int derivative = 0) const {
    return &values[(static_cast<std::size_t>(point) * (order + 1) + derivative) * width];
  }
};

/// Ascending points along one direction.
struct Axis {
  std::vector<int> cells;
  std::vector<double> weights;
  BasisTable basis;
  BasisTable geometry;

  Axis(const Direction& direction, int order);
  /// The same points, given on [0, 1], in each of some cells.
  Axis(const Direction& direction, int order, Range cells, const QuadratureRule& rule);

  int size() const { return static_cast<int>(cells.size()); }
  void add(const Direction& direction, int cell, double parameter, double weight);
};

using AxisGrid = std::array<Axis, 3>;

/// The NURBS of one patch, w_i N_i / W. The geometry is always read from the unrefined patch.
class PatchBasis {
 public:
  /// `numbers` gives each function's index in the space; if empty, they count from `offset`.
  PatchBasis(const Patch& patch, const std::vector<KnotVector>& knots, int region, int offset,
             std::vector<int> numbers);

  /// A window on a patch: N_i / W, with no w_i, for knots whose intervals are any part of its own.
  static PatchBasis window(const Patch& patch, const std::vector<KnotVector>& knots, int region,
                           int offset);

  int dimension() const { return dimension_; }
  int region() const { return region_; }
  const Direction& direction(int k) const { return directions_[k]; }
  std::vector<KnotVector> knots() const;
  /// The slowest direction, across which ranks share the patch.
  const Direction& last() const { return directions_[dimension_ - 1]; }

  std::int64_t size() const;
  std::int64_t cell_count() const;
  /// Per layer across the last direction.
  std::int64_t functions_per_layer() const { return size() / last().size(); }
  std::int64_t cells_per_layer() const { return cell_count() / last().cells(); }
  /// The cells along direction k that some layers hold.
  Range cells_along(int k, Range layers) const {
    return k == dimension_ - 1 ? layers : Range{0, directions_[k].cells()};
  }

  /// The indices of some layers of functions.
  std::array<Range, 3> functions_in(Range function_layers) const {
    std::array<Range, 3> box{Range{0, direction(0).size()}, Range{0, direction(1).size()},
                             Range{0, 1}};
    box[dimension_ - 1] = function_layers;
    return box;
  }

  int local(const Index3& i) const {
    return i[0] + directions_[0].size() * (i[1] + directions_[1].size() * i[2]);
  }
  /// The index in the space of a local function.
  int number(int local) const { return numbers_.empty() ? offset_ + local : numbers_[local]; }
  /// Whether the numbers ascend with the local indices.
  bool counts_up() const { return numbers_.empty(); }
  /// Writes the numbers of `count` functions from `local` on, and returns the end.
  int* copy_numbers(int local, int count, int* out) const {
    for (int i = 0; i < count; ++i) out[i] = number(local + i);
    return out + count;
  }
  std::int64_t cell_index(const Index3& cell) const;
  Index3 cell_at(std::int64_t index) const;

  /// Per control point: W x, W y, ... relative to origin(), then W. Subtracting the origin keeps
  /// the digits of a domain that lies far from it.
  const std::vector<double>& homogeneous() const { return homogeneous_; }
  const Point& origin() const { return origin_; }
  /// The sign of the Jacobian.
  double orientation() const { return orientation_; }
  bool is_rational() const { return is_rational_; }
  bool is_affine() const { return is_affine_; }

  /// w_i of one function.
  double weight(const Index3& i) const;
  /// The local functions on some layers of cells, and their weights.
  Range locals_on(Range layers) const {
    const Range along = last().functions_on(layers);
    return {along.begin * functions_per_layer(), along.end * functions_per_layer()};
  }
  const LargeArray<double>& weights_on(Range layers) const;

  /// Room for one sweep at a time. It is kept, since fresh memory is slow to touch.
  std::span<double> scratch(std::size_t size) const {
    if (scratch_.size() < size) scratch_ = LargeArray<double>(size);
    return {scratch_.data(), size};
  }

  /// The points of a Gauss rule with `extra_points` more than degree + 1, in some layers.
  AxisGrid gauss_grid(Range layers, int order, int extra_points) const;

 private:
  /// A weight that is refined along directions 1 and 2 only.
  double weight_across(int control, const Index3& line) const;

  int dimension_;
  int region_;
  int offset_;
  std::vector<int> numbers_;
  std::vector<Direction> directions_;
  Point origin_;
  std::vector<double> homogeneous_;
  double orientation_;
  bool is_rational_;
  bool is_affine_;
  bool has_weights_;
  // A rank asks for the same layers again and again.
  mutable Range weighted_layers_;
  mutable LargeArray<double> weights_;
  mutable LargeArray<double> scratch_;
};

template <class Body>
void for_each_index(const std::array<Range, 3>& ranges, Body&& body) {
  IndexBox box;
  for (int k = 0; k < 3; ++k) {
    box.begin[k] = static_cast<int>(ranges[k].begin);
    box.end[k] = static_cast<int>(ranges[k].end);
  }
  for_each_index(box, body);
}

}  // namespace splinefem::detail
