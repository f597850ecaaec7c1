#include <algorithm>
#include <cmath>
#include <numeric>

#include <splinefem/assembly/levels/level_discretisation.hpp>
#include <splinefem/assembly/tensor/patch_discretisation.hpp>
#include <splinefem/meshes/vectors.hpp>
#include <splinefem/solver/meshing/kinds.hpp>
#include <splinefem/solver/meshing/wishes.hpp>

namespace splinefem::detail {
namespace {

/// A line of knots costs about as much as levels along this share of it.
constexpr double line_share = 0.3;

/// Lines of knots through whole patches, and levels on top of them. The cuts are those of the
/// coarsest rung; each of the others halves the one below.
class SplineMeshing final : public Meshing {
 public:
  SplineMeshing(std::shared_ptr<const Model> model, Strands strands, Strands::Cuts cuts,
                std::vector<SizeWish> wishes)
      : model_(std::move(model)),
        strands_(std::move(strands)),
        cuts_(std::move(cuts)),
        wishes_(std::move(wishes)) {
    const BasisOptions& basis = model_->problem.basis;
    const int continuity = basis.continuity.value_or(basis.degree - 1);
    // Levels would add joints between cells that do not match.
    const bool has_levels = continuity > 0 || !has_joints(model_->physics);
    plain_ = {
        strands_.knots(with_lines(domain(), strands_, cuts_, wishes_, has_levels ? line_share : 0),
                       continuity),
        continuity,
        {}};
    zones_ = parted(plain_).halved();
    if (has_levels) add_levels(domain(), wishes_, zones_);
  }

  Rung rung() const override {
    return rung_of(zones_.has_levels() ? zones_.halved() : plain_.halved().halved());
  }

  std::vector<Ladder> ladders() const override {
    if (!zones_.has_levels())
      return {{{}, rung_of(plain_.halved()), rung_of(plain_), 1, 1, !wishes_.empty()}};
    const LevelMesh coarsest = zones_.doubled(domain(), parted(plain_).base);
    return {{{}, rung_of(zones_), rung_of(coarsest.has_levels() ? coarsest : plain_), 1, 1, true}};
  }

  double dofs() const override {
    const LevelMesh fine = zones_.halved();
    double functions = 0;
    for (std::size_t patch = 0; patch < fine.base.size(); ++patch) {
      double product = 1;
      for (const KnotVector& knots : fine.base[patch]) product *= knots.size();
      functions += product;
      if (!fine.has_levels()) continue;
      // Each split cell adds no more than it would if its whole level were split.
      double per_cell = 1;
      for (const KnotVector& knots : fine.base[patch]) per_cell *= knots.degree() - fine.continuity;
      for (const auto& level : fine.split[patch])
        functions +=
            per_cell * (std::exp2(domain().dimension()) - 1) * static_cast<double>(level.size());
    }
    return functions * model_->physics.component_count();
  }

  std::unique_ptr<const Meshing> refined(const Space& zones,
                                         std::span<const Demand> demands) const override {
    const auto& boxes = dynamic_cast<const PatchSpace&>(zones.unfolded());
    std::vector<SizeWish> wishes = wishes_;
    for (const auto& [zone, halvings, towards, margin] : demands) {
      SizeWish& wish =
          wishes.emplace_back(SizeWish{boxes.bases()[boxes.cell_at(zone).first].region(),
                                       boxes.parameters_of({zone, {0, 0, 0}}),
                                       boxes.parameters_of({zone, {1, 1, 1}}),
                                       {},
                                       margin});
      for (int k = 0; k < boxes.dimension(); ++k) {
        constexpr double slack = 1.01;
        wish.width[k] = halvings[k] > 0 ? slack * (wish.upper[k] - wish.lower[k]) /
                                              std::exp2(std::ceil(halvings[k]))
                                        : HUGE_VAL;
        if (!towards || halvings[k] <= 0) continue;
        wish.lower[k] = wish.upper[k] =
            std::clamp(boxes.parameters_of({zone, *towards})[k], wish.lower[k], wish.upper[k]);
      }
      if (towards) widen_at_poles(wish);
    }
    return std::make_unique<SplineMeshing>(model_, strands_, cuts_, std::move(wishes));
  }

  std::unique_ptr<const Meshing> halved() const override {
    Strands::Cuts cuts = cuts_;
    for (std::vector<double>& places : cuts) {
      for (std::size_t i = 1, count = places.size(); i < count; ++i)
        places.push_back((places[i - 1] + places[i]) / 2);
      std::ranges::sort(places);
    }
    std::vector<SizeWish> wishes = wishes_;
    for (SizeWish& wish : wishes) wish.width = scaled(wish.width, 0.5);
    return std::make_unique<SplineMeshing>(model_, strands_, std::move(cuts), std::move(wishes));
  }

 private:
  const MultiPatch& domain() const { return std::get<MultiPatch>(model_->meshed); }

  /// Cells round a pole are graded in rings. Levels there would make slivers.
  void widen_at_poles(SizeWish& wish) const {
    const Patch& patch = domain().patches()[wish.patch];
    for (const Pole& pole : poles_of(domain(), wish.patch)) {
      const auto is_on = [&](Side side) {
        const KnotVector& knots = patch.knots(side.direction());
        const double end = side.at_end() ? knots.end() : knots.start();
        return std::abs(wish.upper[side.direction()] - end) +
                       std::abs(wish.lower[side.direction()] - end) <
                   wish.width[side.direction()] / 2 &&
               std::isfinite(wish.width[side.direction()]);
      };
      if (!std::ranges::all_of(pole.sides, is_on)) continue;
      wish.lower[pole.direction] = patch.knots(pole.direction).start();
      wish.upper[pole.direction] = patch.knots(pole.direction).end();
      wish.width[pole.direction] = HUGE_VAL;
      wish.needs_lines = true;
    }
  }

  LevelMesh parted(LevelMesh mesh) const {
    if (!has_joints(model_->physics)) return mesh;
    for (auto& patch : mesh.base) std::ranges::transform(patch, patch.begin(), cut_at_kinks);
    return mesh;
  }

  Rung rung_of(LevelMesh mesh) const {
    return {model_,
            [model = model_, mesh = std::move(mesh)]() -> std::unique_ptr<const Discretisation> {
              const auto& patches = std::get<MultiPatch>(model->meshed);
              if (mesh.has_levels())
                return std::make_unique<LevelDiscretisation>(patches, mesh, model->physics);
              return std::make_unique<PatchDiscretisation>(patches, mesh.base, model->physics);
            }};
  }

  std::shared_ptr<const Model> model_;
  Strands strands_;
  Strands::Cuts cuts_;  ///< before any wish
  std::vector<SizeWish> wishes_;
  LevelMesh plain_;  ///< the lines of the coarsest rung
  LevelMesh zones_;
};

/// `parts_of(member, span)` is what one member wants; a bundle takes the most.
template <class Parts>
Strands::Cuts equal_cuts(const Strands& strands, const Parts& parts_of) {
  Strands::Cuts cuts;
  for (const std::vector<Strands::Member>& members : strands.bundles()) {
    std::vector<double>& places = cuts.emplace_back(1, 0.0);
    for (int span = 0; span < strands.spans(members.front()); ++span) {
      int parts = 1;
      for (const Strands::Member& member : members) parts = std::max(parts, parts_of(member, span));
      for (int i = 1; i <= parts; ++i) places.push_back(span + 1.0 * i / parts);
    }
  }
  return cuts;
}

}  // namespace

std::vector<Point> patch_lengths(const MultiPatch& domain) {
  const Strands strands(domain, 1);
  std::vector<Point> lengths(domain.patches().size(), {1, 1, 1});
  for (int patch = 0; patch < std::ssize(lengths); ++patch) {
    for (int k = 0; k < domain.dimension(); ++k) {
      lengths[patch][k] = 0;
      for (int span = 0; span < strands.spans({patch, k}); ++span)
        lengths[patch][k] += strands.length(domain, {patch, k}, span);
    }
  }
  return lengths;
}

double elongation(const MultiPatch& domain, const std::array<int, 3>& parts) {
  const Strands strands(domain, 1);
  std::vector<Point> lengths = patch_lengths(domain);
  double largest = 1;
  for (int patch = 0; patch < std::ssize(lengths); ++patch) {
    const std::span sides(lengths[patch].data(), domain.dimension());
    for (int k = 0; k < domain.dimension(); ++k) sides[k] /= parts[k] * strands.spans({patch, k});
    largest = std::max(largest, std::ranges::max(sides) / std::ranges::min(sides));
  }
  return largest;
}

std::unique_ptr<const Meshing> spline_meshing(std::shared_ptr<const Model> model,
                                              const std::array<int, 3>& parts) {
  Strands strands(std::get<MultiPatch>(model->meshed), model->problem.basis.degree);
  Strands::Cuts cuts = equal_cuts(
      strands, [&](const Strands::Member& member, int) { return parts[member.direction] / 4; });
  return std::make_unique<SplineMeshing>(std::move(model), std::move(strands), std::move(cuts),
                                         std::vector<SizeWish>());
}

std::unique_ptr<const Meshing> shaped_meshing(std::shared_ptr<const Model> model,
                                              const std::array<int, 3>& least_parts) {
  const Problem& problem = model->problem;
  const auto& domain = std::get<MultiPatch>(model->meshed);
  Strands strands(domain, problem.basis.degree);
  double measure = 0;
  for (const Point& sides : patch_lengths(domain)) measure += sides[0] * sides[1] * sides[2];
  // Cells of the coarsest rung, which should show each mode.
  const double cells = std::max({domain.dimension() == 2 ? 16.0 : 8.0,
                                 4.0 * static_cast<double>(domain.patches().size()),
                                 problem.analysis == Analysis::statics ? 0.0 : problem.count});
  const double size = std::pow(measure / cells, 1.0 / domain.dimension());
  Strands::Cuts cuts = equal_cuts(strands, [&](const Strands::Member& member, int span) {
    const double parts = std::min(strands.length(domain, member, span) / size, 4 * cells);
    return std::max(static_cast<int>(std::lround(parts)), (least_parts[member.direction] + 3) / 4);
  });
  return std::make_unique<SplineMeshing>(std::move(model), std::move(strands), std::move(cuts),
                                         std::vector<SizeWish>());
}

}  // namespace splinefem::detail
