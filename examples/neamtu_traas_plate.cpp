// The plate of Neamtu and Traas (1991), Table 4.1: 2 by 2, with q / D = 1 and Poisson's ratio 1/6,
// clamped on the left, simply supported on the right and free on the other sides. Half of it is
// meshed with 48 triangles.

#include <array>
#include <cstdio>

#include <splinefem/meshes/shapes.hpp>
#include <splinefem/solver/analysis/solve.hpp>

using namespace splinefem;

namespace {

struct Row {
  const char* name;
  Point at;
  double exact;
  double paper;
};

constexpr std::array<Row, 6> table{{{"A", {0.5, 0}, 0.03860, 0.03781},
                                    {"B", {0.5, 1}, 0.04078, 0.03986},
                                    {"C", {1.0, 0}, 0.08241, 0.08112},
                                    {"D", {1.0, 1}, 0.08808, 0.08592},
                                    {"E", {1.5, 0}, 0.06955, 0.06854},
                                    {"F", {1.5, 1}, 0.07457, 0.07277}}};

Problem half_plate(int degree) {
  Problem problem(triangulate(rectangle({2, 1}), 6, 4));
  problem.equation = Equation::kirchhoff;
  problem.basis.degree = degree;
  problem.basis.subdivisions = {1};  // keeps the 48 triangles
  problem.material.rigidity = 1;
  problem.material.poisson_ratio = 1.0 / 6;
  problem.load.pressure = 1;
  problem.boundaries = {{{"left"}, Boundary::Type::clamped},
                        {{"right"}, Boundary::Type::simply_supported},
                        {{"bottom"}, Boundary::Type::symmetry}};
  for (const Row& row : table) problem.probes.push_back({row.name, row.at});
  return problem;
}

}  // namespace

int main() {
  const Runtime runtime;
  const Results quadratic = solve(runtime, half_plate(2)).results;
  const Results cubic = solve(runtime, half_plate(3)).results;
  std::puts("point    exact    paper  quadratic    cubic");
  for (const Row& row : table) {
    std::printf("%5s  %.5f  %.5f    %.5f  %.5f\n", row.name, row.exact, row.paper,
                quadratic.probe(row.name).value("w"), cubic.probe(row.name).value("w"));
  }
}
