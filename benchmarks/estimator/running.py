"""Runs the program on one problem."""
import json
import subprocess
import tempfile
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .problem import Problem


@dataclass(frozen=True)
class Run:
    problem: Problem
    seconds: float
    results: dict[str, Any]  # empty if it failed
    failure: str = ""

    def number(self, path: str) -> float | None:
        """What results.json holds at a dotted path, if that is a number."""
        node: Any = self.results
        for key in path.split("."):
            if isinstance(node, list):
                node = dict(zip(map(str, range(len(node))), node))
            node = node.get(key) if isinstance(node, dict) else None
        return float(node) if isinstance(node, int | float) else None


@dataclass(frozen=True)
class Runner:
    program: str
    folder: Path  # for the problem files
    subdivisions: int | None
    overrides: Sequence[str]
    timeout: float
    environment: Mapping[str, str]

    def __call__(self, problem: Problem) -> Run:
        file = problem.write(self.folder, self.subdivisions)
        command = [self.program, "run", str(file), "--json"]
        for override in self.overrides:
            command += ["--set", override]
        with tempfile.TemporaryDirectory() as output:
            start = time.perf_counter()
            results, failure = self._solve([*command, "--output", output])
            return Run(problem, time.perf_counter() - start, results, failure)

    def _solve(self, command: list[str]) -> tuple[dict[str, Any], str]:
        try:
            done = subprocess.run(
                command, stdin=subprocess.DEVNULL, capture_output=True,
                text=True, timeout=self.timeout, env=self.environment)
        except subprocess.TimeoutExpired:
            return {}, f"stopped after {self.timeout:g} s"
        if done.returncode != 0:
            last = done.stderr.strip().rpartition("\n")[2]
            return {}, f"status {done.returncode}: {last}"
        try:
            return json.loads(done.stdout), ""
        except json.JSONDecodeError as error:
            return {}, f"the output is not JSON: {error}"
