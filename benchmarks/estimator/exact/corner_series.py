"""Uniform loads on polygons, as sums of the singular functions of corners.

Every function solves the equation exactly, and least squares on the boundary
gives its coefficient. v solves -lap v = 1 with v = 0 on the edges. On a convex
polygon, -lap w = v with w = 0 then gives the simply supported plate."""
import cmath
import math

import numpy as np

from ..quantities import Array, Fields, plate_fields
from ..shapes.polygons import Polygon, Segment
from .section import Section


class CornerSeries:
    """Works on the polygon centred and scaled to a radius of 1."""

    def __init__(self, polygon: Polygon, level: int) -> None:
        self.centre = sum(polygon.corners) / len(polygon.corners)
        self.radius = max(abs(z - self.centre) for z in polygon.corners)
        # A term is Re(factor t^power), or with t^power log t, where
        # t = (z - pole) * turn is real along the bisector of its corner.
        terms: list[tuple[complex, complex, float, complex, bool]] = [
            (0, 1, n, factor, False) for n in range((16, 20, 26)[level])
            for factor in ((1, 1j) if n else (1,))]
        for k, (a, b) in enumerate(polygon.edges):
            angle = polygon.angle(k)
            turn = cmath.rect(0.5, -cmath.phase(b - a) - angle / 2)
            for n in range(1, int((9, 11, 14)[level] * angle / math.pi) + 2):
                power = n * math.pi / angle
                whole = abs(power - round(power)) < 1e-9
                terms.append((self._scaled(a), turn,
                              round(power) if whole else power,
                              1j**(n - 1), whole))
        self.pole, self.turn, self.power, self.factor, self.logarithmic = (
            np.array(column) for column in zip(*terms))
        z, dz = polygon.contour(12)
        self.z, self.dz = (z - self.centre) / self.radius, dz / self.radius
        f, integral = self._terms(self.z, (0, -1))
        norms = np.linalg.norm(f.real, axis=0)
        left, values, right = np.linalg.svd(f.real / norms, False)
        kept = values > 1e-13 * values[0]

        def fit(target: Array) -> Array:
            return np.asarray((target @ left[:, kept] / values[kept])
                              @ right[kept] / norms)
        # v = Re(f v_terms) - |z|^2 / 4
        self.v_terms = fit(np.abs(self.z)**2 / 4)
        # w = |z|^4 / 64 - Re(conj(z - pole) integral v_terms) / 4
        #     + Re(f w_terms)
        self.w_terms = fit(
            ((self._arms(self.z) * integral) @ self.v_terms).real / 4
            - np.abs(self.z)**4 / 64)

    def _scaled(self, z: complex) -> complex:
        return (z - self.centre) / self.radius

    def _arms(self, z: Array) -> Array:
        return np.asarray(np.conj(z[:, None] - self.pole))

    def _terms(self, z: Array, orders: tuple[int, ...]) -> list[Array]:
        """Derivatives of each analytic function; order -1 integrates."""
        t = (z[:, None] - self.pole) * self.turn
        t[np.abs(t) < 1e-14] = 1e-30
        log = np.log(t)
        raised = self.factor * np.exp(self.power * log)
        results = []
        for order in orders:
            # The coefficient, and its derivative by the power.
            plain: Array = np.ones(len(self.power))
            slope: Array = np.zeros(len(self.power))
            if order < 0:
                plain = 1 / (self.power + 1)
                slope = -plain**2
            for k in range(order):
                plain, slope = (plain * (self.power - k),
                                slope * (self.power - k) + plain)
            results.append(raised * (self.turn / t)**order * np.where(
                self.logarithmic, plain * log + slope, plain))
        return results

    def _area_integral(self, antiderivative: Array) -> float:
        """Green's theorem, for an antiderivative by conj(z) on the contour."""
        return float((antiderivative @ self.dz / 2j).real)

    def membrane(self, points: Array) -> tuple[Array, Array]:
        """v, and its gradient as x + i y."""
        z = (points - self.centre) / self.radius
        f, slope = (terms @ self.v_terms for terms in self._terms(z, (0, 1)))
        return (self.radius**2 * (f.real - np.abs(z)**2 / 4),
                self.radius * (np.conj(slope) - z / 2))

    def membrane_integral(self) -> float:
        z = self.z
        f = self._terms(z, (0,))[0] @ self.v_terms
        return self.radius**4 * self._area_integral(
            np.conj(z) * (f - np.abs(z)**2 / 8))

    def outflow(self, segment: Segment) -> float:
        """The integral of -dv/dn, from the conjugate harmonic function."""
        a, b = map(self._scaled, segment)
        f = self._terms(np.array([a, b]), (0,))[0] @ self.v_terms
        return self.radius**2 * float(
            (a.conjugate() * b).imag / 2 - (f[1] - f[0]).imag)

    def plate(self, points: Array, section: Section) -> Fields:
        """Under a pressure of 1."""
        z = (points - self.centre) / self.radius
        integral, f, slope, bend = self._terms(z, (-1, 0, 1, 2))
        arms, v = self._arms(z), self.v_terms
        w = np.abs(z)**4 / 64 + (f @ self.w_terms
                                 - (arms * integral) @ v / 4).real
        w_zz = (np.conj(z)**2 / 32 + bend @ self.w_terms / 2
                - (arms * slope) @ v / 8)
        size, d = self.radius, section.rigidity
        return plate_fields(
            size**4 / d * w, size**2 / d * w_zz,
            size**2 / d * (np.abs(z)**2 / 4 - (f @ v).real),
            size / d * (np.conj(z) / 4 - slope @ v / 2), d, section.nu)

    def plate_integral(self, section: Section) -> float:
        z = self.z
        integral, f = self._terms(z, (-1, 0))
        return self.radius**6 / section.rigidity * self._area_integral(
            np.conj(z) * (np.abs(z)**4 / 192 + f @ self.w_terms)
            - (self._arms(z)**2 * integral) @ self.v_terms / 8)
