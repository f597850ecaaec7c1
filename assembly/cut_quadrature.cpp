// A cut cell is halved into boxes until the outlines in each are nearly straight and do not meet.
// A box is then integrated along lines across its outlines, with a Gauss rule between each two
// crossings, and across those lines, with a Gauss rule between the places where an outline leaves.
#include <splinefem/assembly/cut_quadrature.hpp>

#include <algorithm>
#include <cmath>
#include <deque>
#include <numeric>

#include <splinefem/assembly/cut_quadrature_lines.hpp>
#include <splinefem/assembly/field_intervals.hpp>
#include <splinefem/basis/gauss.hpp>
#include <splinefem/meshes/vectors.hpp>

namespace splinefem::detail {
namespace {

constexpr double tolerance = 1e-9;
/// Bounds the work on an outline that halving never resolves.
constexpr int most_boxes = 2000;
/// Likewise for a load that is singular at its outline, as the square root of the distance is.
constexpr int most_halvings_for_accuracy = 40;
/// The points of the rule whose difference from the final rule estimates the error.
constexpr int check_points = 6;
/// Lines this near the ends of a strip show whether its outlines meet.
constexpr double end_gap = 1e-5;
constexpr std::size_t points_per_batch = 256;

/// Points of the square, with weights in reference measure that hold the load.
struct LoadedRule {
  std::vector<Point> points;
  std::vector<double> weights;

  double sum() const { return std::accumulate(weights.begin(), weights.end(), 0.0); }
  double magnitude() const {
    return std::accumulate(weights.begin(), weights.end(), 0.0,
                           [](double sum, double weight) { return sum + std::abs(weight); });
  }
};

/// A square part of the unit square.
struct Box {
  Point corner{};
  double width = 1;

  Point at(int axis, double along, double across) const {
    Point point = corner;
    point[axis] += width * along;
    point[1 - axis] += width * across;
    return point;
  }
  Chord chord(int axis, double across) const { return {at(axis, 0, across), at(axis, 1, across)}; }
};

/// The field's derivatives along x and y.
std::array<Field, 2> gradient_of(const Field& field) {
  return {field.derivative(0), field.derivative(1)};
}

/// A switch of the load.
struct Outline {
  explicit Outline(const Field& level) : values({&level, 1}), gradient(gradient_of(level)) {}

  FieldEvaluator values;
  IntervalEvaluator gradient;
};

/// What is known of a box before it is integrated.
struct BoxView {
  std::vector<LevelSet> levels{};
  std::vector<Point> slopes{};  ///< of each level, along the two axes of the square
  bool is_nearly_straight = true;
  double highest_load = 0;
  double blur = 0;  ///< the rounding of positions, as a share of the box
};

/// 0, the places between, and 1.
std::vector<double> breaks_at(const std::vector<LevelCrossing>& crossings) {
  std::vector<double> breaks{0, 1};
  for (const LevelCrossing& crossing : crossings) breaks.push_back(crossing.at);
  std::ranges::sort(breaks);
  return breaks;
}

/// The axis that crosses all outlines most squarely.
int crossing_axis(const BoxView& view) {
  std::array<double, 2> worst{1, 1};
  for (const Point& slope : view.slopes) {
    for (const int axis : {0, 1}) {
      // An outline along the axis is never crossed, and so does no harm.
      const double share = std::abs(slope[axis]) / norm(slope);
      if (share > tolerance) worst[axis] = std::min(worst[axis], share);
    }
  }
  return worst[1] > worst[0] ? 1 : 0;
}

class CutCellRule {
 public:
  CutCellRule(const Space& space, const Field& load)
      : cell_(space),
        load_({&load, 1}),
        load_range_({&load, 1}),
        gauss_(gauss_legendre(space.degree() + check_points + 1)),
        check_(gauss_legendre(check_points)) {
    for (const Field& level : switches(load)) outlines_.emplace_back(level);
  }

  /// Nothing if the load is smooth on the cell.
  std::optional<LoadedRule> of(std::int64_t cell) {
    cell_.move_to(cell);
    if (view_of({}).levels.empty()) return {};
    halvings_for_accuracy_ = 0;
    LoadedRule whole;
    double magnitude = 0;
    std::deque<Box> boxes(1);
    for (int made = 1; !boxes.empty(); boxes.pop_front()) {
      const std::optional<LoadedRule> part = rule_of(boxes.front(), magnitude, made >= most_boxes);
      if (!part) {
        made += halve(boxes.front(), boxes);
        continue;
      }
      magnitude += part->magnitude();
      for (std::size_t i = 0; i < part->points.size(); ++i) {
        if (part->weights[i] == 0) continue;
        whole.points.push_back(cell_.reference(part->points[i]));
        whole.weights.push_back(part->weights[i]);
      }
    }
    return whole;
  }

 private:
  int halve(Box box, std::deque<Box>& boxes) const {
    const int count = 1 << cell_.dimension();
    for (int k = 0; k < count; ++k) {
      boxes.push_back({box.at(0, k % 2 == 1 ? 0.5 : 0, k >= 2 ? 0.5 : 0), box.width / 2});
    }
    return count;
  }

  /// Nothing if the box must be halved. `known` is the size of the load found so far in the cell.
  std::optional<LoadedRule> rule_of(const Box& box, double known, bool is_last) {
    const BoxView view = view_of(box);
    if (view.highest_load == 0) return LoadedRule{};
    const double most = view.highest_load * std::pow(box.width, cell_.dimension());
    const bool will_do = is_last || most < tolerance * known || view.blur > 0.01;
    if (!will_do && !view.is_nearly_straight) return {};

    const int axis = cell_.dimension() == 1 ? 0 : crossing_axis(view);
    const std::vector<double> strips = strips_of(box, view, axis);
    bool is_regular = true;
    LoadedRule rule = integrate(box, view, axis, strips, gauss_, is_regular);
    if (will_do) return rule;
    const double estimate = integrate(box, view, axis, strips, check_, is_regular).sum();
    const double allowed =
        tolerance * std::max(known, rule.magnitude()) + view.blur * rule.magnitude();
    if (!is_regular) return {};
    if (std::abs(rule.sum() - estimate) <= allowed) return rule;
    if (++halvings_for_accuracy_ > most_halvings_for_accuracy) return rule;
    return {};
  }

  BoxView view_of(const Box& box) {
    std::array<Point, 9> grid;
    const double height = cell_.dimension() - 1;
    for (int k = 0; k < 9; ++k) grid[k] = box.at(0, k % 3 * 0.5, (k - k % 3) * height / 6);
    const Points mapped = cell_.positions(grid);
    for (int k = 0; k < 9; ++k) grid[k] = {mapped.x[0][k], height > 0 ? mapped.x[1][k] : 0, 0};
    const Bounds extent = extent_of(grid);

    load_range_.evaluate(extent, mapped.region);
    BoxView view{.highest_load = std::max(-load_range_.values(0).low, load_range_.values(0).high),
                 .blur = rounding_in(extent) / diagonal(extent)};
    for (const int index : load_range_.open_switches()) {
      Outline& outline = outlines_[index];
      outline.gradient.evaluate(extent, mapped.region);
      const Interval x = outline.gradient.values(0);
      const Interval y = outline.gradient.values(1);
      const Point middle{(x.low + x.high) / 2, (y.low + y.high) / 2, 0};
      const bool is_finite = std::isfinite(norm(middle));
      if (!is_finite || std::hypot(x.high - x.low, y.high - y.low) > norm(middle)) {
        view.is_nearly_straight = false;
      }
      view.levels.push_back({&outline.values, is_finite ? norm(middle) * rounding_in(extent) : 0});
      view.slopes.push_back({dot(middle, difference(grid[5], grid[3])),
                             dot(middle, difference(grid[7], grid[1])), 0});
    }
    return view;
  }

  static double rounding_in(const Bounds& extent) {
    return 1e-13 * diagonal(extent) + 4 * std::numeric_limits<double>::epsilon() *
                                          std::max(norm(extent.lower), norm(extent.upper));
  }

  /// A box round the image of a 3 by 3 grid and what bulges between its points. It is short of a
  /// straight side by rounding, so that an outline along that side is not found in it.
  static Bounds extent_of(const std::array<Point, 9>& grid) {
    Bounds extent = bounds_of(grid);
    const double rounding = rounding_in(extent);
    for (int axis = 0; axis < 2; ++axis) {
      double bulge = 0;
      for (int k = 0; k < 3; ++k) {
        for (const auto [middle, step] : {std::array{3 * k + 1, 1}, std::array{3 + k, 3}}) {
          const double chord = (grid[middle - step][axis] + grid[middle + step][axis]) / 2;
          bulge = std::max(bulge, std::abs(grid[middle][axis] - chord));
        }
      }
      const double margin = bulge > rounding ? bulge : -rounding;
      if (extent.upper[axis] - extent.lower[axis] + 2 * margin <= 0) continue;
      extent.lower[axis] -= margin;
      extent.upper[axis] += margin;
    }
    return extent;
  }

  /// The edges of the strips, along the axis, that no outline enters or leaves at their ends.
  std::vector<double> strips_of(const Box& box, const BoxView& view, int axis) {
    if (cell_.dimension() == 1) return {};
    const std::array ends{box.chord(1 - axis, 0), box.chord(1 - axis, 1)};
    auto crossings = find_crossings(cell_, view.levels, ends);
    crossings[0].insert(crossings[0].end(), crossings[1].begin(), crossings[1].end());
    std::vector<double> breaks = breaks_at(crossings[0]);
    const auto is_sliver = [&](double a, double b) { return b - a < 1e-12 + view.blur; };
    breaks.erase(std::unique(breaks.begin(), breaks.end(), is_sliver), breaks.end());
    breaks.resize(std::max<std::size_t>(breaks.size(), 2));
    breaks.back() = 1;
    return breaks;
  }

  /// Clears `is_regular` if the lines of a strip do not all cross the same outlines in one order.
  LoadedRule integrate(const Box& box, const BoxView& view, int axis,
                       const std::vector<double>& strips, const QuadratureRule& gauss,
                       bool& is_regular) {
    std::vector<Chord> chords;
    std::vector<double> widths;
    const auto add_chord = [&](double across, double width) {
      chords.push_back(box.chord(axis, across));
      widths.push_back(width);
    };
    if (strips.empty()) add_chord(0, 1);
    for (std::size_t s = 1; s < strips.size(); ++s) {
      const double width = strips[s] - strips[s - 1];
      for (const double end : {end_gap, 1 - end_gap}) add_chord(strips[s - 1] + end * width, 0);
      for (std::size_t g = 0; g < gauss.points.size(); ++g) {
        add_chord(strips[s - 1] + gauss.points[g] * width, gauss.weights[g] * width * box.width);
      }
    }

    const auto crossings = find_crossings(cell_, view.levels, chords);
    LoadedRule rule;
    for (std::size_t c = 0; c < chords.size(); ++c) {
      const std::size_t first_of_strip = c - c % (gauss.points.size() + 2);
      is_regular = is_regular && std::ranges::equal(crossings[c], crossings[first_of_strip], {},
                                                    &LevelCrossing::level, &LevelCrossing::level);
      if (widths[c] > 0)
        add_line(chords[c], breaks_at(crossings[c]), widths[c] * box.width, gauss, rule);
    }
    load_.evaluate(cell_.positions(rule.points));
    for (std::size_t i = 0; i < rule.points.size(); ++i) rule.weights[i] *= load_.values(0)[i];
    return rule;
  }

  void add_line(const Chord& chord, const std::vector<double>& breaks, double measure,
                const QuadratureRule& gauss, LoadedRule& rule) const {
    for (std::size_t b = 1; b < breaks.size(); ++b) {
      const double length = breaks[b] - breaks[b - 1];
      for (std::size_t g = 0; g < gauss.points.size(); ++g) {
        const Point point = between(chord.from, chord.to, breaks[b - 1] + gauss.points[g] * length);
        rule.points.push_back(point);
        rule.weights.push_back(measure * length * gauss.weights[g] * cell_.density(point));
      }
    }
  }

  SquareCell cell_;
  FieldEvaluator load_;
  IntervalEvaluator load_range_;
  std::vector<Outline> outlines_;
  QuadratureRule gauss_;
  QuadratureRule check_;
  int halvings_for_accuracy_ = 0;
};

/// Adds the sum over the table's points of sign * factor * weight * function.
void add_tested(const Tabulation& table, const double* factors, double sign, Coefficients& vector) {
  for (int i = 0; i < table.count; ++i) {
    const double weight = sign * factors[i] * table.weights[i];
    for (std::size_t f = 0; f < table.functions.size(); ++f) {
      vector(table.functions[f], 0) += weight * table.at(0, i)[f];
    }
  }
}

}  // namespace

void add_cut_cell_corrections(const Space& space, Range cells, const Field& load,
                              Coefficients& vector) {
  if (space.dimension() > 2 || switches(load).empty()) return;
  CutCellRule cut_rule(space, load);
  FieldEvaluator evaluator({&load, 1});
  Tabulation table;
  for (std::int64_t cell = cells.begin; cell < cells.end; ++cell) {
    const std::optional<LoadedRule> rule = cut_rule.of(cell);
    if (!rule) continue;
    for (std::size_t first = 0; first < rule->points.size(); first += points_per_batch) {
      const std::size_t count = std::min(points_per_batch, rule->points.size() - first);
      space.tabulate(cell, std::span(rule->points).subspan(first, count), 0, table);
      add_tested(table, &rule->weights[first], 1, vector);
    }
    space.integrate(cell, 0, 0, [&](const Tabulation& ordinary) {
      evaluator.evaluate(ordinary.points());
      add_tested(ordinary, evaluator.values(0), -1, vector);
    });
  }
}

}  // namespace splinefem::detail
