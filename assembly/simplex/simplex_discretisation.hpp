#pragma once

#include <vector>

#include <splinefem/assembly/discretisation.hpp>
#include <splinefem/assembly/simplex/outline.hpp>
#include <splinefem/assembly/simplex/simplex_space.hpp>

namespace splinefem::detail {

/// Simplex splines, with every trace held weakly. Serves Poisson's equation and Kirchhoff's plate.
class SimplexDiscretisation final : public Discretisation {
 public:
  /// The first `original_vertices` are those that the mesh had before it was refined; only they lie
  /// on its curves.
  SimplexDiscretisation(const Triangulation& mesh, int degree, std::size_t original_vertices);

  const SimplexSpace& space() const override { return space_; }
  Imposition impose(const Physics& physics, const EdgeConditions& edges,
                    Range cells) const override;
  std::vector<Block> edge_terms(const BilinearForm& form, const EdgeConditions& edges,
                                Range cells) const override;

 private:
  SimplexSpace space_;
  std::vector<PieceShape> shapes_;
};

}  // namespace splinefem::detail
