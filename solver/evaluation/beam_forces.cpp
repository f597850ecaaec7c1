#include <splinefem/solver/evaluation/beam_forces.hpp>

#include <splinefem/meshes/plan/arcs.hpp>
#include <splinefem/meshes/vectors.hpp>
#include <splinefem/solver/petsc/ranks.hpp>
#include <splinefem/solver/problem/places/layout.hpp>
#include <splinefem/solver/warnings/singularities.hpp>

namespace splinefem::detail {
namespace {

constexpr int steps_in_cell = 16;
/// Within this share of a beam's length from a point force, an end or a kink, its shear overshoots
/// or is singular, so it is carried on from further out. From a singular point inside, it is left
/// out.
constexpr double blind_share = 0.01;

/// The shear of the beam that leaves a point in about one direction, at one and two such lengths.
struct Approach {
  std::array<double, 2> shears{}, counts{};
};
constexpr std::size_t approaches = 7;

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

std::vector<Point> point_forces(const Model& model, const Scenario& scenario) {
  std::vector<Point> points;
  for (const Term& term : model.terms) {
    const auto* place = std::get_if<AtPoint>(&term.place);
    if (place != nullptr && term.role == Term::Role::load &&
        scenario.factor_of(term.load_case) != 0)
      points.push_back(place->position);
  }
  for (const Bearing& bearing : model.bearings) {
    if (std::holds_alternative<AtPoint>(bearing.place)) points.push_back(bearing.at);
  }
  return points;
}

class BeamSearch {
 public:
  BeamSearch(const Model& model, const DiscreteModel& discrete, const AlongCurve& place,
             std::vector<Point> forces)
      : discrete_(discrete),
        place_(place),
        reach_(blind_share * place.curve.length()),
        forces_(std::move(forces)),
        evaluator_(operators_of(model, place.mark), 2) {
    std::erase_if(forces_,
                  [&](const Point& at) { return !is_near(place.curve, at, 1e-6 * model.size()); });
    const std::vector<BezierArc>& arcs = place.curve.arcs();
    for (std::size_t k = 0; k < arcs.size(); ++k) {
      const bool is_last = k + 1 == arcs.size();
      if ((is_last && !place.curve.is_closed()) ||
          std::abs(angle_between(arcs[k].derivative(1), arcs[is_last ? 0 : k + 1].derivative(0))) >
              0.1)
        forces_.push_back(arcs[k].points.back());
    }
    if (!place.curve.is_closed()) forces_.push_back(arcs.front().points.front());
    blind_ = forces_;
    for (const Junction& junction : model.junctions) {
      const bool is_singular = !junction.is_on_boundary && junction.exponent < 2 + slow_margin;
      if (!is_singular || !is_near(place.curve, junction.at, reach_)) continue;
      blind_.push_back(junction.at);
      std::erase_if(forces_, [&](const Point& at) { return distance(at, junction.at) < reach_; });
    }
  }

  void search(const Coefficients& solution, Extreme& moment, Extreme& shear) {
    std::vector<Approach> beside(approaches * forces_.size());
    on_every_rank([&] {
      discrete_.space().portions(
          place_, discrete_.cells(), [&](Facet facet, const std::vector<Tile>& tiles) {
            search_face(facet, tiles.front(), solution, moment, shear);
            for (std::size_t k = 0; k < forces_.size(); ++k)
              sample_beside(facet, tiles.front(), forces_[k], solution, &beside[approaches * k]);
          });
    });
    share_records(beside);
    for (std::size_t k = 0; k < beside.size(); ++k) {
      const auto& [shears, counts] = beside[k];
      if (counts == std::array{1.0, 1.0})
        keep_larger(shear, 2 * shears[0] - shears[1], forces_[k / approaches]);
    }
  }

 private:
  static std::array<Operator, 2> operators_of(const Model& model, int mark) {
    const BeamOperators beam(model.physics, model.edges.lines[mark].beam.value_or(BeamSection()));
    return {beam.moment, beam.shear};
  }

  /// Shear changes its sign with the direction of travel, which is taken towards greater x, or y.
  static double sense_of(const Point& normal) {
    return (std::abs(normal[1]) > 1e-9 ? -normal[1] : normal[0]) > 0 ? 1 : -1;
  }

  void search_face(Facet facet, const Tile& tile, const Coefficients& solution, Extreme& moment,
                   Extreme& shear) {
    std::vector<Point> references;
    for (int step = 0; step <= steps_in_cell; ++step)
      references.push_back(tile.reference({1.0 * step / steps_in_cell, 0, 0}));
    Tabulation table;
    discrete_.space().tabulate(facet, references, {}, evaluator_.order(), table);
    const std::vector<double> moments = operator_values(evaluator_, 0, table, solution),
                              shears = operator_values(evaluator_, 1, table, solution);
    for (int q = 0; q < table.count; ++q) {
      const Point at = table.position_at(q);
      keep_larger(moment, moments[q], at);
      if (std::ranges::none_of(blind_,
                               [&](const Point& point) { return distance(point, at) < reach_; }))
        keep_larger(shear, sense_of(table.normal_at(q)) * shears[q], at);
    }
  }

  void sample_beside(Facet facet, const Tile& tile, const Point& force,
                     const Coefficients& solution, Approach* round) {
    if (!meet(widened(tile.position.bounds(), 3 * reach_), {force, force})) return;
    Tabulation table;
    discrete_.space().tabulate(facet, std::vector{tile.reference({0.5, 0, 0})}, {}, 0, table);
    const Point normal = table.normal_at(0);
    const Point heading = scaled({-normal[1], normal[0], 0}, sense_of(normal));
    for (const int steps : {-1, -2, 1, 2}) {
      const auto reference = crossing_in(tile, [&](const Point& at) {
        return std::copysign(distance(at, force), dot(difference(at, force), heading)) -
               steps * reach_;
      });
      if (!reference) continue;
      discrete_.space().tabulate(facet, {&*reference, 1}, {}, evaluator_.order(), table);
      const Point way = difference(table.position_at(0), force);
      if (std::abs(norm(way) / reach_ - std::abs(steps)) > 1e-3) continue;
      // Sectors of one radian, none of which starts at a round angle.
      Approach& approach = round[static_cast<int>(std::atan2(way[1], way[0]) + 3.4)];
      approach.shears[std::abs(steps) - 1] +=
          sense_of(normal) * operator_values(evaluator_, 1, table, solution).front();
      ++approach.counts[std::abs(steps) - 1];
    }
  }

  const DiscreteModel& discrete_;
  const AlongCurve& place_;
  double reach_;
  std::vector<Point> forces_, blind_;
  OperatorEvaluator evaluator_;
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
    BeamSearch(model, discrete, place, point_forces(model, scenario))
        .search(solution, extremes[0], extremes[1]);
  }
  for (BeamResult& beam : beams) {
    for (Extreme& extreme : beam.extremes) extreme = largest_over_ranks(extreme);
  }
  return beams;
}

std::optional<Point> crossing_in(const Tile& tile,
                                 const std::function<double(const Point&)>& level) {
  const auto is_above = [&](double parameter) {
    return level(tile.position({parameter, 0, 0})) > 0;
  };
  const bool starts_above = is_above(0);
  if (starts_above == is_above(1)) return std::nullopt;
  double low = 0, high = 1;
  for (int halving = 0; halving < 40; ++halving)
    (is_above((low + high) / 2) == starts_above ? low : high) = (low + high) / 2;
  return tile.reference({low, 0, 0});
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
