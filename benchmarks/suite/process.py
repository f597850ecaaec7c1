"""Times whole processes."""
import os
import shlex
import subprocess
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass


class RunFailed(Exception):
    """A program could not be measured."""


@dataclass(frozen=True)
class Process:
    seconds: float
    megabytes: float  # the peak of the process or of its largest descendant
    output: str


def measure(command: Sequence[str]) -> Process:
    with tempfile.TemporaryFile("w+") as output, \
            tempfile.TemporaryFile("w+") as errors:
        start = time.perf_counter()
        try:
            child = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, stdout=output,
                stderr=errors)
        except OSError as error:
            raise RunFailed(
                f"cannot run {command[0]}: {error.strerror}") from error
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
        child.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        if child.returncode != 0:
            raise RunFailed(f"{shlex.join(command)} ended with status "
                            f"{child.returncode}\n{errors.read()}".rstrip())
        return Process(seconds, usage.ru_maxrss * 1024 / 1e6, output.read())


def median_run(command: Sequence[str], repeats: int) -> Process:
    """The run of median time; of two in the middle, the slower."""
    runs = [measure(command) for _ in range(repeats)]
    return sorted(runs, key=lambda run: run.seconds)[repeats // 2]
