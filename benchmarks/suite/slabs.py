"""The section on floors: their size, and their load cases."""
from .bench import Bench, Run, median_of
from .markdown import print_head, print_row, print_text
from .problems import FOLDER

OFFICE_AREA = 19 * 7 + 13 * 6 - 2.5 * 3


def check_reaction(bench: Bench, reaction: float, load: float) -> str:
    return bench.check_error(abs(reaction / load - 1), 1e-6)


def beside_a_square(bench: Bench) -> None:
    print_text("To the default accuracy, with VTK, in seconds of the whole "
               f"process from {median_of(bench.repeats)}. The target is 15 "
               "times the clamped square.")
    print_head("Problem", "Unknowns", "Seconds", "Ratio", "Check")
    square = bench.run(FOLDER.parent / "examples" / "plate_clamped.toml")
    office = bench.run("office", "output.vtk=true", "load.pressure=9000",
                       "load.line=[{along=[[9, 1], [11, 5]], force=4000}]")
    for title, run, load in (("plate_clamped", square, 1e4),
                             ("office", office,
                              9000 * OFFICE_AREA + 4000 * 20**0.5)):
        print_row(title, run.results["dofs"], run.process.seconds,
                  run.process.seconds / square.process.seconds,
                  check_reaction(bench, run.results["reaction"], load))


def on_columns(bench: Bench, bays: int) -> Run:
    """Each bay of 6 m has a column in its middle."""
    columns = ", ".join(
        f"{{centre=[{6 * i + 3}, {6 * j + 3}], size=[0.4, 0.4]}}"
        for i in range(bays) for j in range(bays))
    return bench.run(
        "office", "material.region=[]", "probe=[]", "load.pressure=9000",
        f"geometry={{outline={{origin=[0, 0], size={[6 * bays] * 2}}}}}",
        f"support=[{{over=[{columns}]}}]", once=True)


def with_more_bays(bench: Bench) -> None:
    print_text("Flat slabs on sized columns, to the default accuracy.")
    print_head("Columns", "Unknowns", "Seconds", "ms per bay", "MB", "Check")
    for bays in (2,) if bench.quick else (5, 10, 20):
        run = on_columns(bench, bays)
        print_row(bays**2, run.results["dofs"], run.process.seconds,
                  1e3 * run.process.seconds / bays**2,
                  round(run.results["peak_bytes"] / 1e6),
                  check_reaction(bench, run.results["reaction"],
                                 9000 * 36 * bays**2))


def with_more_cases(bench: Bench) -> None:
    print_text("The office on a fixed mesh, without VTK. Each case has a "
               "pressure and a loaded area. The target is 3 times one case.")
    many = 10 if bench.quick else 100
    print_head("Estimates", "Unknowns", "One case", f"{many} cases", "Ratio",
               "Check")
    cases = [f"{{name='{k}', pressure={1000 + k}, area=[{{pressure=3000, "
             f"over={{origin=[{0.5 + k / 10}, {1 + k % 5}], size=[2, 1.5]}}"
             "}]}" for k in range(many)]
    for estimate in ("false", "true"):
        one, each = (bench.solve("office", 16 if bench.quick else 128,
                                 f"solver.estimate={estimate}",
                                 f"case=[{', '.join(some)}]")
                     for some in (cases[:1], cases))
        print_row(estimate, one.results["dofs"], one.process.seconds,
                  each.process.seconds,
                  each.process.seconds / one.process.seconds,
                  check_reaction(bench, each.results["cases"]["9"]["reaction"],
                                 1009 * OFFICE_AREA + 9000))


def slabs(bench: Bench) -> None:
    """Floors, with ever more bays and load cases"""
    beside_a_square(bench)
    with_more_bays(bench)
    with_more_cases(bench)
