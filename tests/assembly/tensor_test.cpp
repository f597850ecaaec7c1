#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <random>

#include <catch2/catch.hpp>

#include <splinefem/assembly/equations/plates.hpp>
#include <splinefem/assembly/equations/poisson.hpp>
#include <splinefem/assembly/forms/algebra.hpp>
#include <splinefem/assembly/forms/integrator.hpp>
#include <splinefem/assembly/spaces/point_supports.hpp>
#include <splinefem/assembly/tensor/patch_discretisation.hpp>
#include <splinefem/assembly/tensor/prolongation.hpp>
#include <splinefem/meshes/shapes.hpp>

using namespace splinefem;
using namespace splinefem::detail;

namespace {

const Field x = Field::coordinate(0), y = Field::coordinate(1), z = Field::coordinate(2);

double noise(std::mt19937& random) { return static_cast<double>(random()) * 0x1p-31 - 1; }

/// A sheared unit box, with an uneven knot in its first direction. `wobble` bends it and varies its
/// weights, and a `hand` of -1 mirrors it.
Patch random_patch(const std::vector<int>& degrees, double wobble, double hand) {
  std::mt19937 random(degrees.front());
  std::vector<KnotVector> knots;
  std::array<std::vector<double>, 3> sites{{{0}, {0}, {0}}};
  for (std::size_t k = 0; k < degrees.size(); ++k) {
    std::vector<double> values = KnotVector::uniform(degrees[k], 1, 2, 5).knots();
    if (k == 0) values.insert(values.begin() + degrees[k] + 1, 3.2);
    sites[k] = knots.emplace_back(degrees[k], values).greville();
  }
  std::vector<Point> points;
  std::vector<double> weights;
  const auto count = [&](int k) { return static_cast<int>(sites[k].size()); };
  for_each_index(Index3{count(0), count(1), count(2)}, [&](const Index3& i) {
    Point point{};
    for (std::size_t k = 0; k < degrees.size(); ++k) {
      point[k] = (sites[k][i[k]] - 2) / 3 + 0.05 * wobble * noise(random);
    }
    points.push_back({hand * (point[0] + 0.3 * point[1]), point[1] - 0.2 * point[2], point[2]});
    weights.push_back(1 + 0.15 * wobble * noise(random));
  });
  return {knots, points, weights};
}

struct Mesh {
  std::string name;
  MultiPatch domain;
  PatchKnots knots;

  PatchSpace space() const { return {domain, knots, number_functions(domain, knots)}; }
};

/// Each direction gets its own degree, and the first a reduced continuity.
Mesh single(const std::string& name, const Patch& patch, const std::vector<int>& degrees) {
  std::vector<KnotVector> knots;
  for (int k = 0; k < patch.dimension(); ++k) {
    const int continuity = std::max(degrees[k] - (k == 0 ? 2 : 1), 0);
    knots.push_back(patch.knots(k).raised(degrees[k]).subdivided(2 + k % 2, continuity));
  }
  return {name, MultiPatch({patch}), {knots}};
}

Mesh conforming(const std::string& name, const MultiPatch& domain, int degree, int parts) {
  return {name, domain, conforming_knots(domain, degree, {parts, parts, parts}, degree - 1)};
}

/// The second patch is left-handed, and meets the first with another direction, reversed.
MultiPatch two_patches(int dimension) {
  const std::vector knots(dimension, KnotVector::uniform(1, 1));
  std::vector<Patch> patches;
  for (std::vector<Point> points : {std::vector<Point>{{0, 0}, {1, 0}, {0, 1}, {1, 1}},
                                    std::vector<Point>{{2.2, 1.3}, {1.9, 0}, {1, 1}, {1, 0}}}) {
    for (int i = 0; i < 4 && dimension == 3; ++i) points.push_back({points[i][0], points[i][1], 1});
    patches.emplace_back(knots, points);
  }
  return MultiPatch(patches);
}

std::vector<Mesh> plane_meshes() {
  return {single("affine", random_patch({1, 2}, 0, 1), {3, 2}),
          single("affine, left-handed", random_patch({2, 1}, 0, -1), {2, 5}),
          single("rational", random_patch({2, 3}, 1, 1), {4, 3}),
          single("rational, left-handed", random_patch({3, 2}, 1, -1), {3, 2}),
          single("degree 10", random_patch({2, 2}, 1, 1), {10, 2}),
          conforming("many cells", rectangle({2, 1}), 2, 19),
          conforming("seam", annulus(1, 2), 3, 2),
          conforming("collapsed side", annulus(0, 1, {}, 120), 2, 3),
          conforming("two patches", two_patches(2), 3, 3)};
}

std::vector<Mesh> all_meshes() {
  std::vector<Mesh> meshes = plane_meshes();
  meshes.push_back(single("curve", random_patch({2}, 1, -1), {4}));
  meshes.push_back(single("affine solid", random_patch({1, 1, 1}, 0, -1), {2, 1, 3}));
  meshes.push_back(single("rational solid", random_patch({2, 1, 2}, 1, 1), {3, 2, 2}));
  meshes.push_back(single("left-handed solid", random_patch({1, 2, 1}, 1, -1), {1, 2, 4}));
  meshes.push_back(conforming("two solids", two_patches(3), 2, 2));
  return meshes;
}

PlateSection anisotropic(const Field& factor) {
  PlateSection section{
      {{{3, 0.5, 0.2}, {0.5, 2, -0.1}, {0.2, -0.1, 1}}}, factor, 2, {1, factor, 0.4}};
  for (auto& row : section.rigidity) {
    for (Field& entry : row) entry = factor * entry;
  }
  return section;
}

/// Each equation, with constant and with varying coefficients.
std::vector<Physics> equations(int dimension) {
  std::vector<Physics> all;
  for (const Field& factor : {Field(1.5), 2 + x * x + y * y / 2 + z}) {
    all.push_back(poisson(dimension, factor, 3 * factor));
    if (dimension != 2) continue;
    all.push_back(kirchhoff(anisotropic(factor)));
    all.push_back(mindlin(anisotropic(factor), isotropic_matrix(2, 30 * factor), 0.1));
  }
  return all;
}

Range all_cells(const Space& space) { return {0, space.cell_count()}; }

Coefficients zeros(const Space& space, int components) { return {{0, space.size()}, components}; }

Coefficients random_vector(const Space& space, int components, unsigned seed = 1) {
  std::mt19937 random(seed);
  Coefficients vector = zeros(space, components);
  std::ranges::generate(vector.values, [&] { return noise(random); });
  return vector;
}

Coefficients part_of(const Coefficients& whole, Range functions) {
  Coefficients part(functions, whole.components);
  std::copy_n(whole.values.begin() + functions.begin * whole.components, part.values.size(),
              part.values.begin());
  return part;
}

void add_product(SparseMatrix matrix, const Coefficients& vector, Coefficients& sum) {
  for (int row = 0; row < matrix.rows(); ++row) {
    for (int k = matrix.starts()[row]; k < matrix.starts()[row + 1]; ++k) {
      sum.values[row] += matrix.values()[k] * vector.values[matrix.columns()[k]];
    }
  }
}

double inner(const Coefficients& a, const Coefficients& b) {
  return std::inner_product(a.values.begin(), a.values.end(), b.values.begin(), 0.0);
}

double mismatch(std::span<const double> got, std::span<const double> wanted) {
  REQUIRE(got.size() == wanted.size());
  double error = 0, size = 0;
  for (std::size_t i = 0; i < got.size(); ++i) {
    error += std::pow(got[i] - wanted[i], 2);
    size += std::pow(wanted[i], 2);
  }
  return std::sqrt(error / size);
}

double field_at(const Space& space, const Coefficients& vector, const CellPoint& point) {
  double sum = 0;
  for (const auto& [dof, value] : value_at(space, point, 1)) sum += value * vector.values[dof];
  return sum;
}

/// The coefficients of w = 1 + 2 x - 3 y, which NURBS hold exactly.
Coefficients tilted_plane(const PatchSpace& space, int components) {
  Coefficients plane = zeros(space, components);
  for (const PatchBasis& basis : space.bases()) {
    const Patch fine = space.domain().patches()[basis.region()].refined(basis.knots());
    for (int i = 0; i < basis.size(); ++i) {
      plane(basis.number(i), 0) = 1 + 2 * fine.points()[i][0] - 3 * fine.points()[i][1];
    }
  }
  return plane;
}

EdgeConditions all_edges(const MultiPatch& domain, const EdgeCondition& condition) {
  return {{condition}, std::vector<int>(domain.boundary().size())};
}

}  // namespace

TEST_CASE("Tuned matrices and matrix-free products equal the Gauss cell loop") {
  for (const Mesh& mesh : all_meshes()) {
    const PatchSpace space = mesh.space();
    for (const Physics& physics : equations(space.dimension())) {
      const BilinearForm form = physics.stiffness() + physics.mass;
      CAPTURE(mesh.name, physics.component_count(), form.order(), form.has_constant_coefficients());
      const Integrator tuned(space, all_cells(space)), plain(space, all_cells(space), true);
      SparseMatrix wanted = plain.matrix({form}, physics.component_count());
      CHECK(mismatch(tuned.matrix({form}, physics.component_count()).values(), wanted.values()) <
            1e-12);

      const Coefficients u = random_vector(space, physics.component_count());
      Coefficients by_matrix = zeros(space, physics.component_count()), matrix_free = by_matrix;
      add_product(std::move(wanted), u, by_matrix);
      tuned.apply({form}, u, matrix_free);
      CHECK(mismatch(matrix_free.values, by_matrix.values) < 1e-12);
    }
  }
}

TEST_CASE("The shares of all ranks add up to the whole") {
  const int ranks = GENERATE(2, 7);
  for (const Mesh& mesh : all_meshes()) {
    const PatchSpace space = mesh.space();
    for (const Physics& physics : equations(space.dimension())) {
      CAPTURE(mesh.name, ranks, physics.component_count());
      const BilinearForm form = physics.stiffness();
      const Coefficients u = random_vector(space, physics.component_count());
      Coefficients whole = zeros(space, physics.component_count()), assembled = whole,
                   matrix_free = whole;
      Integrator(space, all_cells(space)).apply({form}, u, whole);
      for (int rank = 0; rank < ranks; ++rank) {
        const Integrator share(space, space.share(rank, ranks));
        add_product(share.matrix({form}, physics.component_count()), u, assembled);
        Coefficients part(space.functions_on(share.cells()), physics.component_count());
        share.apply({form}, part_of(u, part.functions), part);
        for (std::size_t i = 0; i < part.values.size(); ++i) {
          matrix_free.values[part.functions.begin * physics.component_count() + i] +=
              part.values[i];
        }
      }
      CHECK(mismatch(assembled.values, whole.values) < 1e-12);
      CHECK(mismatch(matrix_free.values, whole.values) < 1e-12);
    }
  }
}

TEST_CASE("Tuned loads and norms of derivatives equal the Gauss cell loop") {
  const int extra_points = GENERATE(0, 2);
  for (const Mesh& mesh : all_meshes()) {
    CAPTURE(mesh.name, extra_points);
    const PatchSpace space = mesh.space();
    const Integrator tuned(space, all_cells(space)), plain(space, all_cells(space), true);
    const Field load = 1 / (1 + x * x) + y * z + y;
    Coefficients got = zeros(space, 3), wanted = got;
    tuned.add_load(load * Operator::unknown(), got, extra_points);
    plain.add_load(load * Operator::unknown(), wanted, extra_points);
    CHECK(mismatch(got.values, wanted.values) < 1e-13);

    const Coefficients u = random_vector(space, 1);
    Operator derivative = Operator::unknown();
    for (int order = 0; order <= (space.dimension() == 2 ? 3 : 1); ++order) {
      const auto norm = [&](const Integrator& by) {
        return by.squared_distances({&derivative, 1}, u, {&load, 1}, extra_points)[0];
      };
      CHECK(norm(tuned) == Approx(norm(plain)).epsilon(1e-10));
      derivative = derivative.derivative((order + space.dimension() - 1) % space.dimension());
    }
  }
}

TEST_CASE("Cells and facets measure a ring, and normals point out of it") {
  const PatchSpace space = conforming("ring", annulus(1, 2, {5, -3}), 4, 3).space();
  Coefficients measures = zeros(space, 1);
  Integrator(space, all_cells(space)).add_load(Operator::unknown(), measures);
  double outflow = 0;
  for (const BoundaryFacet& facet : space.boundary_facets()) {
    space.integrate(facet, 0, 0, [&](const Tabulation& table) {
      for (int q = 0; q < table.count; ++q)
        outflow += table.weights[q] * table.x[0][q] * table.normal[0][q];
    });
  }
  const auto area = Approx(3 * std::numbers::pi).epsilon(1e-10);
  CHECK(std::reduce(measures.values.begin(), measures.values.end()) == area);
  CHECK(outflow == area);
}

TEST_CASE("Each physical derivative is the rate of change of the one below it") {
  for (const Mesh& mesh : all_meshes()) {
    const PatchSpace space = mesh.space();
    const int dimension = space.dimension(), order = dimension == 2 ? 3 : 1;
    Tabulation table;
    const std::vector<Point> line{
        {0.3, 0.6, 0.45}, {0.30001, 0.60002, 0.44999}, {0.29999, 0.59998, 0.45001}};
    space.tabulate(space.cell_count() / 2, line, order, table);
    for (int slot = 0; slot < slot_count(dimension, order - 1); ++slot) {
      std::vector<double> changes(table.functions.size()), predicted = changes;
      for (std::size_t i = 0; i < changes.size(); ++i) {
        changes[i] = table.at(slot, 1)[i] - table.at(slot, 2)[i];
        for (int axis = 0; axis < dimension; ++axis) {
          Derivative higher = derivative_in(dimension, slot);
          ++higher[axis];
          predicted[i] +=
              table.at(slot_of(dimension, higher), 0)[i] * (table.x[axis][1] - table.x[axis][2]);
        }
      }
      CAPTURE(mesh.name, slot);
      CHECK(mismatch(predicted, changes) < 1e-7);
    }
  }
}

TEST_CASE("A plate with its joints is symmetric and positive, and moves rigidly at no cost") {
  for (const Mesh& mesh : plane_meshes()) {
    for (const Physics& physics : equations(2)) {
      if (physics.order() == 1) continue;
      CAPTURE(mesh.name, physics.component_count());
      const PatchDiscretisation plate(mesh.domain, mesh.knots, physics);
      const PatchSpace& space = plate.space();
      const Constraints joints =
          plate.impose(physics, all_edges(mesh.domain, {}), all_cells(space));
      const auto forces = [&](const Coefficients& motion) {
        Coefficients sum = zeros(space, physics.component_count());
        add_product(Integrator(space, all_cells(space))
                        .matrix({physics.elastic, joints.blocks}, physics.component_count()),
                    motion, sum);
        return sum;
      };
      const Coefficients u = random_vector(space, physics.component_count()),
                         v = random_vector(space, physics.component_count(), 2);
      const Coefficients on_u = forces(u);
      CHECK(inner(u, on_u) > 0);
      CHECK(std::abs(inner(v, on_u) - inner(u, forces(v))) < 1e-12 * inner(u, on_u));
      // A thick plate's space repeats the knots of its joints, which a patch cannot.
      const auto is_cut = [&](const PatchBasis& basis) {
        return basis.knots() != mesh.knots[basis.region()];
      };
      if (std::ranges::any_of(space.bases(), is_cut)) continue;
      CHECK(std::abs(inner(tilted_plane(space, physics.component_count()), on_u)) <
            1e-11 * inner(u, on_u));
    }
  }
}

TEST_CASE("Prolongation to nested knots keeps the function") {
  for (const MultiPatch& domain :
       {MultiPatch({random_patch({2, 3}, 1, -1)}), annulus(1, 2), two_patches(2),
        MultiPatch({random_patch({2, 1, 2}, 1, 1)}), two_patches(3)}) {
    const PatchSpace coarse = conforming("", domain, 3, 2).space(),
                     fine = conforming("", domain, 3, 6).space();
    const Coefficients from = random_vector(coarse, 1);
    Coefficients to = zeros(fine, 1);
    prolongation(coarse, fine, to.functions, [&](int row, auto columns, auto values) {
      for (std::size_t k = 0; k < columns.size(); ++k)
        to(row, 0) += values[k] * from(columns[k], 0);
    });
    for (std::int64_t cell = 0; cell < fine.cell_count(); cell += 17) {
      const CellPoint point{cell, {0.2, 0.7, 0.4}};
      Tabulation table;
      fine.map_points(cell, {&point.reference, 1}, table);
      Point position{};
      for (int axis = 0; axis < fine.dimension(); ++axis) position[axis] = table.x[axis][0];
      CHECK(field_at(fine, to, point) ==
            Approx(field_at(coarse, from, coarse.locate(position).at(0))).margin(1e-9).epsilon(0));
    }
  }
}

TEST_CASE("Point supports hold exactly, and give back the forces put on them") {
  const Mesh mesh = conforming("", rectangle(), 3, 4);
  const Physics physics = kirchhoff(anisotropic(1));
  const PatchDiscretisation plate(mesh.domain, mesh.knots, physics);
  const Space& space = plate.space();
  Constraints constraints =
      plate.impose(physics, all_edges(mesh.domain, {{x + y}, {}, {}}), all_cells(space));

  // Three share their functions, the fourth repeats one, and the last is on a held edge.
  const std::vector<Point> places{{0.4, 0.5}, {0.45, 0.5}, {0.1, 0.3}, {0.4, 0.5}, {0, 0.6}};
  std::vector<PointSupports::Hold> holds(places.size());
  std::ranges::transform(places, holds.begin(), [&](const Point& at) {
    return PointSupports::Hold{value_at(space, space.locate(at).at(0), 1)};
  });
  const PointSupports supports(holds, constraints);
  const std::vector<Combination>& rows = supports.rows();

  Coefficients w = random_vector(space, 1), residual = zeros(space, 1);
  for (const Fixed& fixed : constraints.fixed) w.values[fixed.dof] = fixed.value;
  for (const Tie& tie : constraints.ties) {
    w.values[tie.dof] = tie.offset;
    for (const auto& [master, factor] : tie.masters) w.values[tie.dof] += factor * w.values[master];
  }
  const std::vector<double> forces{2, -3, 5, 0, 0};
  for (std::size_t i = 0; i < places.size(); ++i) {
    CHECK((supports.state(i) == PointSupports::State::redundant) == (i >= 3));
    if (i < 4) CHECK(std::abs(field_at(space, w, space.locate(places[i]).at(0))) < 1e-12);
    for (const auto& [dof, value] : rows[i]) residual.values[dof] += forces[i] * value;
  }
  CHECK(mismatch(supports.forces(residual), forces) < 1e-12);
}
