"""Turns an exact static solution into known values, with their floors."""
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from .extremes import find_peaks, merit
from .problem import Known, Problem, Tables
from .quantities import KINDS, Array, Fields, completed, magnitudes, turned
from .shapes.charts import Chart, grid
from .shapes.placement import Placement

# A series is summed at three levels. The first serves floors and searches,
# the last gives the values, and its distance from the second their precision.
ROUGH, FINE, FINEST = range(3)

MOMENTS = ("mx", "my", "mxy", "m1", "m2", "von_mises")

Point = complex | Sequence[float]


@dataclass(frozen=True)
class Solution:
    """In its own frame. What has no value at a point is NaN there."""
    fields: Callable[[Array, int], Fields]  # of points and a level
    totals: Callable[[int], dict[str, float]]  # by path: integral and flows
    charts: Sequence[Chart]
    loads: float  # the sum of their magnitudes
    extremes: Sequence[str]  # those that are bounded
    thickness: float | None = None
    place: Placement = Placement()

    def reported(self, points: Array, level: int) -> Fields:
        with np.errstate(divide="ignore", invalid="ignore"):
            return completed(turned(self.fields(points, level),
                                    self.place.angle), self.thickness)


def static_problem(title: str, tables: Tables, solution: Solution,
                   probes: Mapping[str, Point],
                   tightest: float = 1e-4) -> Problem:
    """Probes in the plane are complex numbers, and are placed."""
    samples = [solution.reported(chart.place(grid(chart.axes())), ROUGH)
               for chart in solution.charts]
    totals: dict[str, float] = {}
    measure = 0.0
    for chart, sample in zip(solution.charts, samples):
        weights = chart.weights()
        measure += float(weights.sum())
        for kind, values in magnitudes(sample).items():
            inside = (weights > 0) & np.isfinite(values)
            totals[kind] = (totals.get(kind, 0)
                            + float(weights[inside] @ values[inside]))
    floors = {kind: total / measure / 4 for kind, total in totals.items()}
    known = [*_at_probes(solution, probes, floors),
             *_extremes(solution, samples, floors),
             *_totals(solution, totals["value"] / 4)]
    entries = [{"name": name, "at": solution.place(at)
                if isinstance(at, complex) else list(at)}
               for name, at in probes.items()]
    return Problem(title, {**tables, "probe": entries}, known, tightest)


def _at_probes(solution: Solution, probes: Mapping[str, Point],
               floors: dict[str, float]) -> list[Known]:
    points = np.array([[at.real, at.imag] if isinstance(at, complex) else at
                       for at in probes.values()])
    fine, finest = (solution.reported(points, level)
                    for level in (FINE, FINEST))
    return [Known(f"probes.{probe}.{name}", KINDS[name], float(values[k]),
                  floors[KINDS[name]], float(abs(values[k] - fine[name][k])))
            for k, probe in enumerate(probes)
            for name, values in finest.items() if np.isfinite(values[k])]


def _extremes(solution: Solution, samples: list[Fields],
              floors: dict[str, float]) -> list[Known]:
    names = [name for name in solution.extremes if name in samples[0]]
    peaks = find_peaks(names, solution.charts, samples,
                       lambda points: solution.reported(points, ROUGH))
    if not peaks:
        return []
    finest = solution.reported(np.array([peak.point for peak in peaks]),
                               FINEST)
    known = []
    for k, peak in enumerate(peaks):
        values, kind = finest[peak.name], KINDS[peak.name]
        # The rough sum chose the place, so its error counts too.
        doubt = abs(merit(peak.name, values)[k] - peak.height) + peak.drop
        known.append(Known(
            f"extremes.{peak.name}.value", kind, float(values[k]),
            floors[kind], float(doubt), signed=peak.name in ("m1", "m2")))
    return known


def _totals(solution: Solution, integral_floor: float) -> list[Known]:
    fine, finest = solution.totals(FINE), solution.totals(FINEST)
    # Where held values drive the flow, it stands for the loads.
    through = sum(abs(value) for path, value in finest.items()
                  if path.startswith("outflow.")) / 2
    flow_floor = float(solution.loads or through) / 1000
    return [Known(path, "integral" if path == "integral" else "flow",
                  float(value),
                  integral_floor if path == "integral" else flow_floor,
                  float(abs(value - fine[path])))
            for path, value in finest.items()]
