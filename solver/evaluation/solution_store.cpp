#include <splinefem/solver/evaluation/solution_store.hpp>

#include <fmt/format.h>

#include <splinefem/assembly/cuts/cut_points.hpp>
#include <splinefem/assembly/tensor/patch_grid.hpp>
#include <splinefem/basis/errors.hpp>
#include <splinefem/solver/evaluation/probes.hpp>
#include <splinefem/solver/formula/spelling.hpp>
#include <splinefem/solver/model/model_terms.hpp>
#include <splinefem/solver/petsc/matrix_market.hpp>
#include <splinefem/solver/petsc/ranks.hpp>

namespace splinefem::detail {
namespace {

class SolutionStore final : public SolvedFields {
 public:
  SolutionStore(std::shared_ptr<const Model> model, std::unique_ptr<const DiscreteModel> discrete,
                std::vector<Coefficients> solutions, std::vector<double> cell_errors)
      : model_(std::move(model)),
        discrete_(std::move(discrete)),
        solutions_(std::move(solutions)),
        cell_errors_(std::move(cell_errors)) {}

  const Domain& domain() const override { return model_->meshed; }
  const Physics& physics() const override { return model_->physics; }
  int degree() const override { return model_->problem.basis.degree; }

  std::optional<double> error_in(std::int64_t cell) const override {
    if (cell_errors_.empty()) return std::nullopt;
    return cell_errors_[cell - discrete_->cells().begin];
  }

  std::vector<CellGrid> grids() const override {
    std::vector<CellGrid> grids;
    for (const PatchBasis& basis : patches().bases()) {
      grids.push_back(
          {basis.region(), basis.knots(), patches().cell_index(patches().index_of(basis), {})});
    }
    return grids;
  }

  std::array<std::int64_t, 2> triangles() const override {
    return {discrete_->cells().begin, discrete_->cells().end};
  }

  std::vector<CellBox> boxes() const override {
    std::vector<CellBox> boxes;
    for (const auto& [basis, layers] : patches().slabs(discrete_->cells())) {
      CellBox& box = boxes.emplace_back(CellBox{patches().index_of(basis)});
      for (int k = 0; k < basis.dimension(); ++k) {
        box.begin[k] = static_cast<int>(basis.cells_along(k, layers).begin);
        box.end[k] = static_cast<int>(basis.cells_along(k, layers).end);
      }
    }
    return boxes;
  }

  Samples sample_grid(int index, const std::array<std::vector<GridLine>, 3>& lines) const override {
    const PatchGrid grid(patches(), discrete_->cells(), index, lines);
    Samples samples = sample_for_viewing(grid);
    samples.weights = grid.denominators();
    return samples;
  }

  Samples sample_triangles(std::span<const Point> reference) const override {
    return sample_for_viewing(RepeatedPoints(discrete_->cells(), reference));
  }

  std::optional<std::int64_t> cut_cells() const override {
    if (!model_->outline) return std::nullopt;
    return discrete_->space().cell_count();
  }

  SampledQuadrilaterals sample_quadrilaterals(int steps) const override {
    constexpr double least_visible_share = 1e-9;
    const auto& space = dynamic_cast<const CutSpace&>(discrete_->space());
    CutPoints points(space);
    SampledQuadrilaterals found;
    for (std::int64_t cell = discrete_->cells().begin; cell < discrete_->cells().end; ++cell) {
      const auto add = [&](const Trapezoid* trapezoid) {
        points.add_lattice(cell, trapezoid, {steps, steps});
        found.cells.push_back(cell);
        found.regions.push_back(space.part(cell).region);
      };
      if (space.part(cell).is_whole()) add(nullptr);
      for (const Trapezoid& trapezoid : space.part(cell).trapezoids) {
        if (trapezoid.area() > least_visible_share) add(&trapezoid);
      }
    }
    found.nodes = sample_for_viewing(points);
    return found;
  }

  std::vector<double> evaluate(const std::string& quantity, std::span<const Point> points,
                               int component, int shape,
                               const std::string& load_case) const override {
    require_all_ranks();
    const std::string choice = fmt::format("{} {} {} {}", quantity, component, shape, load_case);
    require_agreement("Solution::evaluate", std::as_bytes(std::span(choice)));
    require_agreement("Solution::evaluate", std::as_bytes(points));
    const auto shapes = model_->problem.analysis == Analysis::statics ? 1 : std::ssize(solutions_);
    if (shape < 0 || shape >= shapes)
      throw InputError(fmt::format("mode: must be from 0 to {}, but is {}", shapes - 1, shape));
    const std::size_t scenario = scenario_named(load_case);
    const int dimension = discrete_->space().dimension();
    Sampler sampler = sampler_of(solutions_[shape + scenario], all_quantities(scenario));
    const std::vector<OutputLabel>& labels = sampler.quantities().labels();
    const auto label = std::ranges::find(labels, quantity, &OutputLabel::name);
    if (label == labels.end()) {
      std::vector<std::string> names(labels.size());
      std::ranges::transform(labels, names.begin(), &OutputLabel::name);
      throw InputError(
          fmt::format("there is no quantity {}; there are {}", excerpt(quantity), listed(names)));
    }

    const Samples samples = sample_points(sampler, discrete_->cells(), points);
    const Samples::Array& array = samples.arrays[label - labels.begin()];
    if (component < 0 || component >= std::min(array.components, dimension))
      throw InputError(fmt::format("{} has no component {}", quantity, component));
    std::vector<double> values(points.size());
    for (std::size_t q = 0; q < values.size(); ++q)
      values[q] = array.values[q * array.components + component];
    return values;
  }

  void write_matrices(const std::filesystem::path& folder) const override {
    const Integrator& integrator = discrete_->integrator;
    const int components = discrete_->components;
    const auto write = [&](const std::string& name, const std::function<DiscreteForm()>& form) {
      std::optional<SparseMatrix> part;
      on_every_rank([&] { part = integrator.matrix(form(), components); });
      write_matrix_market(folder / name, integrator, std::move(*part));
    };
    const BilinearForm unit_mass = Physics::displacement() * Physics::displacement();
    const BilinearForm& mass = physics().mass.is_zero() ? unit_mass : physics().mass;
    write("stiffness.mtx", [&] { return discrete_->terms.stiffness_without_held_edges(); });
    write("mass.mtx", [&] { return mass_of(*model_, integrator, mass); });
    if (model_->problem.analysis == Analysis::buckling)
      write("buckling.mtx", [&] {
        DiscreteForm form = integrator.discretised(-1 * model_->loaded.geometric, components);
        for (const Term& term : axial_terms(*model_))
          form.add(-1, integrator.discretised(term.stiffness, components, term.place));
        return form;
      });

    Coefficients load = discrete_->zeros();
    on_every_rank([&] { load = discrete_->terms.loads().vector; });
    write_matrix_market(folder / "load.mtx", integrator, load);
  }

 private:
  /// Each rank holds only its share.
  void require_all_ranks() const {
    if (rank_count() != ranks_)
      throw InputError("a solution on several ranks can be used only while its Runtime lives");
  }

  const PatchSpace& patches() const {
    return dynamic_cast<const PatchSpace&>(discrete_->space().unfolded());
  }

  std::size_t scenario_named(const std::string& name) const {
    std::vector<std::string> names(model_->scenarios.size());
    std::ranges::transform(model_->scenarios, names.begin(), &Scenario::name);
    if (const auto found = std::ranges::find(names, name); found != names.end())
      return found - names.begin();
    throw InputError(names.front().empty() ? "load_case: the solution has no cases"
                                           : fmt::format("load_case: must be one of {}, but is {}",
                                                         listed(names), excerpt(name)));
  }

  Quantities all_quantities(std::size_t scenario) const {
    return {discrete_->outputs_in(*model_, model_->scenarios[scenario]), physics().derived_outputs,
            discrete_->space().dimension()};
  }

  Sampler sampler_of(const Coefficients& solution, Quantities quantities) const {
    return {*discrete_->discretisation, physics(), std::move(quantities), solution};
  }

  /// The arrays of each scenario after its name, and then those of their envelope.
  Samples sample_scenarios(const PointSet& points) const {
    Samples all;
    std::vector<Samples::Array> highs, lows;
    for (std::size_t k = 0; k < solutions_.size(); ++k) {
      const Scenario& scenario = model_->scenarios[k];
      Samples own = sampler_of(solutions_[k], all_quantities(k)).on(points);
      if (scenario.name.empty()) return own;
      const bool counts = scenario.is_combination || model_->problem.combinations.empty();
      if (counts && highs.empty()) highs = lows = own.arrays;
      for (std::size_t a = 0; a < own.arrays.size(); ++a) {
        Samples::Array& array = own.arrays[a];
        for (std::size_t i = 0; i < array.values.size() && counts; ++i) {
          highs[a].values[i] = std::max(highs[a].values[i], array.values[i]);
          lows[a].values[i] = std::min(lows[a].values[i], array.values[i]);
        }
        array.name.insert(0, scenario.name + ".");
        all.arrays.push_back(std::move(array));
      }
      all.positions = std::move(own.positions);
    }
    for (const auto& [arrays, prefix] :
         {std::pair(&highs, "envelope.max."), std::pair(&lows, "envelope.min.")}) {
      for (Samples::Array& array : *arrays)
        all.arrays.emplace_back(std::move(array)).name.insert(0, prefix);
    }
    return all;
  }

  /// All quantities of a static solution, or the displacement of each shape.
  Samples sample_for_viewing(const PointSet& points) const {
    require_all_ranks();
    if (model_->problem.analysis == Analysis::statics) return sample_scenarios(points);
    Samples samples;
    for (const Coefficients& shape : solutions_) {
      const std::string name = fmt::format("mode_{}", samples.arrays.size() + 1);
      Samples one =
          sampler_of(shape, displacement_named(name, discrete_->space().dimension())).on(points);
      samples.positions = std::move(one.positions);
      samples.arrays.push_back(std::move(one.arrays.front()));
    }
    return samples;
  }

  std::shared_ptr<const Model> model_;
  std::unique_ptr<const DiscreteModel> discrete_;
  std::vector<Coefficients> solutions_;
  std::vector<double> cell_errors_;
  int ranks_ = rank_count();
};

}  // namespace

std::shared_ptr<const SolvedFields> store_solutions(std::shared_ptr<const Model> model,
                                                    std::unique_ptr<const DiscreteModel> discrete,
                                                    std::vector<Coefficients> solutions,
                                                    std::vector<double> cell_errors) {
  return std::make_shared<SolutionStore>(std::move(model), std::move(discrete),
                                         std::move(solutions), std::move(cell_errors));
}

}  // namespace splinefem::detail
