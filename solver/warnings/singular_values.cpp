#include <splinefem/solver/warnings/singular_values.hpp>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>
#include <set>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <splinefem/assembly/forms/form_evaluator.hpp>
#include <splinefem/meshes/plan/arcs.hpp>
#include <splinefem/meshes/plan/taming.hpp>
#include <splinefem/meshes/vectors.hpp>
#include <splinefem/solver/evaluation/reactions.hpp>
#include <splinefem/solver/problem/places/layout.hpp>
#include <splinefem/solver/warnings/singularities.hpp>

namespace splinefem::detail {
namespace {

/// The size of the largest of some cells.
double cell_size(const Space& space, std::span<const CellPoint> cells) {
  std::vector<Point> corners(1 + space.dimension());
  for (int k = 0; k < space.dimension(); ++k) corners[1 + k][k] = 1;
  double size = 0;
  for (const CellPoint& point : cells) {
    Tabulation table;
    space.map_points(point.cell, corners, table);
    for (int k = 1; k <= space.dimension(); ++k)
      size = std::max(size, distance(table.position_at(k), table.position_at(0)));
  }
  return size;
}

class ScenarioMarker {
 public:
  ScenarioMarker(const Model& model, const DiscreteModel& discrete, std::vector<Singularity> points,
                 Results& results)
      : model_(model),
        discrete_(discrete),
        space_(discrete.space()),
        results_(results),
        points_(std::move(points)),
        stiffness_(model.physics.elastic.coefficients()) {
    for (const Point& at : discrete.discretisation->chord_vertices()) {
      if (model.problem.exact) break;
      vertices_.push_back({.at = at,
                           .cause = "a vertex between the chords of a curve",
                           .exponent = 1.0 * model.physics.order(),
                           .is_told = false});
    }
  }

  void mark_extremes() {
    std::map<const Singularity*, std::vector<std::string>> names_at;
    for (Extreme& extreme : results_.extremes) {
      const double size = cell_size(space_, space_.locate(extreme.at));
      const int order = derivatives_of(extreme.name);
      // On a graded mesh, the peak of a component may lie some cells away.
      const double reach = std::clamp(0.01 * model_.size(), 1.5 * size, 12 * size);
      const Singularity* one = nearest(points_, extreme.at, reach, order);
      if (one == nullptr)
        one = nearest(vertices_, extreme.at, std::max(size, reach_of_chords(extreme.at)), order);
      if (one == nullptr || space_.dimension() == 1) continue;
      extreme.singularity = one->cause;
      if (one->is_told) names_at[one].push_back(extreme.name);
    }
    for (const auto& [one, names] : names_at) {
      results_.warnings.push_back(fmt::format(
          "the largest {} sit{} on a singularity, {} at {}, and will not converge as the "
          "mesh is refined",
          fmt::join(names, ", "), names.size() == 1 ? "s" : "", one->cause,
          describe(one->at, space_.dimension())));
    }
  }

  void mark(ProbeResult& probe, bool warns) {
    const std::vector<CellPoint> cells = space_.locate(probe.at);
    const double reach = std::min(0.01 * cell_size(space_, cells), 1e-6 * model_.size());
    const bool jumps = is_on_jump(probe.at, cells);
    const auto [jumping_order, line] = jump_across_track(probe.at);
    const Singularity* told = nullptr;
    for (Quantity& quantity : probe.quantities) {
      const int order = derivatives_of(quantity.name);
      const Singularity* one = nearest(points_, probe.at, reach, order);
      if (one == nullptr) one = nearest(vertices_, probe.at, reach, order);
      if (one != nullptr) {
        quantity.singularity = one->cause;
        if (told == nullptr && one->is_told) told = one;
      } else if (jumps && order >= model_.physics.order()) {
        quantity.singularity = "a jump of the material";
      } else if (order >= jumping_order) {
        quantity.singularity = "a jump across a " + line;
      } else if (order > model_.problem.basis.degree && model_.physics.component_count() == 1) {
        quantity.singularity = "a derivative above the degree";
      }
    }
    if (!warns || told == nullptr) return;
    results_.warnings.push_back(fmt::format(
        "the probe \"{}\" sits on a singularity, {}: its {} will not converge", probe.name,
        told->cause,
        probe.quantities.front().singularity.empty() ? model_.rules.says.derivatives : "values"));
  }

  /// The forces are those of bearing_edges(), or none.
  void mark(std::vector<Reaction>& forces) const {
    if (forces.empty() ||
        std::ranges::all_of(points_, [](const Singularity& one) { return one.parted.empty(); }))
      return;
    const std::vector<Group> edges = bearing_edges(model_);
    for (std::size_t e = 0; e < edges.size(); ++e) {
      const auto has = [&](int piece) {
        return std::ranges::binary_search(edges[e].members, piece);
      };
      for (const Singularity& one : points_) {
        const auto own = std::ranges::count_if(one.parted, has);
        if (own > 0 && own < std::ssize(one.parted) + std::ssize(one.parted_walls))
          forces[e].singularity = one.cause;
      }
    }
  }

  void mark_walls() const {
    const std::vector<int> listed = listed_bearings(model_);
    for (const Singularity& one : points_) {
      std::set<int> walls(one.parted_walls.begin(), one.parted_walls.end()), entries;
      for (const int piece : one.parted) walls.insert(model_.edges.on(piece).support);
      for (const int wall : walls) entries.insert(wall < 0 ? wall : model_.bearings[wall].entry);
      for (const int wall : walls) {
        if (wall < 0 || walls.size() == 1) continue;
        if (entries.size() > 1)
          results_.support_reactions[model_.bearings[wall].entry].singularity = one.cause;
        const auto part = std::ranges::find(listed, wall);
        if (part != listed.end())
          results_.support_parts[part - listed.begin()].singularity = one.cause;
      }
    }
  }

  /// A total takes one derivative from what it integrates.
  void mark_totals(const Line& line, LineResult& result) const {
    for (Extreme& total : result.totals) {
      const int order = total.name == "moment" ? 2 : 3;
      const auto jumps_at = [&](const ProbeResult& point) {
        return order >= jump_across_track(point.at).first;
      };
      const auto along = std::ranges::adjacent_find(
          result.points, [&](const auto& a, const auto& b) { return jumps_at(a) && jumps_at(b); });
      if (along != result.points.end() &&
          jumps_at({"", between(along->at, along[1].at, std::numbers::inv_pi), {}}))
        total.singularity = "a jump across a " + jump_across_track(along->at).second;
      if (order > model_.problem.basis.degree && model_.physics.component_count() == 1)
        total.singularity = "a derivative above the degree";
      for (const Singularity& one : points_) {
        if (order - 1 > one.exponent - slow_margin &&
            distance_to_segment(one.at, line.from, line.to) < 1e-6 * model_.size())
          total.singularity = one.cause;
      }
    }
  }

 private:
  /// The lowest derivative that jumps across a track inside the body at a point, and its noun.
  std::pair<int, std::string> jump_across_track(const Point& at) const {
    std::pair<int, std::string> found{std::numeric_limits<int>::max(), ""};
    const Plan* plan = model_.problem.layout->plan();
    if (model_.edges.lines.empty()) return found;
    const Point local = difference(at, plan->origin);
    const double reach = 1e-6 * model_.size();
    for (const Plan::Edge& edge : plan->edges) {
      if (edge.piece >= 0 || edge.marks.empty() ||
          !meet(widened(box_of(edge.arc), reach), {local, local}) ||
          distance(edge.arc(nearest_parameter(edge.arc, local)), local) > reach)
        continue;
      for (const int mark : edge.marks) {
        const Track& track = model_.problem.layout->tracks[mark];
        const bool bears_moment =
            track.role == Track::Role::wall
                ? !model_.problem.supports[track.entry].rotational_stiffness.is_zero()
                : track.role == Track::Role::beam &&
                      !model_.problem.beams[track.entry].torsion.is_zero();
        const int order =
            2 * model_.physics.order() - (bears_moment || track.role == Track::Role::hinge ? 2 : 1);
        if (order < found.first) found = {order, track.noun()};
      }
    }
    return found;
  }

  int derivatives_of(const std::string& name) const {
    const std::vector<DerivedOutput>& derived = model_.physics.derived_outputs;
    const auto formula = std::ranges::find(derived, name, &DerivedOutput::name);
    const std::string& source = formula == derived.end() ? name : formula->arguments.front();
    return derivatives_in(*std::ranges::find(discrete_.outputs, source, &Output::name),
                          discrete_.outputs);
  }

  /// On a grid finer than its chords, a peak halfway along one is as much their doing as one at a
  /// vertex.
  double reach_of_chords(const Point& at) const {
    if (!model_.outline || vertices_.size() < 2) return 0;
    const Singularity* first = &*std::ranges::min_element(
        vertices_, {}, [&](const Singularity& one) { return distance(one.at, at); });
    double chord = HUGE_VAL;
    for (const Singularity& other : vertices_) {
      if (&other != first) chord = std::min(chord, distance(other.at, first->at));
    }
    return 0.55 * chord;
  }

  const Singularity* nearest(const std::vector<Singularity>& all, const Point& at, double reach,
                             int derivatives) const {
    const Singularity* found = nullptr;
    for (const Singularity& one : all) {
      const bool is_slow = derivatives > 0 && derivatives > one.exponent - slow_margin &&
                           distance(one.at, at) < speck_share * model_.size();
      const bool is_spoilt =
          is_slow || (derivatives >= one.exponent && (derivatives > 0 || !one.holds_value));
      if (!is_spoilt || distance(one.at, at) > reach) continue;
      reach = distance(one.at, at);
      found = &one;
    }
    return found;
  }

  /// Whether the stiffness differs between the regions that meet at a point, or just beside it.
  bool is_on_jump(const Point& at, std::span<const CellPoint> cells) {
    if (model_.physics.elastic.has_constant_coefficients()) return false;
    const std::size_t fields = model_.physics.elastic.terms.size();
    std::vector<Interval> ranges(fields, {HUGE_VAL, -HUGE_VAL});
    for (const CellPoint& cell : cells) {
      // Towards the corners of the cell, and so never out of the domain.
      std::vector<Point> corners(1 << space_.dimension());
      for (int code = 0; code < std::ssize(corners); ++code)
        corners[code] = {0.01 + 0.98 * (code & 1), 0.01 + 0.98 * (code >> 1 & 1),
                         0.01 + 0.98 * (code >> 2)};
      if (space_.frame_of(cell.cell)) {
        for (Point& corner : corners)
          corner = between(space_.confined({cell.cell, corner}).value(),
                           space_.centre_of(cell.cell), 0.01);
      }
      Tabulation table;
      space_.map_points(cell.cell, corners, table);
      for (int q = 0; q < table.count; ++q) {
        const Point beside = between(at, table.position_at(q),
                                     space_.reference_cell().contains(corners[q]) ? 1e-7 : 0);
        if (beside == at) continue;
        stiffness_.evaluate({1, {&beside[0], &beside[1], &beside[2]}, {}, table.region});
        for (std::size_t f = 0; f < fields; ++f)
          ranges[f] = {std::min(ranges[f].low, *stiffness_.values(f)),
                       std::max(ranges[f].high, *stiffness_.values(f))};
      }
    }
    const double largest = std::ranges::max(ranges, {}, &Interval::high).high;
    return std::ranges::any_of(ranges, [&](const Interval& range) {
      return range.width() > 1e-3 * range.greatest_magnitude() && range.width() > 1e-6 * largest;
    });
  }

  const Model& model_;
  const DiscreteModel& discrete_;
  const Space& space_;
  Results& results_;
  std::vector<Singularity> points_, vertices_;
  FieldEvaluator stiffness_;
};

}  // namespace

ValueMarker::ValueMarker(const Model& model, const DiscreteModel& discrete)
    : model_(model),
      discrete_(discrete),
      points_(singular_points(model, *discrete.discretisation, discrete.supports)) {}

void ValueMarker::mark(const Scenario& scenario, Results& results) {
  std::vector<Singularity> own = points_;
  std::erase_if(own, [&](const Singularity& point) {
    return !point.is_sure || scenario.factor_of(point.load_case) == 0;
  });
  ScenarioMarker marker(model_, discrete_, std::move(own), results);
  marker.mark_extremes();
  for (ProbeResult& probe : results.probes) marker.mark(probe, true);
  for (LineResult& line : results.lines) {
    for (ProbeResult& point : line.points) marker.mark(point, false);
  }
  for (std::size_t k = 0; k < results.lines.size(); ++k)
    marker.mark_totals(model_.problem.lines[k], results.lines[k]);
  marker.mark_walls();
  marker.mark(results.edge_reactions);
  marker.mark(results.outflows);
}

}  // namespace splinefem::detail
