"""Poisson's singular solution r^a sin(a theta), imposed on the boundary."""
import cmath
import math
from dataclasses import dataclass

import numpy as np

from ..draw import Draw
from ..problem import Problem, Tables
from ..quantities import Array, Fields, as_complex, potential_fields
from ..shapes.layout import draw_layout
from ..shapes.placement import Placement, draw_placement
from ..shapes.polygons import l_shape
from ..shapes.rounds import Round
from ..statics import Solution, static_problem
from .tables import draw_length, poisson_tables


@dataclass(frozen=True)
class Wedge:
    """u is the imaginary part of height (z / size)^power."""
    angle: float
    power: float
    size: float
    height: float
    conductivity: float

    def analytic(self, z: Array) -> Array:
        turn = np.exp(0.5j * self.angle)
        theta = np.angle(z / turn) + self.angle / 2
        return np.asarray(self.height * np.abs(z / self.size)**self.power
                          * np.exp(1j * self.power * theta))

    def fields(self, points: Array, _: int) -> Fields:
        z = as_complex(points)
        f = self.analytic(z)
        return potential_fields(f.imag, -1j * self.conductivity
                                * np.conj(self.power * f / z))

    def outflow(self, start: complex, end: complex) -> float:
        """Through a boundary that has the domain on its left."""
        f = self.analytic(np.array([start, end], complex))
        return self.conductivity * float((f[1] - f[0]).real)

    def tables(self, draw: Draw, place: Placement,
               insulated: list[str]) -> Tables:
        # From the bisector, so that the cut of atan2 lies outside.
        x, y = Placement(place.angle + self.angle / 2, place.origin).formulas()
        formula = (f"{self.height} * (sqrt({x}^2 + {y}^2) / {self.size})"
                   f"^{self.power} * sin({self.power} * (atan2({y}, {x}) + "
                   f"{self.angle / 2}))")
        tables = poisson_tables(self.conductivity, value=formula)
        if draw.chance(0.3):
            del tables["boundary"][0]["value"]
            tables["exact"] = {"solution": formula}
        if insulated:
            tables["boundary"].append(
                {"on": insulated, "type": "neumann", "value": 0})
        return tables


def corners(draw: Draw) -> Problem:
    """Re-entrant corners, and held edges that turn into insulated ones."""
    is_round, mixed = draw.in_turn(((False, False), (True, False),
                                    (False, False), (True, True),
                                    (False, True)))
    size = draw_length(draw)
    degrees = draw.uniform(120, 270) if is_round and mixed else (
        draw.uniform(200, 350) if is_round else
        draw.choice((270, draw.uniform(230, 270 if mixed else 310))))
    angle = math.radians(degrees)
    wedge = Wedge(angle, math.pi / angle / (2 if mixed else 1), size,
                  draw.scale(0.1, 100), draw.scale(0.01, 100))
    title = f"Corner of {degrees:g} degrees{', mixed' * mixed}"
    problem = (_sector if is_round else _l_shape)(draw, title, wedge, mixed)
    problem.tightest = 1e-3 if mixed else 1e-4
    return problem


def _sector(draw: Draw, title: str, wedge: Wedge, mixed: bool) -> Problem:
    shape = Round(wedge.size, 0, float(f"{math.degrees(wedge.angle):.12g}"))
    place = draw_placement(draw, wedge.size, 0)
    power, tip = wedge.power, cmath.rect(wedge.size, wedge.angle)
    totals = {
        "integral": wedge.height * wedge.size**2
        * (1 - math.cos(power * wedge.angle)) / (power * (power + 2)),
        "outflow.start": wedge.outflow(0, wedge.size),
        "outflow.outer": wedge.outflow(wedge.size, tip),
        **({} if mixed else {"outflow.end": wedge.outflow(tip, 0)})}
    solution = Solution(wedge.fields, lambda _: totals, shape.charts(), 0,
                        ("u",), place=place)
    tables = {**wedge.tables(draw, place, ["end"] if mixed else []),
              "geometry": shape.geometry(place)}
    return static_problem(title, tables, solution, shape.probes(draw))


def _l_shape(draw: Draw, title: str, wedge: Wedge, mixed: bool) -> Problem:
    polygon = l_shape(wedge.size, -cmath.rect(
        wedge.size * draw.uniform(0.6, 1.6), wedge.angle))
    layout = draw_layout(polygon, draw, 0.7)
    insulated = [name for name, segment in layout.boundaries.items()
                 if mixed and polygon.edge_of(segment) == 5]

    def totals(level: int) -> dict[str, float]:
        z, dz = polygon.contour(8 + 4 * level)
        green = complex((np.conj(z) * wedge.analytic(z)) @ dz) / 2j
        return {"integral": green.imag,
                **{f"outflow.{name}": wedge.outflow(*segment)
                   for name, segment in layout.boundaries.items()
                   if name not in insulated}}

    solution = Solution(wedge.fields, totals, polygon.charts(), 0, ("u",),
                        place=layout.place)
    tables = {**wedge.tables(draw, layout.place, insulated), **layout.tables}
    return static_problem(title, tables, solution, polygon.probes(draw))
