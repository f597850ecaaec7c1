"""Eigenvalues in closed form, as roots of Bessel functions, or by series."""
import itertools
import math
from collections.abc import Callable, Iterable, Sequence

import numpy as np
from scipy.linalg import eigh, null_space
from scipy.optimize import brentq
from scipy.special import ive, jv

from ..quantities import Array
from ..shapes.charts import gauss
from .section import Section
from .series import legendre


def box_eigenvalues(size: Sequence[float], count: int) -> list[float]:
    """Of the Laplacian with held sides, as are those of the triangles."""
    return sorted(sum((math.pi * n / a)**2 for n, a in zip(waves, size))
                  for waves in itertools.product(range(1, count + 1),
                                                 repeat=len(size)))[:count]


def equilateral_eigenvalues(side: float, count: int) -> list[float]:
    waves = itertools.product(range(1, count + 1), repeat=2)
    return sorted((4 * math.pi / (3 * side))**2 * (m * m + m * n + n * n)
                  for m, n in waves)[:count]


def isosceles_eigenvalues(leg: float, count: int) -> list[float]:
    """The triangle is half a square."""
    waves = itertools.combinations(range(1, count + 2), 2)
    return sorted((math.pi / leg)**2 * (m * m + n * n)
                  for m, n in waves)[:count]


def disk_orders(count: int) -> list[float]:
    return [0, *(n for n in range(1, count + 1) for _ in "cs")]


def sector_orders(angle: float, count: int) -> list[float]:
    return [n * math.pi / angle for n in range(1, count + 1)]


def lowest_roots(equation: Callable[[float, Array], Array],
                 orders: Iterable[float], count: int) -> list[float]:
    """Of equation(order, x), over all the orders."""
    roots = []
    for order in orders:
        x = np.arange(max(order, 0.5), order + 4 * count + 12, 0.25)
        changes = np.flatnonzero(np.diff(equation(order, x) > 0))
        roots += [brentq(lambda at: equation(order, at), x[k], x[k + 1],
                         xtol=1e-14) for k in changes[:count]]
    return sorted(roots)[:count]


def held_rim(order: float, x: Array) -> Array:
    """A membrane of radius 1 has the eigenvalue x^2."""
    return np.asarray(jv(order, x))


def clamped_rim(order: float, x: Array) -> Array:
    """A plate of radius 1 has omega = x^2, for unit rigidity and mass."""
    if not 0 < order < 1:
        return np.asarray(jv(order, x) * ive(order + 1, x)
                          + jv(order + 1, x) * ive(order, x))
    # At a re-entrant apex only J - I has finite energy, for either sign.
    grow = np.exp(x)
    (f, df), (g, dg) = (
        (jv(n, x) - grow * ive(n, x), jv(n - 1, x) - grow * ive(n - 1, x)
         - n / x * (jv(n, x) - grow * ive(n, x))) for n in (order, -order))
    return np.asarray((f * dg - g * df) / grow)


def mindlin_omega(eigenvalue: float, section: Section, mass: float) -> float:
    """The bending frequency of a hard-supported mode of the Laplacian."""
    d, s = section.rigidity, section.shear_rigidity
    coupling = -s * math.sqrt(eigenvalue)
    stiffness = [[s * eigenvalue, coupling], [coupling, s + d * eigenvalue]]
    inertia = np.diag([mass, mass * (section.thickness or 0)**2 / 12])
    highest = eigh(stiffness, inertia, eigvals_only=True)[1]
    # The product of the roots gives the small one without cancellation.
    return math.sqrt(s * d * eigenvalue**2 / np.linalg.det(inertia) / highest)


def levy_eigenvalues(size: tuple[float, float], section: Section,
                     edges: tuple[str, str], count: int,
                     compression: tuple[float, float] | None,
                     terms: int) -> list[float]:
    """Kirchhoff load factors, or without compression omega^2 at unit mass.

    The plate is supported at x = 0 and x = a, so a mode is sin(alpha x) times
    an entire function of y, whose Legendre series converges very fast."""
    (a, b), d, nu = size, section.rigidity, section.nu
    held = {"clamped": (0, 1), "simply_supported": (0,), "symmetry": (1,),
            "free": ()}
    scale = 1 / (1 + np.arange(terms))**2
    rows = [legendre(np.array([end]), terms, order)[0] * scale
            for end, edge in zip((-1.0, 1.0), edges) for order in held[edge]]
    basis = scale[:, None] * (null_space(rows) if rows else np.eye(terms))
    y, weights = gauss(np.array([-1.0, 1.0]), terms)
    f, slope, bend = (np.sqrt(weights)[:, None] * (2 / b)**order
                      * legendre(y, terms, order) @ basis
                      for order in range(3))
    values: list[float] = []
    for m in range(1, count + math.ceil(4 * a / b) + 4):
        alpha = m * math.pi / a
        # The energy as a sum of squares, whose QR factor keeps the digits
        # that forming the stiffness of a narrow strip would lose.
        factor = np.linalg.qr(np.vstack([
            math.sqrt(d) * (bend - nu * alpha**2 * f),
            math.sqrt(d * (1 - nu**2) * alpha**4 + section.foundation) * f,
            math.sqrt(2 * d * (1 - nu)) * alpha * slope]), "r")
        work = f if compression is None else np.vstack([
            math.sqrt(compression[0]) * alpha * f,
            math.sqrt(compression[1]) * slope])
        values += list(np.linalg.svd(work @ np.linalg.inv(factor),
                                     compute_uv=False)[:count]**-2)
    return sorted(values)[:count]
