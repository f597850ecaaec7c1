"""The section on grids that an outline cuts."""
import math
import tempfile
from pathlib import Path

from .bench import Bench, Run, median_of
from .markdown import print_head, print_row, print_text
from .problems import problem_file

CLAMPED = "boundary=[{on='all', type='clamped'}]"
# The integrals of w over the simply supported square and the clamped disk.
OF_SQUARE = 0.001702510525
OF_DISK = math.pi / 192


def on_outline(bench: Bench, geometry: str, *overrides: str) -> Run:
    """The outline may be too long for a command line, so it is in a file."""
    text = problem_file("square_plate").read_text().replace(
        'shape = "rectangle"', geometry)
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "outline.toml"
        file.write_text(text)
        return bench.run(file, *overrides)


def beside_a_patch(bench: Bench) -> None:
    print_text("Cubic Kirchhoff plates, factorised, in seconds of the whole "
               f"process from {median_of(bench.repeats)}. The target is 3 "
               "times the patch for each unknown.")
    print_head("Body", "Unknowns", "Seconds", "Ratio", "Check")
    cells = 32 if bench.quick else 256
    common = ("solver.method=direct", "solver.estimate=false")
    patch = bench.solve("square_plate", cells, *common)
    turned = on_outline(
        bench, "outline = {origin=[0, 0], size=[1, 1], angle=30}", *common,
        f"basis.subdivisions={round(1.35 * cells)}")
    disk = on_outline(bench, "outline = {centre=[0, 0], radius=1}", *common,
                      f"basis.subdivisions={round(1.12 * cells)}", CLAMPED)
    unit = patch.process.seconds / patch.results["dofs"]
    for title, run, known in (("square, one patch", patch, OF_SQUARE),
                              ("square, turned by 30 degrees", turned,
                               OF_SQUARE), ("disk", disk, OF_DISK)):
        seconds, dofs = run.process.seconds, run.results["dofs"]
        print_row(title, dofs, seconds, seconds / dofs / unit,
                  bench.check_error(abs(run.results["integral"] / known - 1),
                                    1e-4))


def perforated(count: int) -> tuple[str, float]:
    """Unit bays with a hole in each, and their area."""
    across = round(math.sqrt(count))
    holes = ", ".join(
        f"{{centre=[{k % across + 0.5}, {k // across + 0.5}], radius=0.25}}"
        for k in range(count))
    rows = math.ceil(count / across)
    return (f"outline = {{origin=[0, 0], size=[{across}, {rows}]}}\n"
            f"holes = [{holes}]", across * rows - count * math.pi / 16)


def polygon(count: int) -> tuple[str, float]:
    """A regular one in the unit circle, and its area."""
    step = 2 * math.pi / count
    points = [[math.cos(k * step), math.sin(k * step)] for k in range(count)]
    return f"outline = {points}", count * math.sin(step) / 2


def with_more_detail(bench: Bench) -> None:
    print_text("Clamped plates, to the default accuracy. The check gives the "
               "error of the area.")
    print_head("Detail", "Count", "Unknowns", "Seconds", "Ratio", "Check")
    for title, shape, counts in (
            ("holes", perforated, (1, 4) if bench.quick else (12, 121)),
            ("segments", polygon, (4, 40) if bench.quick else (2000, 20000))):
        first = 0.0
        for count in counts:
            geometry, area = shape(count)
            run = on_outline(bench, geometry, "basis={}", CLAMPED)
            first = first or run.process.seconds
            print_row(title, count, run.results["dofs"], run.process.seconds,
                      run.process.seconds / first,
                      bench.check_error(abs(run.results["measure"] / area - 1),
                                        1e-10))


def outlines(bench: Bench) -> None:
    """Outlines beside a patch, and with ever more detail"""
    beside_a_patch(bench)
    with_more_detail(bench)
