#include <algorithm>
#include <cmath>

#include <splinefem/solver/meshing/kinds.hpp>
#include <splinefem/solver/problem/validation.hpp>

namespace splinefem::detail {
namespace {

using Parts = std::array<int, 3>;

constexpr double slenderness = 50;

class UniformMeshing final : public Meshing {
 public:
  explicit UniformMeshing(std::shared_ptr<const Model> model)
      : model_(std::move(model)),
        parts_(subdivisions(model_->problem)),
        dimension_(dimension(model_->meshed)) {}

  Rung rung() const override { return {model_}; }
  double dofs() const override { return unknown_count(model_->problem); }

  std::vector<Ladder> ladders() const override {
    const int fewest = *std::min_element(parts_.begin(), parts_.begin() + dimension_);
    const bool is_small = dofs() * std::exp2(dimension_ - 2) <= small_mesh;
    std::vector<Ladder> found;
    int ratio = 2;
    while (dofs() / model_->physics.component_count() > most_zones * std::pow(ratio, dimension_) &&
           fewest >= 8 * ratio) {
      ratio *= 2;
    }
    if (ratio > 2) found.push_back(from_below(ratio));
    if (fewest >= 4 || (fewest >= 2 && !is_small)) found.push_back(from_below(2));
    if (is_small || fewest == 1) {
      Ladder& above = found.emplace_back(Ladder{with(scaled_parts(2)), {}});
      if (fewest >= 2) {
        above.coarsest = with(scaled_parts(0.5));
        above.lower_gap = gap_between(parts_, scaled_parts(0.5));
      }
    }
    // Rounding may forbid narrower cells.
    if (fewest == 1) found.push_back({with(parts_, 1), {}, {}, 0});
    return found;
  }

  std::unique_ptr<const Meshing> reshaped() const override {
    const Problem& problem = model_->problem;
    const int degree = degree_for_refining(problem, model_->physics.order());
    const bool is_given = !problem.basis.subdivisions.empty();
    const bool is_shapely =
        is_given || elongation(std::get<MultiPatch>(model_->meshed), parts_) < shapely_elongation;
    if (degree == problem.basis.degree && is_shapely && has_nested_ladder()) return nullptr;
    return shaped_meshing(with(parts_, degree - problem.basis.degree).model,
                          is_given ? parts_ : Parts{1, 1, 1});
  }

  std::unique_ptr<const Meshing> refined(const Space& zones,
                                         std::span<const Demand> demands) const override {
    if (!has_nested_ladder()) return halved();
    return spline_meshing(model_, parts_)->refined(zones, demands);
  }

  std::unique_ptr<const Meshing> narrowed() const override {
    if (!model_->problem.basis.subdivisions.empty()) return nullptr;
    const Point sides = patch_lengths(std::get<MultiPatch>(model_->meshed)).front();
    Parts parts = parts_;
    for (int k = 0; k < dimension_; ++k) {
      if (sides[k] < *std::max_element(sides.begin(), sides.begin() + dimension_) / slenderness)
        parts[k] = 1;
    }
    if (parts == parts_) return nullptr;
    return uniform_meshing(
        with(parts, degree_for_refining(model_->problem, model_->physics.order()) -
                        model_->problem.basis.degree)
            .model);
  }

  std::unique_ptr<const Meshing> halved() const override {
    return uniform_meshing(with(scaled_parts(2)).model);
  }

 private:
  /// Whether its first ladder is that of a mesh that can be refined anywhere.
  bool has_nested_ladder() const {
    return std::all_of(parts_.begin(), parts_.begin() + dimension_,
                       [](int n) { return n % 4 == 0; }) &&
           ladders().front().gap == 1;
  }

  Parts scaled_parts(double factor) const {
    Parts parts = parts_;
    for (int k = 0; k < dimension_; ++k) parts[k] = static_cast<int>(parts[k] * factor);
    return parts;
  }

  double gap_between(const Parts& fine, const Parts& coarse) const {
    double gap = HUGE_VAL;
    for (int k = 0; k < dimension_; ++k) gap = std::min(gap, std::log2(1.0 * fine[k] / coarse[k]));
    return gap;
  }

  Rung with(const Parts& parts, int extra_degree = 0) const {
    BasisOptions basis = model_->problem.basis;
    basis.subdivisions.assign(parts.begin(), parts.begin() + dimension_);
    basis.degree += extra_degree;
    basis.accuracy = wanted_accuracy(model_->problem);
    return {std::make_shared<Model>(model_->with(basis))};
  }

  Ladder from_below(int ratio) const {
    const Parts coarse = scaled_parts(1.0 / ratio), coarsest = scaled_parts(0.5 / ratio);
    Ladder ladder{{}, with(coarse), {}, gap_between(parts_, coarse)};
    if (std::ranges::min(coarsest) == 0) return ladder;
    ladder.coarsest = with(coarsest);
    ladder.lower_gap = gap_between(coarse, coarsest);
    return ladder;
  }

  std::shared_ptr<const Model> model_;
  Parts parts_;
  int dimension_;
};

}  // namespace

int degree_for_refining(const Problem& problem, int order) {
  const BasisOptions& basis = problem.basis;
  if (basis.keeps_degree || basis.degree != BasisOptions().degree || basis.continuity)
    return basis.degree;
  const double accuracy = wanted_accuracy(problem).value_or(1);
  if (dimension(problem.domain) == 3) return basis.degree;
  const bool has_shears = order == 2 && problem.analysis == Analysis::statics &&
                          !(problem.probes.empty() && problem.lines.empty());
  return accuracy < (has_shears ? 5e-4 : 5e-6) ? 5 : 4;
}

std::unique_ptr<const Meshing> uniform_meshing(std::shared_ptr<const Model> model) {
  return std::make_unique<UniformMeshing>(std::move(model));
}

std::unique_ptr<const Meshing> first_meshing(const Problem& problem,
                                             std::optional<double> most_dofs) {
  auto model = std::make_shared<const Model>(problem);
  if (model->outline) return cut_meshing(model, most_dofs);
  if (most_dofs && problem.basis.subdivisions.empty() && unknown_count(problem) > *most_dofs) {
    Problem coarser = problem;
    coarser.basis.accuracy = wanted_accuracy(problem);
    coarser.basis.subdivisions = {subdivisions(problem)[0]};
    int& parts = coarser.basis.subdivisions.front();
    while (parts > 1 && unknown_count(coarser) > *most_dofs) parts /= 2;
    model = std::make_shared<const Model>(coarser);
  }
  return uses_simplex_splines(problem) ? triangle_meshing(model) : uniform_meshing(model);
}

}  // namespace splinefem::detail
