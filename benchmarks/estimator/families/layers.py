"""Thin boundary layers of -k lap u + c u = f, of width sqrt(k / c)."""
import cmath
import math

import numpy as np
from scipy.special import ive

from ..draw import Draw
from ..exact.series import term_weights
from ..problem import Problem
from ..quantities import Array, Fields, as_complex, potential_fields
from ..shapes.charts import box_chart
from ..shapes.layout import SIMPLEX_SHARE, draw_layout
from ..shapes.placement import draw_placement
from ..shapes.polygons import rectangle
from ..shapes.rounds import Round
from ..statics import Solution, static_problem
from .tables import draw_length, poisson_tables


def layers(draw: Draw) -> Problem:
    """Reaction layers, to 1e-4 of an interval and 3e-3 of a plane shape."""
    make = draw.in_turn((_interval, _rectangle, _disk, _rectangle))
    return make(draw, draw_length(draw), draw.scale(0.01, 100),
                draw.scale(0.1, 100))


def _cosh(x: Array, length: float,
          rate: Array | float) -> tuple[Array, Array]:
    """The solution of f'' = rate^2 f that is 1 at both ends, and f'."""
    left, right = (np.exp(-rate * distance) / (1 + np.exp(-rate * length))
                   for distance in (x, length - x))
    return left + right, rate * (right - left)


def _interval(draw: Draw, a: float, k: float, plateau: float) -> Problem:
    """Held at the left, with a Robin condition at the right."""
    width = a * draw.scale(1e-4, 0.05)
    c, tail = k / width**2, math.exp(-a / width)
    held, film = -plateau * draw.uniform(0, 2), draw.scale(0.2, 20)
    left, right = np.linalg.solve(
        [[1, tail], [(film - 1) * tail, film + 1]],
        [held - plateau, -film * plateau])

    def fields(points: Array, _: int) -> Fields:
        low = left * np.exp(-points[:, 0] / width)
        high = right * np.exp((points[:, 0] - a) / width)
        return {"u": plateau + low + high, "flux.0": k / width * (low - high)}

    integral = plateau * a + width * (left + right) * (1 - tail)
    flux = fields(np.array([[0], [a]]), 0)["flux.0"]
    totals = {"integral": integral, "absorbed": c * integral,
              "outflow.left": -flux[0], "outflow.right": flux[1]}
    tables = poisson_tables(k, c * plateau, c, held)
    tables["boundary"].append(
        {"on": "right", "type": "robin", "coefficient": film * k / width})
    tables["geometry"] = {"shape": "interval", "size": [a]}
    solution = Solution(fields, lambda _: totals, [box_chart([a], 10)],
                        c * plateau * a, ("u",))
    return static_problem(
        f"Layers of {width / a:.2g} in an interval", tables, solution,
        {"A": [a * draw.uniform(0.1, 0.9)], "edge": [a],
         "layer": [width * draw.uniform(0.2, 3)],
         "far_layer": [a - width * draw.uniform(0.2, 3)]})


def _rectangle(draw: Draw, b: float, k: float, plateau: float) -> Problem:
    """The solution of the endless strip, less a sine series in x."""
    a, width = draw.uniform(b, 3 * b), b * draw.scale(3e-3, 0.1)
    c = k / width**2
    layout = draw_layout(rectangle(a, b), draw, 0.3,
                         2 * SIMPLEX_SHARE if width > 0.015 * b else 0)

    def waves(length: float, level: int) -> tuple[Array, Array, Array]:
        weights = term_weights(int(max(400, 2 * length / width)), level)[::2]
        alpha = (2 * np.arange(len(weights)) + 1) * math.pi / length
        rate = np.hypot(alpha, 1 / width)
        return alpha, rate, weights * 4 / (length * alpha * (rate * width)**2)

    def fields(points: Array, level: int) -> Fields:
        x, column = np.unique(points[:, 0], return_inverse=True)
        y, row = np.unique(points[:, 1], return_inverse=True)
        alpha, rate, share = waves(a, level)
        phase = np.outer(x, alpha)
        sin, cos = share * np.sin(phase), share * np.cos(phase)
        strip, strip_slope = _cosh(points[:, 0], a, 1 / width)
        f, slope = _cosh(y[:, None], b, rate)
        return potential_fields(
            plateau * (1 - strip - (f @ sin.T)[row, column]),
            k * plateau * (strip_slope + (f @ (alpha * cos).T
                                          + 1j * slope @ sin.T)[row, column]))

    def outflow(length: float, depth: float, level: int) -> float:
        alpha, rate, share = waves(length, level)
        return float(2 * k * plateau * share
                     @ (rate * np.tanh(rate * depth / 2) / alpha))

    def totals(level: int) -> dict[str, float]:
        long, short = outflow(a, b, level), outflow(b, a, level)
        absorbed = c * plateau * a * b - 2 * (long + short)
        return {"integral": absorbed / c, "absorbed": absorbed,
                "outflow.bottom": long, "outflow.top": long,
                "outflow.left": short, "outflow.right": short}

    solution = Solution(fields, totals, [box_chart([a, b], 7)],
                        c * plateau * a * b, ("u",), place=layout.place)
    probes = {**rectangle(a, b).probes(draw), "layer": complex(
        a * draw.uniform(0.1, 0.9), width * draw.uniform(0.2, 3))}
    return static_problem(
        f"Layers of {width / b:.2g} in a rectangle",
        {**poisson_tables(k, c * plateau, c), **layout.tables}, solution,
        probes, 1e-3)


def _disk(draw: Draw, radius: float, k: float, plateau: float) -> Problem:
    width = radius * draw.scale(5e-3, 0.1)
    c, shape = k / width**2, Round(radius)
    place = draw_placement(draw, radius, 0)

    def bessel(order: int, r: Array) -> Array:
        return np.asarray(ive(order, r / width) / ive(0, radius / width)
                          * np.exp((r - radius) / width))

    def fields(points: Array, _: int) -> Fields:
        z = as_complex(points)
        return potential_fields(
            plateau * (1 - bessel(0, np.abs(z))), k * plateau / width
            * bessel(1, np.abs(z)) * np.exp(1j * np.angle(z)))

    outflow = (2 * math.pi * radius * k * plateau / width
               * float(bessel(1, np.array(radius))))
    load = c * plateau * shape.area
    totals = {"integral": (load - outflow) / c, "absorbed": load - outflow,
              "outflow.outer": outflow}
    solution = Solution(fields, lambda _: totals, shape.charts(depth=6), load,
                        ("u",), place=place)
    probes = {**shape.probes(draw), "layer": cmath.rect(
        radius - width * draw.uniform(0.2, 3), draw.uniform(0, 6.283))}
    return static_problem(
        f"Layer of {width / radius:.2g} in a disk",
        {**poisson_tables(k, c * plateau, c),
         "geometry": shape.geometry(place)}, solution, probes, 1e-3)
