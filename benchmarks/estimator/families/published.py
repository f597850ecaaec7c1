"""Standard problems with known figures, scaled, turned and shifted."""
import cmath
import math

from ..draw import Draw
from ..exact.section import Section
from ..problem import Known, Problem
from ..shapes.layout import draw_layout
from ..shapes.polygons import l_shape, parallelogram
from .eigenvalues import eigenproblem, vibrating
from .tables import draw_length, plate_tables, poisson_tables

# The L is three unit squares. Rigidity, mass and pressure are 1, and nu is
# 0.3. A figure is taken to be good to a unit of its last digit.
# Trefethen and Betcke's eigenvalues of the Laplacian:
L_MEMBRANE = (9.6397238440219, 15.197251926454)
# From triangles of high degree, on meshes graded towards the corner:
L_CLAMPED_OMEGA = (20.468886, 1e-6)
L_SUPPORTED_W = (0.0087392, 1e-7)  # at the centre of the middle square
# Morley's rhombus of side 1, at its centre, from singular functions:
MORLEY_W = (4.07845e-4, 1e-9)
MORLEY_M1 = (0.0190620, 1e-7)


def published(draw: Draw) -> Problem:
    """Morley's rhombus, the L-shaped membrane and L-shaped plates."""
    make = draw.in_turn((_morley, _l_membrane, _l_plate, _l_membrane, _morley,
                         _l_plate_mode))
    return make(draw, draw_length(draw))


def _scaled(path: str, kind: str, figure: tuple[float, float],
            factor: float) -> Known:
    """All these values lie above their floors."""
    return Known(path, kind, factor * figure[0],
                 uncertainty=factor * figure[1])


def _morley(draw: Draw, a: float) -> Problem:
    polygon = parallelogram(a, cmath.rect(a, math.pi / 6))
    section, q = _section(draw), draw.scale(1, 1e4)
    layout = draw_layout(polygon, draw)
    centre = layout.place(polygon.corners[2] / 2)
    return Problem(
        "Morley's rhombus",
        {**plate_tables(section, {"all": "simply_supported"}), **layout.tables,
         "load": {"pressure": q}, "probe": [{"name": "A", "at": centre}]},
        [_scaled(path, "value", MORLEY_W, q * a**4 / section.rigidity)
         for path in ("probes.A.w", "extremes.w.value")]
        + [_scaled("probes.A.m1", "moment", MORLEY_M1, q * a**2)], 1e-3)


def _l_membrane(draw: Draw, a: float) -> Problem:
    k = draw.scale(0.01, 100)
    return eigenproblem(
        "L-shaped membrane",
        {**poisson_tables(k), **draw_layout(l_shape(a, 1j * a), draw).tables},
        "modes", [math.sqrt(k * value) / a for value in L_MEMBRANE])


def _l_plate(draw: Draw, a: float) -> Problem:
    section, q = _section(draw), draw.scale(1, 1e4)
    layout = draw_layout(l_shape(a, 1j * a), draw)
    centre = layout.place(complex(-a, a) / 2)
    return Problem(
        "Simply supported L",
        {**plate_tables(section, {"all": "simply_supported"}), **layout.tables,
         "load": {"pressure": q}, "probe": [{"name": "A", "at": centre}]},
        [_scaled("probes.A.w", "value", L_SUPPORTED_W,
                 q * a**4 / section.rigidity)], 1e-3)


def _l_plate_mode(draw: Draw, a: float) -> Problem:
    section, mass = _section(draw), draw.scale(0.1, 1e3)
    omega, doubt = (figure * math.sqrt(section.rigidity / mass) / a**2
                    for figure in L_CLAMPED_OMEGA)
    return eigenproblem(
        "Clamped L", {**vibrating(section, {"all": "clamped"}, mass),
                      **draw_layout(l_shape(a, 1j * a), draw).tables},
        "modes", [omega], [doubt])


def _section(draw: Draw) -> Section:
    return Section(draw.scale(0.1, 1e7), 0.3)
