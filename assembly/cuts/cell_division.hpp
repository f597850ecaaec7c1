#pragma once

#include <array>
#include <span>
#include <vector>

#include <splinefem/assembly/cuts/edge_cuts.hpp>
#include <splinefem/assembly/cuts/trapezoid.hpp>

namespace splinefem::detail {

/// A cell of a grid, divided by cuts into connected parts of the plan's regions.
struct CellDivision {
  struct Part {
    int region = 0;
    std::vector<Trapezoid> trapezoids{};  ///< in the unit box of the cell
  };
  /// Where a part touches a side of the cell: 2 * axis, and one more at the upper end.
  struct Contact {
    int part = 0;
    int side = 0;
    double from = 0, to = 0;
  };

  std::vector<Part> parts;
  std::vector<Contact> contacts;
  /// For each cut, the parts on its left and its right; -1 outside the plan or the cell.
  std::vector<std::array<int, 2>> banks;
};

/// There is at least one cut, and all lie within the box or on its rim.
CellDivision divide_cell(const Plan& plan, const Bounds& box, std::span<const EdgeCut> cuts);

/// A cut in the unit box of a cell, from one parameter and point to another.
BezierArc arc_in_cell(const Plan& plan, const Bounds& box, const EdgeCut& cut);

}  // namespace splinefem::detail
