#include <splinefem/meshes/folds.hpp>

#include <algorithm>
#include <cmath>
#include <tuple>

#include <fmt/core.h>

#include <splinefem/basis/errors.hpp>
#include <splinefem/basis/gauss.hpp>
#include <splinefem/meshes/control_net.hpp>
#include <splinefem/meshes/patch_map.hpp>
#include <splinefem/meshes/vectors.hpp>

namespace splinefem::detail {
namespace {

/// The least and greatest Jacobian at some points, and the parameters of each.
struct Extremes {
  double least = 0;
  double greatest = 0;
  Point at_least{};
  Point at_greatest{};

  void add(double value, const Point& at) {
    if (value < least) std::tie(least, at_least) = std::tie(value, at);
    if (value > greatest) std::tie(greatest, at_greatest) = std::tie(value, at);
  }
  double size() const { return std::max(greatest, -least); }
  int sign() const { return greatest >= -least ? 1 : -1; }
  /// The size of the values of the lesser sign, relative to the others.
  double reversal() const { return std::min(greatest, -least) / size(); }
  const Point& at_reversal() const { return sign() > 0 ? at_least : at_greatest; }
};

/// Points of the unit cell: as many as the degree calls for, and more if the cells are few.
std::vector<Point> test_points(const Patch& patch, const IndexBox& cells) {
  const int in_all = patch.dimension() == 3 ? 8 : 16;
  ParameterGrid grid{{{0}, {0}, {0}}};
  for (int k = 0; k < patch.dimension(); ++k) {
    const int for_degree = std::min(2 * patch.knots(k).degree(), in_all);
    grid[k] = gauss_legendre(std::max(for_degree, in_all / cells.end[k])).points;
    // A refined mesh has quadrature points this near the rim of a cell.
    grid[k].insert(grid[k].end(), {0.005, 0.995});
  }
  return grid_points(grid);
}

/// Whether the tangents span a volume that is more than rounding.
bool has_volume(const MapValue& value, int dimension, const Bounds& cell, double noise) {
  double product = 1;
  for (int k = 0; k < dimension; ++k) {
    if (norm(value.tangents[k]) * (cell.upper[k] - cell.lower[k]) <= noise) return false;
    product *= norm(value.tangents[k]);
  }
  return std::abs(jacobian(value, dimension)) > 1e-12 * product;
}

Extremes survey(const Patch& patch, int index) {
  const int dimension = patch.dimension();
  const double noise = rounding(patch.bounds());
  ParameterGrid breaks{{{0, 0}, {0, 0}, {0, 0}}};
  IndexBox cells;
  for (int k = 0; k < dimension; ++k) {
    breaks[k] = patch.knots(k).breaks();
    cells.end[k] = static_cast<int>(breaks[k].size()) - 1;
  }
  const std::vector<Point> fractions = test_points(patch, cells);

  Extremes extremes;
  cells.for_each([&](const Index& i) {
    const Bounds cell{{breaks[0][i[0]], breaks[1][i[1]], breaks[2][i[2]]},
                      {breaks[0][i[0] + 1], breaks[1][i[1] + 1], breaks[2][i[2] + 1]}};
    bool solid = false;
    for (const Point& fraction : fractions) {
      const Point parameters = at_fractions(cell, fraction);
      const MapValue value = evaluate(patch, parameters);
      extremes.add(jacobian(value, dimension), parameters);
      solid = solid || has_volume(value, dimension, cell, noise);
    }
    if (!solid) {
      throw InputError(
          fmt::format("patch {} is degenerate: its Jacobian is zero all round {}", index + 1,
                      describe(patch(at_fractions(cell, {0.5, 0.5, 0.5})), dimension)));
    }
  });
  return extremes;
}

}  // namespace

int handedness(const Patch& patch, int index, std::vector<std::string>& warnings) {
  const int dimension = patch.dimension();
  Extremes extremes = survey(patch, index);
  if (extremes.reversal() > 1e-7) {
    throw InputError(fmt::format(
        "patch {} folds over itself: its Jacobian changes sign near {}; check the order of its "
        "points, which run fastest along the first direction",
        index + 1, describe(patch(extremes.at_reversal()), dimension)));
  }

  const int sign = extremes.sign();
  for (const Point& parameters : corners_of(parameter_box(patch))) {
    extremes.add(jacobian(evaluate(patch, parameters), dimension), parameters);
  }
  if (extremes.reversal() > 1e-4) {
    warnings.push_back(fmt::format(
        "patch {} folds slightly at its corner {}: the Jacobian changes sign there, so results "
        "near that corner are poor",
        index + 1, describe(patch(extremes.at_reversal()), dimension)));
  }
  return sign;
}

}  // namespace splinefem::detail
