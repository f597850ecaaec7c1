"""Rectangular plates in statics, by Levy's series."""
import functools
from collections.abc import Sequence
from dataclasses import replace

from ..draw import Draw
from ..exact.levy import Load, Plate, Series, support_forces
from ..exact.section import Section
from ..problem import Problem, Tables
from ..shapes.charts import box_chart
from ..shapes.layout import SIMPLEX_SHARE, draw_layout
from ..shapes.placement import Placement
from ..shapes.polygons import rectangle
from ..statics import MOMENTS, Solution, static_problem
from .tables import (draw_length, draw_section, plate_tables,
                     tightest_for_plate)

EDGES = ("simply_supported", "clamped", "clamped", "free", "free", "symmetry")


def strips(draw: Draw) -> Problem:
    """Kirchhoff rectangles to 100 : 1 under a uniform pressure."""
    a, b = _sides(draw, draw.in_turn(((1, 3), (3, 15), (15, 60), (60, 100))))
    return _problem(draw, a, b, draw_section(draw, min(a, b)), _edges(draw),
                    [_uniform(draw, a, b)])


def wheels(draw: Draw) -> Problem:
    """Kirchhoff rectangles under one or two small patches of load."""
    a, b = _sides(draw, (1, 6))
    loads = [_wheel(draw, a, b) for _ in range(draw.in_turn((1, 1, 2)))]
    return _problem(draw, a, b, draw_section(draw, min(a, b)), _edges(draw),
                    loads)


def points(draw: Draw) -> Problem:
    """Kirchhoff rectangles with point loads or on point supports."""
    a, b = _sides(draw, (1, 5))
    forces, columns = draw.in_turn(((1, 0), (0, 1), (2, 0), (0, 3)))
    count = forces + columns
    spots = [complex(a * (k + draw.uniform(0.25, 0.75)) / count,
                     b * draw.uniform(0.15, 0.85)) for k in range(count)]
    loads = [Load(draw.scale(1, 1e3), at) for at in spots[:forces]]
    return _problem(draw, a, b, draw_section(draw, min(a, b)), _edges(draw),
                    loads or [_uniform(draw, a, b)], spots[forces:])


def foundations(draw: Draw) -> Problem:
    """Kirchhoff rafts up to 40 radii of relative stiffness wide."""
    a, b = _sides(draw, (1, 3))
    section = draw_section(draw, min(a, b))
    radius = max(a, b) / draw.scale(4, 40)
    section = replace(section, foundation=section.rigidity / radius**4)
    wheel = _wheel(draw, a, b)
    load = draw.in_turn((replace(wheel, size=0), wheel, _uniform(draw, a, b)))
    return _problem(draw, a, b, section, _edges(draw), [load])


def mindlin(draw: Draw) -> Problem:
    """Mindlin rectangles: hard supports, and edges that have a layer."""
    a, b = _sides(draw, (1, 4))
    hard, soft = "simply_supported", "soft_supported"
    edges = draw.in_turn(((hard, hard), (soft, soft), ("clamped", "free"),
                          (hard, hard), ("free", "free"), ("clamped", soft),
                          ("clamped", "clamped")))
    section = draw_section(draw, min(a, b), True,
                           0.002 if edges == (hard, hard) else 0.02)
    load = _wheel(draw, a, b) if draw.chance(0.3) else _uniform(draw, a, b)
    return _problem(draw, a, b, section, edges, [load])


def _sides(draw: Draw, aspects: tuple[float, float]) -> tuple[float, float]:
    short = draw_length(draw)
    long = float(f"{short * draw.scale(*aspects):.4g}")
    return (long, short) if draw.chance(0.5) else (short, long)


def _edges(draw: Draw) -> tuple[str, str]:
    if draw.chance(0.25):
        return "simply_supported", "simply_supported"
    return draw.choice(EDGES), draw.choice(EDGES[:-1])


def _uniform(draw: Draw, a: float, b: float) -> Load:
    return Load(draw.scale(1, 1e4) * a * b, complex(a, b) / 2, complex(a, b))


def _wheel(draw: Draw, a: float, b: float) -> Load:
    width = min(a, b) * draw.scale(0.03, 0.2)
    return Load(draw.scale(1, 1e3),
                complex(draw.uniform(0.2 * a, 0.8 * a),
                        draw.uniform(0.2 * b, 0.8 * b)),
                complex(width, width * draw.uniform(0.6, 1.5)))


def _load_table(loads: Sequence[Load], whole: complex,
                place: Placement) -> Tables:
    pressures, forces = [], []
    for load in loads:
        if load.size == 0:
            forces.append({"at": place(load.centre), "force": load.force})
            continue
        width, height = load.size.real, load.size.imag
        pressure = f"{load.force / (width * height):.15g}"
        x, y = place.formulas(load.centre)
        pressures.append(pressure if load.size == whole else (
            f"if(abs{x} < {width / 2:.15g} && abs{y} < {height / 2:.15g}, "
            f"{pressure}, 0)"))
    return {**({"pressure": " + ".join(pressures)} if pressures else {}),
            "point": forces}


def _probes(draw: Draw, plate: Plate,
            spots: Sequence[Load]) -> dict[str, complex]:
    a, b = plate.a, plate.b
    probes = rectangle(a, b).probes(draw)
    if spots:
        spot = draw.choice(spots)
        reach = abs(spot.size) or 0.1 * min(a, b)
        near = draw.near(spot.centre, 0.4 * reach, 1.4 * reach)
        probes["near"] = complex(min(max(near.real, 0.02 * a), 0.98 * a),
                                 min(max(near.imag, 0.02 * b), 0.98 * b))
        probes["under"] = spot.centre
    if plate.section.mindlin and plate.section.thickness:
        probes["layer"] = complex(
            a * draw.uniform(0.2, 0.8),
            b - plate.section.thickness * draw.uniform(0.1, 1))
    return probes


def _problem(draw: Draw, a: float, b: float, section: Section,
             edges: tuple[str, str], loads: Sequence[Load],
             supports: Sequence[complex] = ()) -> Problem:
    spots = [load for load in loads if load.size != complex(a, b)]
    spots += [Load(0, at) for at in supports]
    finest = min(a, b, *(spot.size.real or b / 4 for spot in spots))
    plate = Plate(a, b, section, *edges,
                  terms=int(min(max(100 * a / finest, 1200), 5000)))
    layout = draw_layout(rectangle(a, b), draw, 0.3,
                         0 if section.mindlin or max(a / b, b / a) > 15
                         else SIMPLEX_SHARE)

    @functools.cache
    def solved(level: int) -> tuple[Series, list[float]]:
        forces = support_forces(plate, loads, supports, level)
        held = [Load(-force, at) for force, at in zip(forces, supports)]
        return Series(plate, [*loads, *held], level), forces

    def totals(level: int) -> dict[str, float]:
        series, forces = solved(level)
        sums = series.totals()
        result = {"integral": sums.pop("integral")}
        if section.foundation:
            result["reactions.foundation"] = (section.foundation
                                              * result["integral"])
        result.update((f"reactions.edges.{name}", force)
                      for name, force in sums.items())
        result.update((f"reactions.supports.column{k}", force)
                      for k, force in enumerate(forces, 1))
        return result

    tables = {
        **plate_tables(section, {
            "left": "simply_supported", "right": "simply_supported",
            "bottom": edges[0], "top": edges[1]}),
        **layout.tables,
        "load": _load_table(loads, complex(a, b), layout.place),
        "support": [{"name": f"column{k}", "at": layout.place(at)}
                    for k, at in enumerate(supports, 1)]}
    chart = box_chart((a, b), 6 if max(a / b, b / a) > 15 else 4, [
        (spot.centre.real, spot.centre.imag) for spot in spots])
    bounded = all(spot.size for spot in spots)
    solution = Solution(
        lambda at, level: solved(level)[0].fields(at), totals, [chart],
        sum(load.force for load in loads),
        ("w", *MOMENTS) if bounded else ("w",), section.thickness,
        layout.place)
    return static_problem(
        f"Rectangle {a:g} by {b:g}, {edges[0]} and {edges[1]}", tables,
        solution, _probes(draw, plate, spots),
        max(tightest_for_plate(tables),
            1e-3 if spots or section.mindlin else 0))
