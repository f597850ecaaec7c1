#include <splinefem/assembly/spaces/space.hpp>

#include <algorithm>
#include <stdexcept>

#include <splinefem/assembly/quadrature/tile.hpp>
#include <splinefem/meshes/vectors.hpp>

namespace splinefem::detail {
namespace {

Point point_of(const std::array<std::vector<double>, 3>& arrays, int index) {
  Point point{};
  for (int axis = 0; axis < 3; ++axis) point[axis] = arrays[axis].empty() ? 0 : arrays[axis][index];
  return point;
}

}  // namespace

Point Tabulation::position_at(int point) const { return point_of(x, point); }
Point Tabulation::normal_at(int point) const { return point_of(normal, point); }

Points Tabulation::points() const {
  Points result{.count = count, .region = region};
  for (int axis = 0; axis < 3; ++axis) {
    if (!x[axis].empty()) result.x[axis] = x[axis].data();
    if (!normal[axis].empty()) result.normal[axis] = normal[axis].data();
  }
  if (!curvatures.empty()) result.normal[2] = curvatures.data();
  return result;
}

Point ReferenceCell::centre() const {
  Point point{};
  std::fill_n(point.begin(), dimension, 1.0 / (is_simplex ? dimension + 1 : 2));
  return point;
}

bool ReferenceCell::contains(const Point& point) const {
  const auto is_inside = [](double t) { return t >= 0 && t <= 1; };
  return std::ranges::all_of(point, is_inside) &&
         (!is_simplex || point[0] + point[1] + point[2] <= 1);
}

std::optional<Point> Space::confined(const CellPoint& point) const {
  if (!reference_cell().contains(point.reference)) return std::nullopt;
  return point.reference;
}

void Space::portions(const AlongCurve&, Range, const PortionVisitor&) const {
  throw std::logic_error("this space cannot integrate along a curve");
}

void Space::portions(const OverArea&, Range, const PortionVisitor&) const {
  throw std::logic_error("this space cannot integrate over an area");
}

std::vector<Facet> Space::rims_of(std::int64_t cell) const {
  const auto own = std::ranges::equal_range(boundary_facets(), cell, {}, &BoundaryFacet::cell);
  return {own.begin(), own.end()};
}

bool Space::lies_on(Facet facet, const Point& reference) const {
  const std::vector<Tile> all = tiles(facet, 0);
  return distance_to_segment(reference, all.front().reference({0, 0, 0}),
                             all.back().reference({1, 1, 1})) < 1e-8;
}

}  // namespace splinefem::detail
