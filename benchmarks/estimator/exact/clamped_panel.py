"""A uniformly loaded rectangle that is clamped all round, as a double series.

The functions are even Legendre polynomials, integrated twice, so that they
vanish with their slopes at both ends. Ritz's method gives the coefficients."""
import numpy as np
from scipy.linalg import solve

from ..quantities import Array, Fields
from ..shapes.charts import gauss
from .section import Section
from .series import legendre


class ClampedPanel:
    def __init__(self, a: float, b: float, section: Section, pressure: float,
                 level: int) -> None:
        self.a, self.b, self.section = a, b, section
        self.count = (22, 26, 38)[level]
        t, weights = gauss(np.array([0.0, 1.0]), 2 * self.count + 4)
        f = [self._functions(t, order) for order in range(3)]
        mass, slope, bend = (values.T * weights @ values for values in f)
        stiffness = (np.kron(bend, mass) / a**4 + np.kron(mass, bend) / b**4
                     + 2 * np.kron(slope, slope) / (a * b)**2)
        means = np.kron(weights @ f[0], weights @ f[0])
        scale = np.diag(stiffness)**-0.5
        terms = pressure / section.rigidity * scale * solve(
            stiffness * np.outer(scale, scale), scale * means, assume_a="pos")
        self.terms = terms.reshape(self.count, self.count)
        self.integral = float(a * b * means @ terms)

    def _functions(self, t: Array, order: int) -> Array:
        """Derivatives on [0, 1], one function to a column."""
        n = 2 * np.arange(self.count)
        p = legendre(2 * t - 1, 2 * self.count + 3, order)
        return np.asarray(2**order / (2 * n + 7) * (
            (2 * n + 7) * p[:, n] - (4 * n + 10) * p[:, n + 2]
            + (2 * n + 3) * p[:, n + 4]))

    def fields(self, points: Array) -> Fields:
        x, column = np.unique(points[:, 0], return_inverse=True)
        y, row = np.unique(points[:, 1], return_inverse=True)
        along, across = ([self._functions(t / length, order) / length**order
                          for order in range(4)]
                         for t, length in ((x, self.a), (y, self.b)))

        def w(i: int, j: int) -> Array:
            return np.asarray(
                (along[i] @ self.terms @ across[j].T)[column, row])
        d, nu = self.section.rigidity, self.section.nu
        return {"w": w(0, 0), "mxy": -d * (1 - nu) * w(1, 1),
                "mx": -d * (w(2, 0) + nu * w(0, 2)),
                "my": -d * (w(0, 2) + nu * w(2, 0)),
                "qx": -d * (w(3, 0) + w(1, 2)), "qy": -d * (w(0, 3) + w(2, 1))}
