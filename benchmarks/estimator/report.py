"""The Markdown tables, and the CSV file of every value."""
import csv
import math
from collections.abc import Sequence
from pathlib import Path

from suite.markdown import print_head, print_row, print_text

from .running import Run
from .scoring import Value, median, missed, score

ACCURACY_TITLES = ("Within the accuracy", "Beyond 3 times, unwarned")
ESTIMATE_TITLES = ("Median estimate / error", "Errors too small to tell",
                   "Error within 2 estimates")


def _percent(share: float) -> str:
    """Rounded down, so that 100% means all."""
    if math.isnan(share):
        return "-"
    return f"{math.floor(1000 * share + 1e-9) / 10:.1f}%"


def _figure(number: float) -> str | float:
    return "-" if math.isnan(number) else number


def _value_titles(fixed_mesh: bool) -> list[str]:
    return ["Values", "Left out", *(() if fixed_mesh else ACCURACY_TITLES),
            *ESTIMATE_TITLES]


def _value_cells(values: Sequence[Value],
                 fixed_mesh: bool) -> list[str | float]:
    found = score(values)
    accuracy: list[str | float] = [_percent(found.within), found.unwarned]
    return [found.values, found.left_out, *([] if fixed_mesh else accuracy),
            _figure(found.ratio), found.unresolved, _percent(found.covered)]


def print_families(runs: Sequence[Run], values: Sequence[Value],
                   fixed_mesh: bool) -> None:
    print_head("Family", "Problems", *_value_titles(fixed_mesh),
               *(() if fixed_mesh else ("Runs that missed",)),
               "Median unknowns", "Most unknowns", "Median seconds",
               "Most seconds")
    groups: dict[str, list[Run]] = {}
    for run in runs:
        groups.setdefault(run.problem.family, []).append(run)
    groups["*on triangles*"] = [run for run in runs if run.problem.is_simplex]
    groups["**all**"] = list(runs)
    for title, group in groups.items():
        if not group:
            continue
        names = {run.problem.name for run in group}
        own = [value for value in values if value.run.problem.name in names]
        dofs = [int(run.number("dofs") or 0) for run in group if run.results]
        seconds = [run.seconds for run in group]
        print_row(title, len(group), *_value_cells(own, fixed_mesh),
                  *([] if fixed_mesh else [sum(map(missed, group))]),
                  round(median(dofs)) if dofs else "-",
                  max(dofs) if dofs else "-", median(seconds), max(seconds))


def print_kinds(values: Sequence[Value], fixed_mesh: bool) -> None:
    print_head("Kind", *_value_titles(fixed_mesh))
    for kind in sorted({value.known.kind for value in values}):
        print_row(kind, *_value_cells(
            [value for value in values if value.known.kind == kind],
            fixed_mesh))


def _print_values(heading: str, values: Sequence[Value]) -> None:
    print_text(f"## {heading}")
    print_head("Problem", "Path", "Value", "Exact", "Error / estimate",
               "Error / allowance", "Unknowns", "Warned")
    for value in values:
        print_row(value.run.problem.name, value.known.path,
                  f"{value.value:.7g}", f"{value.known.exact:.7g}",
                  f"{value.shortfall:.3g}",
                  f"{value.error / value.allowance:.3g}",
                  int(value.run.number("dofs") or 0),
                  "yes" if value.is_warned else "no")


def print_worst(runs: Sequence[Run], values: Sequence[Value],
                count: int) -> None:
    judged = [value for value in values
              if value.estimate is not None and value.is_resolved]
    _print_values("Largest true error / estimate", sorted(
        judged, key=lambda value: -value.shortfall)[:count])
    _print_values("Largest true error / allowance", sorted(
        judged, key=lambda value: -value.error / value.allowance)[:count])
    print_text("## Slowest runs")
    print_head("Problem", "Title", "Seconds", "Unknowns", "Degree", "Meshes",
               "Asked for", "Reached")
    for run in sorted(runs, key=lambda run: -run.seconds)[:count]:
        reached = run.number("accuracy")
        print_row(run.problem.name, run.problem.title, run.seconds,
                  run.results.get("dofs", "-"), run.results.get("degree", "-"),
                  len(run.results.get("refinements", [])),
                  f"{run.problem.accuracy:g}",
                  "-" if reached is None else f"{reached:.2g}")


def write_values(file: Path, values: Sequence[Value]) -> None:
    """A value that was left out has an empty estimate."""
    with file.open("w", newline="") as stream:
        writer = csv.writer(stream)
        writer.writerow(("problem", "path", "kind", "value", "exact",
                         "true_error", "estimate", "allowance", "floor",
                         "precision"))
        writer.writerows(
            (value.run.problem.name, value.known.path, value.known.kind,
             value.value, value.known.exact, value.error, value.estimate,
             value.allowance, value.known.floor, value.known.precision)
            for value in values)
