"""Sections that set one way of running a problem against another."""
import json
import math

from .bench import Bench, median_of
from .markdown import print_head, print_row, print_text
from .problems import EXACT, EXACT_SOLUTION, problem_file
from .process import measure


def assembly(bench: Bench) -> None:
    """Default assembly against the Gauss cell loop"""
    subdivisions = 4 if bench.quick else 32
    print_text(
        f"Seconds for the stiffness matrix of cubics at {subdivisions} "
        "subdivisions, its pattern included: the median of 3 runs for the "
        "default, one run for the loop. The target on the solid is 10 times. "
        "The check gives the relative difference of the two matrices.")
    print_head("Geometry", "Default kernel", "Unknowns", "Entries", "Default",
               "Gauss loop", "Speed-up", "Check")
    for geometry, kernel, overrides in (
            ("curved solid", "sum factorisation", ()),
            ("box", "Kronecker products", ("geometry={shape='box'}",))):
        found = json.loads(measure([
            str(bench.build / "benchmarks" / "assembly_speed"),
            str(problem_file("solid_p3")),
            f"basis.subdivisions={subdivisions}", *overrides]).output)
        print_row(geometry, kernel, found["rows"], found["entries"],
                  f"{found['default']:.3f}", found["gauss"],
                  found["gauss"] / found["default"],
                  bench.check_error(found["difference"], 1e-12))


def ranks(bench: Bench) -> None:
    """One rank against two"""
    case = bench.cases()["solid_p3"]
    print_text(
        f"`{case.name}`, in seconds, from {median_of(bench.repeats)}. The "
        "analysis leaves out the start of MPI and of the processes. Speed-ups "
        "are against one rank under the launcher; the target is 1.6.")
    print_head("Ranks", "Whole process", "Speed-up", "Analysis", "Speed-up",
               "Iterations", "MB of the largest rank", "Check")
    runs = {count: bench.solve(case.name, case.subdivisions, ranks=count)
            for count in (None, 1, 2)}
    for count, run in runs.items():
        analysis = run.results["seconds"]["total"]
        print_row(count or "1, no launcher", run.process.seconds,
                  runs[1].process.seconds / run.process.seconds, analysis,
                  runs[1].results["seconds"]["total"] / analysis,
                  run.results["solver"]["iterations"],
                  round(run.process.megabytes),
                  bench.check_integral(run.results["integral"], case))


def output(bench: Bench) -> None:
    """The cost of error norms and VTK output"""
    case = bench.cases()["solid_p3"]
    print_text(
        f"`{case.name}`, in seconds, from {median_of(bench.repeats)}. The "
        f"exact solution is `{EXACT_SOLUTION}`, and the check then gives the "
        "L2 error. The target with both is a ratio of at most 4.")
    print_head("With", "Whole process", "Ratio", "Assemble", "Solve",
               "Evaluate", "Write", "Peak MB", "MB written", "Check")
    vtk = "output.vtk=true"
    runs = {name: bench.solve(case.name, case.subdivisions, *overrides)
            for name, overrides in (("neither", ()), ("`[exact]`", EXACT),
                                    ("VTK", (vtk,)), ("both", (*EXACT, vtk)))}
    for name, run in runs.items():
        results, seconds = run.results, run.process.seconds
        if "errors" in results:
            check = bench.check_error(results["errors"]["l2"],
                                      10 / case.subdivisions**4)
        else:
            check = bench.check_integral(results["integral"], case)
        print_row(name, seconds, seconds / runs["neither"].process.seconds,
                  *(results["seconds"][phase] for phase in
                    ("assemble", "solve", "evaluate", "write")),
                  round(run.process.megabytes), round(run.megabytes_written),
                  check)


def modes(bench: Bench) -> None:
    """Ten modes against a direct static solve"""
    subdivisions = 32 if bench.quick else 256
    print_text(
        f"A simply supported square of {subdivisions} x {subdivisions} cubic "
        f"cells, in seconds, from {median_of(bench.repeats)}. The target is a "
        "ratio of at most 5. The checks are against Navier's series and the "
        "exact frequencies.")
    print_head("Analysis", "Solver", "Whole process", "Ratio", "Peak MB",
               "Check")
    static = bench.solve("square_plate", subdivisions, "solver.method=direct")
    modal = bench.solve("square_plate", subdivisions, "load={}",
                        "problem.analysis=modes", "problem.count=10")
    static_error = abs(static.results["integral"] / navier_integral() - 1)
    modal_error = max(abs(got / wanted - 1) for got, wanted in zip(
        modal.results["omega"], square_frequencies(10), strict=True))
    for name, run, error in (("static", static, static_error),
                             ("ten modes", modal, modal_error)):
        print_row(name, run.results["solver"]["description"],
                  run.process.seconds,
                  run.process.seconds / static.process.seconds,
                  round(run.process.megabytes),
                  bench.check_error(error, 1e-6 + 50 / subdivisions**4))


def simplex(bench: Bench) -> None:
    """Simplex splines against B-splines"""
    print_text(
        "A simply supported cubic square with VTK output, in seconds, from "
        f"{median_of(bench.repeats)}. The target for 5,000 triangles is under "
        "10 times the B-spline run with as many unknowns, in under 1 GB.")
    print_head("Basis", "Elements", "Unknowns", "Whole process", "Ratio",
               "Assembly, microseconds per element", "Solve", "Peak MB",
               "Check")
    sizes = (4, 8) if bench.quick else (12, 25, 50)
    vtk = "output.vtk=true"
    runs = [("simplex", bench.solve("square_plate", size, vtk,
                                    "basis.type=simplex")) for size in sizes]
    as_many = round(math.sqrt(runs[-1][1].results["dofs"])) - 3
    runs.append(("B-spline", bench.solve("square_plate", as_many, vtk)))
    for name, run in runs:
        results, seconds = run.results, run.process.seconds
        print_row(name, results["elements"], results["dofs"], seconds,
                  seconds / runs[-1][1].process.seconds,
                  1e6 * results["seconds"]["assemble"] / results["elements"],
                  results["seconds"]["solve"], round(run.process.megabytes),
                  bench.check_error(
                      abs(results["integral"] / navier_integral() - 1),
                      1e-6 + 10 / results["elements"]**2))


def navier_integral() -> float:
    odd = range(1, 200, 2)
    return 64 / math.pi**8 * sum(
        1 / (m * n * (m * m + n * n))**2 for m in odd for n in odd)


def square_frequencies(count: int) -> list[float]:
    waves = range(1, count + 1)
    return sorted(math.pi**2 * (m * m + n * n)
                  for m in waves for n in waves)[:count]
