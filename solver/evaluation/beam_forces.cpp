#include <splinefem/solver/evaluation/beam_forces.hpp>

#include <Eigen/Cholesky>

#include <splinefem/assembly/quadrature/tile.hpp>
#include <splinefem/basis/gauss.hpp>
#include <splinefem/meshes/plan/arcs.hpp>
#include <splinefem/meshes/vectors.hpp>
#include <splinefem/solver/petsc/ranks.hpp>
#include <splinefem/solver/problem/places/layout.hpp>

namespace splinefem::detail {
namespace {

constexpr int steps_in_cell = 16, steps_in_window = 8;
/// Shares of a beam's length: the longest part of a face that one Gauss rule takes, the least
/// stretch that has a shear of its own, and the least that is divided into windows.
constexpr double rule_share = 0.01, least_stretch = 0.02, least_divided_stretch = 0.2;
constexpr std::array window_ends{0.0, 0.1, 0.3, 0.5, 0.7, 0.9, 1.0};

void keep_larger(Extreme& extreme, double value, const Point& at) {
  if (std::abs(value) <= std::abs(extreme.value) * (1 + 1e-9)) return;
  extreme.value = value;
  extreme.at = at;
}

Extreme largest_over_ranks(Extreme extreme) {
  const bool is_largest =
      std::abs(extreme.value) >= (1 - 1e-9) * max_over_ranks(std::abs(extreme.value));
  const bool is_ours = -max_over_ranks(is_largest ? -this_rank() : -rank_count()) == this_rank();
  std::array<double, 3> shared{};
  if (is_ours) shared = {extreme.value, extreme.at[0], extreme.at[1]};
  sum_over_ranks(shared);
  return {std::move(extreme.name), shared[0], {shared[1], shared[2], 0}, {}};
}

/// A curve as a fine polygon, to tell how far along it a point is.
class Ruler {
 public:
  explicit Ruler(const PlaneCurve& curve)
      : points_{curve.arcs().front().points.front()}, distances_{0} {
    for (const BezierArc& arc : curve.arcs()) {
      const int steps = is_segment(arc) ? 1 : 32;
      for (int step = 1; step <= steps; ++step) {
        points_.push_back(arc(1.0 * step / steps));
        distances_.push_back(distances_.back() +
                             length_of(part_of(arc, (step - 1.0) / steps, 1.0 * step / steps)));
      }
    }
  }

  double length() const { return distances_.back(); }

  double distance_of(const Point& at) const {
    std::size_t side = 1;
    double least = HUGE_VAL;
    for (std::size_t k = 1; k < points_.size(); ++k) {
      const double gap = distance_to_segment(at, points_[k - 1], points_[k]);
      if (gap < least) side = k;
      least = std::min(least, gap);
    }
    const Point chord = difference(points_[side], points_[side - 1]);
    return std::lerp(distances_[side - 1], distances_[side],
                     dot(difference(at, points_[side - 1]), chord) / dot(chord, chord));
  }

  Point at(double distance) const {
    const auto side = std::upper_bound(distances_.begin() + 1, distances_.end() - 1, distance) -
                      distances_.begin();
    return between(points_[side - 1], points_[side],
                   (distance - distances_[side - 1]) / (distances_[side] - distances_[side - 1]));
  }

 private:
  std::vector<Point> points_;
  std::vector<double> distances_;
};

/// The distances along a beam at which its moment may kink or jump: its own corners, junctions,
/// point forces, and the rims of the columns that it crosses.
std::vector<double> breaks_of(const Model& model, const Scenario& scenario, const PlaneCurve& curve,
                              const Ruler& ruler) {
  std::vector<Point> points;
  for (const Term& term : model.terms) {
    const auto* place = std::get_if<AtPoint>(&term.place);
    if (place != nullptr && term.role == Term::Role::load &&
        scenario.factor_of(term.load_case) != 0)
      points.push_back(place->position);
  }
  for (const Bearing& bearing : model.bearings) {
    if (std::holds_alternative<AtPoint>(bearing.place)) points.push_back(bearing.at);
    const auto* area = std::get_if<OverArea>(&bearing.place);
    if (area == nullptr) continue;
    for (const Plan::Edge& edge : area->outline.plan().edges)
      points.push_back(moved(area->outline.plan().origin, 1, edge.arc.points.front()));
  }
  for (const Junction& junction : model.junctions) points.push_back(junction.at);
  for (std::size_t k = 1; k < curve.arcs().size(); ++k) {
    if (std::abs(angle_between(curve.arcs()[k - 1].derivative(1), curve.arcs()[k].derivative(0))) >
        0.02)
      points.push_back(curve.arcs()[k].points.front());
  }
  std::vector<double> breaks{0, ruler.length()};
  for (const Point& at : points) {
    if (is_near(curve, at, 1e-5 * model.size())) breaks.push_back(ruler.distance_of(at));
  }
  std::ranges::sort(breaks);
  return breaks;
}

/// The normal equations of cubics for the moment, and for what torsion adds to the shear.
struct Window {
  double from = 0, to = 0;
  std::array<double, 16> products{};
  std::array<double, 8> works{};
};

std::vector<Window> windows_between(const std::vector<double>& breaks) {
  std::vector<Window> windows;
  for (std::size_t k = 1; k < breaks.size(); ++k) {
    const double share = (breaks[k] - breaks[k - 1]) / breaks.back();
    if (share >= least_stretch && share < least_divided_stretch)
      windows.push_back({breaks[k - 1], breaks[k]});
    for (std::size_t w = 1; w < window_ends.size() && share >= least_divided_stretch; ++w)
      windows.push_back({std::lerp(breaks[k - 1], breaks[k], window_ends[w - 1]),
                         std::lerp(breaks[k - 1], breaks[k], window_ends[w])});
  }
  return windows;
}

/// Third derivatives on cut cells are too rough, so the shear is the slope of fitted moments.
class BeamSearch {
 public:
  BeamSearch(const Model& model, const DiscreteModel& discrete, const Scenario& scenario,
             const AlongCurve& place)
      : discrete_(discrete),
        place_(place),
        ruler_(place.curve),
        windows_(windows_between(breaks_of(model, scenario, place.curve, ruler_))),
        evaluator_(operators_of(model, place.mark), 2),
        gauss_(gauss_legendre(discrete.space().degree() + 2)) {}

  void search(const Coefficients& solution, Extreme& moment, Extreme& shear) {
    on_every_rank([&] {
      discrete_.space().portions(place_, discrete_.cells(),
                                 [&](Facet facet, const std::vector<Tile>& tiles) {
                                   search_moment(facet, tiles.front(), solution, moment);
                                   fit(facet, tiles.front(), solution);
                                 });
    });
    for (Window& window : windows_) {
      sum_over_ranks(window.products);
      sum_over_ranks(window.works);
      search_shear(window, shear);
    }
  }

 private:
  static std::array<Operator, 2> operators_of(const Model& model, int mark) {
    const BeamOperators beam(model.physics, model.edges.lines[mark].beam.value_or(BeamSection()));
    return {beam.moment, beam.shear_of_torque};
  }

  void search_moment(Facet facet, const Tile& tile, const Coefficients& solution, Extreme& moment) {
    std::vector<Point> references;
    for (int step = 0; step <= steps_in_cell; ++step)
      references.push_back(tile.reference({1.0 * step / steps_in_cell, 0, 0}));
    discrete_.space().tabulate(facet, references, {}, 2, table_);
    const std::vector<double> moments = operator_values(evaluator_, 0, table_, solution);
    for (int q = 0; q < table_.count; ++q) keep_larger(moment, moments[q], table_.position_at(q));
  }

  void fit(Facet facet, const Tile& tile, const Coefficients& solution) {
    const int pieces =
        1 + static_cast<int>(diagonal(tile.position.bounds()) / (rule_share * ruler_.length()));
    PointRule rule;
    for (int piece = 0; piece < pieces; ++piece) {
      for (std::size_t q = 0; q < gauss_.points.size(); ++q)
        rule.add(tile, {(piece + gauss_.points[q]) / pieces, 0, 0}, gauss_.weights[q] / pieces);
    }
    discrete_.space().tabulate(facet, rule.points, rule.weights, 2, table_);
    const std::vector<double> moments = operator_values(evaluator_, 0, table_, solution),
                              torques = operator_values(evaluator_, 1, table_, solution);
    const double sense = ruler_.distance_of(table_.position_at(table_.count - 1)) >
                                 ruler_.distance_of(table_.position_at(0))
                             ? 1
                             : -1;
    for (int q = 0; q < table_.count; ++q) {
      const double along = ruler_.distance_of(table_.position_at(q));
      const auto window = std::ranges::upper_bound(windows_, along, {}, &Window::to);
      if (window == windows_.end() || along < window->from) continue;
      const double t = 2 * (along - window->from) / (window->to - window->from) - 1;
      const Eigen::Vector4d powers{1, t, t * t, t * t * t}, weighted = table_.weights[q] * powers;
      Eigen::Matrix4d::Map(window->products.data()) += weighted * powers.transpose();
      Eigen::Matrix<double, 4, 2>::Map(window->works.data()) +=
          weighted * Eigen::RowVector2d(moments[q], sense * torques[q]);
    }
  }

  void search_shear(const Window& window, Extreme& shear) const {
    const double length = window.to - window.from;
    if (window.products[0] < 0.7 * length) return;  // it is mostly outside the body
    const Eigen::Matrix<double, 4, 2> cubics =
        Eigen::Matrix4d::Map(window.products.data())
            .ldlt()
            .solve(Eigen::Matrix<double, 4, 2>::Map(window.works.data()));
    for (int step = 0; step <= steps_in_window; ++step) {
      const double t = 2.0 * step / steps_in_window - 1;
      const double value = cubics.col(0).dot(Eigen::Vector4d(0, 1, 2 * t, 3 * t * t)) * 2 / length +
                           cubics.col(1).dot(Eigen::Vector4d(1, t, t * t, t * t * t));
      keep_larger(shear, value, ruler_.at(window.from + length * step / steps_in_window));
    }
  }

  const DiscreteModel& discrete_;
  const AlongCurve& place_;
  Ruler ruler_;
  std::vector<Window> windows_;
  OperatorEvaluator evaluator_;
  QuadratureRule gauss_;
  Tabulation table_;
};

}  // namespace

std::vector<BeamResult> beam_results(const Model& model, const DiscreteModel& discrete,
                                     const Scenario& scenario, const Coefficients& solution) {
  std::vector<BeamResult> beams;
  for (std::string& name : names_of(model.problem.beams))
    beams.push_back({std::move(name), {{"moment", 0, {}, {}}, {"shear", 0, {}, {}}}});
  const std::vector<Track>& tracks = model.problem.layout->tracks;
  for (int mark = 0; mark < std::ssize(tracks); ++mark) {
    if (tracks[mark].role != Track::Role::beam) continue;
    std::vector<Extreme>& extremes = beams[tracks[mark].entry].extremes;
    const AlongCurve place{tracks[mark].curve, mark};
    BeamSearch(model, discrete, scenario, place).search(solution, extremes[0], extremes[1]);
  }
  for (BeamResult& beam : beams) {
    for (Extreme& extreme : beam.extremes) extreme = largest_over_ranks(extreme);
  }
  return beams;
}

std::vector<double> operator_values(OperatorEvaluator& evaluator, std::size_t index,
                                    const Tabulation& table, const Coefficients& solution) {
  evaluator.evaluate(table.points());
  const std::vector<double> rows = evaluator.rows(index, table, solution.components);
  std::vector<double> values(table.count);
  auto entry = rows.begin();
  for (double& value : values) {
    for (const int function : table.functions) {
      for (int c = 0; c < solution.components; ++c) value += *entry++ * solution(function, c);
    }
  }
  return values;
}

}  // namespace splinefem::detail
