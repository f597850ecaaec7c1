"""Measures the error estimator on seeded random problems with known answers,
and prints Markdown tables.

A value's allowance is the accuracy asked for, times its exact magnitude or the
floor of its kind if that is more; a shear force gets three times that. The
floors use the length of a flux or shear, and the larger principal moment or
stress. The goals, over all values together:

  - 95% are within their allowance;
  - none is beyond three allowances, unless its run warns that it missed the
    accuracy;
  - the median of estimate / true error is between 1/3 and 3.

Values that a run marks as singular or does not estimate are left out, and
counted. Errors below rounding or the precision of the known value are too
small to tell, and stay out of the median. A value that is not known 30 times
better than the accuracy asked for is not compared at all.

The exit status is 1 if a goal is missed or a run fails."""
import argparse
import json
import re
import shutil
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from suite.command_line import positive, processor
from suite.markdown import print_text

from .catalogue import FAMILIES, SIZES, generate, problem_names
from .problem import Problem
from .report import print_families, print_kinds, print_worst, write_values
from .running import Run, Runner
from .scoring import failure_of, score, values_of

PROGRAM = Path(__file__).resolve().parents[2] / "build" / "splinefem"


def family_list(text: str) -> list[str]:
    for name in text.split(","):
        if name not in FAMILIES:
            raise argparse.ArgumentTypeError(
                f"no family {name!r}; choose from {', '.join(FAMILIES)}")
    return text.split(",")


def problem_list(text: str) -> list[str]:
    names = []
    for name in text.split(","):
        match = re.fullmatch(r"(\w+)-0*([1-9][0-9]*)", name)
        if not match or match[1] not in FAMILIES:
            raise argparse.ArgumentTypeError(
                f"{name!r} is not a family and a number, such as wheels-03")
        names.append(f"{match[1]}-{int(match[2]):02}")
    return names


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        epilog="families:\n" + "\n".join(
            f"  {name:12}{family.__doc__}"
            for name, family in FAMILIES.items()))
    add = parser.add_argument
    add("--program", default=str(PROGRAM), metavar="FILE",
        help="default: build/splinefem in the source tree")
    add("--family", type=family_list, action="extend", metavar="NAME,...",
        help="default: all")
    add("--count", type=positive, metavar="N",
        help="problems in all, shared among the families; default "
        f"{sum(SIZES.values())}, or those families' part of that")
    add("--seed", type=int, default=1, metavar="N", help="default 1")
    add("--only", type=problem_list, action="extend", metavar="NAME,...",
        help="just these problems, such as wheels-03")
    add("--jobs", type=positive, default=1, metavar="N",
        help="runs at a time; default 1")
    add("--keep", type=Path, metavar="FOLDER",
        help="keep the problem files, their results, and values.csv with "
        "every value")
    add("--worst", type=positive, metavar="N",
        help="list the N largest true errors, against the estimate and "
        "against the allowance, and the N slowest runs")
    add("--subdivisions", type=positive, metavar="N",
        help="fix the mesh, and judge only the estimates. Boxes and several "
        "patches get N / 2, and Gmsh meshes N / 4")
    add("--set", action="append", default=[], metavar="KEY=VALUE",
        help="handed to every run, as in basis.degree=4; repeatable")
    add("--timeout", type=positive, default=120, metavar="SECONDS",
        help="after which a run has failed; default 120")
    arguments = parser.parse_args()
    if arguments.only and (arguments.family or arguments.count):
        parser.error("--only does not go with --family or --count")
    if shutil.which(arguments.program) is None:
        parser.error(f"cannot run {arguments.program}; build it, or give "
                     "--program")
    if arguments.keep:
        try:
            arguments.keep.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            parser.error(f"cannot make {arguments.keep}: {error.strerror}")
    return arguments


def show_progress(text: str) -> None:
    if sys.stderr.isatty():
        print(f"\r\033[K{text}", end="", file=sys.stderr, flush=True)


def run_all(problems: Sequence[Problem], runner: Runner,
            jobs: int) -> list[Run]:
    runs = []
    with ThreadPoolExecutor(jobs) as pool:
        for run in pool.map(runner, problems):
            runs.append(run)
            show_progress(f"{len(runs)} of {len(problems)} solved")
    show_progress("")
    return runs


def describe(problems: Sequence[Problem], seconds: float,
             arguments: argparse.Namespace) -> str:
    accuracies = Counter(problem.accuracy for problem in problems)
    asked = ", ".join(f"{count} at {accuracy:g}" for accuracy, count
                      in sorted(accuracies.items(), reverse=True))
    if arguments.subdivisions:
        asked = f"{len(problems)} with {arguments.subdivisions} subdivisions"
    vague = sum(not known.is_sharp(problem.accuracy)
                for problem in problems for known in problem.known)
    return (f"{processor()}. Problems of seed {arguments.seed}: {asked}. "
            f"Their answers took {seconds:.0f} s; {vague} of them are not "
            "precise enough to compare.")


def main(environment: Mapping[str, str]) -> int:
    """The program runs in `environment`."""
    arguments = parse_arguments()
    start = time.perf_counter()
    problems = []
    for name in dict.fromkeys(arguments.only or problem_names(
            arguments.family or list(FAMILIES), arguments.count)):
        show_progress(f"finding the answers of {name}")
        problems.append(generate(name, arguments.seed))
    show_progress("")
    print("# The error estimator")
    print_text(describe(problems, time.perf_counter() - start, arguments))
    with tempfile.TemporaryDirectory() as scratch:
        runs = run_all(problems, Runner(
            arguments.program, arguments.keep or Path(scratch),
            arguments.subdivisions, arguments.set, arguments.timeout,
            environment), arguments.jobs)
    values = [value for run in runs for value in values_of(run)]
    if arguments.keep:
        write_values(arguments.keep / "values.csv", values)
        for run in runs:
            (arguments.keep / f"{run.problem.name}.json").write_text(
                json.dumps(run.results, indent=2) + "\n")
    fixed_mesh = arguments.subdivisions is not None
    print_families(runs, values, fixed_mesh)
    print_kinds(values, fixed_mesh)
    if arguments.worst:
        print_worst(runs, values, arguments.worst)
    failures = [f"{run.problem.name}: {failure}" for run in runs
                if (failure := failure_of(run))]
    failures += [f"goal missed: {goal}"
                 for goal in score(values).missed_goals(fixed_mesh)]
    if failures:
        print("", *failures, sep="\n", file=sys.stderr)
    return 1 if failures else 0
