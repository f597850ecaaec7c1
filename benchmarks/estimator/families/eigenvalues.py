"""Frequencies and buckling loads."""
import math
from collections.abc import Sequence
from dataclasses import replace

from ..draw import Draw
from ..exact import spectra
from ..exact.section import Section
from ..problem import Known, Problem, Tables
from ..shapes.layout import SIMPLEX_SHARE, draw_layout
from ..shapes.placement import Placement
from ..shapes.polygons import convex, rectangle, regular
from ..shapes.rounds import Round
from .tables import draw_length, draw_section, plate_tables, poisson_tables

SUPPORTED = {"all": "simply_supported"}


def eigenproblem(title: str, tables: Tables, analysis: str,
                 values: Sequence[float],
                 uncertainties: Sequence[float] = ()) -> Problem:
    key = "omega" if analysis == "modes" else "load_factors"
    tables["problem"].update(analysis=analysis, count=len(values))
    return Problem(title, tables, [
        Known(f"{key}.{k}", key, float(value),
              uncertainty=float(uncertainties[k]) if uncertainties else 0)
        for k, value in enumerate(values)])


def vibrating(section: Section, edges: dict[str, str], mass: float) -> Tables:
    """The tables of a plate with this mass per area."""
    tables = plate_tables(section, edges)
    thickness = tables["material"].setdefault("thickness", 1)
    tables["material"]["density"] = mass / thickness
    return tables


def _polygon(draw: Draw, name: str, count: int,
             simplex: float = SIMPLEX_SHARE) -> tuple[Tables, list[float],
                                                      float]:
    """Its tables, the eigenvalues of its Laplacian, and its width."""
    a = draw_length(draw)
    if name == "rectangle":
        long = draw.scale(a, 20 * a)
        polygon = rectangle(long, a)
        values = spectra.box_eigenvalues((long, a), count)
    elif name == "equilateral triangle":
        polygon = regular(3, a / math.sqrt(3))
        values = spectra.equilateral_eigenvalues(a, count)
    else:
        polygon = convex([0, a, 1j * a])
        values = spectra.isosceles_eigenvalues(a, count)
    return draw_layout(polygon, draw, 0.5, simplex).tables, values, a


def _round(draw: Draw, name: str, count: int) -> tuple[Round, list[float]]:
    """A disk or a sector, and the orders of its Bessel functions."""
    if name == "disk":
        return Round(draw_length(draw)), spectra.disk_orders(count)
    # No corner of a plate is then more singular than those of Morley's.
    degrees = draw.uniform(*((225, 300) if "re-entrant" in name
                             else (40, 150)))
    shape = Round(draw_length(draw), 0, degrees)
    return shape, spectra.sector_orders(shape.angle, count)


def membranes(draw: Draw) -> Problem:
    """Modes of Poisson's equation in one to three dimensions."""
    name = draw.in_turn((
        "re-entrant sector", "rectangle", "equilateral triangle", "disk",
        "box", "re-entrant sector", "right isosceles triangle", "interval"))
    count, k = draw.choice((3, 6, 12, 30)), draw.scale(0.01, 100)
    if name in ("box", "interval"):
        size = [draw.scale(1, 4) for _ in range(3 if name == "box" else 1)]
        count = min(count, 6) if name == "box" else count
        tables: Tables = {"geometry": {"shape": name, "size": size}}
        values = spectra.box_eigenvalues(size, count)
    elif name == "disk" or "sector" in name:
        count = min(count, 12)
        shape, orders = _round(draw, name, count)
        tables = {"geometry": shape.geometry(Placement())}
        values = [(x / shape.outer)**2 for x in spectra.lowest_roots(
            spectra.held_rim, orders, count)]
    else:
        tables, values, _ = _polygon(draw, name, count)
    return eigenproblem(f"Membrane, {name}", {**poisson_tables(k), **tables},
                        "modes", [math.sqrt(k * value) for value in values])


def modes(draw: Draw) -> Problem:
    """Plate modes: strips to 100 : 1, triangles, disks, sectors, Mindlin."""
    name = draw.in_turn((
        "Levy", "rectangle", "disk", "Mindlin", "Levy", "sector",
        "equilateral triangle", "Levy", "re-entrant sector",
        "right isosceles triangle"))
    count, mass = draw.choice((3, 6, 10, 25)), draw.scale(0.1, 1e3)
    if name == "Levy":
        return _levy(draw, count, mass)
    if name == "disk" or "sector" in name:
        count = min(count, 10)
        shape, orders = _round(draw, name, count)
        section = draw_section(draw, shape.outer)
        tables = {"geometry": shape.geometry(Placement())}
        edges = {**({} if name == "disk" else SUPPORTED), "outer": "clamped"}
        values = [(x / shape.outer)**2 for x in spectra.lowest_roots(
            spectra.clamped_rim, orders, count)]
    else:
        thick = name == "Mindlin"
        tables, values, width = _polygon(
            draw, "rectangle" if thick else name, count,
            0 if thick else SIMPLEX_SHARE)
        section, edges = draw_section(draw, width / 2, thick), SUPPORTED
    problem = eigenproblem(
        f"Plate modes, {name}", {**vibrating(section, edges, mass), **tables},
        "modes",
        [spectra.mindlin_omega(value, section, mass) if section.mindlin
         else value * math.sqrt(section.rigidity / mass) for value in values])
    problem.tightest = 1e-3 if "sector" in name else 1e-4
    return problem


def buckling(draw: Draw) -> Problem:
    """Buckling: panels to 100 : 1, triangles, disks, Mindlin."""
    name = draw.in_turn((
        "Levy", "equilateral triangle", "Levy", "disk", "Levy", "Mindlin",
        "Levy", "right isosceles triangle"))
    count, force = draw.choice((1, 3, 6)), draw.scale(0.1, 1e4)
    if name == "Levy":
        return _levy(draw, count, None)
    if name == "disk":
        shape, orders = _round(draw, name, count)
        section = draw_section(draw, shape.outer)
        tables = {"geometry": shape.geometry(Placement())}
        edges = {"outer": "clamped"}
        values = [(x / shape.outer)**2 for x in spectra.lowest_roots(
            spectra.held_rim, [order + 1 for order in orders], count)]
    else:
        thick = name == "Mindlin"
        tables, values, width = _polygon(
            draw, "rectangle" if thick else name, count,
            0 if thick else SIMPLEX_SHARE)
        section, edges = draw_section(draw, width, thick), SUPPORTED
    return eigenproblem(
        f"Buckling under even compression, {name}",
        {**plate_tables(section, edges), **tables,
         "load": {"membrane": [-force, -force, 0]}}, "buckling",
        [1 / force / (1 / (section.rigidity * value)
                      + 1 / section.shear_rigidity) for value in values])


def _levy(draw: Draw, count: int, mass: float | None) -> Problem:
    """Modes if there is a mass, else buckling."""
    b = draw_length(draw)
    a = draw.scale(*draw.choice(((0.5 * b, 4 * b), (4 * b, 30 * b),
                                 (30 * b, 100 * b))))
    section = draw_section(draw, b)
    if draw.chance(0.25):
        section = replace(section, foundation=section.rigidity / b**4
                          * draw.scale(10, 2000))
    pair = (draw.choice(("simply_supported", "clamped")),
            draw.choice(("simply_supported", "clamped", "free")))
    edges = {**SUPPORTED, "bottom": pair[0], "top": pair[1]}
    layout = draw_layout(rectangle(a, b), draw, 0.3,
                         SIMPLEX_SHARE * (a < 15 * b))
    force = draw.scale(0.1, 1e4)
    compression = None if mass else (force, force * draw.choice((0, 0, 0.3)))
    rough, fine = ([math.sqrt(value / mass) if mass else value
                    for value in spectra.levy_eigenvalues(
                        (a, b), section, pair, count, compression, terms)]
                   for terms in (32, 40))
    if compression:
        mean, half = sum(compression) / 2, (force - compression[1]) / 2
        cos, sin = (f(2 * layout.place.angle) for f in (math.cos, math.sin))
        tables = {**plate_tables(section, edges), "load": {"membrane": [
            -mean - half * cos, half * cos - mean, -half * sin]}}
    else:
        tables = vibrating(section, edges, mass or 1)
    return eigenproblem(
        f"Panel of {a / b:.3g} : 1, {pair[0]} and {pair[1]}",
        {**tables, **layout.tables}, "modes" if mass else "buckling", fine,
        [abs(x - y) for x, y in zip(rough, fine)])
