#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include <splinefem/assembly/expression/evaluator.hpp>
#include <splinefem/assembly/forms/slots.hpp>

namespace splinefem::detail {

class BezierMap;
class PointSet;
class SparseMatrix;
struct AlongCurve;
struct BilinearForm;
struct OverArea;
struct Tile;

/// Indices from `begin` up to `end`.
struct Range {
  std::int64_t begin = 0;
  std::int64_t end = 0;

  std::int64_t size() const { return end - begin; }
  bool contains(std::int64_t index) const { return begin <= index && index < end; }
};

/// Part of a vector of coefficients. That of function i in component f is entry i * components + f.
struct Coefficients {
  Range functions;
  int components = 1;
  std::vector<double> values;

  Coefficients(Range functions, int components)
      : functions(functions), components(components), values(functions.size() * components) {}
  double& operator()(std::int64_t function, int component) {
    return values[(function - functions.begin) * components + component];
  }
  double operator()(std::int64_t function, int component) const {
    return values[(function - functions.begin) * components + component];
  }
};

/// Physical derivatives of some basis functions at some points of one cell.
struct Tabulation {
  int count = 0;  ///< of points
  int region = 0;
  std::array<std::vector<double>, 3> x;
  std::array<std::vector<double>, 3> normal;  ///< outward; on facets only
  std::vector<double> weights;                ///< of quadrature, in physical measure
  std::vector<int> functions;                 ///< one may appear twice; its parts add
  std::vector<double> values;                 ///< [slot][point][function]
  /// On a marked edge of a plan, positive if convex. Fields see it as edge_curvature().
  std::vector<double> curvatures{};

  const double* at(int slot, int point) const {
    return values.data() + (static_cast<std::size_t>(slot) * count + point) * functions.size();
  }
  Points points() const;
  Point position_at(int point) const;
  Point normal_at(int point) const;
};

/// A side of a cell: a patch's side number, or for a triangle the edge from vertex `side` on.
struct Facet {
  std::int64_t cell = 0;
  int side = 0;
};

/// In place of a side: the inside of the cell.
inline constexpr int no_side = -1;

/// What lies beyond a facet.
struct Neighbour {
  std::int64_t cell = 0;
  int region = 0;
  int continuity = 0;  ///< of the functions across the facet
};

struct BoundaryFacet : Facet {
  int piece = 0;  ///< indexes the domain's boundary()
};

/// The unit box or the unit triangle, of which each cell is an image.
struct ReferenceCell {
  int dimension = 0;
  bool is_simplex = false;

  int sides() const { return is_simplex ? dimension + 1 : 2 * dimension; }
  /// Whether the inward normal of one side can lead out through the next.
  bool has_sharp_corners() const { return is_simplex; }
  Point centre() const;
  bool contains(const Point& point) const;
};

/// A point in the unit box or unit triangle of a cell.
struct CellPoint {
  std::int64_t cell = 0;
  Point reference{};
};

/// Quadrature points of one region, with the derivatives of a solution there.
struct Batch {
  Points points;
  const double* weights = nullptr;  ///< in physical measure; zero at points that only pad
  /// [component * slots + slot], to read; null if the sweep has no input.
  const double* const* trial = nullptr;
  /// Likewise, to add to: what multiplies that derivative of each test function, weights
  /// included. Starts at zero; null if the sweep has no output.
  double* const* test = nullptr;
  int slots = 0;
};

/// One pass over the quadrature points of some cells.
struct Sweep {
  Range cells{};
  int order = 0;         ///< the highest derivative wanted
  int extra_points = 0;  ///< per direction, over the rule that matrices use
  const Coefficients* input = nullptr;
  Coefficients* output = nullptr;  ///< added to
  std::function<void(const Batch&)> visit{};
};

/// Scalar basis functions on cells. They sum to one.
class Space {
 public:
  using Visitor = std::function<void(const Tabulation&)>;
  using Couplings = std::function<void(int function, std::span<const int> neighbours)>;

  using PortionVisitor = std::function<void(Facet, std::vector<Tile>)>;
  using BlockTest = std::function<bool(const BezierMap& block, int region)>;

  /// The box of which a cell is only a part, and the measure of that part.
  struct Frame {
    Bounds box;
    double measure = 0;
  };

  virtual ~Space() = default;

  virtual int dimension() const = 0;
  virtual int degree() const = 0;
  /// The number of functions.
  virtual std::int64_t size() const = 0;
  virtual std::int64_t cell_count() const = 0;
  virtual ReferenceCell reference_cell() const = 0;
  /// Nothing in a space whose cells fill their reference cells.
  virtual std::optional<Frame> frame_of(std::int64_t /*cell*/) const { return {}; }
  /// A reference point well inside a cell.
  virtual Point centre_of(std::int64_t /*cell*/) const { return reference_cell().centre(); }
  /// A reference point itself if it is in its cell; otherwise one on the rim near it, or nothing.
  virtual std::optional<Point> confined(const CellPoint& point) const;
  /// Whether a reference point of its cell is on a facet, within rounding.
  virtual bool lies_on(Facet facet, const Point& reference) const;
  /// For each cell, a number that it shares with all the cells that it is joined to.
  virtual std::function<int(std::int64_t cell)> connected_parts() const = 0;

  /// The cells of one rank. Shares follow each other and may be empty.
  virtual Range share(int rank, int ranks) const = 0;
  /// A range that holds every function that does not vanish on these cells.
  virtual Range functions_on(Range cells) const = 0;
  /// For each function on these cells, the ascending functions that share one of the cells with
  /// it. A function may come more than once; its lists are then merged.
  virtual void couplings(Range cells, const Couplings& visit) const = 0;

  /// Frees what couplings() may keep for the next matrix.
  virtual void forget_couplings() const {}

  /// In ascending order of cells.
  virtual const std::vector<BoundaryFacet>& boundary_facets() const = 0;
  /// Every cell that holds the point, within rounding; none if it is outside.
  virtual std::vector<CellPoint> locate(const Point& position) const = 0;

  /// Nothing on the boundary, or between patches.
  virtual std::optional<Neighbour> beyond(Facet facet) const = 0;

  /// The facets between regions across which the functions are smooth.
  virtual std::vector<Facet> region_borders() const { return {}; }
  /// Those of a cell that lie on the boundary, or on an edge of a plan.
  virtual std::vector<Facet> rims_of(std::int64_t cell) const;

  /// False for a facet of the boundary whose neighbours are surely all of its own piece.
  virtual bool may_end_piece(Facet /*facet*/) const { return true; }

  /// Visits points all over some cells, close enough to show where a solution is largest.
  virtual void scan(Range cells, const std::function<void(const PointSet&)>& visit) const = 0;

  /// Visits points that stand for equal parts of some cells, about `count` along each direction.
  /// Those of a cell are in one set, and in a box the first direction runs fastest.
  virtual void spread(Range cells, int count,
                      const std::function<void(const PointSet&)>& visit) const = 0;
  /// Finds the points that another mesh of the domain has spread, in one set or several. `places`
  /// gives the index of each in `points`.
  virtual void match(
      const PointSet& points,
      const std::function<void(const PointSet&, std::span<const std::int64_t> places)>& visit)
      const = 0;

  /// A space of the same cells whose functions are quicker to evaluate. The sets of points above
  /// take its coefficients, which unfold() gives unless they are this space's own.
  virtual const Space& unfolded() const { return *this; }
  virtual std::unique_ptr<Coefficients> unfold(const Coefficients& /*own*/) const { return {}; }

  /// Finds the cells that pass a test, as do all the blocks of cells round them.
  virtual void search(Range cells, const BlockTest& may_matter,
                      const std::function<void(std::int64_t cell)>& found) const = 0;
  /// The parts of a facet or a cell that integrate() gives a Gauss rule each.
  virtual std::vector<Tile> tiles(Facet facet, int extra_points) const = 0;

  /// Visits the tiles of a place, in each of some cells or their facets. Patches have no such
  /// places, as a problem that has them is cut.
  virtual void portions(const AlongCurve& place, Range cells, const PortionVisitor& visit) const;
  virtual void portions(const OverArea& place, Range cells, const PortionVisitor& visit) const;

  /// At any points of a facet or a cell. Their weights, if given, are in its reference measure.
  virtual void tabulate(Facet facet, std::span<const Point> reference,
                        std::span<const double> weights, int order, Tabulation& table) const = 0;
  /// At any points of a cell. The weights are the measure of the cell's map, |det J|.
  void tabulate(std::int64_t cell, std::span<const Point> reference, int order,
                Tabulation& table) const {
    tabulate({cell, no_side}, reference, {}, order, table);
  }
  /// As tabulate(), but need fill in only the count, the region and x.
  virtual void map_points(std::int64_t cell, std::span<const Point> reference,
                          Tabulation& table) const {
    tabulate(cell, reference, 0, table);
  }
  /// Visits the quadrature points of a cell, in one part or several. The rule is exact for
  /// products of two functions on an affine cell, and has `extra_points` more per direction.
  virtual void integrate(std::int64_t cell, int order, int extra_points,
                         const Visitor& visit) const = 0;
  /// The same on a facet, with normals.
  virtual void integrate(Facet facet, int order, int extra_points, const Visitor& visit) const = 0;

  /// The tuned kernels; both default to the plain loops of cell_loop.hpp. The matrix must hold the
  /// couplings of these cells.
  virtual void add_matrix(const BilinearForm& form, Range cells, SparseMatrix& matrix) const;
  virtual void sweep(const Sweep& sweep) const;
  /// Whether add_matrix() computes one half of a matrix and mirrors it, as symmetric forms allow.
  virtual bool mirrors_matrices() const { return false; }
  /// Adds a multiple of each function's integral to component 0, if that needs no sweep of all the
  /// cells. What is added for one share means something only in the sum over all shares.
  virtual bool add_integrals(double /*factor*/, Range /*cells*/, Coefficients& /*vector*/) const {
    return false;
  }
};

}  // namespace splinefem::detail
