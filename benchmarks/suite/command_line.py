"""Measures splinefem and prints Markdown tables.

The exit status is 1 if a run fails or an answer is wrong. Times never
affect it."""
import argparse
import os
import platform
import sys
from pathlib import Path

from .bench import Bench
from .cases import cases
from .costs import assembly, modes, output, ranks, simplex
from .markdown import print_text
from .outlines import outlines
from .problems import FOLDER
from .process import RunFailed, measure
from .refinement import adaptive, estimates
from .scaling import accuracy, growth, iterations
from .slabs import slabs

# Each one's docstring is its heading.
SECTIONS = {section.__name__: section for section in (
    cases, assembly, ranks, output, modes, simplex, growth, accuracy,
    iterations, estimates, adaptive, outlines, slabs)}


def positive(text: str) -> int:
    if int(text) < 1:
        raise ValueError(text)
    return int(text)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        epilog="sections:\n" + "\n".join(
            f"  {name:12}{section.__doc__}"
            for name, section in SECTIONS.items()))
    add = parser.add_argument
    add("sections", nargs="*", metavar="SECTION", help="default: all")
    add("--quick", action="store_true",
        help="use small meshes, on which only the checks mean anything")
    add("--repeats", type=positive, metavar="N",
        help="runs of which the median is taken; default 3, or 1 if quick")
    add("--peer", metavar="COMMAND",
        help="another solver for the section `cases`. {case} and "
        "{subdivisions} in it are filled in, and its last line must be the "
        "integral of its solution")
    add("--peer-repeats", type=positive, default=1, metavar="N",
        help="the same as --repeats, for the peer; default 1")
    add("--build", type=Path, default=FOLDER.parent / "build", metavar="DIR",
        help="the build folder; default: build in the source tree")
    add("--mpiexec", default="mpiexec", metavar="PROGRAM",
        help="the MPI launcher; default mpiexec")
    arguments = parser.parse_intermixed_args()
    for name in arguments.sections:
        if name not in SECTIONS:
            parser.error(f"no section {name!r}; choose from "
                         + ", ".join(SECTIONS))
    if arguments.peer is not None:
        if "{case}" not in arguments.peer:
            parser.error("the command of --peer needs {case}")
        if arguments.quick and "{subdivisions}" not in arguments.peer:
            parser.error("with --quick, --peer needs {subdivisions} too")
    return arguments


def processor() -> str:
    for line in Path("/proc/cpuinfo").read_text().splitlines():
        if line.startswith("model name"):
            return line.partition(":")[2].strip()
    return platform.machine()


def commit() -> str:
    try:
        return measure(["git", "-C", str(FOLDER), "describe", "--always",
                        "--dirty"]).output.strip()
    except RunFailed:
        return "unknown"


def main() -> int:
    arguments = parse_arguments()
    bench = Bench(arguments.build.resolve(), arguments.mpiexec,
                  arguments.quick,
                  arguments.repeats or (1 if arguments.quick else 3),
                  arguments.peer, arguments.peer_repeats)
    print("# Benchmarks" + (" on small meshes" if bench.quick else ""))
    print_text(f"{processor()}, {len(os.sched_getaffinity(0))} cores, load "
               f"{os.getloadavg()[0]:.1f} at the start. Commit {commit()}.")
    failures = []
    for name in arguments.sections or SECTIONS:
        print_text(f"## {SECTIONS[name].__doc__}")
        try:
            SECTIONS[name](bench)
        except RunFailed as error:
            failures.append(f"{name}: {error}")
    if bench.wrong_answers:
        failures.append(f"wrong answers: {bench.wrong_answers}")
    for failure in failures:
        print(f"\n{failure}", file=sys.stderr)
    return 1 if failures else 0
