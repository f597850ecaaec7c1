"""Polygons, each covered by quadrilaterals."""
import cmath
import math
from dataclasses import dataclass

import numpy as np

from ..draw import Draw
from ..quantities import Array
from .charts import Chart, gauss, quadrilateral_chart

Segment = tuple[complex, complex]


def _around(corners: list[complex]) -> list[Segment]:
    return list(zip(corners, corners[1:] + corners[:1]))


@dataclass(frozen=True)
class Polygon:
    corners: list[complex]  # anticlockwise, as are those of each piece
    pieces: list[list[complex]]

    @property
    def edges(self) -> list[Segment]:
        return _around(self.corners)

    @property
    def area(self) -> float:
        return sum((a.conjugate() * b).imag for a, b in self.edges) / 2

    @property
    def shortest(self) -> float:
        return min(abs(b - a) for a, b in self.edges)

    def angle(self, corner: int) -> float:
        before, (at, after) = self.corners[corner - 1], self.edges[corner]
        return cmath.phase((before - at) / (after - at)) % (2 * math.pi)

    def edge_of(self, segment: Segment) -> int | None:
        """The edge on which a segment lies, if any."""
        for number, (a, b) in enumerate(self.edges):
            along = [(z - a) / (b - a) for z in segment]
            if all(abs(t.imag) < 1e-9 and -1e-9 < t.real < 1 + 1e-9
                   for t in along):
                return number
        return None

    def charts(self) -> list[Chart]:
        return [quadrilateral_chart(piece, 2) for piece in self.pieces]

    def contour(self, order: int) -> tuple[Array, Array]:
        """The points z and weights dz of a rule that crowds at corners."""
        half = np.r_[0, 3.0 ** np.arange(-7, 0), 0.5]
        nodes, weights = gauss(np.r_[half, 1 - half[-2::-1]], order)
        return (np.concatenate([a + (b - a) * nodes for a, b in self.edges]),
                np.concatenate([(b - a) * weights for a, b in self.edges]))

    def probes(self, draw: Draw) -> dict[str, complex]:
        """Two inside, one on an edge, and one near the widest corner."""
        points = {}
        for name in "AB":
            a, b, c, d = draw.choice(self.pieces)
            u, v = draw.uniform(0.03, 0.97), draw.uniform(0.03, 0.97)
            points[name] = ((1 - v) * (a + u * (b - a))
                            + v * (d + u * (c - d)))
        a, b = draw.choice(self.edges)
        points["edge"] = complex(a + draw.uniform(0.1, 0.9) * (b - a))
        corner = max(range(len(self.corners)),
                     key=lambda k: self.angle(k) + draw.uniform(0, 1e-3))
        a, b = self.edges[corner]
        points["corner"] = a + cmath.rect(
            self.shortest * draw.scale(0.04, 0.25),
            cmath.phase(b - a) + self.angle(corner) * draw.uniform(0.1, 0.9))
        return points


def convex(corners: list[complex]) -> Polygon:
    if len(corners) == 4:
        return Polygon(corners, [corners])
    centre = sum(corners) / len(corners)
    middles = [(a + b) / 2 for a, b in _around(corners)]
    return Polygon(corners, [[corner, middles[k], centre, middles[k - 1]]
                             for k, corner in enumerate(corners)])


def parallelogram(a: complex, b: complex) -> Polygon:
    return convex([0, a, a + b, b])


def rectangle(a: float, b: float) -> Polygon:
    return parallelogram(a, 1j * b)


def regular(sides: int, radius: float) -> Polygon:
    return convex([cmath.rect(radius, 2 * math.pi * k / sides)
                   for k in range(sides)])


def l_shape(a: complex, b: complex) -> Polygon:
    """Three of the four parallelograms of sides a and b around the origin.

    Its first edge runs from the re-entrant corner to a, its last from -b."""
    return Polygon([0, a, a + b, b - a, -a - b, -b],
                   [[0, a, a + b, b], [-a, 0, b, b - a], [-a - b, -b, 0, -a]])
