#pragma once

#include <splinefem/assembly/cuts/cut_space.hpp>
#include <splinefem/assembly/spaces/discretisation.hpp>

namespace splinefem::detail {

/// B-splines on a cut grid. Nitsche's method holds the boundary and joins the regions.
class CutDiscretisation final : public Discretisation {
 public:
  CutDiscretisation(Outline outline, GridMesh grid, int degree, const Physics& physics)
      : space_(std::move(outline), std::move(grid), degree),
        components_(physics.component_count()) {}

  const CutSpace& space() const override { return space_; }
  BasisTraits traits() const override;
  std::vector<Point> chord_vertices() const override { return space_.mesh().plan().chord_vertices; }
  std::function<int(std::int64_t)> rigid_parts(const EdgeConditions& edges) const override;
  Constraints impose(const Physics& physics, const EdgeConditions& edges,
                     Range cells) const override;
  std::vector<Block> edge_terms(const BilinearForm& form, const EdgeConditions& edges,
                                Range cells) const override;

 private:
  CutSpace space_;
  int components_;
};

}  // namespace splinefem::detail
