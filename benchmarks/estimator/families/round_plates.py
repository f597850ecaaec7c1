"""Disks, annuli and sectors in bending."""
import cmath
import functools
import math

from ..draw import Draw
from ..exact.round_plates import Axisymmetric, clamped_disk
from ..exact.sector_plates import SectorSeries, is_resonant
from ..problem import Problem, Tables
from ..quantities import as_complex
from ..shapes.placement import draw_placement
from ..shapes.rounds import Round
from ..statics import MOMENTS, Solution, static_problem
from .tables import draw_length, draw_section, plate_tables

RIMS = (("clamped", "free"), ("free", "simply_supported"),
        ("simply_supported", "free"), ("clamped", "clamped"),
        ("free", "clamped"), ("symmetry", "simply_supported"))


def disks(draw: Draw) -> Problem:
    """Kirchhoff and Mindlin disks and annuli, with holes down to 2%."""
    variant = draw.in_turn(("annulus", "uniform", "annulus", "spot",
                            "annulus", "point", "eccentric"))
    if variant == "eccentric":
        return _eccentric(draw)
    radius, force = draw_length(draw), draw.scale(1, 1e4)
    shape, spread = Round(radius), radius
    edges = {"outer": draw.choice(("clamped", "simply_supported"))}
    section = draw_section(draw, radius,
                           variant != "point" and draw.chance(0.3))
    place = draw_placement(draw, radius, 0)
    load: Tables = {"pressure": force / (math.pi * radius**2)}
    if variant == "annulus":
        shape = Round(radius, draw.scale(0.02 * radius, 0.7 * radius))
        edges = dict(zip(("inner", "outer"), draw.choice(RIMS)))
    elif variant == "spot":
        spread = draw.scale(0.02 * radius, 0.3 * radius)
        x, y = place.formulas()
        load = {"pressure": f"if({x}^2 + {y}^2 < {spread}^2, "
                            f"{force} / (pi * {spread}^2), 0)"}
    elif variant == "point":
        spread, load = 0, {"point": [{"at": place(0), "force": force}]}
    exact = Axisymmetric(shape, section, edges, force, spread)
    totals = {"integral": exact.integral(), **{
        f"reactions.edges.{side}": exact.reaction(side)
        for side, edge in edges.items() if edge not in ("free", "symmetry")}}
    solution = Solution(
        lambda at, _: exact.fields(as_complex(at)), lambda _: totals,
        shape.charts(), force * shape.area / (math.pi * radius**2),
        ("w", *MOMENTS) if spread else ("w",), section.thickness, place)
    tables = {**plate_tables(section, edges), "load": load,
              "geometry": shape.geometry(place)}
    probes = {**shape.probes(draw),
              "middle": cmath.rect(shape.inner, draw.uniform(0, 6.283))}
    return static_problem(
        f"Round plate, {variant}, {' and '.join(edges.values())}", tables,
        solution, probes, 1e-4 if spread == radius else 1e-3)


def _eccentric(draw: Draw) -> Problem:
    radius, force = draw_length(draw), draw.scale(1, 1e4)
    shape, section = Round(radius), draw_section(draw, radius)
    place = draw_placement(draw, radius, 0)
    at = draw.near(0, 0.2 * radius, 0.8 * radius)
    totals = {"reactions.edges.outer": force, "integral": force
              * (radius**2 - abs(at)**2)**2 / (64 * section.rigidity)}
    solution = Solution(
        lambda points, _: clamped_disk(as_complex(points), radius, section,
                                       force, at),
        lambda _: totals, shape.charts(at), force, ("w",), section.thickness,
        place)
    tables = {**plate_tables(section, {"outer": "clamped"}),
              "geometry": shape.geometry(place),
              "load": {"point": [{"at": place(at), "force": force}]}}
    probes = {**shape.probes(draw), "under": at,
              "beside": draw.near(at, 0.05 * radius, 0.15 * radius)}
    return static_problem("Clamped disk, eccentric force", tables, solution,
                          probes, 1e-3)


def sectors(draw: Draw) -> Problem:
    """Kirchhoff sectors with acute, obtuse or re-entrant tips, or a hole."""
    radius, pressure = draw_length(draw), draw.scale(1, 1e4)
    low, high, hole = draw.in_turn(((95, 150, False), (225, 330, False),
                                    (30, 170, True), (30, 85, False)))
    degrees = draw.uniform(low, high)
    while is_resonant(degrees):
        degrees = draw.uniform(low, high)
    shape = Round(radius, draw.uniform(0.2 * radius, 0.8 * radius) * hole,
                  degrees)
    edges = {side: draw.choice(("clamped", "simply_supported", "free"))
             for side in ("inner", "outer")[not hole:]}
    section = draw_section(draw, radius)
    place = draw_placement(draw, radius, 0)

    @functools.cache
    def series(level: int) -> SectorSeries:
        return SectorSeries(shape, section, edges, pressure, level)

    def totals(level: int) -> dict[str, float]:
        arcs = {side: series(level).arc_reaction(side)
                for side, edge in edges.items() if edge != "free"}
        rest = (pressure * shape.area - sum(arcs.values())) / 2
        return {"integral": series(level).integral(), **{
            f"reactions.edges.{side}": force for side, force
            in {**arcs, "start": rest, "end": rest}.items()}}

    solution = Solution(
        lambda at, level: series(level).fields(as_complex(at)), totals,
        shape.charts(depth=3), pressure * shape.area,
        ("w", *MOMENTS) if hole or degrees < 90 else ("w",),
        section.thickness, place)
    straight = dict.fromkeys(("start", "end"), "simply_supported")
    tables = {**plate_tables(section, {**edges, **straight}),
              "geometry": shape.geometry(place),
              "load": {"pressure": pressure}}
    return static_problem(
        f"Sector of {degrees:g} degrees, {' and '.join(edges.values())}",
        tables, solution, shape.probes(draw),
        1e-4 if hole else 1e-3 if degrees < 130 else 1e-2)
