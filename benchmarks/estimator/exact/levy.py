"""Levy's series for a rectangle that is supported at x = 0 and x = a.

Each term is sin(alpha x) times the exact solution in y. That comes from a
function F with D lap lap F + k F = q, which is w itself in a Kirchhoff plate.
A Mindlin plate, with no foundation, has w = F - (D / S) lap F and the rotation
grad F + curl psi, where lap psi = 2 S psi / (D (1 - nu)) is the edge layer.

With kappa^2 = k / D and root^2 = alpha^2 + i kappa, F is -Im(phi) / kappa for
a phi with -phi'' + root^2 phi = q / D. A tiny kappa stands for none: this is
then the complex-step derivative, which loses no digits."""
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..quantities import Array, Fields
from .section import Section
from .series import term_weights

# What vanishes on an edge y = constant. tx and ty are the rotations, and vy
# is the effective shear.
THIN: dict[str, tuple[str, ...]] = {
    "clamped": ("w", "ty"), "simply_supported": ("w", "my"),
    "free": ("my", "vy"), "symmetry": ("ty", "vy")}
THICK: dict[str, tuple[str, ...]] = {
    "clamped": ("w", "tx", "ty"), "simply_supported": ("w", "tx", "my"),
    "soft_supported": ("w", "my", "mxy"), "free": ("my", "mxy", "qy"),
    "symmetry": ("ty", "mxy", "qy")}


@dataclass(frozen=True)
class Load:
    """A force spread evenly on a rectangle, or at a point if that is 0."""
    force: float
    centre: complex
    size: complex = 0


@dataclass(frozen=True)
class Plate:
    a: float
    b: float
    section: Section
    bottom: str
    top: str
    terms: int  # at level 0


class Series:
    """Arrays have a row for each y and a column for each term."""

    def __init__(self, plate: Plate, loads: Sequence[Load],
                 level: int) -> None:
        self.plate, self.loads = plate, loads
        section = plate.section
        self.weights = term_weights(plate.terms, level)
        self.alpha = np.arange(1, len(self.weights) + 1) * math.pi / plate.a
        self.kappa = (math.sqrt(section.foundation / section.rigidity)
                      or 1e-20 / plate.a**2)
        self.root = np.sqrt(self.alpha**2 + 1j * self.kappa)
        self.layer = np.sqrt(self.alpha**2 + 2 * section.shear_rigidity
                             / (section.rigidity * (1 - section.nu)))
        self.amplitudes = self._fit_edges()

    def _loaded(self, y: Array, orders: range) -> list[Array]:
        """Derivatives of phi in an endless strip; order -1 integrates."""
        phi = [np.zeros((len(y), len(self.root)), complex) for _ in orders]
        for load in self.loads:
            strength = (load.force * np.sin(self.alpha * load.centre.real)
                        * np.sinc(self.alpha * load.size.real / (2 * math.pi))
                        / (self.plate.a * self.plate.section.rigidity))
            # A patch is the difference of two integrals of a line load.
            height = load.size.imag
            sources = [(load.centre.imag, 1.0, 0)] if height == 0 else [
                (load.centre.imag - side * height / 2, side / height, -1)
                for side in (1, -1)]
            for start, factor, shift in sources:
                distance = np.abs(y - start)[:, None]
                sign = np.where(y >= start, 1.0, -1.0)[:, None]
                decay = np.exp(-self.root * distance)
                scale = factor * strength / self.root
                for total, order in zip(phi, orders):
                    n = order + shift
                    total += scale * (-self.root)**n * decay * sign**n
                    if n < 0:
                        total += (scale / self.root
                                  * (sign if n == -1 else distance))
        return phi

    def _state(self, y: Array, amplitudes: Array, loaded: bool = True,
               shift: int = 0) -> Fields:
        """The factors in y of each quantity, or with shift -1 integrals."""
        section, alpha = self.plate.section, self.alpha
        rigidity, nu = section.rigidity, section.nu
        low, high = y[:, None], self.plate.b - y[:, None]
        c, orders = amplitudes, range(shift, shift + 4)
        below = (c[0] + 1j * self.kappa * c[1]) * np.exp(-self.root * low)
        above = (c[2] + 1j * self.kappa * c[3]) * np.exp(-self.root * high)
        phi = [self.root**n * (above + (-1)**n * below) for n in orders]
        if loaded:
            phi = [p + q for p, q in zip(phi, self._loaded(y, orders))]
        f = [-p.imag / self.kappa for p in phi]
        lap = [f[n + 2] - alpha**2 * f[n] for n in range(2)]
        tx = [alpha * f[0], alpha * f[1]]
        ty = [f[1], f[2]]
        qx, qy = -rigidity * alpha * lap[0], -rigidity * lap[1]
        if section.mindlin:
            below = c[4] * np.exp(-self.layer * low)
            above = c[5] * np.exp(-self.layer * high)
            psi = [self.layer**n * (above + (-1)**n * below)
                   for n in orders[:3]]
            tx = [tx[n] + psi[n + 1] for n in range(2)]
            ty = [ty[n] + alpha * psi[n] for n in range(2)]
            qx = qx - section.shear_rigidity * psi[1]
            qy = qy - section.shear_rigidity * alpha * psi[0]
        mxy = -rigidity * (1 - nu) / 2 * (tx[1] + alpha * ty[0])
        return {"w": f[0] - rigidity / section.shear_rigidity * lap[0],
                "tx": tx[0], "ty": ty[0], "mxy": mxy, "qx": qx, "qy": qy,
                "mx": rigidity * (alpha * tx[0] - nu * ty[1]),
                "my": rigidity * (nu * alpha * tx[0] - ty[1]),
                "vy": qy - alpha * mxy}

    def _fit_edges(self) -> Array:
        plate = self.plate
        held = THICK if plate.section.mindlin else THIN
        rows = [(name, side)
                for side, edge in enumerate((plate.bottom, plate.top))
                for name in held[edge]]

        def on_edges(amplitudes: Array, loaded: bool) -> Array:
            state = self._state(np.array([0, plate.b]), amplitudes, loaded)
            return np.column_stack([state[name][side] for name, side in rows])
        matrix: Array = np.stack([on_edges(unit, False)
                                  for unit in np.eye(len(rows))], -1)
        scale = np.abs(matrix[..., [1, 3]]).max(2) + np.abs(
            matrix[..., [0, 2]]).max(2) * self.alpha[:, None]**2
        right = -on_edges(np.zeros(len(rows)), True) / scale
        return np.asarray(np.linalg.solve(matrix / scale[..., None],
                                          right[..., None])[..., 0].T)

    def fields(self, points: Array) -> Fields:
        x, column = np.unique(points[:, 0], return_inverse=True)
        y, row = np.unique(points[:, 1], return_inverse=True)
        state = self._state(y, self.amplitudes)
        phase = np.outer(x, self.alpha)
        sin, cos = self.weights * np.sin(phase), self.weights * np.cos(phase)
        fields = {
            name: (state[name] @ (cos if name in ("mxy", "qx") else sin).T)[
                row, column] for name in ("w", "mx", "my", "mxy", "qx", "qy")}
        for load in self.loads:
            if load.size == 0:
                under = (points == [load.centre.real, load.centre.imag]).all(1)
                for name in fields.keys() - {"w"}:
                    fields[name][under] = math.nan
        return fields

    def totals(self) -> dict[str, float]:
        """The integral of w, and the reaction of each held edge.

        Half a corner force cancels the twisting part of the effective shear,
        so only a corner with a free edge adds to the integral of Qn."""
        plate = self.plate
        ends = np.array([0, plate.b])
        state = self._state(ends, self.amplitudes)
        across = {name: values[1] - values[0] for name, values
                  in self._state(ends, self.amplitudes, shift=-1).items()}
        far = np.cos(self.alpha * plate.a)
        along = self.weights * (1 - far) / self.alpha
        totals = {"integral": along @ across["w"]}
        force = across["qx"]
        for side, name, edge, sign in ((0, "bottom", plate.bottom, 1),
                                       (1, "top", plate.top, -1)):
            if "w" in THICK[edge]:
                totals[name] = sign * along @ state["qy"][side]
            elif not plate.section.mindlin:
                force = force + sign * state["mxy"][side]
        totals["left"] = self.weights @ force
        totals["right"] = -(self.weights * far) @ force
        return totals


def support_forces(plate: Plate, loads: Sequence[Load],
                   supports: Sequence[complex], level: int) -> list[float]:
    """The reactions that make w vanish at the supports."""
    if not supports:
        return []
    points = np.array([[z.real, z.imag] for z in supports])
    flexibility = [Series(plate, [Load(1, z)], level).fields(points)["w"]
                   for z in supports]
    sag = Series(plate, loads, level).fields(points)["w"]
    return [float(force) for force in np.linalg.solve(flexibility, sag)]
