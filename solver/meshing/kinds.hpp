#pragma once

#include <splinefem/solver/meshing/meshing.hpp>

namespace splinefem::detail {

/// Up to this many unknowns, a fixed mesh is also compared with its halving.
inline constexpr double small_mesh = 2e4;
/// More zones than this would cost a notable share of a fast solver's time.
inline constexpr double most_zones = 4096;

/// Higher derivatives converge slowly on cubics, and so do tight accuracies.
int degree_for_refining(const Problem& problem, int order);

/// B-splines on a grid that the model's outline cuts, within a number of unknowns if it is refined.
std::unique_ptr<const Meshing> cut_meshing(const std::shared_ptr<const Model>& model,
                                           std::optional<double> most_dofs);

/// B-splines on equal parts of the geometry's spans, as the model's problem gives them.
std::unique_ptr<const Meshing> uniform_meshing(std::shared_ptr<const Model> model);

/// B-splines that can be refined anywhere, at first on cells that follow the shape of the domain
/// and are no larger than `least_parts` make them.
std::unique_ptr<const Meshing> shaped_meshing(std::shared_ptr<const Model> model,
                                              const std::array<int, 3>& least_parts);
/// The same, at first with exactly these parts of each span, which 4 must divide.
std::unique_ptr<const Meshing> spline_meshing(std::shared_ptr<const Model> model,
                                              const std::array<int, 3>& parts);
/// The mean length of each patch along each direction; 1 past the dimension.
std::vector<Point> patch_lengths(const MultiPatch& domain);
/// Cells with a larger ratio of their sides do not follow the shape.
inline constexpr double shapely_elongation = 2.5;
/// The largest ratio of the sides of a cell, roughly.
double elongation(const MultiPatch& domain, const std::array<int, 3>& parts);

/// Simplex splines on the model's triangles.
std::unique_ptr<const Meshing> triangle_meshing(std::shared_ptr<const Model> model);

}  // namespace splinefem::detail
