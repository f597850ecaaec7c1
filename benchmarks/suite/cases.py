"""The four main problems, alone and beside another program."""
import shlex

from .bench import Bench, Run, median_of
from .markdown import print_head, print_row, print_text
from .problems import Case
from .process import RunFailed, median_run

PHASES = ("assemble", "solve", "evaluate")


def cases(bench: Bench) -> None:
    """The four main problems"""
    print_text(
        f"Wall time in seconds, from {median_of(bench.repeats)}. The rest is "
        "mostly the start of the process. The check gives the relative error "
        "of the solution's integral.")
    print_head("Case", "Unknowns", "Whole process", "Assemble", "Solve",
               "Evaluate", "Rest", "Iterations", "Peak MB", "Target MB",
               "Check")
    runs = {}
    for case in bench.cases().values():
        run = runs[case] = bench.solve(case.name, case.subdivisions)
        results, process = run.results, run.process
        phases = [results["seconds"][phase] for phase in PHASES]
        print_row(f"`{case.name}`", results["dofs"], process.seconds, *phases,
                  process.seconds - sum(phases),
                  results["solver"]["iterations"], round(process.megabytes),
                  case.target_megabytes,
                  bench.check_integral(results["integral"], case))
    if bench.peer:
        compare(bench, bench.peer, runs)


def compare(bench: Bench, peer: str, runs: dict[Case, Run]) -> None:
    print_text(
        f"Beside the peer's whole process ({median_of(bench.peer_repeats)}). "
        "The target is against the fastest other library, which need not be "
        "this one.")
    print_head("Case", "splinefem (s)", "Peer (s)", "Speed-up", "Target",
               "splinefem MB", "Peer MB", "Peer's check")
    for case, run in runs.items():
        command = [word.replace("{case}", case.name)
                   .replace("{subdivisions}", str(case.subdivisions))
                   for word in shlex.split(peer)]
        ours, theirs = run.process, median_run(command, bench.peer_repeats)
        print_row(f"`{case.name}`", ours.seconds, theirs.seconds,
                  theirs.seconds / ours.seconds, case.target_speed_up,
                  round(ours.megabytes), round(theirs.megabytes),
                  bench.check_integral(last_number(theirs.output), case))


def last_number(output: str) -> float:
    line = output.rstrip().rpartition("\n")[2]
    try:
        return float(line)
    except ValueError as error:
        raise RunFailed("the peer's last line must be the integral of its "
                        f"solution, not {line!r}") from error
