#pragma once

#include <span>
#include <vector>

#include <splinefem/assembly/forms/form_evaluator.hpp>
#include <splinefem/assembly/forms/place.hpp>
#include <splinefem/assembly/spaces/discretisation.hpp>

namespace splinefem::detail {

/// A form on a space: what the space's own rule gives of an integrand, plus small matrices.
struct DiscreteForm {
  BilinearForm integrand;
  std::vector<Block> blocks{};

  /// Adds a multiple of another.
  void add(double factor, const DiscreteForm& other);
};

/// Integrates over some cells of a space, with its tuned kernels or the plain cell loop. Where data
/// has features that fall between the Gauss points, adaptive quadrature makes up for them.
class Integrator {
 public:
  Integrator(const Space& space, Range cells, bool plain = false)
      : space_(space), cells_(cells), plain_(plain) {}

  const Space& space() const { return space_; }
  Range cells() const { return cells_; }

  DiscreteForm discretised(const BilinearForm& form, int components, const Place& place = {}) const;
  SparseMatrix matrix(const DiscreteForm& form, int components) const;
  /// Adds the product of that matrix and x to y, without forming it.
  void apply(const DiscreteForm& form, const Coefficients& x, Coefficients& y) const;

  /// The load less that product.
  Coefficients residual(const DiscreteForm& form, const Coefficients& load,
                        const Coefficients& x) const;

  /// Blocks whose product is that of the form in the rows of some functions, and quicker.
  DiscreteForm rows_of(const DiscreteForm& form, int components,
                       const std::vector<bool>& is_wanted) const;

  /// Adds the integral of an operator on each function.
  void add_load(const Operator& work, Coefficients& vector, int extra_points = 0) const;
  /// The same on a place other than everywhere, as blocks without matrices.
  std::vector<Block> load_blocks(const Operator& work, int components, const Place& place,
                                 int extra_points = 0) const;

  /// Visits points and weights that integrate these fields, and any smooth function of them.
  void visit_points(std::span<const Field> fields, const Place& place,
                    const std::function<void(const Points&, const double* weights)>& visit) const;
  std::vector<double> integrals(std::span<const Field> fields) const;
  /// For each operator, the integral of the square of its value on x less the matching field.
  std::vector<double> squared_distances(std::span<const Operator> operators, const Coefficients& x,
                                        std::span<const Field> fields, int extra_points) const;

  /// A point near which an integral so far may be wrong, as a feature was too intricate.
  const std::optional<Point>& doubtful_point() const { return doubtful_point_; }

  void sweep(Sweep sweep) const;

  using TableVisitor = std::function<void(const BoundaryFacet&, const Tabulation&)>;
  /// Visits the quadrature points of a place, which suit some fields. Those of everywhere only
  /// correct a sweep.
  void visit_tables(const Place& place, std::span<const Field> fields, int order, int extra_points,
                    const TableVisitor& visit) const;

 private:
  const Space& space_;
  Range cells_;
  bool plain_;
  mutable std::optional<Point> doubtful_point_;
  mutable std::optional<Coefficients> measures_;  ///< the integral of each function
};

/// A block's matrix times x, in the block's own numbering.
std::vector<double> product(const Block& block, const Coefficients& x);
/// Adds values in a block's or a table's own numbering.
void scatter(std::span<const int> functions, std::span<const double> values, Coefficients& y);

}  // namespace splinefem::detail
