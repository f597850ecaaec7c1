#include <splinefem/assembly/simplex/simplex_space.hpp>

#include <algorithm>
#include <cassert>
#include <cmath>
#include <numeric>

#include <splinefem/assembly/simplex/triangle_matrix.hpp>
#include <splinefem/assembly/simplex/triangle_sweep.hpp>
#include <splinefem/assembly/simplex/triangle_tables.hpp>
#include <splinefem/assembly/spaces/point_set.hpp>
#include <splinefem/meshes/disjoint_sets.hpp>

namespace splinefem::detail {
namespace {

constexpr int run_length = 32;
constexpr std::int64_t cells_at_once = 1024;

/// How far outside a box a point still counts as inside.
double slack_of(const Bounds& box) { return 1e-10 * diagonal(box) + rounding(box); }

ReferenceRule rule_at(std::span<const Point> reference, const TriangleMap& map) {
  ReferenceRule rule{{}, std::vector(reference.size(), map.determinant())};
  for (const Point& point : reference) rule.points.push_back({point[0], point[1]});
  return rule;
}

}  // namespace

SimplexSpace::SimplexSpace(const Triangulation& mesh, int degree) : basis_(mesh, degree) {
  for (int piece = 0; piece < std::ssize(mesh.boundary()); ++piece) {
    const auto& [vertices, triangle] = mesh.boundary()[piece];
    facets_.push_back({{triangle, corner_of(mesh.triangles()[triangle], vertices[0])}, piece});
  }
  std::ranges::stable_sort(facets_, {}, &BoundaryFacet::cell);

  std::vector<Point> corners;
  for (const auto& triangle : mesh.triangles()) {
    for (const int vertex : triangle) corners.push_back(mesh.vertices()[vertex]);
    if (std::ssize(corners) < 3L * run_length && &triangle != &mesh.triangles().back()) continue;
    const Bounds box = bounds_of(corners);
    boxes_.push_back(widened(box, slack_of(box)));
    corners.clear();
  }
}

std::function<int(std::int64_t)> SimplexSpace::connected_parts() const {
  DisjointSets parts(cell_count());
  for (const std::vector<int>& star : basis_.links().stars) {
    for (const int triangle : star) parts.join(triangle, star.front());
  }
  return [parts](std::int64_t cell) mutable { return parts.lowest(cell); };
}

void SimplexSpace::scan(Range cells, const std::function<void(const PointSet&)>& visit) const {
  constexpr std::array<Point, 7> points{
      {{0, 0}, {0.5, 0}, {1, 0}, {0.5, 0.5}, {0, 1}, {0, 0.5}, {1.0 / 3, 1.0 / 3}}};
  for (auto begin = cells.begin; begin < cells.end; begin += cells_at_once)
    visit(RepeatedPoints({begin, std::min(begin + cells_at_once, cells.end)}, points));
}

// The centres of count^2 equal triangles.
void SimplexSpace::spread(Range cells, int count,
                          const std::function<void(const PointSet&)>& visit) const {
  std::vector<Point> points;
  for (int j = 0; j < count; ++j) {
    for (int i = 0; i + j < count; ++i) {
      points.push_back({(i + 1.0 / 3) / count, (j + 1.0 / 3) / count});
      if (i + j + 1 < count) points.push_back({(i + 2.0 / 3) / count, (j + 2.0 / 3) / count});
    }
  }
  for (auto begin = cells.begin; begin < cells.end; begin += cells_at_once)
    visit(RepeatedPoints({begin, std::min(begin + cells_at_once, cells.end)}, points));
}

void SimplexSpace::match(
    const PointSet& points,
    const std::function<void(const PointSet&, std::span<const std::int64_t>)>& visit) const {
  std::vector<std::int64_t> places(points.size());
  std::iota(places.begin(), places.end(), 0);
  visit(points, places);
}

Range SimplexSpace::share(int rank, int ranks) const {
  assert(rank >= 0 && rank < ranks);
  return {cell_count() * rank / ranks, cell_count() * (rank + 1) / ranks};
}

Range SimplexSpace::functions_on(Range cells) const {
  if (cells.size() == 0) return {};
  Range homes = cells;
  const auto cover = [&](const std::vector<int>& triangles) {
    homes = {std::min<std::int64_t>(homes.begin, triangles.front()),
             std::max<std::int64_t>(homes.end, triangles.back() + 1)};
  };
  for (int ring = 0; ring < 2; ++ring) {
    for (auto cell = cells.begin; cell < cells.end; ++cell) {
      for (const int vertex : basis_.mesh().triangles()[cell]) cover(basis_.links().stars[vertex]);
    }
    cells = homes;
  }
  for (auto cell = cells.begin; cell < cells.end; ++cell) cover(basis_.visitors(cell));
  return {homes.begin * basis_.per_triangle(), homes.end * basis_.per_triangle()};
}

void SimplexSpace::couplings(Range cells, const Couplings& visit) const {
  std::vector<bool> is_visitor(cell_count());
  for (auto cell = cells.begin; cell < cells.end; ++cell) {
    for (const int home : basis_.visitors(cell)) is_visitor[home] = true;
  }
  const int count = basis_.per_triangle();
  std::vector<int> neighbours;
  for (int home = 0; home < cell_count(); ++home) {
    if (!is_visitor[home]) continue;
    neighbours.clear();
    for (const int partner : basis_.partners(home)) {
      if (!is_visitor[partner]) continue;
      for (int k = 0; k < count; ++k) neighbours.push_back(partner * count + k);
    }
    for (int k = 0; k < count; ++k) visit(home * count + k, neighbours);
  }
}

std::vector<CellPoint> SimplexSpace::locate(const Point& position) const {
  const Triangulation& mesh = basis_.mesh();
  std::vector<CellPoint> found;
  for (int run = 0; run < std::ssize(boxes_); ++run) {
    if (!meet(boxes_[run], {position, position})) continue;
    const double slack = slack_of(boxes_[run]);
    for (int t = run * run_length;
         t < std::min<std::int64_t>((run + 1L) * run_length, cell_count()); ++t) {
      const TriangleMap map(mesh, t);
      const Point offset = difference(position, mesh.vertices()[mesh.triangles()[t][0]]);
      const Vec2 x{offset[0], offset[1]};
      const auto is_within = [&](Vec2 from, Vec2 to) {
        return Segment{from, to}.left(x) >= -slack * std::sqrt(dot(to - from, to - from));
      };
      if (is_within({}, map.along_s) && is_within(map.along_s, map.along_t) &&
          is_within(map.along_t, {})) {
        const Vec2 reference = map.inverse(x);
        const double s = std::clamp(reference.x, 0.0, 1.0);
        found.push_back({t, {s, std::clamp(reference.y, 0.0, 1 - s), 0}});
      }
    }
  }
  return found;
}

void SimplexSpace::map_points(std::int64_t cell, std::span<const Point> reference,
                              Tabulation& table) const {
  set_points(basis_.mesh(), cell, rule_at(reference, TriangleMap(basis_.mesh(), cell)), table);
}

void SimplexSpace::integrate(std::int64_t cell, int order, int extra_points,
                             const Visitor& visit) const {
  TrianglePieces pieces(basis_);
  pieces.load(cell);
  CellPoints cells(2 * (degree() + extra_points));
  cells.load(pieces);
  Tabulation table;
  for (std::size_t part = 0; part < cells.cell_count(); ++part) {
    ReferenceRule rule;
    for (auto q = cells.start(part) * Octet::size; q < cells.start(part + 1) * Octet::size; ++q) {
      rule.points.push_back(cells.centre(part) + cells.step(q));
      rule.weights.push_back(numbers_of(cells.weights())[q]);
    }
    set_points(basis_.mesh(), pieces.triangle(), rule, table);
    set_splines(pieces, rule.points, order, table);
    pieces.evaluate(cells.centre(part));
    drop_dead_splines(pieces, table);
    visit(table);
  }
}

void SimplexSpace::integrate(Facet facet, int order, int extra_points, const Visitor& visit) const {
  TrianglePieces pieces(basis_);
  pieces.load(facet.cell);
  const ReferenceRule rule = side_rule(pieces, facet.side, degree() + 1 + extra_points);

  Tabulation table;
  set_points(basis_.mesh(), pieces.triangle(), rule, table);
  set_normal(outward_normal(pieces.map()(unit_side(facet.side))), table);
  set_splines(pieces, rule.points, order, table);
  visit(table);
}

void SimplexSpace::add_matrix(const BilinearForm& form, Range cells, SparseMatrix& matrix) const {
  TrianglePieces pieces(basis_);
  TriangleMatrix local(form, degree());
  for (auto cell = cells.begin; cell < cells.end; ++cell) {
    pieces.load(cell);
    local.compute(pieces);
    local.add_to(matrix, pieces.functions());
  }
}

void SimplexSpace::sweep(const Sweep& sweep) const { sweep_triangles(basis_, sweep); }

// A whole simplex spline has a known integral; only those that the boundary cuts need quadrature.
bool SimplexSpace::add_integrals(double factor, Range cells, Coefficients& vector) const {
  const auto is_cut = [&](int home) { return basis_.is_cut(home); };
  Coefficients swept(vector.functions, 1);
  sweep_triangles(
      basis_,
      {.cells = cells,
       .output = &swept,
       .visit =
           [](const Batch& batch) {
             std::copy_n(batch.weights, batch.points.count, batch.test[0]);
           }},
      [&](int triangle) { return std::ranges::any_of(basis_.visitors(triangle), is_cut); });
  const int count = basis_.per_triangle();
  for (int home = vector.functions.begin / count; home < vector.functions.end / count; ++home) {
    const auto clouds = basis_.clouds(home, home);
    const double area =
        cells.contains(home) ? TriangleMap(basis_.mesh(), home).determinant() / 2 : 0;
    for (int f = home * count; f < (home + 1) * count; ++f) {
      vector(f, 0) +=
          factor * (is_cut(home) ? swept(f, 0) : basis_.knots(f, clouds).scale * area / count);
    }
  }
  return true;
}

}  // namespace splinefem::detail
