#include <algorithm>
#include <cmath>

#include <splinefem/assembly/cuts/cell_division.hpp>
#include <splinefem/assembly/cuts/cut_space.hpp>
#include <splinefem/assembly/forms/place.hpp>
#include <splinefem/meshes/vectors.hpp>

// The rules of a CutSpace, on its parts and their faces.
namespace splinefem::detail {

const QuadratureRule& CutSpace::gauss(int count) const {
  count = std::max(count, 1);
  const auto [entry, is_new] = gauss_rules_.try_emplace(count);
  if (is_new) entry->second = gauss_legendre(count);
  return entry->second;
}

// Along a slanted line, a product of two functions has twice the degree that it has along an axis.
// On a short one its higher powers are below rounding.
int CutSpace::points_along(std::initializer_list<const BezierArc*> arcs) const {
  double width = 0, rise = 0;
  int curve_degree = 1;
  for (const BezierArc* arc : arcs) {
    const Point chord = difference(arc->points.back(), arc->points.front());
    width = std::max(width, std::abs(chord[0]));
    rise = std::max(rise, std::abs(chord[1]));
    curve_degree = std::max(curve_degree, arc->degree());
  }
  const double length = std::max(width, rise);
  const int straight = std::min(width, rise) == 0 || length < 0.03 ? degree() + 1
                       : length < 0.2 ? std::min(degree() + 3, 2 * degree() + 1)
                                      : 2 * degree() + 1;
  return curve_degree == 1 ? straight : std::max(straight + 1, std::min(4 + curve_degree, 12));
}

PointRule CutSpace::box_rule(int extra_points) const {
  const QuadratureRule& line = gauss(degree() + 1 + extra_points);
  PointRule rule;
  for (std::size_t j = 0; j < line.points.size(); ++j) {
    for (std::size_t i = 0; i < line.points.size(); ++i) {
      rule.points.push_back({line.points[i], line.points[j], 0});
      rule.weights.push_back(line.weights[i] * line.weights[j]);
    }
  }
  return rule;
}

PointRule CutSpace::rule_in(std::int64_t cell, int extra_points) const {
  if (part(cell).is_whole()) return box_rule(extra_points);
  PointRule rule;
  for (const Trapezoid& trapezoid : part(cell).trapezoids) {
    const QuadratureRule &along = gauss(points_along({&trapezoid.lower, &trapezoid.upper}) +
                                        extra_points),
                         &up = gauss(trapezoid.count_across(degree()) + extra_points);
    for (std::size_t i = 0; i < along.points.size(); ++i) {
      const Point low = trapezoid.lower(along.points[i]), high = trapezoid.upper(along.points[i]);
      const auto [below, above] = trapezoid.jacobians(along.points[i]);
      for (std::size_t j = 0; j < up.points.size(); ++j) {
        rule.points.push_back(between(low, high, up.points[j]));
        rule.weights.push_back(along.weights[i] * up.weights[j] *
                               (below + up.points[j] * (above - below)));
      }
    }
  }
  return rule;
}

Tile CutSpace::tile_of(std::int64_t cell, const EdgeCut& cut, int extra_points) const {
  const Bounds box = mesh_.grid().box(part(cell).cell);
  const BezierArc arc = arc_in_cell(mesh_.plan(), box, cut);
  const Point steps = steps_of(cell);
  Tile tile{map_along({&arc}, moved(mesh_.plan().origin, 1, box.lower), steps),
            map_along({&arc}, {}, {1, 1, 0}),
            {points_along({&arc}) + extra_points, 1, 1},
            part(cell).region};
  tile.stretch = [arc, steps](const Point& at) {
    const Point tangent = arc.derivative(at[0]);
    return std::hypot(tangent[0] * steps[0], tangent[1] * steps[1]);
  };
  return tile;
}

std::vector<Tile> CutSpace::tiles(Facet facet, int extra_points) const {
  const CutPart& own = part(facet.cell);
  if (facet.side >= first_face_side) return {tile_of(facet.cell, face_of(facet).cut, extra_points)};
  const Bounds box = mesh_.grid().box(own.cell);
  if (facet.side != no_side) {
    EdgeCut side{-1, {0, 1}, {box.lower, box.upper}};
    const int axis = facet.side / 2, end = facet.side % 2;
    side.ends[1 - end][axis] = side.ends[end][axis];
    return {tile_of(facet.cell, side, extra_points)};
  }

  return tiles_of(own, extra_points);
}

std::vector<Tile> CutSpace::tiles_of(const CutPart& own, int extra_points) const {
  const Bounds box = mesh_.grid().box(own.cell);
  const Point steps{mesh_.grid().step(0, own.cell.level), mesh_.grid().step(1, own.cell.level), 0};
  const std::vector<Trapezoid> whole{{{{{0, 0, 0}, {1, 0, 0}}}, {{{0, 1, 0}, {1, 1, 0}}}}};
  std::vector<Tile> found;
  for (const Trapezoid& trapezoid : own.is_whole() ? whole : own.trapezoids) {
    const auto arcs = {&trapezoid.lower, &trapezoid.upper};
    Tile& tile = found.emplace_back(Tile{
        map_along(arcs, moved(mesh_.plan().origin, 1, box.lower), steps),
        map_along(arcs, {}, {1, 1, 0}),
        {points_along(arcs) + extra_points, trapezoid.count_across(degree()) + extra_points, 1},
        own.region});
    if (own.is_whole()) continue;
    tile.stretch = [&trapezoid](const Point& at) {
      const auto [below, above] = trapezoid.jacobians(at[0]);
      return below + at[1] * (above - below);
    };
  }
  return found;
}

void CutSpace::portions(const AlongCurve& place, Range cells, const PortionVisitor& visit) const {
  for (auto [entry, last] = marked_faces_.equal_range(place.mark); entry != last; ++entry) {
    const Facet facet = facet_of(entry->second);
    const bool is_listed =
        place.edges.empty() || std::ranges::binary_search(place.edges, face_of(facet).cut.edge);
    if (is_listed && cells.contains(facet.cell)) visit(facet, tiles(facet, 0));
  }
}

// The area has all the edges that divide the cells, so each of its parts lies in one of ours.
void CutSpace::portions(const OverArea& place, Range cells, const PortionVisitor& visit) const {
  const CutMesh inside(place.outline, mesh_);
  std::vector<int> near;
  for (const CutPart& piece : inside.parts()) {
    const Bounds box = mesh_.grid().box(piece.cell);
    near.clear();
    mesh_.find_parts(between(box.lower, box.upper, 0.5), 0, near);
    std::erase_if(near, [&](int cell) { return part(cell).region != piece.region; });
    if (near.empty()) continue;  // a crumb
    const Point centre = piece.centre();
    const int cell = std::ranges::min(
        near, {}, [&](int one) { return distance(part(one).confined(centre), centre); });
    if (cells.contains(cell)) visit({cell, no_side}, tiles_of(piece, 0));
  }
}

void CutSpace::visit_splines(std::int64_t cell, int order, int extra_points,
                             const std::function<void(Tabulation&)>& visit) const {
  constexpr std::size_t points_at_once = 256;
  const PointRule rule = rule_in(cell, extra_points);
  Tabulation table;
  for (std::size_t first = 0; first < rule.points.size(); first += points_at_once) {
    const std::size_t count = std::min(points_at_once, rule.points.size() - first);
    tabulate_splines(cell, std::span(rule.points).subspan(first, count),
                     std::span(rule.weights).subspan(first, count), order, table);
    visit(table);
  }
}

void CutSpace::integrate(std::int64_t cell, int order, int extra_points,
                         const Visitor& visit) const {
  visit_splines(cell, order, extra_points, [&](Tabulation& table) {
    fold(cell, table);
    visit(table);
  });
}

void CutSpace::integrate(Facet facet, int order, int extra_points, const Visitor& visit) const {
  const Tile tile = tiles(facet, extra_points).front();
  const QuadratureRule& line = gauss(tile.counts[0]);
  PointRule rule;
  for (std::size_t i = 0; i < line.points.size(); ++i)
    rule.add(tile, {line.points[i], 0, 0}, line.weights[i]);
  Tabulation table;
  tabulate(facet, rule.points, rule.weights, order, table);
  visit(table);
}

}  // namespace splinefem::detail
