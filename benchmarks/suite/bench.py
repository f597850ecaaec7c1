"""What a section uses to run the program and to check its answers."""
import json
import tempfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from .problems import Case, problem_file, read_cases
from .process import Process, median_run


@dataclass(frozen=True)
class Run:
    process: Process
    results: dict[str, Any]
    megabytes_written: float


@dataclass
class Bench:
    build: Path
    mpiexec: str
    quick: bool
    repeats: int
    peer: str | None
    peer_repeats: int
    wrong_answers: int = field(default=0, init=False)

    def cases(self) -> dict[str, Case]:
        return read_cases(self.quick)

    def solve(self, name: str, subdivisions: int, *overrides: str,
              ranks: int | None = None, once: bool = False) -> Run:
        """On a fixed mesh, with no estimate unless an override asks."""
        return self.run(name, f"basis.subdivisions={subdivisions}",
                        "solver.estimate=false", *overrides, ranks=ranks,
                        once=once)

    def run(self, problem: str | Path, *overrides: str,
            ranks: int | None = None, once: bool = False) -> Run:
        """Without `ranks`, the program starts with no MPI launcher."""
        command = [self.mpiexec, "-n", str(ranks)] if ranks else []
        command += [str(self.build / "splinefem"), "run", "--json",
                    str(problem_file(problem) if isinstance(problem, str)
                        else problem)]
        for override in overrides:
            command += ["--set", override]
        with tempfile.TemporaryDirectory() as folder:
            process = median_run([*command, "--output", folder],
                                 1 if once else self.repeats)
            size = sum(file.stat().st_size for file in Path(folder).iterdir())
        return Run(process, json.loads(process.output), size / 1e6)

    def verdict(self, is_right: bool, evidence: str) -> str:
        """The cell for an answer's check. It counts those that fail."""
        self.wrong_answers += not is_right
        return f"{'ok' if is_right else '**WRONG**'} ({evidence})"

    def check_error(self, error: float, tolerance: float) -> str:
        return self.verdict(error <= tolerance, f"{error:.0e}")

    def check_integral(self, integral: float, case: Case) -> str:
        return self.check_error(abs(integral / case.integral - 1),
                                case.tolerance)


def median_of(repeats: int) -> str:
    return "one run" if repeats == 1 else f"the median of {repeats} runs"
