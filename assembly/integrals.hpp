#pragma once

#include <span>
#include <vector>

#include <splinefem/assembly/discretisation.hpp>
#include <splinefem/assembly/form_evaluator.hpp>

namespace splinefem::detail {

/// Integrates over some cells of a space, with its tuned kernels or the plain cell loop.
class Integrator {
 public:
  Integrator(const Space& space, Range cells, bool plain = false)
      : space_(space), cells_(cells), plain_(plain) {}

  const Space& space() const { return space_; }
  Range cells() const { return cells_; }

  SparseMatrix matrix(const BilinearForm& form, int fields,
                      std::span<const Block> blocks = {}) const;
  /// Adds the product of that matrix and x to y, without forming it.
  void apply(const BilinearForm& form, std::span<const Block> blocks, const Coefficients& x,
             Coefficients& y) const;
  /// Adds the integral of `load` times each function to field 0.
  void add_load(const Field& load, Coefficients& vector, int extra_points = 0) const;

  /// For each operator, the integral of its value on x less the matching offset, or of the square
  /// of that. An operator may be zero, and x null if all are.
  std::vector<double> integrals(std::span<const Operator> operators, std::span<const Field> offsets,
                                const Coefficients* x, bool squared, int extra_points) const;

  /// Adds the work of the fluxes that the edges prescribe.
  void add_edge_loads(const Physics& physics, const EdgeConditions& edges, Coefficients& vector,
                      int extra_points = 1) const;
  /// The matrices of the edges' springs.
  std::vector<Block> spring_blocks(const EdgeConditions& edges) const;

  void sweep(Sweep sweep) const;

 private:
  const Space& space_;
  Range cells_;
  bool plain_;
};

/// A block's matrix times x, in the block's own numbering.
std::vector<double> product(const Block& block, const Coefficients& x);
/// Adds values in a block's or a table's own numbering.
void scatter(std::span<const int> functions, std::span<const double> values, Coefficients& y);

}  // namespace splinefem::detail
