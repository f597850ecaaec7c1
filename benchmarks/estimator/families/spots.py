"""Narrow features in Poisson's equation."""
import math

import numpy as np
from scipy.special import erf

from ..draw import Draw
from ..problem import Problem, Tables
from ..quantities import Array, Fields, as_complex, potential_fields
from ..shapes.charts import box_chart
from ..shapes.layout import SIMPLEX_SHARE
from ..shapes.placement import draw_placement
from ..shapes.rounds import Round
from ..statics import Solution, static_problem
from .tables import draw_length, poisson_tables

SHAPES = {1: "interval", 2: "rectangle", 3: "box"}
# The two sides across each axis.
SIDES = {1: [("left", "right")],
         2: [("left", "right"), ("bottom", "top")],
         3: [("left", "right"), ("front", "back"), ("bottom", "top")]}


def spots(draw: Draw) -> Problem:
    """Narrow Gaussians in 1D and 2D; small and point sources in a disk."""
    dimension = draw.in_turn((2, 1, 2, 0, 2, 0))
    if dimension == 0:
        return _heater(draw)
    return _gaussian(draw, dimension, 0.002 if dimension == 1 else 0.008, 0.08)


def solids(draw: Draw) -> Problem:
    """Gaussians in a box."""
    problem = _gaussian(draw, 3, 0.08, 0.3)
    problem.tightest = 1e-2
    return problem


def _gaussian(draw: Draw, dimension: int, low: float, high: float) -> Problem:
    """u = height exp(-|x - centre|^2 / width^2) + exp(rates . x)"""
    length, k = draw_length(draw), draw.scale(0.01, 100)
    size = np.array([draw.uniform(length, 1.6 * length)
                     for _ in range(dimension)])
    centre = np.array([draw.uniform(0.2 * a, 0.8 * a) for a in size])
    rates = np.array([draw.choice((-1, 1)) * draw.uniform(0.3 / a, 1 / a)
                      for a in size])
    width, height = draw.scale(low * length, high * length), draw.scale(1, 20)

    def fields(points: Array, _: int) -> Fields:
        arm = (points - centre) / width
        spot = height * np.exp(-(arm**2).sum(1))
        ground = np.exp(points @ rates)
        return {"u": spot + ground, **{
            f"flux.{axis}": k * (2 * arm[:, axis] / width * spot
                                 - rates[axis] * ground)
            for axis in range(dimension)}}

    # Both terms are products, and these are the integrals of their factors.
    bells = width * math.sqrt(math.pi) / 2 * (erf((size - centre) / width)
                                              + erf(centre / width))
    slopes = np.expm1(rates * size) / rates
    totals = {"integral": height * bells.prod() + slopes.prod()}
    for axis, names in enumerate(SIDES[dimension]):
        for name, x, sign in zip(names, (0, size[axis]), (-1, 1)):
            arm = (x - centre[axis]) / width
            totals[f"outflow.{name}"] = sign * k * (
                2 * height * arm / width * math.exp(-arm**2)
                * bells.prod() / bells[axis] - rates[axis]
                * math.exp(rates[axis] * x) * slopes.prod() / slopes[axis])
    # The spot's source changes sign on this sphere, and sums to nothing.
    radius = width * math.sqrt(dimension / 2)
    sphere = (2, 2 * math.pi * radius, 4 * math.pi * radius**2)[dimension - 1]
    loads = k * (4 * sphere * height * radius / width**2
                 * math.exp(-dimension / 2) + rates @ rates * slopes.prod())

    tables = _gaussian_tables(draw, k, height, width, centre, rates)
    tables["geometry"] = {"shape": SHAPES[dimension], "size": list(size)}
    if dimension == 2 and draw.chance(SIMPLEX_SHARE):
        tables["basis"] = {"type": "simplex"}
    probes = {name: [draw.uniform(0.03 * a, 0.97 * a) for a in size]
              for name in ("A", "B", "edge")}
    probes["edge"][0] = draw.choice((0, size[0]))
    probes["under"] = list(centre)
    probes["near"] = list((centre + [width * draw.uniform(-1.5, 1.5)
                                     for _ in size]).clip(0, size))
    chart = box_chart(list(size), (7, 5, 2)[dimension - 1], [list(centre)])
    return static_problem(
        f"Gaussian of {width / length:.2g} in {dimension}D", tables,
        Solution(fields, lambda _: totals, [chart], loads, ("u",)), probes,
        1e-4 if dimension == 1 else 1e-3)


def _gaussian_tables(draw: Draw, k: float, height: float, width: float,
                     centre: Array, rates: Array) -> Tables:
    parameters = {
        "rr": "(" + " + ".join(f"({x} - {at})^2" for x, at
                               in zip("xyz", centre)) + f") / {width}^2",
        "spot": f"{height} * exp(-rr)",
        "ground": "exp(" + " + ".join(
            f"{rate} * {x}" for x, rate in zip("xyz", rates)) + ")"}
    tables = poisson_tables(
        k, f"{k} * (({2 * len(centre)} - 4 * rr) / {width}^2 * spot"
           f" - {rates @ rates} * ground)", value="spot + ground")
    if draw.chance(0.5):
        tables["boundary"].append({
            "on": "right", "type": "neumann",
            "value": f"{k} * ({rates[0]} * ground"
                     f" - 2 * (x - {centre[0]}) / {width}^2 * spot)"})
    if draw.chance(0.3):
        tables.update(load={}, exact={"solution": "spot + ground"})
        for entry in tables["boundary"]:
            del entry["value"]
    return {"parameters": parameters, **tables}


def _heater(draw: Draw) -> Problem:
    """A round or a point source in a held disk, by its image."""
    radius, k = draw_length(draw), draw.scale(0.01, 100)
    power, shape = draw.scale(0.1, 1e3), Round(radius)
    at = draw.near(0, 0.1 * radius, 0.7 * radius)
    spread = draw.scale(0.01 * radius, 0.1 * radius) * draw.chance(0.65)
    place = draw_placement(draw, radius, 0)

    def fields(points: Array, _: int) -> Fields:
        arm = as_complex(points) - at
        image = radius - at.conjugate() * as_complex(points) / radius
        reach = np.maximum(np.abs(arm), spread)
        return potential_fields(
            power / (2 * math.pi * k) * (np.log(np.abs(image) / reach)
                                         + (1 - np.abs(arm / reach)**2) / 2),
            power / (2 * math.pi) * (arm / reach**2
                                     + at / radius / np.conj(image)))

    totals = {"outflow.outer": power, "integral": power / (4 * k)
              * (radius**2 - abs(at)**2 - spread**2 / 2)}
    tables = {**poisson_tables(k), "geometry": shape.geometry(place)}
    probes = {**shape.probes(draw),
              "beside": draw.near(at, 0.04 * radius, 0.2 * radius)}
    if spread:
        x, y = place.formulas(at)
        tables["load"] = {"source": f"if({x}^2 + {y}^2 < {spread}^2, "
                                    f"{power} / (pi * {spread}^2), 0)"}
        probes["under"] = draw.near(at, 0.1 * spread, 0.7 * spread)
    else:
        tables["load"] = {"point": [{"at": place(at), "force": power}]}
    solution = Solution(fields, lambda _: totals, shape.charts(at), power,
                        ("u",) if spread else (), place=place)
    return static_problem(f"Source of {spread / radius:.2g} in a disk", tables,
                          solution, probes, 1e-3)
