#include <algorithm>
#include <cassert>
#include <cmath>

#include <splinefem/meshes/vectors.hpp>
#include <splinefem/solver/problem/validation.hpp>

namespace splinefem::detail {
namespace {

constexpr int default_grid_cells = 16;
/// Beyond any grid that passes the limit on unknowns, and within an int.
constexpr double most_grid_cells = 1e9;

int whole_cells(double count) {
  return static_cast<int>(std::clamp(std::round(count), 1.0, most_grid_cells));
}

std::array<int, 2> cells_of_size(const Point& sides, double size) {
  return {whole_cells(sides[0] / size), whole_cells(sides[1] / size)};
}

double span_count(const Patch& patch, int direction) {
  return static_cast<double>(patch.knots(direction).breaks().size()) - 1;
}

/// As many in the body as the patches would have. A rectangle along the axes keeps its own.
std::array<int, 2> cells_like(const MultiPatch& domain, const std::array<int, 3>& parts,
                              const Point& sides, double area) {
  const Patch& first = domain.patches().front();
  if (domain.patches().size() == 1 && area > (1 - 1e-9) * sides[0] * sides[1]) {
    std::array cells{whole_cells(parts[0] * span_count(first, 0)),
                     whole_cells(parts[1] * span_count(first, 1))};
    const Point step = difference(first.points()[first.knots(0).size() - 1], first.points()[0]);
    if (std::abs(step[1]) > std::abs(step[0])) std::swap(cells[0], cells[1]);
    return cells;
  }
  double spans = 0;
  for (const Patch& patch : domain.patches()) spans += span_count(patch, 0) * span_count(patch, 1);
  return cells_of_size(sides, std::sqrt(area / (spans * parts[0] * parts[1])));
}

}  // namespace

bool counts_grid_cells(const Problem& problem) {
  return problem.outline || (std::holds_alternative<Triangulation>(problem.domain) &&
                             problem.basis.type == BasisOptions::Type::bspline);
}

std::array<int, 2> grid_cells(const Problem& problem) {
  assert(is_cut(problem));
  const Outline outline = problem.outline ? *problem.outline : layout_of(problem)->outline.value();
  const Point sides = difference(outline.bounds().upper, outline.bounds().lower);
  const double longer = std::max(sides[0], sides[1]);
  const std::vector<int>& given = problem.basis.subdivisions;
  if (counts_grid_cells(problem)) {
    if (given.size() == 2) return {given[0], given[1]};
    return cells_of_size(sides, longer / (given.empty() ? default_grid_cells : given[0]));
  }
  if (const auto* patches = std::get_if<MultiPatch>(&problem.domain)) {
    return cells_like(*patches, subdivisions(problem), sides, outline.area());
  }
  if (given.empty()) return cells_of_size(sides, longer / default_grid_cells);
  // The file did not choose the basis, so it means the parts of each edge, as for simplex splines.
  // A cell then stands for one of those triangles.
  const auto triangles =
      static_cast<double>(std::get<Triangulation>(problem.domain).triangles().size());
  const double size = std::min(std::sqrt(outline.area() / triangles), longer / default_grid_cells);
  return cells_of_size(sides, size / given[0]);
}

}  // namespace splinefem::detail
