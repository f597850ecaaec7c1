// The tip deflection of a cantilever of fixed weight, as its material moves towards the root.
#include <iostream>

#include <splinefem/meshes/shapes.hpp>
#include <splinefem/solver/analysis/solve.hpp>
#include <splinefem/solver/formula/formula.hpp>

int main() {
  using namespace splinefem;
  const Runtime runtime;
  Problem plate(rectangle({2, 1}));
  plate.equation = Equation::kirchhoff;
  plate.material.young = 210e9;
  plate.material.poisson_ratio = 0.3;
  plate.load.pressure = 1e3;
  plate.boundaries = {{{"left"}, Boundary::Type::clamped}};
  plate.probes = {{"tip", {2, 0.5}}};

  for (const double taper : {0.0, 0.3, 0.6, 0.9}) {
    plate.material.thickness = formula("0.02 * (1 + taper * (1 - x))", {{"taper", taper}});
    const Results results = solve(runtime, plate).results;
    std::cout << "taper " << taper << ": w = " << results.probe("tip").value("w") << '\n';
  }
}
