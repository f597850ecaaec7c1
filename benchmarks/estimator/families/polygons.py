"""Uniform loads on polygons, by the series of their corners."""
import cmath
import functools
import math

from ..draw import Draw
from ..exact.corner_series import CornerSeries
from ..problem import Problem
from ..quantities import Array, Fields, as_complex, potential_fields
from ..shapes.layout import draw_layout
from ..shapes.polygons import Polygon, convex, l_shape, parallelogram, regular
from ..statics import MOMENTS, Solution, static_problem
from .tables import (draw_length, draw_section, plate_tables, poisson_tables,
                     tightest_for_plate)


def _shape(draw: Draw, name: str) -> Polygon:
    a = draw_length(draw)
    slant = cmath.rect(a, math.radians(draw.uniform(30, 80)))
    if name == "rhombus":
        return parallelogram(a, slant)
    if name == "parallelogram":
        return parallelogram(a * draw.uniform(1.2, 2), slant)
    if name == "trapezium":
        top = a * complex(draw.uniform(0.15, 0.4), draw.uniform(0.5, 0.9))
        return convex([0, a, top + a * draw.uniform(0.3, 0.5), top])
    if name == "equilateral triangle":
        return regular(3, a)
    if name == "right isosceles triangle":
        return convex([0, a, 1j * a])
    if name == "regular polygon":
        return regular(draw.choice((5, 6)), a)
    return l_shape(a, 1j * a * draw.uniform(0.7, 1.4))


def skew(draw: Draw) -> Problem:
    """Simply supported rhombi to 30 degrees, triangles and other polygons."""
    name = draw.in_turn((
        "rhombus", "equilateral triangle", "parallelogram", "trapezium",
        "right isosceles triangle", "rhombus", "regular polygon"))
    polygon = _shape(draw, name)
    section = draw_section(draw, polygon.shortest)
    pressure, layout = draw.scale(1, 1e4), draw_layout(polygon, draw, 0.7)
    series = functools.cache(functools.partial(CornerSeries, polygon))

    def fields(points: Array, level: int) -> Fields:
        unit = series(level).plate(as_complex(points), section)
        return {name: pressure * values for name, values in unit.items()}

    def totals(level: int) -> dict[str, float]:
        result = {"integral": pressure * series(level).plate_integral(section)}
        if name in ("rhombus", "equilateral triangle", "regular polygon"):
            # By symmetry, the edges share the load evenly.
            share = pressure * polygon.area / len(layout.boundaries)
            if len(layout.boundaries) == len(polygon.corners):
                result.update((f"reactions.edges.{edge}", share)
                              for edge in layout.boundaries)
        return result

    smooth = "triangle" in name
    solution = Solution(
        fields, totals, polygon.charts(), pressure * polygon.area,
        ("w", *MOMENTS) if smooth else ("w",), section.thickness, layout.place)
    tables = {**plate_tables(section, {"all": "simply_supported"}),
              **layout.tables, "load": {"pressure": pressure}}
    return static_problem(
        f"Simply supported {name}", tables, solution, polygon.probes(draw),
        max(tightest_for_plate(tables), 0 if smooth else 1e-3))


def torsion(draw: Draw) -> Problem:
    """Poisson's equation with a uniform source, on L shapes and polygons."""
    name = draw.in_turn(("L shape", "rhombus", "L shape", "regular polygon",
                         "trapezium"))
    polygon = _shape(draw, name)
    k, source = draw.scale(0.01, 100), draw.scale(0.1, 1e3)
    layout = draw_layout(polygon, draw, 0.7)
    series = functools.cache(functools.partial(CornerSeries, polygon))

    def fields(points: Array, level: int) -> Fields:
        v, gradient = series(level).membrane(as_complex(points))
        return potential_fields(source / k * v, -source * gradient)

    def totals(level: int) -> dict[str, float]:
        return {"integral": source / k * series(level).membrane_integral(), **{
            f"outflow.{edge}": source * series(level).outflow(segment)
            for edge, segment in layout.boundaries.items()}}

    solution = Solution(fields, totals, polygon.charts(),
                        source * polygon.area, ("u",), place=layout.place)
    return static_problem(
        f"Uniform source, {name}",
        {**poisson_tables(k, source), **layout.tables}, solution,
        polygon.probes(draw))
