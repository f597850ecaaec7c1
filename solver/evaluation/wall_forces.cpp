#include <splinefem/solver/evaluation/wall_forces.hpp>

#include <numeric>

#include <splinefem/assembly/cuts/cut_fluxes.hpp>
#include <splinefem/meshes/plan/arcs.hpp>
#include <splinefem/meshes/vectors.hpp>
#include <splinefem/solver/petsc/ranks.hpp>

namespace splinefem::detail {
namespace {

constexpr int wall_stretches = 100;

std::vector<WallResult::Sample> middles_of(const PlaneCurve& curve) {
  const double length = curve.length();
  std::vector<WallResult::Sample> samples;
  auto arc = curve.arcs().begin();
  double passed = 0;
  for (int k = 0; k < wall_stretches; ++k) {
    const double distance = (k + 0.5) * length / wall_stretches;
    while (arc + 1 != curve.arcs().end() && passed + length_of(*arc) < distance)
      passed += length_of(*arc++);
    double parameter = (distance - passed) / length_of(*arc);
    for (int step = 0; step < 4 && !is_segment(*arc); ++step)
      parameter =
          std::clamp(parameter - (passed + length_of(part_of(*arc, 0, parameter)) - distance) /
                                     norm(arc->derivative(parameter)),
                     1e-9, 1.0);
    samples.push_back({distance, (*arc)(parameter)});
  }
  return samples;
}

class WallSampler {
 public:
  WallSampler(const Model& model, const DiscreteModel& discrete, const Scenario& scenario,
              const Coefficients& solution)
      : model_(model), discrete_(discrete), scenario_(scenario), solution_(solution) {
    for (const Springs& springs : discrete.springs)
      springs_.emplace(std::pair(springs.support, springs.cell), &springs);
    if (!model.outline) return;
    const std::optional<Prestress> prestress = model.prestress_in(scenario);
    fluxes_.emplace(cut_space(), prestress ? model.physics.under(*prestress) : model.physics);
  }

  /// This rank's part of it.
  double force_at(int bearing, const Point& at, std::span<const CellPoint> cells) {
    const Support& support = model_.support_of(model_.bearings[bearing]);
    if (support.lifts || (!support.stiffness && !model_.outline))
      return mean_in_bed(bearing, cells);
    if (!support.stiffness) return flux_into(bearing, cells);
    if (!discrete_.cells().contains(cells.front().cell)) return 0;
    double gap =
        -scenario_.factor_of(case_named(model_.problem, support.load_case)) * support.value(at);
    for (const auto& [dof, share] :
         value_at(discrete_.space(), cells.front(), solution_.components))
      gap += share * entry_or_zero(solution_, dof);
    return (*support.stiffness)(at)*gap;
  }

 private:
  const CutSpace& cut_space() const { return dynamic_cast<const CutSpace&>(discrete_.space()); }

  /// The forces of single springs swing from one to the next.
  double mean_in_bed(int bearing, std::span<const CellPoint> cells) const {
    double force = 0, length = 0;
    for (auto [entry, last] = springs_.equal_range({bearing, cells.front().cell}); entry != last;
         ++entry) {
      const Springs& springs = *entry->second;
      const std::vector<double> values = springs.values_of(solution_),
                                levels = springs.levels_in(
                                    [&](int own) { return scenario_.factor_of(own); });
      for (std::size_t k = 0; k < springs.size(); ++k) {
        if (!model_.beds[springs.bed].lifts || values[k] > levels[k])
          force += springs.stiffnesses[k] * (values[k] - levels[k]);
        length += springs.measures[k];
      }
    }
    return length > 0 ? force / length : 0;
  }

  /// From each bank.
  double flux_into(int bearing, std::span<const CellPoint> cells) {
    const CutSpace& space = cut_space();
    std::vector<Point> normals;
    double force = 0;
    for (const CellPoint& point : cells) {
      for (const Facet facet : space.rims_of(point.cell)) {
        const CutFace& face = space.face_of(facet);
        if (!std::ranges::binary_search(space.mesh().plan().edges[face.cut.edge].marks, bearing) ||
            !space.lies_on(facet, point.reference))
          continue;
        const CutFluxes::Site site = fluxes_->on_face(
            static_cast<int>(&face - space.mesh().faces().data()), {{point.reference}, {1}});
        const Point normal = site.table.normal_at(0);
        if (std::ranges::any_of(normals,
                                [&](const Point& other) { return dot(other, normal) > -0.5; }))
          continue;
        normals.push_back(normal);
        if (!discrete_.cells().contains(point.cell)) continue;
        force -= flux_at(site);
        if (face.bank == 0) force += load_on(face.cut.edge, site.table);
      }
    }
    return force;
  }

  /// What stands on the wall itself.
  double load_on(int edge, const Tabulation& table) const {
    const int piece = cut_space().mesh().plan().edges[edge].piece;
    double sum = 0;
    for (const Term& term : model_.terms) {
      if (!term.bearer) continue;
      const auto* curve = std::get_if<AlongCurve>(&term.place);
      if (curve != nullptr ? std::ranges::binary_search(curve->edges, edge)
                           : piece >= 0 && std::get<OnBoundary>(term.place).pieces[piece])
        sum +=
            scenario_.factor_of(term.load_case) * values_at(term.load(1), table.points()).front();
    }
    return sum;
  }

  double flux_at(const CutFluxes::Site& site) {
    const bool is_balanced = fluxes_->can_balance() && discrete_.space().degree() > 2;
    const Eigen::MatrixXd rows = fluxes_->flux(site, value_trace, is_balanced);
    double flux = fluxes_->prestress(site, value_trace, is_balanced).sum();
    for (Eigen::Index k = 0; k < rows.rows(); ++k)
      flux += rows(k) * solution_(site.table.functions[k / solution_.components],
                                  static_cast<int>(k % solution_.components));
    return flux;
  }

  const Model& model_;
  const DiscreteModel& discrete_;
  const Scenario& scenario_;
  const Coefficients& solution_;
  std::multimap<std::pair<int, std::int64_t>, const Springs*> springs_;  ///< by bearing and cell
  std::optional<CutFluxes> fluxes_;
};

}  // namespace

std::vector<WallResult> wall_results(const Model& model, const DiscreteModel& discrete,
                                     const Scenario& scenario, const Coefficients& solution) {
  std::vector<WallResult> walls;
  std::vector<double> forces;
  on_every_rank([&] {
    std::optional<WallSampler> sampler;
    const std::vector<std::string> names = names_of(model.problem.supports);
    for (int k = 0; k < std::ssize(model.bearings); ++k) {
      const auto* place = std::get_if<AlongCurve>(&model.bearings[k].place);
      if (place == nullptr) break;
      if (!sampler) sampler.emplace(model, discrete, scenario, solution);
      WallResult& wall = walls.emplace_back(WallResult{names[model.bearings[k].entry]});
      for (WallResult::Sample sample : middles_of(place->curve)) {
        const std::vector<CellPoint> cells = discrete.space().locate(sample.at);
        if (cells.empty()) continue;
        wall.samples.push_back(sample);
        forces.push_back(sampler->force_at(k, sample.at, cells));
      }
    }
  });
  sum_over_ranks(forces);
  auto force = forces.begin();
  for (WallResult& wall : walls) {
    for (WallResult::Sample& sample : wall.samples) sample.force = *force++;
  }
  return walls;
}

}  // namespace splinefem::detail
