#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include <splinefem/assembly/equations/physics.hpp>
#include <splinefem/assembly/tensor/grid_line.hpp>
#include <splinefem/meshes/domain.hpp>
#include <splinefem/meshes/topology/conforming.hpp>
#include <splinefem/solver/evaluation/samples.hpp>

namespace splinefem::detail {

/// A tensor grid of cells: a whole patch, or a part of one level of it.
struct CellGrid {
  int patch = 0;
  std::vector<KnotVector> knots;
  std::int64_t first_cell = 0;
};

/// The cells of a grid from `begin` up to `end` in each direction.
struct CellBox {
  int grid = 0;
  std::array<int, 3> begin{0, 0, 0};
  std::array<int, 3> end{1, 1, 1};
};

/// Quadrilaterals that fill the cells of a cut grid. Each has a square lattice of nodes of its own,
/// x running fastest.
struct SampledQuadrilaterals {
  Samples nodes;
  std::vector<std::int64_t> cells;
  std::vector<int> regions;
};

/// This rank's share of a solution, as writers and programs see it.
class SolvedFields {
 public:
  virtual ~SolvedFields() = default;

  /// For simplex splines, the final triangles.
  virtual const Domain& domain() const = 0;
  virtual const Physics& physics() const = 0;

  virtual int degree() const = 0;
  /// In one of this rank's cells, the estimated error of the energy's derivatives, such as moments,
  /// relative to their size there or over the body. None in a run without estimates.
  virtual std::optional<double> error_in(std::int64_t cell) const = 0;

  /// The work of Solution::evaluate(). Every rank calls it.
  virtual std::vector<double> evaluate(const std::string& quantity, std::span<const Point> points,
                                       int component, int shape,
                                       const std::string& load_case) const = 0;

  /// Patches: the grids of the space, the cells that this rank can sample, and samples on a grid
  /// in them, first direction fastest. Lines ascend; directions past the dimension are left empty.
  virtual std::vector<CellGrid> grids() const = 0;
  virtual std::vector<CellBox> boxes() const = 0;
  virtual Samples sample_grid(int grid,
                              const std::array<std::vector<GridLine>, 3>& lines) const = 0;

  /// Triangles: the range that this rank can sample, and samples at the same reference points in
  /// each of them. (s, t) stands for (1 - s - t) v0 + s v1 + t v2.
  virtual std::array<std::int64_t, 2> triangles() const = 0;
  virtual Samples sample_triangles(std::span<const Point> reference) const = 0;

  /// A cut grid: its cells, if it is one, and this rank's at a number of steps along each side.
  virtual std::optional<std::int64_t> cut_cells() const = 0;
  virtual SampledQuadrilaterals sample_quadrilaterals(int steps) const = 0;

  /// Writes Matrix Market files. Every rank calls it.
  virtual void write_matrices(const std::filesystem::path& folder) const = 0;
};

}  // namespace splinefem::detail
