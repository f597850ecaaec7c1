// Randomly split meshes, for the tests of assembly/levels.
#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>
#include <random>
#include <string>

#include <splinefem/assembly/equations/plates.hpp>
#include <splinefem/assembly/equations/poisson.hpp>
#include <splinefem/assembly/forms/algebra.hpp>
#include <splinefem/assembly/levels/level_discretisation.hpp>
#include <splinefem/meshes/shapes.hpp>

namespace level_samples {

using namespace splinefem;
using namespace splinefem::detail;

inline double noise(std::mt19937& random) { return static_cast<double>(random()) * 0x1p-31 - 1; }

/// A sheared unit box on uneven knots. `bend` moves its points, and `spread` varies its weights.
inline MultiPatch sheared(int dimension, int degree, double bend = 0, double spread = 0) {
  std::mt19937 random(degree);
  std::vector<KnotVector> knots;
  std::array<std::vector<double>, 3> sites;
  for (int k = 0; k < dimension; ++k) {
    std::vector<double> values = KnotVector::uniform(degree, 1, 2, 5).knots();
    if (k == 0 && degree > 1) values.insert(values.begin() + degree + 1, 3.2);
    sites[k] = knots.emplace_back(degree, values).greville();
  }
  std::vector<Point> points;
  std::vector<double> weights;
  for_each_index(net_of(knots), [&](const Index3& i) {
    Point point{};
    for (int k = 0; k < dimension; ++k)
      point[k] = (sites[k][i[k]] - 2) / 3 + 0.05 * bend * noise(random);
    points.push_back({-point[0] - 0.25 * point[1], point[1] - 0.25 * point[2], point[2]});
    weights.push_back(1 + 0.15 * spread * noise(random));
  });
  return MultiPatch({Patch(knots, points, weights)});
}

/// A unit box, and an affine one beside it whose directions are all turned and some reversed.
inline MultiPatch turned_pair(int dimension) {
  const std::vector knots(dimension, KnotVector::uniform(1, 1));
  std::vector<Point> first, second;
  for_each_index(net_of(knots), [&](const Index3& i) {
    first.push_back({1.0 * i[0], 1.0 * i[1], 1.0 * i[2]});
    Point point{};
    for (int k = 0; k < dimension; ++k) {
      const int along = i[(k + 1) % dimension];
      point[k] = k < 2 ? 1 - along : along;
    }
    second.push_back(
        {1 + 0.75 * point[0], point[1] + (dimension > 1 ? point[0] / 4 : 0), point[2]});
  });
  return MultiPatch({Patch(knots, first), Patch(knots, second)});
}

/// Four parallelograms in one patch, with C0 knots between them.
inline MultiPatch kinked() {
  const std::vector<KnotVector> knots{{1, {0, 0, 0.4, 1, 1}}, {1, {0, 0, 0.5, 1, 1}}};
  std::vector<Point> points;
  for_each_index(net_of(knots), [&](const Index3& i) {
    points.push_back({0.5 * i[0] + 0.125 * (i[1] % 2), 0.5 * i[1] + 0.25 * (i[0] % 2), 0});
  });
  return MultiPatch({Patch(knots, points)});
}

/// A plane patch drawn out along z. With `taper` 1 its top is a point.
inline MultiPatch extruded(const MultiPatch& plane, double taper = 0) {
  const Patch& patch = plane.patches().front();
  std::vector<Point> points = patch.points();
  std::vector<double> weights = patch.weights();
  for (const Point& point : patch.points())
    points.push_back({(1 - taper) * point[0], (1 - taper) * point[1], 1});
  weights.insert(weights.end(), patch.weights().begin(), patch.weights().end());
  return MultiPatch(
      {Patch({patch.knots(0), patch.knots(1), KnotVector::uniform(1, 1)}, points, weights)});
}

struct Sample {
  std::string name;
  MultiPatch domain;
  bool is_affine = false;  ///< on each cell
  int degree = 2;
  int continuity = 1;
  int parts = 2;
  /// If positive, the mesh is this deep at the far corner of the first patch, and not random.
  int depth = 0;

  int dimension() const { return domain.dimension(); }
  bool suits_plates() const { return dimension() == 2 && continuity > 0; }
  /// A parameter in a deep cell keeps only some digits of its place in that cell.
  double tolerance() const { return depth > 0 ? 1e-5 : 1e-10; }

  LevelMesh unsplit(bool is_cut = false) const {
    LevelMesh mesh{
        conforming_knots(domain, degree, {parts, parts, parts}, continuity), continuity, {}};
    for (auto& patch : mesh.base) {
      if (is_cut) std::ranges::transform(patch, patch.begin(), cut_at_kinks);
    }
    return mesh;
  }

  /// Small blocks of cells are split, more often than not at a side of their patch.
  LevelMesh mesh(bool is_cut = false, unsigned seed = 0) const {
    LevelMesh mesh = unsplit(is_cut);
    Splitter splitter(domain, mesh);
    std::mt19937 random(100 * seed + 10 * degree + name.size());
    const int blocks = depth > 0 ? 1 : dimension() == 3 ? 2 : 3;
    for (int block = 0; block < blocks; ++block) {
      const int patch = block % static_cast<int>(mesh.base.size());
      const int level = depth > 0 ? depth - 1 : block;
      std::array<Range, 3> cells{Range{0, 1}, Range{0, 1}, Range{0, 1}};
      for (int k = 0; k < dimension(); ++k) {
        const std::int64_t count = splitter.axis(patch, k).cell_count(level);
        const std::int64_t size = level > 0 && dimension() < 3 ? 1 + random() % 2 : 1;
        const std::int64_t last = count - size;
        const std::array<std::int64_t, 3> starts{0, last,
                                                 static_cast<std::int64_t>(random() % (last + 1))};
        const std::int64_t start = depth > 0 ? last : starts[random() % 3];
        cells[k] = {start, start + size};
      }
      for_each_index(cells, [&](const Index3& i) {
        splitter.split(patch, level, {i[0], i[1], i[2]});
      });
    }
    return mesh;
  }
};

inline const std::vector<Sample>& samples() {
  static const std::vector<Sample> all{
      {"line", sheared(1, 1), true, 1, 0, 4},
      {"rational line", sheared(1, 2, 1, 1), false, 5, 2, 3},
      {"two lines", turned_pair(1), true, 4, 3, 4},
      {"deep line", turned_pair(1), true, 3, 2, 3, 25},
      {"bilinear", sheared(2, 1), true, 1, 0, 4},
      {"quintic", sheared(2, 1), true, 5, 4, 3},
      {"C0 cubic", turned_pair(2), true, 3, 0, 2},
      {"C1 quartic", sheared(2, 1), true, 4, 1, 2},
      {"rational", sheared(2, 2, 1, 1), false, 3, 2, 2},
      {"turned pair", turned_pair(2), true, 3, 2, 3},
      {"kinked", kinked(), true, 2, 1, 2},
      {"ring", annulus(1, 2), false, 3, 1, 1},
      {"sector", annulus(0, 1, {}, 120), false, 2, 1, 2},
      {"ring round a pole", annulus(0, 1), false, 2, 1, 2},
      {"five patches", five_patch_disk(), false, 2, 1, 2},
      {"deep corner", turned_pair(2), true, 2, 1, 2, 25},
      {"deep rational corner", sheared(2, 2, 1, 1), false, 3, 2, 2, 25},
      {"solid", sheared(3, 1), true, 3, 2, 2},
      {"rational solid", sheared(3, 2, 1, 1), false, 2, 0, 1},
      {"turned solids", turned_pair(3), true, 2, 1, 2},
      {"wedge", extruded(annulus(0, 1, {}, 80)), false, 2, 1, 2},
      {"cylinder", extruded(annulus(0, 1)), false, 1, 0, 1},
      {"pyramid", extruded(rectangle(), 1), false, 1, 0, 2},
      {"deep solid corner", turned_pair(3), true, 1, 0, 1, 25}};
  return all;
}

inline LevelSpace space_on(const MultiPatch& domain, const LevelMesh& mesh) {
  LevelBasis basis(domain, mesh, true);
  return {domain, std::move(basis.windows), std::move(basis.shares), basis.size};
}

inline Range all_cells(const Space& space) { return {0, space.cell_count()}; }

inline Coefficients random_vector(const Space& space, int components = 1) {
  std::mt19937 random(1);
  Coefficients vector({0, space.size()}, components);
  std::ranges::generate(vector.values, [&] { return noise(random); });
  return vector;
}

/// Of component 0, at one point of a table.
inline double value_in(const Tabulation& table, int point, const Coefficients& u, int slot = 0) {
  const double* values = table.at(slot, point);
  double sum = 0;
  for (const int function : table.functions) sum += *values++ * u(function, 0);
  return sum;
}

inline Tabulation table_at(const Space& space, const CellPoint& point) {
  Tabulation table;
  space.tabulate(point.cell, {&point.reference, 1}, 0, table);
  return table;
}

inline Point position_of(const Space& space, const CellPoint& point) {
  Tabulation table;
  space.map_points(point.cell, {&point.reference, 1}, table);
  return table.position_at(0);
}

inline Point centre_of(const Space& space, int side) {
  Point reference = space.reference_cell().centre();
  reference[side / 2] = side % 2;
  return reference;
}

inline double gap_between(const Point& a, const Point& b) {
  return std::hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
}

/// The same for points that differ only by rounding.
using Spot = std::array<std::int64_t, 3>;
inline Spot spot_of(const Point& point) {
  const auto rounded = [&](int k) { return std::llround(1e10 * point[k] + std::numbers::inv_pi); };
  return {rounded(0), rounded(1), rounded(2)};
}

/// The largest of some errors. One that is not a number stays.
struct Worst {
  double error = 0;

  void add(double difference) {
    if (std::isnan(difference) || std::abs(difference) > error) error = std::abs(difference);
  }
};

/// Poisson's equation, and then Kirchhoff's and Mindlin's where the sample suits them.
inline std::vector<Physics> equations(const Sample& sample, const Field& material) {
  std::vector<Physics> all{poisson(sample.dimension(), material, 3 * material)};
  if (!sample.suits_plates()) return all;
  PlateSection section;
  section.rigidity = isotropic_rigidity(material, 0.3);
  all.push_back(kirchhoff(section));
  all.push_back(mindlin(section, isotropic_matrix(2, 30 * material), 0));
  return all;
}

}  // namespace level_samples
