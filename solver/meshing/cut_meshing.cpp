#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include <splinefem/assembly/cuts/cut_discretisation.hpp>
#include <splinefem/meshes/vectors.hpp>
#include <splinefem/solver/meshing/kinds.hpp>
#include <splinefem/solver/meshing/small_details.hpp>
#include <splinefem/solver/problem/validation.hpp>

namespace splinefem::detail {
namespace {

/// Unless basis.max_dofs allows more, small details do not take the first mesh past this.
constexpr double most_first_dofs = 5e5;

/// Splits the coarsest rung until the zones in a box, and so many round it, are within a width.
void narrow_zones(GridMesh& coarsest, const Bounds& box, double width, double margin) {
  constexpr double hair = 1e-3;
  for (int level = 0; std::max(coarsest.step(0, level), coarsest.step(1, level)) / 2 > width;
       ++level) {
    std::array<std::int64_t, 2> first{}, last{};
    for (int k = 0; k < 2; ++k) {
      const double step = coarsest.step(k, level), reach = margin / 2 - hair;
      first[k] = std::max<std::int64_t>(std::floor(box.lower[k] / step - reach), 0);
      last[k] = std::min<std::int64_t>(std::floor(box.upper[k] / step + reach),
                                       (std::int64_t{coarsest.counts[k]} << level) - 1);
    }
    for (std::int64_t j = first[1]; j <= last[1]; ++j) {
      for (std::int64_t i = first[0]; i <= last[0]; ++i) coarsest.divide({level, {i, j}});
    }
  }
}

/// A grid that an outline cuts. Each rung halves the one below.
class CutMeshing final : public Meshing {
 public:
  /// A mesh that the user fixed has `cells` that its coarsest rung may overshoot.
  CutMeshing(std::shared_ptr<const Model> model, GridMesh coarsest,
             std::optional<std::array<int, 2>> cells = {})
      : model_(std::move(model)), coarsest_(std::move(coarsest)), cells_(cells) {}

  Rung rung() const override { return rung_of(coarsest_.halved().halved()); }

  std::vector<Ladder> ladders() const override {
    const GridMesh zones = coarsest_.halved();
    const Ladder usual{{}, rung_of(zones), rung_of(coarsest_), 1, 1, !coarsest_.split.empty()};
    if (!cells_) return {usual};

    const int fewest = std::ranges::min(*cells_);
    const double functions = dofs() / model_->physics.component_count();
    std::vector<Ladder> found;
    GridMesh far = zones;
    int gap = 1;
    for (; functions > most_zones * std::pow(4, gap) && fewest >= 8 << gap; ++gap)
      far = far.doubled();
    if (gap > 1) found.push_back({{}, rung_of(far), rung_of(far.doubled()), 1.0 * gap});
    if (fewest >= 4) found.push_back(usual);
    if (fewest < 4 || dofs() <= small_mesh) {
      found.push_back({rung_of(zones.halved().halved()), {}});
      if (fewest >= 2) found.back().coarsest = rung_of(zones);
    }
    return found;
  }

  double dofs() const override {
    if (dofs_ > 0) return dofs_;
    // Each part becomes sixteen, and the functions of a face reach out beyond it.
    const CutMesh mesh(*model_->outline, coarsest_);
    for (const CutPart& part : mesh.parts()) {
      dofs_ += 16 * part.share;
      if (part.faces[0] < part.faces[1]) dofs_ += 2.0 * (model_->problem.basis.degree + 1);
    }
    return dofs_ *= model_->physics.component_count();
  }

  std::unique_ptr<const Meshing> refined(const Space& zones,
                                         std::span<const Demand> demands) const override {
    const auto& space = dynamic_cast<const CutSpace&>(zones);
    GridMesh coarsest = coarsest_;
    const double room = space.degree() > 3 ? 0.5 : 0;
    for (const auto& [zone, halvings, towards, margin] : demands) {
      Bounds box = space.mesh().grid().box(space.part(zone).cell);
      const double width = 1.01 * std::ranges::max(space.steps_of(zone)) /
                           std::exp2(std::ceil(std::ranges::max(halvings)));
      for (int k = 0; k < 2 && towards; ++k) {
        if (halvings[k] > 0) box.lower[k] = box.upper[k] = space.local_of({zone, *towards})[k];
      }
      narrow_zones(coarsest, box, width, room + (towards ? margin : 0));
    }
    return std::make_unique<CutMeshing>(model_, std::move(coarsest));
  }

  std::unique_ptr<const Meshing> halved() const override {
    return std::make_unique<CutMeshing>(model_, coarsest_.halved());
  }

  std::optional<std::string> blind_spot() const override {
    const Plan& plan = model_->outline->plan();
    for (const auto& [box, size] : small_details(plan)) {
      const Point centre = between(box.lower, box.upper, 0.5);
      GridCell cell;
      for (;; ++cell.level) {
        for (int k = 0; k < 2; ++k)
          cell.index[k] = static_cast<std::int64_t>(centre[k] / coarsest_.step(k, cell.level));
        if (!coarsest_.split.contains(cell)) break;
      }
      if (std::max(coarsest_.step(0, cell.level), coarsest_.step(1, cell.level)) / 4 <= 2 * size)
        continue;
      return fmt::format(
          "the hole, region or curve near {} is far smaller than the cells, so neither the values "
          "beside it nor their estimates show its effect",
          describe(moved(plan.origin, 1, centre), 2));
    }
    return std::nullopt;
  }

 private:
  Rung rung_of(GridMesh grid) const {
    return {model_, [model = model_, grid = std::move(grid)] {
              return std::make_unique<CutDiscretisation>(
                  *model->outline, grid, model->problem.basis.degree, model->physics);
            }};
  }

  std::shared_ptr<const Model> model_;
  GridMesh coarsest_;
  std::optional<std::array<int, 2>> cells_;
  mutable double dofs_ = 0;
};

/// Larger cells take a column for a point, and their differences ask for far too fine a mesh.
std::vector<SmallDetail> column_details(const Model& model) {
  std::vector<SmallDetail> details;
  for (const Bearing& bearing : model.bearings) {
    const auto* area = std::get_if<OverArea>(&bearing.place);
    if (area == nullptr || model.problem.analysis != Analysis::statics) continue;
    const Point centre = difference(bearing.at, model.outline->plan().origin);
    details.push_back({{centre, centre}, 0.8 * std::sqrt(area->outline.area())});
  }
  return details;
}

/// The cells of a coarsest rung that shows each mode and bay, and follows a slender body.
std::array<int, 2> first_cells(const Model& model) {
  const Problem& problem = model.problem;
  const Plan& plan = model.outline->plan();
  std::array<int, 2> cells{};
  if (!problem.basis.subdivisions.empty()) {
    std::ranges::transform(grid_cells(problem), cells.begin(), [](int n) { return (n + 3) / 4; });
    return cells;
  }
  double perimeter = 0;
  for (const Plan::Edge& edge : plan.edges)
    perimeter += edge.piece < 0 ? 0 : distance(edge.arc.points.front(), edge.arc.points.back());
  const double area = model.outline->area();
  const int bays = static_cast<int>(model.bearings.size());
  const double wanted =
      std::max({16, bays, problem.analysis == Analysis::statics ? 0 : problem.count});
  const double even = std::sqrt(area / wanted);
  const double size = std::max(std::min(even, 4 * area / perimeter), even / 4);
  for (int k = 0; k < 2; ++k)
    cells[k] = static_cast<int>(std::clamp(std::round(plan.extent[k] / size), 1.0, 1e4));
  return cells;
}

}  // namespace

std::unique_ptr<const Meshing> cut_meshing(const std::shared_ptr<const Model>& model,
                                           std::optional<double> most_dofs) {
  const Plan& plan = model->outline->plan();
  if (!wanted_accuracy(model->problem)) {
    const std::array<int, 2> cells = grid_cells(model->problem);
    return std::make_unique<CutMeshing>(
        model, GridMesh::spanning(plan.extent, cells).doubled().doubled(), cells);
  }

  BasisOptions basis = model->problem.basis;
  basis.degree = degree_for_refining(model->problem, model->physics.order());
  const auto raised = std::make_shared<const Model>(model->with(basis));
  std::array<int, 2> cells = first_cells(*model);
  std::vector<SmallDetail> details = small_details(plan);
  std::ranges::move(column_details(*model), std::back_inserter(details));
  // Within a limit, the smallest details give way first, and then the cells grow.
  for (double least = 1e-7 * norm(plan.extent);; least *= 4) {
    GridMesh coarsest = GridMesh::spanning(plan.extent, cells);
    for (const auto& [box, size] : details) narrow_zones(coarsest, box, std::max(size, least), 1);
    const bool is_plain = coarsest.split.empty();
    auto meshing = std::make_unique<CutMeshing>(raised, std::move(coarsest));
    if (meshing->dofs() <= most_dofs.value_or(most_first_dofs)) return meshing;
    if (!is_plain) continue;
    if (!basis.subdivisions.empty() || cells == std::array{1, 1}) return meshing;
    for (int& count : cells) count = (count + 1) / 2;
  }
}

}  // namespace splinefem::detail
