#include <splinefem/assembly/tensor/patch_discretisation.hpp>

#include <algorithm>
#include <numeric>

#include <splinefem/assembly/tensor/prolongation.hpp>
#include <splinefem/assembly/tensor/separable_model.hpp>
#include <splinefem/assembly/tensor/side_fit.hpp>

namespace splinefem::detail {
namespace {

/// Where a component may jump, the functions are cut apart at every joint, and only the
/// displacement is tied together again.
bool cuts_at_joints(const Physics& physics) { return physics.has_jumping_component(); }

bool kinks_before(const Direction& direction, int cell) {
  return direction.first[cell] - direction.first[cell - 1] >= direction.degree();
}

PatchSpace make_space(const MultiPatch& domain, PatchKnots knots, const Physics& physics) {
  if (!cuts_at_joints(physics)) return {domain, knots, number_functions(domain, knots)};
  for (auto& patch : knots) {
    for (KnotVector& direction : patch) direction = cut_at_kinks(direction);
  }
  return {domain, knots, {}};
}

std::vector<int> find_originals(const PatchSpace& cut, const PatchKnots& knots) {
  const PatchSpace whole(cut.domain(), knots, number_functions(cut.domain(), knots));
  std::vector<int> first_copy(whole.size(), -1), originals(cut.size());
  for (std::size_t patch = 0; patch < knots.size(); ++patch) {
    const PatchBasis &from = cut.bases()[patch], &to = whole.bases()[patch];
    std::array<std::vector<int>, 2> index;
    for (int k = 0; k < 2; ++k) {
      index[k].resize(from.direction(k).size());
      for (int cell = 0; cell < from.direction(k).cells(); ++cell) {
        std::iota(&index[k][from.direction(k).first[cell]],
                  &index[k][from.direction(k).first[cell]] + from.direction(k).degree() + 1,
                  to.direction(k).first[cell]);
      }
    }
    for_each_index(
        Index3{from.direction(0).size(), from.direction(1).size(), 1}, [&](const Index3& i) {
          const int function = from.number(from.local(i));
          int& first = first_copy[to.number(to.local({index[0][i[0]], index[1][i[1]], 0}))];
          if (first < 0) first = function;
          originals[function] = first;
        });
  }
  return originals;
}

std::vector<Facet> facets_of(const PatchSpace& space, Side side) {
  std::vector<Facet> facets;
  for_each_index(cells_on_side(space.bases()[side.patch], side.side), [&](const Index3& cell) {
    facets.push_back({space.cell_index(side.patch, cell), side.side});
  });
  return facets;
}

std::vector<Joint> find_joints(const PatchSpace& space) {
  std::vector<Joint> joints;
  for (const Interface& interface : space.domain().interfaces()) {
    const bool reversed = interface.reversed[1 - interface.first.direction()];
    const std::vector<Facet> first = facets_of(space, interface.first);
    std::vector<Facet> second = facets_of(space, interface.second);
    if (reversed) std::reverse(second.begin(), second.end());
    for (std::size_t i = 0; i < first.size(); ++i)
      joints.push_back({first[i], second[i], reversed});
  }
  for (const PatchBasis& basis : space.bases()) {
    for (int k = 0; k < 2; ++k) {
      for (int along = 1; along < basis.direction(k).cells(); ++along) {
        if (!kinks_before(basis.direction(k), along)) continue;
        for (int across = 0; across < basis.direction(1 - k).cells(); ++across) {
          const auto cell = [&](int index) {
            return space.cell_index(basis.region(),
                                    k == 0 ? Index3{index, across, 0} : Index3{across, index, 0});
          };
          joints.push_back({{cell(along - 1), 2 * k + 1}, {cell(along), 2 * k}});
        }
      }
    }
  }
  return joints;
}

}  // namespace

PatchDiscretisation::PatchDiscretisation(const MultiPatch& domain, const PatchKnots& knots,
                                         const Physics& physics)
    : space_(make_space(domain, knots, physics)), components_(physics.component_count()) {
  if (has_joints(physics)) joints_ = find_joints(space_);
  if (cuts_at_joints(physics)) originals_ = find_originals(space_, knots);
}

PatchDiscretisation::PatchDiscretisation(const MultiPatch& domain, const Refinement& refinement,
                                         const Physics& physics)
    : PatchDiscretisation(domain,
                          conforming_knots(domain, refinement.degree, refinement.subdivisions,
                                           refinement.continuity),
                          physics) {
  refinement_ = refinement;
}

BasisTraits PatchDiscretisation::traits() const {
  return {.coupling_degree = space_.degree(),
          .has_fast_product = space_.dimension() > 1,
          .can_kink = true};
}

const Multilevel* PatchDiscretisation::multilevel() const {
  return refinement_ && components_ == 1 && space_.dimension() > 1 ? this : nullptr;
}

std::unique_ptr<const Discretisation> PatchDiscretisation::coarsened(const Physics& physics) const {
  Refinement coarse = *refinement_;
  for (int& count : coarse.subdivisions) count = (count + 1) / 2;
  if (coarse.subdivisions == refinement_->subdivisions) return nullptr;
  return std::make_unique<PatchDiscretisation>(space_.domain(), coarse, physics);
}

void PatchDiscretisation::prolongation_from(const Discretisation& coarse, Range functions,
                                            const ProlongationRow& visit) const {
  prolongation(dynamic_cast<const PatchDiscretisation&>(coarse).space_, space_, functions, visit);
}

std::vector<std::vector<int>> PatchDiscretisation::neighbourhoods(Range functions) const {
  return squares_of(space_, functions);
}

std::shared_ptr<const SeparableModel> PatchDiscretisation::separable_model(
    const Physics& physics, const BilinearForm& stiffness, const EdgeConditions& edges) const {
  // The functions of the one patch must neither meet each other nor kink.
  const bool is_smooth =
      space_.bases().size() == 1 && space_.bases()[0].counts_up() && joints_.empty();
  if (!is_smooth || components_ > 1 || space_.dimension() == 1) return nullptr;
  return std::make_shared<SeparableModel>(space_, physics, stiffness, edges);
}

Constraints PatchDiscretisation::impose(const Physics& physics, const EdgeConditions& edges,
                                        Range cells) const {
  const auto fit = [&](int piece, const Field& value, const std::optional<Field>& slope) {
    return fit_side(space_, space_.domain().boundary()[piece], value, slope);
  };
  return PatchHolds{space_, space_.domain(), joints_, originals_, fit}.impose(physics, edges,
                                                                              cells);
}

}  // namespace splinefem::detail
