#include <splinefem/assembly/quadrature/tile.hpp>

#include <cassert>

#include <splinefem/basis/gauss.hpp>
#include <splinefem/meshes/vectors.hpp>

namespace splinefem::detail {

std::vector<int> Tile::axes() const {
  std::vector<int> found;
  for (int axis = 0; axis < 3; ++axis) {
    if (position.varies_along(axis)) found.push_back(axis);
  }
  return found;
}

Point Tile::normal(const Point& parameters) const {
  assert(orientation);
  constexpr double step = 1e-4;
  std::array<Point, 2> tangents{Point{}, Point{0, 0, 1}};
  for (int axis = 0, found = 0; axis < 3; ++axis) {
    if (!position.varies_along(axis)) continue;
    Point before = parameters, after = parameters;
    before[axis] -= step;
    after[axis] += step;
    tangents.at(found++) = difference(position(after), position(before));
  }
  const Point across = cross(tangents[0], tangents[1]);
  return norm(across) > 0 ? scaled(across, *orientation / norm(across)) : across;
}

void PointRule::add(const Tile& tile, const Point& parameters, double weight) {
  points.push_back(tile.reference(parameters));
  weights.push_back(weight * (tile.stretch ? tile.stretch(parameters)
                                           : dot(tile.density, {1, parameters[0], parameters[1]})));
}

void PointRule::add_gauss(const Tile& tile, double factor) {
  const auto along = [&](int axis) {
    return gauss_legendre(tile.position.varies_along(axis) ? tile.counts[axis] : 1);
  };
  const QuadratureRule a = along(0), b = along(1), c = along(2);
  for (std::size_t k = 0; k < c.points.size(); ++k) {
    for (std::size_t j = 0; j < b.points.size(); ++j) {
      for (std::size_t i = 0; i < a.points.size(); ++i) {
        add(tile, {a.points[i], b.points[j], c.points[k]},
            factor * a.weights[i] * b.weights[j] * c.weights[k]);
      }
    }
  }
}

double blur_of(const Bounds& box) {
  return 1e-13 * diagonal(box) +
         4 * std::numeric_limits<double>::epsilon() * std::max(norm(box.lower), norm(box.upper));
}

Extent extent_of(const BezierMap& map, int region, double blurs) {
  const Bounds box = map.bounds();
  const double margin = blurs * blur_of(box);
  const std::array travels{map.travel(0), map.travel(1), map.travel(2)};
  Extent extent{.region = region};
  for (int c = 0; c < 3; ++c) {
    const double middle = (box.lower[c] + box.upper[c]) / 2;
    extent.x[c] = {
        {std::min(box.lower[c] - margin, middle), std::max(box.upper[c] + margin, middle)},
        {travels[0][c], travels[1][c], travels[2][c]}};
  }
  return extent;
}

Points TilePoints::at(const Tile& tile, std::span<const Point> parameters) {
  Points points{.count = static_cast<int>(parameters.size()), .region = tile.region};
  const auto fill = [&](auto& arrays, auto& pointers, const auto& value_at) {
    for (int c = 0; c < 3; ++c) {
      arrays[c].resize(parameters.size());
      pointers[c] = arrays[c].data();
    }
    for (std::size_t q = 0; q < parameters.size(); ++q) {
      const Point value = value_at(parameters[q]);
      for (int c = 0; c < 3; ++c) arrays[c][q] = value[c];
    }
  };
  fill(x_, points.x, tile.position);
  if (tile.orientation) {
    fill(normal_, points.normal, [&](const Point& at) { return tile.normal(at); });
  }
  return points;
}

}  // namespace splinefem::detail
