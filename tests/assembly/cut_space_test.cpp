// The cut space against areas, lengths and polynomials that are known in closed form.

#include <Eigen/Dense>
#include <catch2/catch.hpp>
#include <numbers>
#include <numeric>
#include <random>
#include <set>

#include <splinefem/assembly/cuts/cut_discretisation.hpp>
#include <splinefem/assembly/equations/plates.hpp>
#include <splinefem/assembly/equations/poisson.hpp>
#include <splinefem/assembly/forms/integrator.hpp>
#include <splinefem/meshes/vectors.hpp>

using namespace splinefem;
using namespace splinefem::detail;
using std::numbers::pi;

namespace {

double sum_of(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0);
}

std::vector<double> areas_of(const CutSpace& space) {
  std::vector<double> areas;
  for (std::int64_t cell = 0; cell < space.cell_count(); ++cell) {
    space.integrate(cell, 0, 0, [&](const Tabulation& table) {
      areas.resize(std::max<std::size_t>(areas.size(), table.region + 1));
      areas[table.region] += sum_of(table.weights);
    });
  }
  return areas;
}

double perimeter_of(const CutSpace& space) {
  double length = 0;
  for (const BoundaryFacet& facet : space.boundary_facets())
    space.integrate(facet, 0, 0, [&](const Tabulation& table) { length += sum_of(table.weights); });
  return length;
}

/// The largest miss of Gauss's theorem, for the gradient of any function.
double divergence_miss(const CutSpace& space) {
  std::vector<double> misses(2 * space.size());
  const auto add = [&](const Tabulation& table, int axis, int slot, const auto& factor) {
    for (int q = 0; q < table.count; ++q) {
      for (std::size_t i = 0; i < table.functions.size(); ++i)
        misses[2 * table.functions[i] + axis] +=
            factor(q) * table.weights[q] * table.at(slot, q)[i];
    }
  };
  for (int axis = 0; axis < 2; ++axis) {
    for (std::int64_t cell = 0; cell < space.cell_count(); ++cell) {
      space.integrate(cell, 1, 0, [&](const Tabulation& table) {
        add(table, axis, 1 + axis, [](int) { return 1; });
      });
    }
    for (int face = 0; face < std::ssize(space.mesh().faces()); ++face) {
      space.integrate(space.facet_of(face), 0, 0, [&](const Tabulation& table) {
        add(table, axis, 0, [&](int q) { return -table.normal[axis][q]; });
      });
    }
  }
  return std::abs(std::ranges::max(misses, {}, [](double miss) { return std::abs(miss); }));
}

/// On a node, a hair from one, or anywhere.
double awkward_offset(std::mt19937& random) {
  constexpr std::array hairs{0.0, 0.0, 1e-16, 5e-14, 1e-13, 2e-13, 1e-12, 1e-9, 1e-5};
  const auto kind = random() % (hairs.size() + 2);
  if (kind >= hairs.size()) return std::uniform_real_distribution(-0.03, 0.03)(random);
  return random() % 2 == 0 ? hairs[kind] : -hairs[kind];
}

GridMesh graded(int cells, std::mt19937& random) {
  GridMesh grid = GridMesh::spanning({1, 1, 0}, {cells / 2, cells / 2});
  for (int k = 0; k < 3; ++k) {
    const auto level = static_cast<int>(random() % 3);
    const auto index = [&] { return static_cast<std::int64_t>(random() % (cells / 2 << level)); };
    grid.divide({level, {index(), index()}});
  }
  return grid.halved();
}

const PlaneCurve unit_square = PlaneCurve::rectangle({0, 0, 0}, 1, 1);

Eigen::MatrixXd dense_stiffness(const CutDiscretisation& basis, const Physics& physics,
                                const EdgeConditions& edges) {
  const Range cells{0, basis.space().cell_count()};
  SparseMatrix sparse =
      Integrator(basis.space(), cells, false)
          .matrix({physics.elastic, basis.impose(physics, edges, cells).blocks}, 1);
  Eigen::MatrixXd dense = Eigen::MatrixXd::Zero(sparse.rows(), sparse.rows());
  for (int row = 0; row < sparse.rows(); ++row) {
    for (int k = sparse.starts()[row]; k < sparse.starts()[row + 1]; ++k)
      dense(row, sparse.columns()[k]) = sparse.values()[k];
  }
  return dense;
}

}  // namespace

TEST_CASE("Cut cells keep areas, lengths and Gauss's theorem, however the curves lie", "[cuts]") {
  std::mt19937 random(14);
  for (int trial = 0; trial < 150; ++trial) {
    const auto near = [&](double value) { return value + awkward_offset(random); };
    const double radius = near(0.125), width = near(0.25), height = near(0.125);
    const std::array angles{0.0, 0.0, 45.0, 90.0, 1e-11, 1e-6, 17.0};
    const double angle = angles[random() % angles.size()], ring = trial % 3 == 0 ? 1e-4 : 0.04;
    const Point centre{near(0.25), near(0.25), 0};
    const Outline body(
        unit_square, {PlaneCurve::circle(centre, radius),
                      PlaneCurve::rectangle({near(0.625), near(0.625), 0}, width, height, angle)});
    const Outline ringed(std::make_shared<Plan>(
        overlaid(body.plan(), {PlaneCurve::circle(centre, radius + ring)}).plan));
    const CutSpace space(ringed, graded(trial % 2 == 0 ? 8 : 16, random), 2 + trial % 3);
    CAPTURE(trial, radius, width, height, angle, centre);

    const std::vector<double> areas = areas_of(space);
    REQUIRE(areas.size() == 2);
    CHECK(areas[1] == Approx(pi * ring * (2 * radius + ring)).epsilon(0).margin(1e-11));
    CHECK(sum_of(areas) == Approx(1 - pi * radius * radius - width * height).epsilon(1e-11));
    CHECK(perimeter_of(space) == Approx(4 + 2 * (pi * radius + width + height)).epsilon(1e-10));
    CHECK(divergence_miss(space) < 1e-9);
    const auto part_of = space.connected_parts();
    CHECK(part_of(space.cell_count() - 1) == 0);
  }
}

TEST_CASE("Cut functions sum to one, and hold each polynomial in just one way", "[cuts]") {
  std::mt19937 random(15);
  const Outline body(
      PlaneCurve::polygon({{0, 0, 0}, {1, 0.1, 0}, {0.55, 0.5, 0}, {0.9, 1, 0}, {0, 0.8, 0}}),
      {PlaneCurve::circle({0.25, 0.4, 0}, 0.12)});
  for (int degree = 1; degree <= 3; ++degree) {
    const CutSpace space(body, graded(4, random), degree);
    // Over whole cells, on which even the functions of a sliver are independent.
    Eigen::MatrixXd gram = Eigen::MatrixXd::Zero(space.size(), space.size());
    Eigen::VectorXd moments = Eigen::VectorXd::Zero(space.size());
    double squares = 0, worst_sum = 0;
    const PointRule rule = space.box_rule(0);
    for (std::int64_t cell = 0; cell < space.cell_count(); ++cell) {
      Tabulation table;
      space.tabulate(cell, rule.points, 0, table);
      const auto values =
          Eigen::MatrixXd::Map(table.values.data(), std::ssize(table.functions), table.count);
      Eigen::VectorXd target(table.count);
      for (int q = 0; q < table.count; ++q)
        target[q] = std::pow((table.x[0][q] + 0.3) * (table.x[1][q] - 2), degree);
      worst_sum = std::max(worst_sum, (values.colwise().sum().array() - 1).abs().maxCoeff());
      gram(table.functions, table.functions) += values * values.transpose();
      moments(table.functions) += values * target;
      squares += target.squaredNorm();
    }
    CAPTURE(degree);
    CHECK(worst_sum < 1e-13);
    const Eigen::LLT<Eigen::MatrixXd> factors(gram);
    REQUIRE(factors.info() == Eigen::Success);
    CHECK((factors.matrixLLT().diagonal().array().square() / gram.diagonal().array()).minCoeff() >
          1e-6);
    CHECK(moments.dot(factors.solve(moments)) == Approx(squares).epsilon(1e-12));
  }
}

TEST_CASE("No function bridges a slot that is narrower than a cell", "[cuts]") {
  const Outline body(unit_square, {PlaneCurve::rectangle({0.05, 0.52, 0}, 0.9, 1e-6, 3)});
  const CutSpace space(body, GridMesh::spanning({1, 1, 0}, {12, 12}), 3);
  const auto functions_at = [&](double offset) {
    const double y = 0.52 + 0.45 * std::tan(pi / 60) + offset;
    const std::vector<CellPoint> found = space.locate({0.5, y, 0});
    REQUIRE(!found.empty());
    const std::span<const int> functions = space.basis().functions(found.front().cell);
    return std::set(functions.begin(), functions.end());
  };
  const std::set below = functions_at(-1e-5), above = functions_at(1e-5);
  CHECK(std::ranges::none_of(below, [&](int function) { return above.contains(function); }));
  CHECK(space.locate({0.5, 0.52 + 0.45 * std::tan(pi / 60) + 5e-7, 0}).empty());
}

TEST_CASE("The conditioning does not depend on how thin a cut is", "[cuts]") {
  const bool is_plate = GENERATE(false, true);
  const Physics physics =
      is_plate ? kirchhoff({isotropic_rigidity(1, 0.3), 0, 0, {}}) : poisson(2, 1, 0);
  std::mt19937 random(16);
  std::vector<double> conditions;
  for (int trial = 0; trial < 24; ++trial) {
    const auto near = [&](double value) { return value + awkward_offset(random); };
    const double angle = std::array{0.0, 45.0, 1e-6, 28.0}[trial % 4];
    const Outline body(
        unit_square, {trial % 3 == 0 ? PlaneCurve::circle({near(0.5), near(0.5), 0}, near(0.25))
                                     : PlaneCurve::rectangle({near(0.5), near(0.25), 0}, near(0.25),
                                                             near(0.375), angle)});
    EdgeConditions edges{{{}}, std::vector<int>(body.plan().pieces.size())};
    std::fill_n(edges.kinds[0].held.begin(), physics.edge.size(), Field(0));
    const CutDiscretisation basis(body, GridMesh::spanning({1, 1, 0}, {8, 8}), 2, physics);
    const Eigen::MatrixXd matrix = dense_stiffness(basis, physics, edges);
    const Eigen::VectorXd scale = matrix.diagonal().cwiseSqrt().cwiseInverse();
    const Eigen::VectorXd values =
        Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd>(
            scale.asDiagonal() * matrix * scale.asDiagonal(), Eigen::EigenvaluesOnly)
            .eigenvalues();
    CAPTURE(is_plate, trial);
    REQUIRE(values.minCoeff() > 0);
    conditions.push_back(values.maxCoeff() / values.minCoeff());
  }
  CAPTURE(is_plate, conditions);
  CHECK(std::ranges::max(conditions) < 1e6);
}
