#include <splinefem/solver/output/check/geometry_report.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <numeric>

#include <splinefem/meshes/geometry/geometry.hpp>
#include <splinefem/meshes/vectors.hpp>
#include <splinefem/solver/output/text.hpp>
#include <splinefem/solver/problem/validation.hpp>
#include <splinefem/solver/problem/words.hpp>

namespace splinefem::detail {
namespace {

constexpr Bounds nowhere{{HUGE_VAL, HUGE_VAL, HUGE_VAL}, {-HUGE_VAL, -HUGE_VAL, -HUGE_VAL}};

void include(Bounds& whole, const Bounds& part) {
  extend(whole, part.lower);
  extend(whole, part.upper);
}

/// A patch side or a mesh edge on the boundary.
struct Piece {
  int entry = -1;  ///< of problem.boundaries
  int number = 0;  ///< of its first numbered group
  std::string side{};
  Bounds extent = nowhere;
};

/// Takes over the cells, with their labels, and finds the extent of each piece.
void add_sketch(Sketch sketch, std::vector<Piece>& pieces, GeometryReport& report) {
  constexpr std::array shapes{CellShape::point, CellShape::line, CellShape::triangle,
                              CellShape::quadrilateral};
  Grid& grid = report.grid;
  grid.labels = {{"patch", {}}, {"side", {}}, {"boundary", {}}, {"entry", {}}};
  Piece inside;
  for (const Sketch::Cell& cell : sketch.cells) {
    Piece& piece = cell.piece < 0 ? inside : pieces[cell.piece];
    for (const std::int64_t corner : cell.corners) extend(piece.extent, sketch.points[corner]);
    grid.add_cell(shapes[cell.corners.size() - 1], 0, cell.corners);
    const std::array values{cell.region + 1, cell.side + 1, piece.number, piece.entry + 1};
    for (std::size_t k = 0; k < values.size(); ++k) grid.labels[k].values.push_back(values[k]);
  }
  grid.nodes.positions = std::move(sketch.points);
  report.patches = std::move(sketch.patches);
}

std::string condition_name(const Problem& problem, int entry) {
  if (entry < 0) return rules_of(problem).says.plain_edge;
  return condition_word(problem.boundaries[entry]);
}

GeometryReport::BoundaryRow boundary_row(const Problem& problem, const Group& group,
                                         const std::vector<Piece>& pieces) {
  GeometryReport::BoundaryRow row{group.name, group.number, group.members.size()};
  row.extent = nowhere;
  for (const int member : group.members) {
    const Piece& piece = pieces[member];
    include(row.extent, piece.extent);
    if (!piece.side.empty()) row.sides.push_back(piece.side);
    const std::string condition = condition_name(problem, piece.entry);
    if (std::ranges::count(row.conditions, condition) == 0) row.conditions.push_back(condition);
  }
  return row;
}

/// The groups, then each patch side that is not a group by itself, then the whole boundary.
void add_boundaries(const Problem& problem, std::vector<Group> groups,
                    const std::vector<Piece>& pieces, GeometryReport& report) {
  std::erase_if(groups, [](const Group& group) { return group.members.empty(); });
  Group all{"all", 0, std::vector<int>(pieces.size())};
  std::iota(all.members.begin(), all.members.end(), 0);
  for (const int k : all.members) {
    const Group alone{pieces[k].side, 0, {k}};
    if (!alone.name.empty() && std::ranges::count(groups, alone.members, &Group::members) == 0) {
      groups.push_back(alone);
    }
  }
  groups.push_back(all);
  for (const Group& group : groups) {
    report.boundaries.push_back(boundary_row(problem, group, pieces));
  }
}

std::string number_text(int number) { return number > 0 ? fmt::to_string(number) : "-"; }

}  // namespace

GeometryReport geometry_report(const Problem& problem) {
  const Domain meshed = meshed_domain(problem);
  const std::unique_ptr<Geometry> geometry =
      is_cut(problem) ? geometry_of(problem) : geometry_of(meshed);
  std::vector<Piece> pieces;
  for (const int entry : select_boundaries(problem, meshed)) {
    pieces.push_back({entry, 0, geometry->piece_label(static_cast<int>(pieces.size()))});
  }
  for (const Group& group : geometry->boundary_groups()) {
    for (const int member : group.members) {
      if (pieces[member].number == 0) pieces[member].number = group.number;
    }
  }
  GeometryReport report;
  report.dimension = geometry->dimension();
  report.regions = geometry->region_groups();
  for (const Seam& seam : geometry->seams()) report.interfaces.push_back(seam.labels);
  add_sketch(geometry->sketch(), pieces, report);
  add_boundaries(problem, geometry->boundary_groups(), pieces, report);
  const bool numbered = std::ranges::any_of(pieces, &Piece::number);
  report.grid.active_scalars = numbered ? "boundary" : report.patches.size() > 1 ? "patch" : "side";
  return report;
}

std::string geometry_text(const GeometryReport& report) {
  const auto place = [&](const Point& point) { return describe(point, report.dimension); };
  Table patches{{"patch", "degrees", "spans", "from", "to"}};
  for (const GeometryReport::PatchRow& row : report.patches) {
    patches.push_back({fmt::to_string(patches.size()),
                       fmt::format("{}", fmt::join(row.degrees, ", ")),
                       fmt::format("{}", fmt::join(row.spans, ", ")), place(row.extent.lower),
                       place(row.extent.upper), row.rational ? "rational" : "",
                       row.left_handed ? "left-handed" : ""});
  }
  Table interfaces{{"interface", "side", "side"}};
  for (const auto& [first, second] : report.interfaces) {
    interfaces.push_back({fmt::to_string(interfaces.size()), first, second});
  }
  Table regions{{"region", "number"}};
  for (const Group& group : report.regions) {
    regions.push_back({group.name.empty() ? "-" : group.name, number_text(group.number)});
  }
  Table boundaries{{"boundary", "number", "condition", "from", "to", "made of"}};
  for (const GeometryReport::BoundaryRow& row : report.boundaries) {
    const bool listed = !row.sides.empty() && row.sides.size() <= 6;
    boundaries.push_back(
        {row.name.empty() ? "-" : row.name, number_text(row.number),
         fmt::format("{}", fmt::join(row.conditions, ", ")), place(row.extent.lower),
         place(row.extent.upper),
         listed ? fmt::format("{}", fmt::join(row.sides, " "))
                : fmt::format("{} {}{}", row.pieces, row.sides.empty() ? "edge" : "side",
                              row.pieces == 1 ? "" : "s")});
  }
  return aligned(patches) + aligned(interfaces) + aligned(regions) + aligned(boundaries);
}

}  // namespace splinefem::detail
