"""Compares runs with the known answers."""
import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass

from .problem import Known
from .running import Run

GOAL_WITHIN = 0.95
GOAL_RATIO = 3


def missed(run: Run) -> bool:
    """Whether the run itself says that it fell short of the accuracy."""
    return (run.number("accuracy") or 0) > run.problem.accuracy


@dataclass(frozen=True)
class Value:
    run: Run
    known: Known
    value: float
    estimate: float | None  # none where singular, or not estimated

    @property
    def error(self) -> float:
        if self.known.signed:
            return abs(self.value - self.known.exact)
        return abs(abs(self.value) - abs(self.known.exact))

    @property
    def allowance(self) -> float:
        return self.known.allowance(self.run.problem.accuracy)

    @property
    def is_resolved(self) -> bool:
        """Whether the error is more than the reference's own."""
        return self.error > self.known.precision

    @property
    def is_warned(self) -> bool:
        """A warning about something else is no excuse."""
        return missed(self.run) and bool(self.run.results.get("warnings"))

    @property
    def shortfall(self) -> float:
        """True error / estimate."""
        return self.error / self.estimate if self.estimate else math.inf


def _sharp(run: Run) -> list[Known]:
    return [known for known in run.problem.known
            if known.is_sharp(run.problem.accuracy)]


def values_of(run: Run) -> list[Value]:
    values = []
    for known in _sharp(run):
        value = run.number(known.path)
        if value is None:
            continue
        estimate = run.number(f"estimated_errors.{known.path}")
        if known.path.startswith("extremes.") and "singularity" in (
                run.results["extremes"][known.path.split(".")[1]]):
            estimate = None
        values.append(Value(run, known, value, estimate))
    return values


def failure_of(run: Run) -> str:
    """Why a run cannot be judged in full; empty if it can."""
    if run.failure:
        return run.failure
    absent = [known.path for known in _sharp(run)
              if run.number(known.path) is None]
    return f"no number for {', '.join(absent)}" if absent else ""


@dataclass(frozen=True)
class Score:
    """Shares and medians of nothing are NaN, which meets no goal."""
    values: int  # that have an estimate
    left_out: int
    within: float
    unwarned: int  # beyond three allowances
    ratio: float  # the median of estimate / true error
    unresolved: int  # left out of `ratio`
    covered: float  # true error within twice the estimate

    def missed_goals(self, fixed_mesh: bool) -> list[str]:
        goals = {
            f"{GOAL_WITHIN:.0%} of the values within the accuracy":
                fixed_mesh or self.within >= GOAL_WITHIN,
            "none beyond three times the accuracy without a warning":
                fixed_mesh or self.unwarned == 0,
            f"a median estimate within {GOAL_RATIO} times the true error":
                1 / GOAL_RATIO <= self.ratio <= GOAL_RATIO}
        return [goal for goal, met in goals.items() if not met]


def median(numbers: Sequence[float]) -> float:
    return statistics.median(numbers) if numbers else math.nan


def _share(flags: Sequence[bool]) -> float:
    return sum(flags) / len(flags) if flags else math.nan


def score(values: Sequence[Value]) -> Score:
    judged = [value for value in values if value.estimate is not None]
    resolved = [value for value in judged if value.is_resolved]
    return Score(
        values=len(judged), left_out=len(values) - len(judged),
        within=_share([value.error <= value.allowance for value in judged]),
        unwarned=sum(value.error > 3 * value.allowance and not value.is_warned
                     for value in judged),
        ratio=median([1 / value.shortfall for value in resolved]),
        unresolved=len(judged) - len(resolved),
        covered=_share([not value.is_resolved or value.shortfall <= 2
                        for value in judged]))
