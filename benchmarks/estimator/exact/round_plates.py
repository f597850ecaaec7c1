"""Closed forms for disks and annuli."""
import math

import numpy as np

from ..quantities import Array, Fields, plate_fields, turned
from ..shapes.charts import gauss
from ..shapes.rounds import Round
from .section import Section

HELD = {"clamped": ("w", "slope"), "simply_supported": ("w", "mx"),
        "free": ("mx", "qx"), "symmetry": ("slope", "qx")}


class Axisymmetric:
    """A force spread evenly inside a radius, or at the centre if that is 0.

    In an annulus the radius must be the outer one, and what falls in the hole
    is lost. D lap lap F = q, the rotation is F', and w = F - (D / S) lap F."""

    def __init__(self, shape: Round, section: Section, edges: dict[str, str],
                 force: float, spread: float) -> None:
        self.shape, self.section = shape, section
        self.force, self.spread = force, spread
        radii = {"inner": shape.inner, "outer": shape.outer}
        rows = np.array([self._states(np.array([radii[side]]))[name][:, 0]
                         for side, edge in edges.items()
                         for name in HELD[edge]])
        rows /= np.abs(rows[:, 1:]).max(1, keepdims=True).clip(1e-300)
        self.amplitudes = np.r_[1, np.linalg.solve(rows[:, 1:], -rows[:, 0])]

    def _states(self, r: Array) -> Fields:
        """A row for the load and for each free solution; x is radial."""
        one, log, c = np.ones_like(r), np.log(r), self.spread
        # Each holds F, F', lap F and (lap F)'.
        constant = np.array([one, 0 * r, 0 * r, 0 * r])
        square = np.array([r**2, 2 * r, 4 * one, 0 * r])
        logarithm = np.array([log, 1 / r, 0 * r, 0 * r])
        point = np.array([r**2 * log, r * (2 * log + 1), 4 * log + 4, 4 / r])
        loaded = point + c**2 / 2 * logarithm
        if c > 0:
            quartic = np.array([r**4, 4 * r**3, 16 * r**2, 32 * r])
            loaded = np.where(
                (r > c) & (c < self.shape.outer), loaded,
                quartic / (8 * c**2) + (math.log(c) + 0.5) * square
                + c**2 * (math.log(c) / 2 - 5 / 8) * constant)
        d, nu = self.section.rigidity, self.section.nu
        parts = [self.force / (8 * math.pi * d) * loaded, constant, square]
        if self.shape.inner > 0:
            parts += [logarithm, point]
        f, slope, lap, lap_slope = np.stack(parts, 1)
        return {"w": f - d / self.section.shear_rigidity * lap, "slope": slope,
                "mx": -d * (lap - (1 - nu) * slope / r),
                "my": -d * (nu * lap + (1 - nu) * slope / r),
                "mxy": 0 * f, "qx": -d * lap_slope, "qy": 0 * f}

    def _radial(self, r: Array) -> Fields:
        return {name: self.amplitudes @ rows for name, rows
                in self._states(r.clip(1e-30)).items() if name != "slope"}

    def fields(self, z: Array) -> Fields:
        fields = turned(self._radial(np.abs(z)), np.angle(z))
        if self.spread == 0:
            for name in fields.keys() - {"w"}:
                fields[name][z == 0] = math.nan
        return fields

    def integral(self) -> float:
        inner, outer = self.shape.inner, self.shape.outer
        breaks = np.r_[0, self.spread, outer * 0.5**np.arange(30)]
        r, weights = gauss(np.unique(breaks.clip(inner, outer)), 12)
        return float(2 * math.pi * (weights * r) @ self._radial(r)["w"])

    def reaction(self, side: str) -> float:
        r = self.shape.inner if side == "inner" else self.shape.outer
        shear = float(self._radial(np.array([r]))["qx"][0])
        return 2 * math.pi * r * (shear if side == "inner" else -shear)


def clamped_disk(points: Array, radius: float, section: Section,
                 force: float, at: complex) -> Fields:
    """Green's function: a force anywhere on a clamped Kirchhoff disk."""
    z, pole = points / radius, at / radius
    under = points == at
    arm = np.where(under, 1e-30, z - pole)
    image = pole.conjugate() / (1 - pole.conjugate() * z)
    log = 2 * np.log(np.abs(arm / (1 - pole.conjugate() * z)))
    slope = 1 / arm + image
    mixed = np.where(under, math.nan, 2 * slope + arm * (image**2 - arm**-2))
    rest = 1 - abs(pole)**2
    scale = force / (16 * math.pi * section.rigidity)
    return plate_fields(
        scale * radius**2 * (np.abs(arm)**2 * log + rest * (1 - np.abs(z)**2)),
        scale * np.conj(arm) * mixed,
        4 * scale * (log + 2 * (arm * slope).real - rest),
        4 * scale / radius * mixed, section.rigidity, section.nu)
