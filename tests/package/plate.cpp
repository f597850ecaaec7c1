#include <iostream>

#include <splinefem/meshes/shapes.hpp>
#include <splinefem/solver/output/write_results.hpp>

int main() {
  const splinefem::Runtime runtime;
  splinefem::Problem plate(splinefem::rectangle());
  plate.equation = splinefem::Equation::kirchhoff;
  plate.material.rigidity = 1;
  plate.material.poisson_ratio = 0.3;
  plate.load.pressure = 1;
  plate.boundaries = {{{"all"}, splinefem::Boundary::Type::clamped}};
  plate.probes = {{"centre", {0.5, 0.5}}};
  const splinefem::Solution solution = splinefem::solve(runtime, plate);
  splinefem::write_results(plate, solution, "plate.out");
  std::cout << solution.results.probe("centre").value("w") << '\n';
}
