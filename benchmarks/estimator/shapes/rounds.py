"""Disks, annuli and their sectors."""
import cmath
import math
from dataclasses import dataclass

from ..draw import Draw
from ..problem import Tables
from .charts import Chart, polar_chart
from .placement import Placement


@dataclass(frozen=True)
class Round:
    outer: float
    inner: float = 0
    degrees: float = 360

    @property
    def angle(self) -> float:
        return math.radians(self.degrees)

    @property
    def area(self) -> float:
        return self.angle * (self.outer**2 - self.inner**2) / 2

    def geometry(self, place: Placement) -> Tables:
        """These shapes can be shifted, but not turned."""
        if self.inner == 0 and self.degrees == 360:
            return {"shape": "disk", "radius": self.outer, "centre": place(0)}
        return {"shape": "annulus", "radii": [self.inner, self.outer],
                "centre": place(0), "angle": self.degrees}

    def charts(self, *spots: complex, depth: int = 4) -> list[Chart]:
        return [polar_chart(self.inner, self.outer, self.angle, depth, spots)]

    def probes(self, draw: Draw) -> dict[str, complex]:
        """Two inside, one on the rim, and one near the middle or the hole."""
        shares = {"A": draw.uniform(0.2, 0.95), "B": draw.uniform(0.2, 0.95),
                  "edge": 1, "near": draw.scale(0.04, 0.2)}
        return {name: cmath.rect(self.inner + t * (self.outer - self.inner),
                                 self.angle * draw.uniform(0.08, 0.92))
                for name, t in shares.items()}
