#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include <splinefem/solver/evaluation/solved_fields.hpp>

namespace splinefem::detail {

enum class CellShape { point, line, quadrilateral, hexahedron, triangle };

/// The tensor-product shape of that dimension.
constexpr CellShape box_shape(int dimension) { return static_cast<CellShape>(dimension); }

/// Cells and their data, laid out as VTK stores them.
struct Grid {
  enum class Basis { linear, lagrange, bezier };

  struct Label {
    std::string name;
    std::vector<int> values;  ///< one for each cell
  };

  Basis basis = Basis::linear;
  Samples nodes;  ///< weights are for Bezier cells only
  std::vector<std::int64_t> connectivity;
  std::vector<std::int64_t> offsets{0};
  std::vector<CellShape> shapes;
  std::vector<int> degrees;  ///< three for each cell, or none if the node count tells them
  std::vector<Label> labels;
  std::vector<double> errors;  ///< the estimate in each cell, or none
  std::string active_scalars;  ///< the name of a node array or a label
  std::string active_vectors;

  /// Adds the cell whose nodes are `first` plus each of `steps`.
  void add_cell(CellShape shape, std::int64_t first, std::span<const std::int64_t> steps);
};

/// In a lattice with those strides, the steps from the first node of a tensor-product cell to each
/// of its nodes, in VTK's order. `mirrored` reverses the first direction.
std::vector<std::int64_t> box_steps(int dimension, const std::array<int, 3>& degrees,
                                    const std::array<std::int64_t, 3>& strides, bool mirrored);

/// The lattice points (i, j), with i + j <= degree, of a triangle, in VTK's order.
std::vector<std::array<int, 2>> triangle_lattice(int degree);

/// Throws RunError if the file cannot be written whole. VTK borrows the grid's arrays.
void write_vtu(Grid& grid, const std::filesystem::path& file);

/// The .pvtu file that joins pieces with the same arrays as this grid.
std::string pvtu_text(const Grid& grid, const std::vector<std::string>& pieces);

}  // namespace splinefem::detail
