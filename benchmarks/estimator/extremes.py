"""Finds the extremes of exact fields, by sampling and then closing in."""
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import maximum_filter

from .quantities import Array, Fields
from .shapes.charts import Chart, grid

STARTS = 3  # local peaks that are followed, for each quantity
HALVINGS = 12


def merit(name: str, values: Array) -> Array:
    """What the extreme of a quantity makes largest."""
    if name in ("m1", "m2"):
        return values if name == "m1" else -values
    return np.asarray(np.abs(values))


@dataclass
class Peak:
    name: str
    chart: Chart
    at: Array  # in the chart's parameters
    reach: Array  # how far from there the summit may be
    height: float
    drop: float = 0  # how much higher the summit may still be

    @property
    def point(self) -> Array:
        return np.asarray(self.chart.place(self.at[None])[0])


def _local_peaks(name: str, chart: Chart, values: Array) -> list[Peak]:
    axes = chart.axes()
    heights = merit(name, values).reshape([len(axis) for axis in axes])
    indices = np.argwhere(heights == maximum_filter(heights, 3))
    order = np.argsort(-heights[tuple(indices.T)])
    peaks: list[Peak] = []
    for index in indices[order]:
        height = float(heights[tuple(index)])
        # Equal heights are mirror images, or a plateau.
        if peaks and peaks[-1].height - height <= 1e-9 * abs(height):
            continue
        peaks.append(Peak(
            name, chart, np.array([axis[k] for axis, k in zip(axes, index)]),
            np.array([np.diff(axis[max(k - 2, 0):k + 3]).max()
                      for axis, k in zip(axes, index)]), height))
        if len(peaks) == STARTS:
            break
    return peaks


def find_peaks(names: Sequence[str], charts: Sequence[Chart],
               samples: Sequence[Fields],
               fields: Callable[[Array], Fields]) -> list[Peak]:
    """The highest of each name. `samples` are the fields on each chart."""
    peaks: list[Peak] = []
    for name in names:
        found = [peak for chart, sample in zip(charts, samples)
                 for peak in _local_peaks(name, chart, sample[name])]
        found.sort(key=lambda peak: -peak.height)
        peaks += [peak for peak in found[:STARTS] if found[0].height
                  - peak.height <= 0.2 * abs(found[0].height)]
    if not peaks:
        return []
    stencil = grid([np.linspace(-1, 1, 5)] * charts[0].dimension)
    for _ in range(HALVINGS):
        trials = [(peak.at + peak.reach * stencil).clip(0, 1)
                  for peak in peaks]
        values = fields(np.concatenate(
            [peak.chart.place(at) for peak, at in zip(peaks, trials)]))
        for k, (peak, at) in enumerate(zip(peaks, trials)):
            heights = merit(peak.name, values[peak.name].reshape(
                len(peaks), -1)[k])
            peak.drop = peak.drop / 4 + abs(heights.max() - peak.height)
            peak.at, peak.height = at[heights.argmax()], float(heights.max())
            peak.reach = peak.reach / 2
    return [max((peak for peak in peaks if peak.name == name),
                key=lambda peak: peak.height) for name in names]
