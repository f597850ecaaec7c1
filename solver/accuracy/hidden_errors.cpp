#include <splinefem/solver/accuracy/hidden_errors.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>

#include <splinefem/assembly/forms/cell_loop.hpp>
#include <splinefem/assembly/quadrature/adaptive_quadrature.hpp>
#include <splinefem/meshes/vectors.hpp>
#include <splinefem/solver/petsc/ranks.hpp>

namespace splinefem::detail {
namespace {

struct CellFacts {
  std::int64_t zone = 0;
  double measure = 0;
  Tabulation centre;
};

CellFacts facts_of(const Space& space, std::int64_t cell, const Space& zones) {
  CellFacts facts;
  space.tabulate(cell, std::vector{space.centre_of(cell)}, 0, facts.centre);
  facts.zone = zones.locate(facts.centre.position_at(0)).at(0).cell;
  facts.measure = facts.centre.weights.front() / (space.reference_cell().is_simplex ? 2 : 1);
  return facts;
}

std::vector<double> values_on(const Space& space, std::int64_t cell, const PointRule& rule,
                              const Field& field) {
  Tabulation table;
  space.map_points(cell, rule.points, table);
  return values_at(field, table.points());
}

double mean_of(const PointRule& rule, const std::vector<double>& values) {
  return std::inner_product(values.begin(), values.end(), rule.weights.begin(), 0.0) /
         std::accumulate(rule.weights.begin(), rule.weights.end(), 0.0);
}

/// The shares of some values' change along each direction, from their first Legendre moments.
Point directions_of(const PointRule& rule, const std::vector<double>& values, int dimension) {
  Point shares{};
  for (int k = 0; k < dimension; ++k) {
    std::array<double, 2> moments{};
    for (std::size_t q = 0; q < values.size(); ++q) {
      const double t = 2 * rule.points[q][k] - 1;
      moments[0] += rule.weights[q] * values[q] * t;
      moments[1] += rule.weights[q] * values[q] * (3 * t * t - 1) / 2;
    }
    shares[k] = std::hypot(moments[0], moments[1]);
  }
  const double largest = std::ranges::max(shares);
  for (int k = 0; k < dimension; ++k) shares[k] = largest > 0 ? shares[k] / largest : 1;
  return shares;
}

void add_directions(const Point& shares, double weight, Flaw& flaw) {
  for (int k = 0; k < 3; ++k) flaw.variation[k] += weight * shares[k];
}

class FlawFinder {
 public:
  FlawFinder(const Model& model, const Space& space, const Space& zones, std::vector<Flaw>& flaws)
      : space_(space),
        zones_(zones),
        cells_(space.share(this_rank(), rank_count())),
        order_(model.physics.order()),
        stiffness_(model.physics.rigidity()),
        flaws_(flaws) {}

  void in_stiffness() {
    if (stiffness_.constant()) return;
    const std::array fields{stiffness_, 1 / stiffness_};
    AdaptiveQuadrature quadrature(space_, fields, cells_);
    for (const std::int64_t cell : quadrature.rough_cells(cells_)) {
      const std::optional<PointRule> rule = quadrature.rule_in(cell);
      if (!rule) continue;
      const std::vector<double> softness = values_on(space_, cell, *rule, fields[1]);
      const double excess =
          mean_of(*rule, values_on(space_, cell, *rule, stiffness_)) * mean_of(*rule, softness) - 1;
      if (!(excess > 1e-4 && std::isfinite(excess))) continue;
      const CellFacts facts = facts_of(space_, cell, zones_);
      flaws_[facts.zone].in_stiffness += excess * facts.measure;
      add_directions(directions_of(*rule, softness, space_.dimension()), excess * facts.measure,
                     flaws_[facts.zone]);
    }
  }

  void in_foundation(const Field& modulus) {
    if (modulus.constant()) return;
    AdaptiveQuadrature quadrature(space_, {&modulus, 1}, cells_);
    for (const std::int64_t cell : quadrature.rough_cells(cells_)) {
      if (const auto rule = quadrature.rule_in(cell)) add_spring({cell, no_side}, *rule, modulus);
    }
  }

  void in_edge_springs(const EdgeConditions& edges) {
    for (int kind = 0; kind < std::ssize(edges.kinds); ++kind) {
      const Field& spring = edges.kinds[kind].spring;
      if (spring.constant()) continue;
      AdaptiveQuadrature quadrature(space_, {&spring, 1}, cells_);
      for (const BoundaryFacet& facet : space_.boundary_facets()) {
        if (edges.kind_of_piece[facet.piece] != kind || !cells_.contains(facet.cell)) continue;
        if (const auto rule = quadrature.rule_on(facet, 0)) add_spring(facet, *rule, spring);
      }
    }
  }

 private:
  void add_spring(Facet facet, const PointRule& rule, const Field& modulus) {
    Tabulation table;
    space_.tabulate(facet, rule.points, {}, 0, table);
    const std::vector<double> values = values_at(modulus, table.points());
    const auto [softest, stiffest] = std::ranges::minmax(values);
    if (stiffest < 2 * softest) return;

    // Against the stiffness of the cell itself, over the length between two of its coefficients.
    const CellFacts facts = facts_of(space_, facet.cell, zones_);
    const bool is_edge = facet.side != no_side;
    const double step = std::pow(facts.measure, 1.0 / space_.dimension()) / 2;
    const double strength = (mean_of(rule, values) - softest) *
                            std::pow(step, 2 * order_ - (is_edge ? 1 : 0)) /
                            values_at(stiffness_, facts.centre.points()).front();
    const double lost = facts.measure * std::min(1.0, strength);
    if (!(lost > 0)) return;
    flaws_[facts.zone].in_springs += lost;
    add_directions(is_edge ? Point{1, 1, 1} : directions_of(rule, values, space_.dimension()), lost,
                   flaws_[facts.zone]);
  }

  const Space &space_, &zones_;
  Range cells_;
  int order_;
  Field stiffness_;
  std::vector<Flaw>& flaws_;
};

}  // namespace

std::vector<Flaw> flaws_of(const Model& model, const Discretisation& basis, const Space& zones) {
  std::vector<Flaw> flaws(zones.cell_count());
  on_every_rank([&] {
    FlawFinder finder(model, basis.space().unfolded(), zones, flaws);
    finder.in_stiffness();
    finder.in_foundation(model.physics.foundation);
    finder.in_edge_springs(model.edges);
  });
  share_records(flaws);
  return flaws;
}

// A layer of rigidity D against a shear stiffness S is sqrt(D / S) wide, and takes the energy
// M^2 / sqrt(D S) to remove a twisting moment M.
void add_edge_layers(const Model& model, const WholeSolution& solution, const Space& zones,
                     ZoneGaps& gaps) {
  const Physics& physics = model.physics;
  if (physics.edge.back().kind != Conjugate::Kind::combination) return;
  const auto diagonal = [&](const Unknown& unknown) {
    return physics.elastic.terms.at({unknown, unknown});
  };
  const Field rigidity = diagonal({1, {0, 1, 0}}), shear = diagonal({1, {}});
  const Field width = sqrt(rigidity / shear);
  const Operator moment = 1 / sqrt(sqrt(rigidity * shear)) * physics.edge[tangent_rotation].flux;

  const Space& space = solution.basis->space();
  const Range cells = space.share(this_rank(), rank_count());
  constexpr int inside = 4, places = 5;
  std::vector<double> energies(gaps.zones.size() * places);  // [zone][side, or a cut inside]
  on_every_rank([&] {
    OperatorEvaluator evaluator({&moment, 1}, 2);
    double energy = 0, length = 0;
    std::vector<double> values;
    const Sweep sweep{.order = evaluator.order(),
                      .input = &solution.coefficients,
                      .visit = [&](const Batch& batch) {
                        evaluator.evaluate(batch.points);
                        values.resize(batch.points.count);
                        evaluator.values(0, batch, values.data());
                        for (int q = 0; q < batch.points.count; ++q) {
                          energy += batch.weights[q] * values[q] * values[q];
                          length += batch.weights[q];
                        }
                      }};
    TableSweeper sweeper(sweep, 2);
    for (const BoundaryFacet& facet : space.boundary_facets()) {
      if (!cells.contains(facet.cell) || model.edges.on(facet.piece).held[tangent_rotation])
        continue;
      energy = length = 0;
      space.integrate(facet, sweep.order, 0, std::ref(sweeper));
      const CellFacts facts = facts_of(space, facet.cell, zones);
      // Cells of a few widths follow the layer, and then the differences tell.
      const bool is_cut = space.frame_of(facet.cell).has_value();
      const double depth = (is_cut ? std::sqrt(facts.measure) : facts.measure / length) /
                           values_at(width, facts.centre.points()).front();
      if (depth > space.degree())
        energies[facts.zone * places + (is_cut ? inside : facet.side)] += energy;
    }
  });
  sum_over_ranks(energies);
  for (std::size_t i = 0; i < energies.size(); ++i) {
    EnergyGap& gap = gaps.energies[i / places];
    const std::size_t side = i % places;
    gap.hidden += energies[i];
    if (side == inside) {
      gap.variation = moved(gap.variation, energies[i], {1, 1, 0});
      continue;
    }
    gap.variation[side / 2] += energies[i];
    if (energies[i] > gap.energy) gap.hottest[side / 2] = static_cast<double>(side % 2);
  }
}

}  // namespace splinefem::detail
