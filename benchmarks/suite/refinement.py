"""Sections on what estimates and refinement cost."""
from .bench import Bench, median_of
from .markdown import print_head, print_row, print_text

MORLEY = ("geometry={patch=[{degree=1, knots=[[0,0,1,1],[0,0,1,1]], points="
          "[[0,0],[1,0],[0.8660254037844386,0.5],[1.8660254037844386,0.5]]}]}",
          "probe=[{name='c', at=[0.9330127018922193,0.25]}]")
WHEEL = ("geometry.size=[20,8]", "probe=[{name='c', at=[10.6,4.25]}]",
         "load.pressure=if(abs(x-10.6)<0.2 && abs(y-4.25)<0.2, 6.25, 0)")
POINT = ("load={point=[{at=[0.5,0.5], force=1}]}",
         "probe=[{name='c', at=[0.5,0.5]}]")


def estimates(bench: Bench) -> None:
    """The cost of the estimate"""
    print_text(
        f"Seconds of the whole process, from {median_of(bench.repeats)}. The "
        "targets are 1.5 where the default mesh suffices, and 1.3 on a large "
        "fixed mesh. The check gives the change of the integral.")
    print_head("Case", "Unknowns", "Without", "With", "Ratio", "Check")
    sizes = {name: case.subdivisions for name, case in bench.cases().items()}
    for name, size in ({"square_plate": 16} | sizes).items():
        plain = bench.solve(name, size)
        run = (bench.run(name, "basis={}") if name == "square_plate"
               else bench.solve(name, size, "solver.estimate=true"))
        change = abs(run.results["integral"] / plain.results["integral"] - 1)
        print_row(f"`{name}`", run.results["dofs"], plain.process.seconds,
                  run.process.seconds,
                  run.process.seconds / plain.process.seconds,
                  bench.check_error(change, 1e-14))


def adaptive(bench: Bench) -> None:
    """A whole refinement against its last solve"""
    print_text(
        f"Seconds of the analysis, from {median_of(bench.repeats)}. The last "
        "solve holds the space, the solution and its values, but no estimate; "
        "the target is 4. The check gives the true error of a known value.")
    print_head("Problem", "Accuracy", "Meshes", "Unknowns", "Last solve",
               "Whole", "Ratio", "Check")
    # From singular functions, and from Navier's series.
    for title, overrides, accuracy, quantity, known in (
            ("Morley's rhombus", MORLEY, 1e-3, "w", 4.07845e-4),
            ("wheel on a deck", WHEEL, 1e-2, "mx", 0.34519),
            ("point force", POINT, 1e-5, "w", 0.01160084)):
        results = bench.run("square_plate", f"basis={{accuracy={accuracy}}}",
                            *overrides).results
        seconds = results["seconds"]
        last = seconds["assemble"] + seconds["solve"] + seconds["evaluate"]
        whole = seconds["total"] - seconds["write"]
        error = abs(results["probes"]["c"][quantity] / known - 1)
        print_row(title, f"{accuracy:g}", len(results["refinements"]),
                  results["dofs"], last, whole, whole / last,
                  bench.check_error(error, accuracy))
