#include <splinefem/solver/evaluation/sections.hpp>

#include <splinefem/assembly/quadrature/tile.hpp>
#include <splinefem/assembly/spaces/stretches.hpp>
#include <splinefem/basis/gauss.hpp>
#include <splinefem/meshes/vectors.hpp>
#include <splinefem/solver/evaluation/beam_forces.hpp>
#include <splinefem/solver/evaluation/sampler.hpp>
#include <splinefem/solver/petsc/ranks.hpp>
#include <splinefem/solver/problem/places/layout.hpp>

namespace splinefem::detail {
namespace {

Point right_of(const Point& way) { return {way[1], -way[0], 0}; }

Point heading_of(const Line& line) {
  return scaled(difference(line.to, line.from), 1 / distance(line.from, line.to));
}

/// The weights of mx, my and mxy in the moment about one direction on a face across another.
std::array<double, 5> moment_weights(const Point& a, const Point& b, double factor) {
  return {factor * a[0] * b[0], factor * a[1] * b[1], factor * (a[0] * b[1] + a[1] * b[0]), 0, 0};
}

std::optional<Point> reference_in(const Space& space, std::int64_t cell, const Point& at) {
  for (const CellPoint& found : space.locate(at)) {
    if (found.cell == cell) return found.reference;
  }
  return std::nullopt;
}

/// The reference point of a tile of a curve at which a function of position changes its sign.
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

/// The twisting moment of a free edge, or its jump across an inner one, flows along that edge as a
/// force. This is the normal of such an edge where a line crosses it, turned the line's way.
Point twisting_axis(const Model& model, const Space& space, const CellPoint& point,
                    const Point& heading) {
  const auto boundary =
      std::ranges::equal_range(space.boundary_facets(), point.cell, {}, &BoundaryFacet::cell);
  for (const Facet facet : space.rims_of(point.cell)) {
    const auto own = std::ranges::find(boundary, facet.side, &BoundaryFacet::side);
    if ((own != boundary.end() && model.edges.on(own->piece).held[value_trace]) ||
        !space.lies_on(facet, point.reference))
      continue;
    Tabulation table;
    space.tabulate(facet, {&point.reference, 1}, {}, 0, table);
    if (const double cosine = dot(table.normal_at(0), heading); std::abs(cosine) > 1e-3)
      return scaled(table.normal_at(0), cosine > 0 ? 1 : -1);
  }
  return heading;
}

}  // namespace

Sections::Sections(const Model& model, const DiscreteModel& discrete)
    : model_(model), discrete_(discrete) {
  if (model.physics.order() < 2) return;
  for (const Line& line : model.problem.lines)
    rules_.push_back({cell_rules(line), beam_crossings(line)});
}

// Each stretch has the twisting moments at its ends, which cancel where they do not jump.
std::vector<Sections::CellRule> Sections::cell_rules(const Line& line) const {
  const Space& space = discrete_.space();
  const Point heading = heading_of(line), normal = right_of(heading);
  const QuadratureRule gauss = gauss_legendre(space.degree() + 1);
  std::vector<CellRule> rules;
  for (const CellStretch& stretch : stretches_along(space, {{line.from, line.to}})) {
    if (!discrete_.cells().contains(stretch.cell)) continue;
    CellRule& rule = rules.emplace_back(CellRule{stretch.cell});
    const auto reference_at = [&](double share) {
      return reference_in(space, stretch.cell,
                          between(line.from, line.to, std::lerp(stretch.from, stretch.to, share)));
    };
    for (std::size_t q = 0; q < gauss.points.size(); ++q) {
      const std::optional<Point> reference = reference_at(gauss.points[q]);
      if (!reference) continue;
      const double weight =
          gauss.weights[q] * (stretch.to - stretch.from) * distance(line.from, line.to);
      rule.references.push_back(*reference);
      rule.weights.push_back({moment_weights(normal, normal, weight),
                              {0, 0, 0, weight * normal[0], weight * normal[1]}});
    }
    for (const double end : {0.0, 1.0}) {
      std::optional<Point> reference = reference_at(end);
      for (double inset = 1e-9; !reference && inset < 1; inset *= 10)
        reference = reference_at(std::abs(end - inset));
      if (!reference) continue;
      const Point axis = twisting_axis(model_, space, {stretch.cell, *reference}, heading);
      rule.references.push_back(*reference);
      rule.weights.push_back({{{}, moment_weights(axis, right_of(axis), end == 0 ? 1 : -1)}});
    }
  }
  return rules;
}

std::vector<Sections::BeamCrossing> Sections::beam_crossings(const Line& line) const {
  const Space& space = discrete_.space();
  const Point heading = heading_of(line), normal = right_of(heading);
  // The line is moved a hair into the body, where a beam that ends on it still crosses it.
  const double hair = 1e-6 * model_.size();
  const double shift =
      space.locate(moved(between(line.from, line.to, 0.5), hair, normal)).empty() ? -hair : hair;
  std::vector<BeamCrossing> crossings;
  const std::vector<LineCondition>& lines = model_.edges.lines;
  for (int mark = 0; mark < std::ssize(lines); ++mark) {
    if (!lines[mark].beam) continue;
    const BeamOperators beam(model_.physics, *lines[mark].beam);
    space.portions(AlongCurve{model_.problem.layout->tracks[mark].curve, mark}, discrete_.cells(),
                   [&](Facet facet, const std::vector<Tile>& tiles) {
                     const auto reference = crossing_in(tiles.front(), [&](const Point& at) {
                       return dot(difference(at, line.from), normal) - shift;
                     });
                     if (!reference) return;
                     Tabulation table;
                     space.tabulate(facet, {&*reference, 1}, {}, 3, table);
                     const Point way = right_of(table.normal_at(0));
                     const double along =
                         dot(difference(table.position_at(0), line.from), heading) -
                         shift * dot(way, heading) / dot(way, normal);
                     if (along < -hair || along > distance(line.from, line.to) + hair) return;
                     const double sense = dot(way, normal) < 0 ? 1 : -1;
                     crossings.push_back(
                         {std::move(table),
                          {-sense * (normal[0] * beam.moments[0] + normal[1] * beam.moments[1]),
                           sense * beam.shear}});
                   });
  }
  return crossings;
}

void Sections::add_totals(const std::vector<Output>& outputs, const Coefficients& solution,
                          Results& results) const {
  if (rules_.empty()) return;
  std::vector<double> sums(2 * rules_.size());
  on_every_rank([&] {
    std::vector<Output> needed{outputs.front()};
    for (const char* name : {"mx", "my", "mxy", "qx", "qy"})
      needed.push_back(*std::ranges::find(outputs, name, &Output::name));
    Sampler sampler(*discrete_.discretisation, model_.physics, {std::move(needed), {}, 2},
                    solution);
    for (std::size_t line = 0; line < rules_.size(); ++line) {
      for (const auto& [cell, references, weights] : rules_[line].cells) {
        const Samples samples = sampler.at(cell, references);
        for (std::size_t q = 0; q < references.size(); ++q) {
          for (std::size_t k = 0; k < 10; ++k)
            sums[2 * line + k / 5] +=
                weights[q][k / 5][k % 5] * samples.arrays[1 + k % 5].values[q];
        }
      }
      for (const auto& [table, forces] : rules_[line].beams) {
        OperatorEvaluator evaluator(forces, 2);
        for (std::size_t k = 0; k < 2; ++k)
          sums[2 * line + k] += operator_values(evaluator, k, table, solution).front();
      }
    }
  });
  sum_over_ranks(sums);
  results.lines.resize(rules_.size());
  for (std::size_t line = 0; line < rules_.size(); ++line) {
    const Line& given = model_.problem.lines[line];
    const Point middle = between(given.from, given.to, 0.5);
    results.lines[line].totals = {{"moment", sums[2 * line], middle, {}},
                                  {"shear", sums[2 * line + 1], middle, {}}};
  }
}

}  // namespace splinefem::detail
