"""Rectangles that are clamped all round."""
import functools

from ..draw import Draw
from ..exact.clamped_panel import ClampedPanel
from ..problem import Problem
from ..shapes.charts import box_chart
from ..shapes.layout import draw_layout
from ..shapes.polygons import rectangle
from ..statics import MOMENTS, Solution, static_problem
from .tables import (draw_length, draw_section, plate_tables,
                     tightest_for_plate)


def panels(draw: Draw) -> Problem:
    """Kirchhoff rectangles to 10 : 1, clamped all round."""
    b, pressure = draw_length(draw), draw.scale(1, 1e4)
    a, section = draw.scale(b, 10 * b), draw_section(draw, b)
    polygon = rectangle(a, b)
    layout = draw_layout(polygon, draw, 0.3)
    series = functools.cache(
        functools.partial(ClampedPanel, a, b, section, pressure))
    solution = Solution(
        lambda at, level: series(level).fields(at),
        lambda level: {"integral": series(level).integral},
        [box_chart((a, b), 3)], pressure * a * b, ("w", *MOMENTS),
        section.thickness, layout.place)
    tables = {**plate_tables(section, {"all": "clamped"}), **layout.tables,
              "load": {"pressure": pressure}}
    return static_problem(
        f"Clamped rectangle {a:g} by {b:g}", tables, solution,
        polygon.probes(draw), max(tightest_for_plate(tables), 1e-3))
