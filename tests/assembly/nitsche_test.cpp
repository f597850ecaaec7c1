#include <Eigen/Cholesky>
#include <Eigen/Core>
#include <catch2/catch.hpp>

#include <splinefem/assembly/equations/plates.hpp>
#include <splinefem/assembly/equations/poisson.hpp>
#include <splinefem/assembly/forms/algebra.hpp>
#include <splinefem/assembly/forms/integrator.hpp>
#include <splinefem/assembly/simplex/simplex_discretisation.hpp>
#include <splinefem/assembly/spaces/point_supports.hpp>
#include <splinefem/assembly/tensor/patch_discretisation.hpp>
#include <splinefem/meshes/shapes.hpp>

using namespace splinefem;
using namespace splinefem::detail;

namespace {

const Field x = Field::coordinate(0), y = Field::coordinate(1);

/// 1 inside the unit square, and 100 on its rim and beyond.
Field jumping_at_rim() {
  const auto is_within = [](const Field& t) {
    return combine(Operation::less, {0, t}) * combine(Operation::less, {t, 1});
  };
  return select(is_within(x) * is_within(y), 1, 100);
}

PlateSection section_with(const Field& rigidity) {
  PlateSection section;
  section.rigidity = isotropic_rigidity(rigidity, 0.3);
  return section;
}

/// Holds every trace of an unloaded solution on the whole rim, and expects that solution inside.
void check_reproduces(const Discretisation& basis, const Physics& physics, const Field& exact) {
  const Space& space = basis.space();
  const Range cells{0, space.cell_count()};
  const int components = physics.component_count();
  EdgeCondition held;
  for (std::size_t trace = 0; trace < physics.edge.size(); ++trace)
    held.held[trace] = physics.edge[trace].trace(exact);
  const Constraints constraints =
      basis.impose(physics, {{held}, std::vector<int>(space.boundary_facets().size())}, cells);
  REQUIRE(!constraints.blocks.empty());

  SparseMatrix sparse =
      Integrator(space, cells).matrix({physics.elastic, constraints.blocks}, components);
  Eigen::MatrixXd matrix = Eigen::MatrixXd::Zero(sparse.rows(), sparse.rows());
  for (int row = 0; row < sparse.rows(); ++row) {
    for (int k = sparse.starts()[row]; k < sparse.starts()[row + 1]; ++k)
      matrix(row, sparse.columns()[k]) = sparse.values()[k];
  }
  Coefficients work({0, space.size()}, components);
  for (const Block& block : constraints.blocks) scatter(block.functions, block.vector, work);
  Eigen::VectorXd load = Eigen::VectorXd::Map(work.values.data(), sparse.rows());
  for (const Fixed& fixed : constraints.fixed) {
    load -= fixed.value * matrix.col(fixed.dof);
    matrix.row(fixed.dof).setZero();
    matrix.col(fixed.dof).setZero();
    matrix(fixed.dof, fixed.dof) = 1;
    load[fixed.dof] = fixed.value;
  }

  const Eigen::LLT<Eigen::MatrixXd> factors(matrix);
  REQUIRE(factors.info() == Eigen::Success);
  const Eigen::VectorXd solution = factors.solve(load);
  for (const Point& at : {Point{0.3, 0.6, 0}, Point{0.9, 0.05, 0}}) {
    double value = 0;
    for (const auto& [dof, weight] : value_at(space, space.locate(at).front(), components))
      value += weight * solution[dof];
    CHECK(value == Approx(exact(at)).epsilon(1e-8));
  }
}

}  // namespace

TEST_CASE("Nitsche's method is positive, exact on polynomials, and reads the material inside") {
  const Field harmonic = 1 + x - 2 * y + x * x - y * y + 3 * x * y;
  const Field material = GENERATE(Field(2), jumping_at_rim());
  const int degree = GENERATE(2, 3);
  CAPTURE(degree, material.constant().has_value());

  const Triangulation mesh = triangulate(rectangle(), 2, 2);
  const SimplexDiscretisation triangles(mesh, degree, mesh.vertices().size());
  check_reproduces(triangles, poisson(2, material, 0), harmonic);
  check_reproduces(triangles, kirchhoff(section_with(material)), harmonic + x * x);

  // A continuity of 0 makes a joint of every knot line.
  const MultiPatch square = rectangle();
  const Physics thin = kirchhoff(section_with(material));
  check_reproduces(PatchDiscretisation(square, {degree, {3, 2, 1}, 0}, thin), thin,
                   harmonic + x * x);
  const Physics thick = mindlin(section_with(material), isotropic_matrix(2, 50), 0);
  check_reproduces(PatchDiscretisation(square, {degree, {3, 2, 1}, degree - 1}, thick), thick,
                   harmonic + x * x);
}
