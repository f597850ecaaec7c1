#include <splinefem/assembly/cuts/cut_points.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>

#include <splinefem/assembly/machine/pack.hpp>
#include <splinefem/assembly/machine/simd.hpp>
#include <splinefem/meshes/vectors.hpp>

namespace splinefem::detail {
namespace {

constexpr std::size_t points_in_a_set = 1000;

/// The derivatives of a solution at one point after another, for `Width` components at a time.
template <int Width>
class PointEvaluator {
 public:
  PointEvaluator(const CutSpace& space, const Coefficients& input, int order)
      : space_(space),
        input_(input),
        order_(order),
        slots_(slot_count(2, order)),
        row_(space.degree() + 1),
        packs_(Some::needed_for(input.components)),
        net_(packs_ * row_ * row_),
        lines_(packs_ * (order + 1) * row_) {
    for (int in_y = 0; in_y <= order; ++in_y) {
      for (int in_x = 0; in_x + in_y <= order; ++in_x)
        slot_at_[in_y][in_x] = slot_of(2, {in_x, in_y, 0});
    }
  }

  /// Into the arrays [component * slots + slot], which lie `stride` apart and fill whole packs.
  void evaluate(std::span<const CellPoint> points, double* out, std::size_t stride) {
    for (const CellPoint& point : points) {
      if (point.cell != cell_) gather(point.cell);
      const bool is_new_line = point.reference[1] != last_[1];
      if (point.reference[0] != last_[0])
        space_.splines().evaluate(point.reference[0], steps_[0], order_, along_x_);
      if (is_new_line) space_.splines().evaluate(point.reference[1], steps_[1], order_, along_y_);
      last_ = point.reference;
      vectorised([&](auto) {
        if (is_new_line) sum_along_y();
        sum_along_x(out, stride);
      });
      ++out;
    }
  }

 private:
  using Some = Pack<Width>;

  void gather(std::int64_t cell) {
    cell_ = cell;
    last_ = {NAN, NAN, NAN};
    steps_ = space_.steps_of(cell);
    const std::size_t width = packs_ * Width;
    sums_.assign(row_ * row_ * width, 0);
    vectorised([&](auto) {
      space_.basis().for_each_share(cell, [&](int spline, int function, double share) {
        const double* own = &input_.values[(function - input_.functions.begin) * input_.components];
        for (int c = 0; c < input_.components; ++c) sums_[spline * width + c] += share * own[c];
      });
      for (std::size_t k = 0; k < net_.size(); ++k) net_[k] = Some::at(&sums_[k * Width]);
    });
  }

  void sum_along_y() {
    const std::size_t length = row_ * packs_;
    for (int in_y = 0; in_y <= order_; ++in_y) {
      for (std::size_t k = 0; k < length; ++k) {
        Some sum{};
        for (std::size_t b = 0; b < row_; ++b) sum += along_y_[in_y][b] * net_[b * length + k];
        lines_[in_y * length + k] = sum;
      }
    }
  }

  void sum_along_x(double* out, std::size_t stride) const {
    for (std::size_t pack = 0; pack < packs_; ++pack) {
      for (int in_y = 0; in_y <= order_; ++in_y) {
        const Some* line = &lines_[in_y * row_ * packs_ + pack];
        for (int in_x = 0; in_x + in_y <= order_; ++in_x) {
          Some sum{};
          for (std::size_t a = 0; a < row_; ++a) sum += along_x_[in_x][a] * line[a * packs_];
          double* first = out + (pack * Width * slots_ + slot_at_[in_y][in_x]) * stride;
          for (std::size_t lane = 0; lane < Width; ++lane)
            first[lane * slots_ * stride] = sum[lane];
        }
      }
    }
  }

  const CutSpace& space_;
  const Coefficients& input_;
  int order_;
  std::size_t slots_, row_, packs_;
  std::array<std::array<int, UniformSplines::highest_order + 1>, UniformSplines::highest_order + 1>
      slot_at_{};
  std::int64_t cell_ = -1;
  Point steps_{}, last_{};
  std::vector<double> sums_;
  std::vector<Some> net_;    ///< [spline][pack]
  std::vector<Some> lines_;  ///< [derivative in y][spline in x][pack]
  UniformSplines::Values along_x_{}, along_y_{};
};

template <int Width>
void sweep_points(const CutSpace& space, std::span<const CellPoint> points,
                  const Coefficients& input, int order, double inset,
                  const PointSet::Visitor& visit) {
  // Arrays that lay a power of two apart would share their lines of the cache.
  constexpr std::size_t width = 136;
  const int slots = slot_count(2, order);
  std::vector<double> values(width * slots * Width * Pack<Width>::needed_for(input.components)),
      ones(width, 1);
  std::vector<const double*> arrays;
  for (std::size_t start = 0; start < values.size(); start += width)
    arrays.push_back(&values[start]);
  std::array<std::array<double, width>, 2> x{};
  std::array<std::int64_t, width> places{};
  PointEvaluator<Width> evaluator(space, input, order);
  CellPoint centre{-1};

  for (std::size_t first = 0, count = 0; first < points.size(); first += count) {
    const int region = space.part(points[first].cell).region;
    for (count = 0; count < width && first + count < points.size(); ++count) {
      CellPoint point = points[first + count];
      if (space.part(point.cell).region != region) break;
      if (inset > 0) {
        if (centre.cell != point.cell) centre = {point.cell, space.centre_of(point.cell)};
        point.reference = between(point.reference, centre.reference, inset);
      }
      const Point position = moved(space.mesh().plan().origin, 1, space.local_of(point));
      x[0][count] = position[0];
      x[1][count] = position[1];
      places[count] = static_cast<std::int64_t>(first + count);
    }
    evaluator.evaluate(points.subspan(first, count), values.data(), width);
    visit({.points = {static_cast<int>(count), {x[0].data(), x[1].data()}, {}, region},
           .weights = ones.data(),
           .trial = arrays.data(),
           .slots = slots},
          std::span(places).first(count));
  }
}

/// `count` columns of equal area, each with `count` points.
void spread_over(const CutPart& part, std::int64_t cell, int count, CutPoints& points) {
  std::vector<double> areas{0};
  for (const Trapezoid& trapezoid : part.trapezoids)
    areas.push_back(areas.back() + trapezoid.area());
  for (int j = 0; j < count; ++j) {
    for (int i = 0; i < count; ++i) {
      const double t = (j + 0.5) / count;
      if (part.is_whole()) {
        points.add({cell, {(i + 0.5) / count, t, 0}});
        continue;
      }
      // Rows are staggered, so that many small trapezoids get their turn.
      const double area = areas.back() * (i + (areas.size() > 2 ? t : 0.5)) / count;
      const auto k = std::upper_bound(areas.begin() + 1, areas.end() - 1, area) - areas.begin() - 1;
      const double s =
          areas[k + 1] > areas[k] ? (area - areas[k]) / (areas[k + 1] - areas[k]) : 0.5;
      points.add({cell, part.trapezoids[k](s, t)});
    }
  }
}

}  // namespace

void CutPoints::add_lattice(std::int64_t cell, const Trapezoid* trapezoid,
                            const std::array<int, 2>& parts) {
  for (int j = 0; j <= parts[1]; ++j) {
    for (int i = 0; i <= parts[0]; ++i) {
      const double s = 1.0 * i / parts[0], t = 1.0 * j / parts[1];
      add({cell, trapezoid != nullptr ? (*trapezoid)(s, t) : Point{s, t, 0}});
    }
  }
}

void CutPoints::sweep(const Coefficients& input, int order, double inset,
                      const Visitor& visit) const {
  const auto tuned = input.components == 1                         ? sweep_points<1>
                     : input.components <= 4 || vector_width() < 8 ? sweep_points<4>
                                                                   : sweep_points<8>;
  tuned(space_, points_, input, order, inset, visit);
}

std::vector<CellPoint> CutSpace::locate(const Point& position) const {
  const Plan& plan = mesh_.plan();
  const Point local = difference(position, plan.origin);
  const double blur =
      8 * snap_of(plan) + rounding({plan.origin, moved(plan.origin, 1, plan.extent)});
  std::vector<CellPoint> found;
  // A point that was typed with few digits may miss a curve.
  for (const double reach : {blur, blur + 1e-7 * norm(plan.extent) + plan.slack}) {
    std::vector<int> near;
    mesh_.find_parts(local, reach, near);
    double best = reach;
    for (const int cell : near) {
      const CellPoint point{cell, part(cell).confined(reference_of(cell, local))};
      const double gap = distance(local_of(point), local);
      if (gap > best + blur) continue;
      if (gap < best - blur) found.clear();
      best = std::min(best, gap);
      found.push_back(point);
    }
    if (!found.empty()) break;
  }
  if (found.size() < 2 || marked_faces_.empty()) return found;
  std::ranges::stable_partition(found, [&](const CellPoint& point) {
    return std::ranges::any_of(rims_of(point.cell), [&](Facet facet) {
      const CutFace& face = face_of(facet);
      return face.bank == 0 && !plan.edges[face.cut.edge].marks.empty() &&
             lies_on(facet, point.reference);
    });
  });
  return found;
}

void CutSpace::scan(Range cells, const std::function<void(const PointSet&)>& visit) const {
  const int parts = cell_count() < 5000 ? 4 : 2;
  CutPoints points(*this);
  for (std::int64_t cell = cells.begin; cell < cells.end; ++cell) {
    if (part(cell).is_whole()) points.add_lattice(cell, nullptr, {parts, parts});
    for (const Trapezoid& trapezoid : part(cell).trapezoids) {
      const double length = std::max(distance(trapezoid(0, 0), trapezoid(1, 0)),
                                     distance(trapezoid(0, 1), trapezoid(1, 1)));
      points.add_lattice(cell, &trapezoid, {1 + static_cast<int>(4 * length), parts});
    }
    if (points.size() < points_in_a_set && cell + 1 < cells.end) continue;
    visit(points);
    points.clear();
  }
}

void CutSpace::spread(Range cells, int count,
                      const std::function<void(const PointSet&)>& visit) const {
  CutPoints points(*this);
  for (std::int64_t cell = cells.begin; cell < cells.end; ++cell) {
    spread_over(part(cell), cell, count, points);
    if (points.size() < points_in_a_set && cell + 1 < cells.end) continue;
    visit(points);
    points.clear();
  }
}

void CutSpace::match(
    const PointSet& points,
    const std::function<void(const PointSet&, std::span<const std::int64_t>)>& visit) const {
  const CutSpace& other = dynamic_cast<const CutPoints&>(points).space();
  CutPoints own(*this);
  std::vector<int> near;
  for (std::size_t index = 0; index < points.size(); ++index) {
    const Point local = other.local_of(points[index]);
    const int region = other.part(points[index].cell).region;
    // A crumb of one mesh may be missing in the other.
    near.clear();
    for (double reach = snap_of(mesh_.plan()); near.empty(); reach *= 30) {
      mesh_.find_parts(local, reach, near);
      if (reach > norm(mesh_.plan().extent)) break;
      std::erase_if(near, [&](int cell) { return part(cell).region != region; });
    }
    const int cell = near.size() == 1 ? near.front() : std::ranges::min(near, {}, [&](int one) {
      return distance(local_of({one, part(one).confined(reference_of(one, local))}), local);
    });
    own.add({cell, reference_of(cell, local)});
  }
  std::vector<std::int64_t> places(points.size());
  std::iota(places.begin(), places.end(), 0);
  visit(own, places);
}

}  // namespace splinefem::detail
