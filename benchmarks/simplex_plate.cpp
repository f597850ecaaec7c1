// A clamped cubic plate, from the problem to the files of results, on simplex splines and on
// B-splines with as many unknowns.

#include <sys/resource.h>

#include <chrono>
#include <cmath>
#include <cstdio>
#include <filesystem>

#include <splinefem/meshes/shapes.hpp>
#include <splinefem/solver/output/write_results.hpp>

using namespace splinefem;

namespace {

using Clock = std::chrono::steady_clock;

double seconds_since(Clock::time_point start) {
  return std::chrono::duration<double>(Clock::now() - start).count();
}

struct Timing {
  Results results;
  double seconds = 0;
};

Timing run(const Runtime& runtime, BasisOptions::Type type, int subdivisions) {
  Problem problem(rectangle());
  problem.equation = Equation::kirchhoff;
  problem.basis.type = type;
  problem.basis.subdivisions = {subdivisions};
  problem.material.rigidity = 1;
  problem.material.poisson_ratio = 0.3;
  problem.load.pressure = 1;
  Boundary& rim = problem.boundaries.emplace_back();
  rim.on = {"all"};
  rim.type = Boundary::Type::clamped;
  problem.probes = {{"centre", {0.5, 0.5}}};

  const std::filesystem::path folder = "simplex_plate.out";
  const auto start = Clock::now();
  const Solution solution = solve(runtime, problem);
  write_results(problem, solution, folder);
  const double taken = seconds_since(start);
  std::filesystem::remove_all(folder);
  return {solution.results, taken};
}

void print(const char* basis, const Timing& timing) {
  const Results& results = timing.results;
  const auto elements = static_cast<double>(results.elements);
  std::printf("%-9s %8.0f %8.0f %8.2f %12.1f %7.2f %7.2f %9.1e\n", basis, elements,
              static_cast<double>(results.dofs), results.seconds.assemble,
              1e6 * results.seconds.assemble / elements, results.seconds.solve, timing.seconds,
              results.probe("centre").value("w") / 0.00126531909 - 1);
}

}  // namespace

int main() {
  const auto start = Clock::now();
  const Runtime runtime;
  const double start_up = seconds_since(start);
  std::puts("basis     elements unknowns assemble us / element   solve   total   error w");
  Timing simplex;
  for (const int subdivisions : {12, 25, 50}) {
    simplex = run(runtime, BasisOptions::Type::simplex, subdivisions);
    print("simplex", simplex);
  }
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);

  const auto functions_per_side = static_cast<int>(std::lround(std::sqrt(simplex.results.dofs)));
  const Timing bspline = run(runtime, BasisOptions::Type::bspline, functions_per_side - 3);
  print("B-spline", bspline);
  std::printf(
      "\nSimplex splines take %.1f times as long (%.1f with the start-up of %.2f s), and %ld MB.\n",
      simplex.seconds / bspline.seconds,
      (start_up + simplex.seconds) / (start_up + bspline.seconds), start_up,
      usage.ru_maxrss / 1024);
}
