#include <splinefem/assembly/cuts/cut_space.hpp>

#include <algorithm>
#include <cassert>
#include <cmath>
#include <numeric>

#include <splinefem/meshes/disjoint_sets.hpp>
#include <splinefem/meshes/plan/arcs.hpp>
#include <splinefem/meshes/vectors.hpp>

namespace splinefem::detail {
namespace {

/// That along which an edge is furthest from upright.
int main_axis(const BezierArc& arc) {
  const Point chord = difference(arc.points.back(), arc.points.front());
  return std::abs(chord[0]) >= std::abs(chord[1]) ? 0 : 1;
}

}  // namespace

CutSpace::CutSpace(Outline outline, GridMesh grid, int degree)
    : mesh_(std::move(outline), std::move(grid)), basis_(mesh_, degree), splines_(degree) {
  for (int face = 0; face < std::ssize(mesh_.faces()); ++face) {
    const Plan::Edge& edge = mesh_.plan().edges[mesh_.faces()[face].cut.edge];
    if (edge.piece >= 0) boundary_.push_back({facet_of(face), edge.piece});
    if (mesh_.faces()[face].bank != 0) continue;
    for (const int mark : edge.marks) marked_faces_.emplace(mark, face);
  }
}

Point CutSpace::steps_of(std::int64_t cell) const {
  const int level = part(cell).cell.level;
  return {mesh_.grid().step(0, level), mesh_.grid().step(1, level), 0};
}

Point CutSpace::local_of(const CellPoint& point) const {
  const Bounds box = mesh_.grid().box(part(point.cell).cell);
  return {box.lower[0] + point.reference[0] * (box.upper[0] - box.lower[0]),
          box.lower[1] + point.reference[1] * (box.upper[1] - box.lower[1]), 0};
}

Point CutSpace::reference_of(std::int64_t cell, const Point& local) const {
  const Bounds box = mesh_.grid().box(part(cell).cell);
  return {(local[0] - box.lower[0]) / (box.upper[0] - box.lower[0]),
          (local[1] - box.lower[1]) / (box.upper[1] - box.lower[1]), 0};
}

Facet CutSpace::facet_of(int face) const {
  const int cell = mesh_.faces()[face].part;
  return {cell, first_face_side + face - part(cell).faces[0]};
}

std::vector<Facet> CutSpace::rims_of(std::int64_t cell) const {
  std::vector<Facet> rims;
  for (int face = part(cell).faces[0]; face < part(cell).faces[1]; ++face)
    rims.push_back(facet_of(face));
  return rims;
}

const CutFace& CutSpace::face_of(Facet facet) const {
  assert(facet.side >= first_face_side);
  return mesh_.faces()[part(facet.cell).faces[0] + facet.side - first_face_side];
}

std::pair<Point, double> CutSpace::bend_at(const CutFace& face, const Point& local) const {
  const BezierArc& arc = mesh_.plan().edges[face.cut.edge].arc;
  const int axis = main_axis(arc);
  const double parameter = parameter_at(arc, axis, local[axis]), sense = face.bank == 0 ? 1 : -1;
  const Point tangent = arc.derivative(parameter);
  return {scaled({tangent[1], -tangent[0], 0}, sense / norm(tangent)),
          sense * curvature_at(arc, parameter)};
}

bool CutSpace::lies_on(Facet facet, const Point& reference) const {
  const EdgeCut& cut = face_of(facet).cut;
  const BezierArc& arc = mesh_.plan().edges[cut.edge].arc;
  const Point local = local_of({facet.cell, reference});
  const int axis = main_axis(arc);
  const double parameter =
      std::clamp(parameter_at(arc, axis, local[axis]), cut.parameters[0], cut.parameters[1]);
  return distance(arc(parameter), local) <= plan_tolerance * norm(mesh_.plan().extent);
}

std::optional<Space::Frame> CutSpace::frame_of(std::int64_t cell) const {
  const Bounds box = mesh_.grid().box(part(cell).cell);
  const Point &origin = mesh_.plan().origin, steps = steps_of(cell);
  return Frame{{moved(origin, 1, box.lower), moved(origin, 1, box.upper)},
               part(cell).share * steps[0] * steps[1]};
}

std::function<int(std::int64_t)> CutSpace::connected_parts() const {
  return parts_between([](int) { return false; });
}

std::function<int(std::int64_t)> CutSpace::parts_between(
    const std::function<bool(int edge)>& parts) const {
  DisjointSets sets(cell_count());
  for (const CutLink& link : mesh_.links()) sets.join(link.parts[0], link.parts[1]);
  std::vector<std::array<int, 2>> on_edge(mesh_.plan().edges.size(), {-1, -1});
  for (const CutFace& face : mesh_.faces()) {
    int& last = on_edge[face.cut.edge][parts(face.cut.edge) ? face.bank : 0];
    if (last >= 0) sets.join(last, face.part);
    last = face.part;
  }
  std::vector<int> lowest(cell_count());
  for (std::int64_t cell = 0; cell < cell_count(); ++cell) lowest[cell] = sets.lowest(cell);
  return [lowest = std::move(lowest)](std::int64_t cell) { return lowest[cell]; };
}

Range CutSpace::share(int rank, int ranks) const {
  return {cell_count() * rank / ranks, cell_count() * (rank + 1) / ranks};
}

Range CutSpace::functions_on(Range cells) const {
  if (cells.size() == 0) return {};
  Range range{size(), 0};
  for (std::int64_t cell = cells.begin; cell < cells.end; ++cell) {
    const auto [lowest, highest] = std::ranges::minmax(basis_.functions(cell));
    range = {std::min<std::int64_t>(range.begin, lowest),
             std::max<std::int64_t>(range.end, highest + 1)};
  }
  return range;
}

void CutSpace::find_pattern(Range cells) const {
  std::vector<std::size_t> starts(size() + 1);
  for (std::int64_t cell = cells.begin; cell < cells.end; ++cell) {
    for (const int function : basis_.functions(cell)) ++starts[function + 1];
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<int> supports(starts.back());
  std::vector<std::size_t> next = starts;
  for (std::int64_t cell = cells.begin; cell < cells.end; ++cell) {
    for (const int function : basis_.functions(cell))
      supports[next[function]++] = static_cast<int>(cell);
  }

  pattern_cells_ = cells;
  pattern_.clear();
  pattern_starts_.assign(1, 0);
  std::vector<int> seen_by(size(), -1);
  for (int function = 0; function < size(); ++function) {
    for (std::size_t k = starts[function]; k < starts[function + 1]; ++k) {
      for (const int other : basis_.functions(supports[k])) {
        if (std::exchange(seen_by[other], function) != function) pattern_.push_back(other);
      }
    }
    std::sort(pattern_.begin() + static_cast<std::ptrdiff_t>(pattern_starts_.back()),
              pattern_.end());
    pattern_starts_.push_back(pattern_.size());
  }
}

void CutSpace::couplings(Range cells, const Couplings& visit) const {
  if (pattern_starts_.empty() || pattern_cells_.begin != cells.begin ||
      pattern_cells_.end != cells.end)
    find_pattern(cells);
  for (int function = 0; function < size(); ++function) {
    const std::size_t count = pattern_starts_[function + 1] - pattern_starts_[function];
    if (count > 0) visit(function, std::span(pattern_).subspan(pattern_starts_[function], count));
  }
}

std::optional<Neighbour> CutSpace::beyond(Facet facet) const {
  const CutPart& own = part(facet.cell);
  if (facet.side >= first_face_side || !own.is_whole()) return std::nullopt;
  Point reference{0.5, 0.5, 0};
  reference[facet.side / 2] = facet.side % 2 == 0 ? -1e-3 : 1 + 1e-3;
  for (const CellPoint& other :
       locate(moved(mesh_.plan().origin, 1, local_of({facet.cell, reference})))) {
    if (part(other.cell).region == own.region)
      return Neighbour{other.cell, own.region, degree() - 1};
  }
  return std::nullopt;
}

void CutSpace::search(Range cells, const BlockTest& may_matter,
                      const std::function<void(std::int64_t)>& found) const {
  if (cells.size() == 0) return;
  const int region = part(cells.begin).region;
  Bounds box = mesh_.grid().box(part(cells.begin).cell);
  bool is_mixed = false;
  for (std::int64_t cell = cells.begin + 1; cell < cells.end && !is_mixed; ++cell) {
    const Bounds own = mesh_.grid().box(part(cell).cell);
    extend(box, own.lower);
    extend(box, own.upper);
    is_mixed = part(cell).region != region;
  }
  const Point low = moved(mesh_.plan().origin, 1, box.lower),
              high = moved(mesh_.plan().origin, 1, box.upper);
  const std::array<Point, 4> corners{low, {high[0], low[1], 0}, {low[0], high[1], 0}, high};
  if (!is_mixed && !may_matter(BezierMap::through(corners), region)) return;
  if (cells.size() == 1) return found(cells.begin);
  const std::int64_t middle = cells.begin + cells.size() / 2;
  search({cells.begin, middle}, may_matter, found);
  search({middle, cells.end}, may_matter, found);
}

}  // namespace splinefem::detail
