#pragma once

#include <vector>

#include <splinefem/assembly/simplex/outline.hpp>
#include <splinefem/assembly/simplex/simplex_space.hpp>
#include <splinefem/assembly/spaces/discretisation.hpp>

namespace splinefem::detail {

/// Simplex splines, with every trace held weakly. Serves Poisson's equation and Kirchhoff's plate.
class SimplexDiscretisation final : public Discretisation {
 public:
  /// The first `original_vertices` are those that the mesh had before it was refined; only they lie
  /// on its curves.
  SimplexDiscretisation(const Triangulation& mesh, int degree, std::size_t original_vertices);

  const SimplexSpace& space() const override { return space_; }
  BasisTraits traits() const override;
  std::unique_ptr<Recovery> recovery(const Physics& physics,
                                     const Coefficients& solution) const override;
  std::vector<Point> chord_vertices() const override;
  Constraints impose(const Physics& physics, const EdgeConditions& edges,
                     Range cells) const override;
  std::vector<Block> edge_terms(const BilinearForm& form, const EdgeConditions& edges,
                                Range cells) const override;

 private:
  SimplexSpace space_;
  std::vector<PieceShape> shapes_;
};

}  // namespace splinefem::detail
