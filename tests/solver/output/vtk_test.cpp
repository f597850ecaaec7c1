// Runs the program on problems whose solution lies in the space, reads the files back with VTK, and
// compares what VTK interpolates between the nodes with that solution.

#include <vtkCellData.h>
#include <vtkGenericCell.h>
#include <vtkPointData.h>
#include <vtkUnstructuredGrid.h>
#include <vtkXMLGenericDataObjectReader.h>

#include <algorithm>
#include <catch2/catch.hpp>
#include <cmath>
#include <functional>
#include <numbers>
#include <set>

#include <splinefem/meshes/vectors.hpp>

#include "scratch_folder.hpp"

using splinefem::Point;
using namespace splinefem::detail;

namespace {

using Function = std::function<double(const Point&)>;

class Output {
 public:
  Output(const std::string& problem, const std::string& cells, int ranks = 1,
         const std::string& command = "run") {
    const ScratchFolder folder;
    folder.write("case.toml", problem);
    const std::string launcher = ranks > 1 ? MPIEXEC " -n " + std::to_string(ranks) : "";
    const std::string line = "cd '" + folder.path().string() + "' && " + launcher +
                             " '" PROGRAM "' " + command +
                             " case.toml -q --set output.cells=" + cells;
    REQUIRE(std::system(line.c_str()) == 0);
    const std::string name = command == "check" ? "geometry.vtu"
                             : ranks > 1        ? "solution.pvtu"
                                                : "solution.vtu";
    vtkNew<vtkXMLGenericDataObjectReader> reader;
    reader->SetFileName((folder.path() / "case.out" / name).c_str());
    reader->Update();
    grid = reader->GetUnstructuredGridOutput();
    REQUIRE(grid);
    REQUIRE(grid->GetNumberOfCells() > 0);
  }

  Point position(vtkIdType id, Point at) {
    grid->GetCell(id, cell_);
    weights_.resize(cell_->GetNumberOfPoints());
    Point position{};
    int part = 0;
    cell_->EvaluateLocation(part, at.data(), position.data(), weights_.data());
    return position;
  }

  /// The largest, at a point of each cell that is no node.
  double error(const char* name, int component, const Function& exact) {
    vtkDataArray* array = grid->GetPointData()->GetArray(name);
    REQUIRE(array != nullptr);
    double largest = 0;
    for (vtkIdType id = 0; id < grid->GetNumberOfCells(); ++id) {
      double error = -exact(position(id, inside));
      for (int n = 0; n < std::ssize(weights_); ++n) {
        error += weights_[n] * array->GetComponent(cell_->GetPointId(n), component);
      }
      if (!(std::abs(error) <= largest)) largest = std::isnan(error) ? INFINITY : std::abs(error);
    }
    return largest;
  }

  /// The Jacobians at that point, which for affine boxes are their volumes.
  std::multiset<double> jacobians(int dimension) {
    std::multiset<double> found;
    for (vtkIdType id = 0; id < grid->GetNumberOfCells(); ++id) {
      std::array<Point, 3> edges{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
      for (int d = 0; d < dimension; ++d) {
        const Point ahead = position(id, moved(inside, 0.01, edges[d]));
        edges[d] = scaled(difference(ahead, position(id, inside)), 100);
      }
      found.insert(dot(edges[0], cross(edges[1], edges[2])));
    }
    return found;
  }

  /// Of quadrilaterals, by Gauss's rule on the shapes that VTK interpolates.
  double area() {
    constexpr double step = 1e-6;
    const double side = 0.5 - std::sqrt(0.15);
    const std::array<std::pair<double, double>, 3> rule{
        {{side, 5.0 / 18}, {0.5, 8.0 / 18}, {1 - side, 5.0 / 18}}};
    double sum = 0;
    for (vtkIdType id = 0; id < grid->GetNumberOfCells(); ++id) {
      for (const auto& [s, along] : rule) {
        for (const auto& [t, across] : rule) {
          const Point at = position(id, {s, t, 0});
          sum += along * across / (step * step) *
                 cross(difference(position(id, {s + step, t, 0}), at),
                       difference(position(id, {s, t + step, 0}), at))[2];
        }
      }
    }
    return sum;
  }

  /// A cell array, with the middle of each cell.
  std::vector<std::pair<double, Point>> cell_values(const char* name) {
    vtkDataArray* array = grid->GetCellData()->GetArray(name);
    REQUIRE(array != nullptr);
    REQUIRE(array->GetNumberOfTuples() == grid->GetNumberOfCells());
    std::vector<std::pair<double, Point>> found;
    found.reserve(grid->GetNumberOfCells());
    for (vtkIdType id = 0; id < grid->GetNumberOfCells(); ++id)
      found.emplace_back(array->GetTuple1(id), position(id, {0.5, 0.5, 0.5}));
    return found;
  }

  std::set<int> labels(const char* name) const {
    vtkDataArray* array = grid->GetCellData()->GetArray(name);
    REQUIRE(array != nullptr);
    std::set<int> found;
    for (vtkIdType id = 0; id < array->GetNumberOfTuples(); ++id) {
      found.insert(static_cast<int>(array->GetTuple1(id)));
    }
    return found;
  }

  std::string active(int attribute) const {
    vtkDataArray* array = grid->GetPointData()->GetAttribute(attribute);
    return array != nullptr ? array->GetName() : "";
  }

  vtkSmartPointer<vtkUnstructuredGrid> grid;

 private:
  static constexpr Point inside{0.21, 0.37, 0.83};
  vtkNew<vtkGenericCell> cell_;
  std::vector<double> weights_;
};

std::string poisson(const std::string& solution, const std::string& rest) {
  return "problem.equation = 'poisson'\nexact.solution = '" + solution +
         "'\nboundary = [{on = 'all', type = 'dirichlet'}]\n" + rest;
}

// Left-handed, and of a higher degree in the first direction.
const std::string mirrored_brick = R"(
basis = {degree = 2, subdivisions = [2, 3, 2]}
[[geometry.patch]]
degree = [3, 1, 1]
knots = [[0, 0, 0, 0, 1, 1, 1, 1], [0, 0, 1, 1], [0, 0, 1, 1]]
points = [[3, 0, 0], [2, 0, 0], [1, 0, 0], [0, 0, 0], [3, 2, 0], [2, 2, 0], [1, 2, 0], [0, 2, 0],
          [3, 0, 1], [2, 0, 1], [1, 0, 1], [0, 0, 1], [3, 2, 1], [2, 2, 1], [1, 2, 1], [0, 2, 1]]
)";

const std::string two_patches = R"(
basis = {degree = 2, subdivisions = 2}
[[geometry.patch]]
degree = [1, 1]
knots = [[0, 0, 1, 1], [0, 0, 1, 1]]
points = [[0, 0], [1, 0], [0, 1], [1, 1]]
[[geometry.patch]]
degree = [1, 1]
knots = [[0, 0, 1, 1], [0, 0, 1, 1]]
points = [[2, 0], [1, 0], [2, 1], [1, 1]]
)";

const std::string plate = R"(
geometry.shape = 'rectangle'
material = {rigidity = 1, poisson_ratio = 0, density = 1, thickness = 1}
basis.subdivisions = 8
boundary = [{on = 'all', type = 'simply_supported'}]
problem.equation = 'kirchhoff'
)";

}  // namespace

TEST_CASE("hexahedra hold the field between their nodes, the right way out") {
  const std::string cells = GENERATE("lagrange", "bezier");
  const int ranks = GENERATE(1, 2);
  Output output(poisson("x^3 + x*y^2*z + z^2", mirrored_brick), cells, ranks);
  CHECK(output.grid->GetCellType(0) ==
        (cells == "bezier" ? VTK_BEZIER_HEXAHEDRON : VTK_LAGRANGE_HEXAHEDRON));
  CHECK(output.error("u", 0, [](const Point& p) {
    return std::pow(p[0], 3) + p[0] * p[1] * p[1] * p[2] + p[2] * p[2];
  }) < 1e-7);
  CHECK(output.error("flux", 1, [](const Point& p) { return -2 * p[0] * p[1] * p[2]; }) < 1e-7);
  const auto volumes = output.jacobians(3);
  CHECK(volumes.size() == 12);
  CHECK(*volumes.begin() == Approx(0.5));
  CHECK(*volumes.rbegin() == Approx(0.5));
  CHECK(output.active(vtkDataSetAttributes::SCALARS) == "u");
  if (ranks == 1) CHECK(output.grid->GetNumberOfPoints() == 7 * 7 * 5);
}

TEST_CASE("Bezier cells are exact on a ring, and Lagrange cells close") {
  const std::string cells = GENERATE("lagrange", "bezier");
  const int ranks = GENERATE(1, 2);
  Output output(poisson("x + 2*y",
                        "geometry = {shape = 'annulus', radii = [1, 2]}\n"
                        "basis.subdivisions = [2, 8]\n"),
                cells, ranks);
  double off_circle = 0;
  for (vtkIdType id = 0; id < output.grid->GetNumberOfCells(); ++id) {
    const double radius = norm(output.position(id, {0, 0.3, 0}));
    off_circle = std::max(off_circle, std::abs(std::remainder(radius, 0.5)));
  }
  CHECK(off_circle < (cells == "bezier" ? 1e-13 : 1e-5));
  CHECK(output.error("u", 0, [](const Point& p) { return p[0] + 2 * p[1]; }) < 1e-6);
  CHECK(*output.jacobians(2).begin() > 0);
}

TEST_CASE("linear cells fill the domain") {
  Output output(poisson("x + 2*y - z", mirrored_brick), "linear");
  CHECK(output.grid->GetCellType(0) == VTK_HEXAHEDRON);
  CHECK(output.error("u", 0, [](const Point& p) { return p[0] + 2 * p[1] - p[2]; }) < 1e-8);
  const auto volumes = output.jacobians(3);
  CHECK(volumes.size() == 6 * 6 * 4);
  CHECK(*volumes.begin() == Approx(6.0 / volumes.size()));
}

TEST_CASE("curves are written, also when some ranks have no cell") {
  const std::string cells = GENERATE("lagrange", "bezier");
  Output output(poisson("x^3", "geometry.shape = 'interval'\nbasis.subdivisions = 2\n"), cells, 3);
  CHECK(output.grid->GetNumberOfCells() == 2);
  CHECK(output.error("u", 0, [](const Point& p) { return std::pow(p[0], 3); }) < 1e-9);
}

TEST_CASE("triangles hold the field between their nodes") {
  const std::string cells = GENERATE("lagrange", "bezier", "linear");
  const double bend = cells == "linear" ? 0 : 1;
  Output output(poisson("x + 2*y + x^2*y*" + std::to_string(bend),
                        "geometry.shape = 'rectangle'\n"
                        "basis = {type = 'simplex', subdivisions = 2}\n"),
                cells, cells == "bezier" ? 2 : 1);
  CHECK(output.error("u", 0, [&](const Point& p) {
    return p[0] + 2 * p[1] + p[0] * p[0] * p[1] * bend;
  }) < 1e-7);
  const auto areas = output.jacobians(2);
  CHECK(*areas.begin() / 2 == Approx(1.0 / areas.size()));
}

TEST_CASE("a flux that jumps keeps each side's value") {
  Output output(R"toml(
problem.equation = 'poisson'
material.conductivity = 'if(x < 1, 1, 3)'
boundary = [{where = 'x == 0 || x == 2', type = 'dirichlet', value = '2*x'}]
[[geometry.patch]]
degree = [1, 1]
knots = [[0, 0, 1, 2, 2], [0, 0, 1, 1]]
points = [[0, 0], [1, 0], [2, 0], [0, 1], [1, 1], [2, 1]]
)toml",
                "lagrange");
  CHECK(output.error("u", 0, [](const Point& p) { return std::min(3 * p[0], p[0] + 2); }) < 1e-8);
  CHECK(output.error("flux", 0, [](const Point&) { return -3; }) < 1e-7);
}

TEST_CASE("patches are numbered, in a solution and by check") {
  Output solution(poisson("x*y", two_patches), "lagrange");
  CHECK(solution.labels("patch") == std::set{1, 2});
  CHECK(solution.error("u", 0, [](const Point& p) { return p[0] * p[1]; }) < 1e-9);
  CHECK(*solution.jacobians(2).begin() == Approx(0.25));

  const Output geometry(poisson("x*y", two_patches), "lagrange", 1, "check");
  CHECK(geometry.labels("patch") == std::set{1, 2});
  CHECK(geometry.labels("side") == std::set{0, 1, 3, 4});
}

TEST_CASE("plates and modes are ready for Warp By Vector") {
  const auto hump = [](const Point& p) {
    return std::sin(std::numbers::pi * p[0]) * std::sin(std::numbers::pi * p[1]);
  };
  Output bent(plate + "load.pressure = '4*pi^4*sin(pi*x)*sin(pi*y)'", "lagrange");
  CHECK(bent.active(vtkDataSetAttributes::SCALARS) == "w");
  CHECK(bent.active(vtkDataSetAttributes::VECTORS) == "displacement");
  CHECK(bent.error("displacement", 2, hump) < 1e-3);
  CHECK(bent.error("displacement", 0, [](const Point&) { return 0; }) == 0);

  Output modes(plate + "problem.analysis = 'modes'", "lagrange");
  CHECK(modes.active(vtkDataSetAttributes::VECTORS) == "mode_1");
  CHECK(std::min(modes.error("mode_1", 2, [&](const Point& p) { return 2 * hump(p); }),
                 modes.error("mode_1", 2, [&](const Point& p) { return -2 * hump(p); })) < 2e-3);
}

TEST_CASE("a large solution takes several elements into each cell") {
  Output output(poisson("x^3*y^2", "geometry.shape = 'rectangle'\nbasis.subdivisions = 335\n"),
                "lagrange");
  CHECK(output.grid->GetNumberOfCells() == 168 * 168);
  CHECK(output.error("u", 0, [](const Point& p) { return std::pow(p[0], 3) * p[1] * p[1]; }) <
        1e-7);
}

TEST_CASE("a refined mesh fills the domain, and holds the field and its error") {
  const std::string cells = GENERATE("lagrange", "bezier", "linear");
  const bool is_rational = GENERATE(false, true);
  CAPTURE(cells, is_rational);
  Output output(poisson("exp(-400 * ((x - 1.2)^2 + (y - 0.7)^2))",
                        (is_rational ? "geometry = {shape = 'annulus', radii = [1, 2], angle = 90}"
                                     : "geometry = {shape = 'rectangle', size = [2, 1.5]}") +
                            std::string("\nbasis = {degree = 3, accuracy = 1e-3}\n")),
                cells, cells == "bezier" ? 2 : 1);
  const bool has_chords = is_rational && cells == "linear";
  CHECK(output.area() ==
        Approx(is_rational ? 0.75 * std::numbers::pi : 3).epsilon(has_chords ? 1e-3 : 1e-6));
  const auto areas = output.jacobians(2);
  CHECK(*areas.begin() > 0);
  CHECK(*areas.rbegin() > 10 * *areas.begin());

  const Point peak{1.2, 0.7};
  CHECK(output.error("u", 0, [&](const Point& p) {
    return std::exp(-400 * std::pow(distance(p, peak), 2));
  }) < (cells == "linear" ? 2e-2 : 5e-3));  // the accuracy is that of the peak, not of each point
  const auto errors = output.cell_values("estimated_error");
  CHECK(std::ranges::all_of(errors, [](const auto& cell) { return cell.first >= 0; }));
  const auto [largest, where] = std::ranges::max(errors);
  CHECK(largest > 0);
  CHECK(largest < 1);
  CHECK(distance(where, peak) < 0.3);
}

TEST_CASE("estimated_error is the flux's error in a cell, over its root mean square") {
  // On n linear elements the slope of x^2 is off by 1 / (n sqrt(3)), and its own is 2 / sqrt(3).
  // Where the slope 2 x is more than that, it is the measure.
  const std::string rod =
      poisson("x^2", "geometry.shape = 'interval'\nbasis = {degree = 1, subdivisions = 64}\n");
  for (const auto& [error, where] : Output(rod, "lagrange").cell_values("estimated_error"))
    CHECK(error == Approx(1 / (128 * std::max(1.0, std::sqrt(3.0) * where[0]))).epsilon(0.3));

  const Output plain(rod + "solver.estimate = false\n", "lagrange");
  CHECK(plain.grid->GetCellData()->GetArray("estimated_error") == nullptr);
}
