"""Sections that refine the mesh or raise the degree."""
import math

from .bench import Bench, Run
from .markdown import format_cell, print_head, print_row, print_text
from .problems import EXACT, EXACT_SOLUTION, on_mesh, sheet_in_four_patches


def growth(bench: Bench) -> None:
    """Growth with the number of unknowns"""
    meshes = ({"solid_p3": [8, 20], "sheet_p3": [32, 100]} if bench.quick else
              {"solid_p3": [44, 97, 212], "sheet_p3": [320, 1000, 3160]})
    print_text("The whole process, from one run each. The check gives the "
               "relative distance from the integral on the case's own mesh.")
    print_head("Case", "Subdivisions", "Unknowns", "Seconds",
               "Microseconds per unknown", "Peak MB", "Bytes per unknown",
               "Iterations", "Check")
    for name, counts in meshes.items():
        for count in counts:
            run = bench.solve(name, count, once=True)
            results, process = run.results, run.process
            millions = results["dofs"] / 1e6
            print_row(f"`{name}`", count, results["dofs"], process.seconds,
                      process.seconds / millions, round(process.megabytes),
                      round(process.megabytes / millions),
                      results["solver"]["iterations"],
                      bench.check_integral(results["integral"],
                                           on_mesh(name, count)))


def accuracy(bench: Bench) -> None:
    """Time to a given error, by degree"""
    errors = [1e-2, 1e-3] if bench.quick else [1e-4, 1e-6, 1e-8]
    finest = 16 if bench.quick else 100
    print_text(
        f"The solid with the exact solution `{EXACT_SOLUTION}`. Seconds for "
        "the whole process, from one run, and in brackets the subdivisions "
        "that gave the L2 error; a dash where the expected order calls for "
        f"more than {finest}. The check gives the measured order.")
    print_head("Degree", *(f"Error {error:.0e}" for error in errors), "Check")
    for degree in [2, 3] if bench.quick else [2, 3, 4, 5, 6]:
        refinement = Refinement(bench, degree)
        cells = [refinement.reach(error, finest) for error in errors]
        order = refinement.order()
        print_row(degree, *cells,
                  bench.verdict(order > degree + 0.5, f"{order:.1f}"))


class Refinement:
    """Ever finer meshes of one degree, chosen by the expected order."""

    def __init__(self, bench: Bench, degree: int) -> None:
        self.bench = bench
        self.degree = degree
        self.runs: dict[int, Run] = {}
        self.solve(4)
        self.solve(6)

    def solve(self, count: int) -> None:
        self.runs[count] = self.bench.solve(
            "solid_p3", count, *EXACT, f"basis.degree={self.degree}",
            "solver.tolerance=1e-10", once=True)

    def error(self, count: int) -> float:
        return float(self.runs[count].results["errors"]["l2"])

    def reach(self, error: float, finest: int) -> str:
        while self.error(count := max(self.runs)) > error:
            factor = (self.error(count) / error)**(1 / (self.degree + 1))
            # Coarse meshes predict badly: approach in several steps.
            step = math.sqrt(factor) if factor > 1.5 else factor
            if count * step > finest or count * factor > 1.5 * finest:
                return "-"
            self.solve(math.ceil(count * step))
        count = min(count for count in self.runs if self.error(count) <= error)
        return f"{format_cell(self.runs[count].process.seconds)} ({count})"

    def order(self) -> float:
        coarse, fine = min(self.runs), max(self.runs)
        return math.log(self.error(coarse) / self.error(fine), fine / coarse)


def iterations(bench: Bench) -> None:
    """Iterations against mesh and degree"""
    print_text(
        "Iterations to 1e-8 with `solver.method = \"iterative\"`, by the "
        "number of cells across the whole domain. The check gives the largest "
        "error of the integral, as a fraction of what its mesh allows.")
    flat = [16] if bench.quick else [16, 32, 64, 128]
    solid = [8] if bench.quick else [8, 16, 32, 64]
    degrees = [3] if bench.quick else [2, 3, 4, 5]
    for meshes, problems in (
            (flat, [("Poisson, sheet", "sheet_p3", False),
                    ("Poisson, sheet in 4 patches", "sheet_p3", True),
                    ("Kirchhoff", "plate_p3", False),
                    ("Kirchhoff in 4 patches", "plate_p3", True)]),
            (solid, [("Poisson, solid", "solid_p3", False)])):
        print_head("Problem", "Degree", *map(str, meshes), "Solver", "Check")
        for title, name, is_cut in problems:
            for degree in degrees:
                print_row(title, degree, *count_iterations(
                    bench, name, is_cut, degree, meshes))


def count_iterations(bench: Bench, name: str, is_cut: bool, degree: int,
                     meshes: list[int]) -> list[str]:
    overrides = ["solver.method=iterative", f"basis.degree={degree}"]
    if is_cut:
        overrides.append(sheet_in_four_patches())
    counts, solvers, errors = [], set(), []
    for cells in meshes:
        results = bench.solve(name, cells // 2 if is_cut else cells,
                              *overrides, once=True).results
        fell_back = any("falling back" in text for text in results["warnings"])
        counts.append(f"{results['solver']['iterations']}"
                      + (" after a stall" if fell_back else ""))
        solvers.add(results["solver"]["description"])
        case = on_mesh(name, cells, degree)
        errors.append(abs(results["integral"] / case.integral - 1)
                      / case.tolerance)
    return [*counts, "; ".join(sorted(solvers)),
            bench.verdict(max(errors) <= 1, f"{max(errors):.2f}")]
