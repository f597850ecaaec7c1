"""A uniformly loaded sector whose straight edges are simply supported.

w is a sum of r^p sin(mu theta), with mu an odd multiple of pi / angle. The
load gives p = 4, and the free powers are mu, mu + 2, -mu and 2 - mu. With no
hole, two of them have finite energy: at a re-entrant apex, where mu < 1, these
are 2 - mu and mu + 2."""
import math

import numpy as np

from ..quantities import Array, Fields, turned
from ..shapes.rounds import Round
from .section import Section
from .series import term_weights

HELD = {"clamped": ("w", "slope"), "simply_supported": ("w", "mx"),
        "free": ("mx", "effective")}


def is_resonant(degrees: float) -> bool:
    """Whether two powers nearly coincide, and would need logarithms."""
    return any(abs(n * 180 / degrees - power) < 0.04
               for n in (1, 3, 5, 7) for power in (1, 2, 4))


class SectorSeries:
    """Arrays run over radii, powers and terms; x is radial."""

    def __init__(self, shape: Round, section: Section, edges: dict[str, str],
                 pressure: float, level: int) -> None:
        self.shape, self.section = shape, section
        self.weights = term_weights(300, level)[::2]
        n = 2 * np.arange(len(self.weights)) + 1
        mu = self.mu = n * math.pi / shape.angle
        powers = [4 + 0 * mu, mu + 2]
        if shape.inner > 0:
            powers += [mu, -mu, 2 - mu]
        else:
            powers.append(np.where(mu > 1, mu, 2 - mu))
        self.powers = np.array(powers)
        # Each power is 1 at the edge where it is largest.
        self.unit = np.where(self.powers < 0, shape.inner, shape.outer)
        load = (4 * pressure * shape.outer**4 / section.rigidity
                / (n * math.pi * (16 - mu**2) * (4 - mu**2)))
        radii = {"inner": shape.inner, "outer": shape.outer}
        rows = np.array([self._states(np.array([radii[side]]))[name][0]
                         for side, edge in edges.items()
                         for name in HELD[edge]]).transpose(2, 0, 1)
        rows /= np.abs(rows).max(2, keepdims=True)
        free = np.linalg.solve(rows[..., 1:], -rows[..., :1])[..., 0]
        self.amplitudes = load * np.vstack([np.ones(len(mu)), free.T])

    def _states(self, radii: Array) -> Fields:
        r, p, mu = radii[:, None, None], self.powers, self.mu
        d, nu = self.section.rigidity, self.section.nu
        w = (r / self.unit)**p
        moment, shear = -d * w / r**2, -d * w / r**3
        radial, hoop, twist = p * (p - 1), p - mu**2, (1 - nu) * mu * (p - 1)
        lap = p**2 - mu**2
        return {"w": w, "slope": p * w / r, "mxy": moment * twist,
                "mx": moment * (radial + nu * hoop),
                "my": moment * (hoop + nu * radial),
                "qx": shear * (lap * (p - 2)), "qy": shear * (lap * mu),
                "effective": shear * (lap * (p - 2) - mu * twist)}

    def fields(self, z: Array) -> Fields:
        r, row = np.unique(np.abs(z / self.shape.outer).round(14).clip(1e-14),
                           return_inverse=True)
        half = self.shape.angle / 2
        theta = np.angle(z * np.exp(-1j * half)) + half
        states = self._states(r * self.shape.outer)
        phase = np.outer(theta, self.mu)
        sin, cos = self.weights * np.sin(phase), self.weights * np.cos(phase)
        return turned({
            name: ((states[name] * self.amplitudes).sum(1)[row]
                   * (cos if name in ("mxy", "qy") else sin)).sum(1)
            for name in ("w", "mx", "my", "mxy", "qx", "qy")}, theta)

    def integral(self) -> float:
        low, high = (r**2 * (r / self.unit)**self.powers
                     for r in (self.shape.inner, self.shape.outer))
        radial = (self.amplitudes * (high - low) / (self.powers + 2)).sum(0)
        return float(self.weights @ (2 * radial / self.mu))

    def arc_reaction(self, side: str) -> float:
        """With half of each corner force, this is the integral of Qn."""
        r = self.shape.inner if side == "inner" else self.shape.outer
        shear = (self._states(np.array([r]))["qx"][0] * self.amplitudes).sum(0)
        total = float(r * self.weights @ (2 * shear / self.mu))
        return total if side == "inner" else -total
