#pragma once

#include <array>
#include <string>
#include <vector>

#include <splinefem/meshes/geometry/sketch.hpp>
#include <splinefem/solver/output/vtk_file.hpp>
#include <splinefem/solver/problem/problem.hpp>

namespace splinefem::detail {

/// A problem's geometry under the names and numbers that its file can use.
struct GeometryReport {
  using PatchRow = Sketch::PatchRow;

  struct BoundaryRow {
    std::string name;
    int number = 0;                    ///< 0 for none
    std::size_t pieces = 0;            ///< patch sides or mesh edges
    std::vector<std::string> sides{};  ///< as "PATCH:SIDE"
    std::vector<std::string> conditions{};
    Bounds extent{};
  };

  int dimension = 0;
  std::vector<PatchRow> patches;
  std::vector<std::array<std::string, 2>> interfaces;
  std::vector<Group> regions;
  std::vector<BoundaryRow> boundaries;
  /// Linear cells of the domain and its boundary, with the labels patch, side, boundary and entry.
  Grid grid;
};

/// The problem must have its layout.
GeometryReport geometry_report(const Problem& problem);

/// Its tables, for a terminal.
std::string geometry_text(const GeometryReport& report);

}  // namespace splinefem::detail
