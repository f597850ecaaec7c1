#include <algorithm>

#include <splinefem/meshes/geometry/kinds.hpp>
#include <splinefem/meshes/plan/arcs.hpp>
#include <splinefem/meshes/plan/plan.hpp>

namespace splinefem::detail {
namespace {

/// Times the plan's size: how far a drawn curve may stray.
constexpr double drawing_error = 1e-5;
/// The steps of the sweep beyond which a plan is drawn by its boundary alone.
constexpr std::int64_t filling_budget = 5'000'000;

std::vector<Point> polyline_of(const BezierArc& arc, double size) {
  const double bulge = distance_to_segment(arc(0.5), arc.points.front(), arc.points.back());
  const int steps =
      is_segment(arc)
          ? 1
          : 2 * arc.degree() + static_cast<int>(std::sqrt(bulge / (drawing_error * size)));
  std::vector<Point> points(steps + 1);
  for (int i = 0; i <= steps; ++i) points[i] = arc(1.0 * i / steps);
  return points;
}

/// Fills regions with trapezoids between the lines that bound them, sweeping from left to right.
class TrapezoidSweep {
 public:
  void add_line(const Point& from, const Point& to, int rise_to_left) {
    if (from[0] < to[0]) lines_.push_back({from, to, rise_to_left});
    if (from[0] > to[0]) lines_.push_back({to, from, -rise_to_left});
    stops_.insert(stops_.end(), {from[0], to[0]});
  }

  void fill(int region_count, Sketch& sketch) {
    std::ranges::sort(stops_);
    stops_.erase(std::unique(stops_.begin(), stops_.end()), stops_.end());
    if (cost() > filling_budget) return;
    std::ranges::sort(lines_, {}, [](const Line& line) { return line.left[0]; });
    std::vector<Line*> active;
    auto next = lines_.begin();
    for (std::size_t k = 0; k < stops_.size(); ++k) {
      const double x = stops_[k], beyond = stops_[std::min(k + 1, stops_.size() - 1)];
      for (Line* line : active) {
        if (line->right[0] <= x) close(*line, x, sketch);
      }
      std::erase_if(active, [&](const Line* line) { return line->right[0] <= x; });
      for (; next != lines_.end() && next->left[0] <= x; ++next) active.push_back(&*next);
      for (Line* line : active) line->height = line->at(x)[1] + line->at(beyond)[1];
      std::ranges::sort(active, {}, &Line::height);

      int region = Plan::outside;
      for (std::size_t i = 0; i < active.size(); ++i) {
        Line& floor = *active[i];
        region += floor.rise;
        // The lines of a very thin region may cross, and give a number that is none.
        const Line* roof = region >= 0 && region < region_count ? active[i + 1] : nullptr;
        if (floor.roof == roof && floor.region == region) continue;
        close(floor, x, sketch);
        floor.roof = roof;
        floor.region = region;
        floor.since = x;
      }
    }
  }

 private:
  struct Line {
    Point left, right;
    int rise;  ///< of the region's number, upwards
    double height = 0;
    // The trapezoid that is open above it.
    const Line* roof = nullptr;
    int region = 0;
    double since = 0;

    Point at(double x) const { return between(left, right, (x - left[0]) / (right[0] - left[0])); }
  };

  std::int64_t cost() const {
    std::int64_t steps = 0;
    for (const Line& line : lines_) {
      steps += std::ranges::lower_bound(stops_, line.right[0]) -
               std::ranges::lower_bound(stops_, line.left[0]);
    }
    return steps;
  }

  static void close(const Line& floor, double x, Sketch& sketch) {
    if (floor.roof == nullptr) return;
    const std::array corners{floor.at(floor.since), floor.at(x), floor.roof->at(x),
                             floor.roof->at(floor.since)};
    Sketch::Cell cell{{}, floor.region};
    for (int i = 0; i < 4; ++i) {
      if (corners[i] == corners[(i + 1) % 4]) continue;
      cell.corners.push_back(std::ssize(sketch.points));
      sketch.points.push_back(corners[i]);
    }
    if (cell.corners.size() >= 3) sketch.cells.push_back(std::move(cell));
  }

  std::vector<Line> lines_;
  std::vector<double> stops_;
};

}  // namespace

Sketch sketch_of(const Plan& plan) {
  const double size = std::max(plan.extent[0], plan.extent[1]);
  Sketch sketch;
  TrapezoidSweep sweep;
  std::vector<Sketch::Cell> rim;
  for (const Plan::Edge& edge : plan.edges) {
    const std::vector<Point> points = polyline_of(edge.arc, size);
    const std::int64_t first = std::ssize(sketch.points);
    if (edge.piece >= 0) sketch.points.insert(sketch.points.end(), points.begin(), points.end());
    for (int i = 0; i + 1 < std::ssize(points); ++i) {
      sweep.add_line(points[i], points[i + 1], edge.left - edge.right);
      if (edge.piece >= 0) rim.push_back({{first + i, first + i + 1}, edge.left, edge.piece});
    }
  }
  sweep.fill(static_cast<int>(plan.region_names.size()), sketch);
  std::ranges::move(rim, std::back_inserter(sketch.cells));
  for (Point& point : sketch.points) point = moved(plan.origin, 1, point);
  return sketch;
}

}  // namespace splinefem::detail
