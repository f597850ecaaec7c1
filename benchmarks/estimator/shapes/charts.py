"""Maps from the unit cube, by which a body is sampled."""
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from ..quantities import Array


def gauss(breaks: Array, order: int) -> tuple[Array, Array]:
    """The nodes and weights of a Gauss rule on each interval."""
    degrees = np.arange(1, order)
    nodes, vectors = np.linalg.eigh(
        np.diag(degrees / np.sqrt(4 * degrees**2 - 1), -1))
    widths = np.diff(breaks)[:, None]
    return ((breaks[:-1, None] + widths * (nodes + 1) / 2).ravel(),
            (widths * vectors[0]**2).ravel())


def grid(axes: Sequence[Array]) -> Array:
    """All combinations, one to a row, the last axis fastest."""
    return np.column_stack([coordinate.ravel() for coordinate
                            in np.meshgrid(*axes, indexing="ij")])


@dataclass(frozen=True)
class Chart:
    place: Callable[[Array], Array]  # must be analytic, for the complex step
    dimension: int = 2
    depth: int = 3  # the samples crowd at the sides, down to 3^-depth
    foci: Sequence[Sequence[float]] = field(default=())  # and at these too

    def rule(self, axis: int) -> tuple[Array, Array]:
        """Has both ends among its nodes, with no weight."""
        steps = 3.0 ** -np.arange(1, self.depth + 1)
        centres = [0, 1, *(focus[axis] for focus in self.foci)]
        breaks = np.concatenate([np.linspace(0, 1, 6), *(
            centre + sign * steps for centre in centres for sign in (-1, 1))])
        nodes, weights = gauss(np.unique(breaks.clip(0, 1).round(9)), 2)
        return np.r_[0, nodes, 1], np.r_[0, weights, 0]

    def axes(self) -> list[Array]:
        return [self.rule(axis)[0] for axis in range(self.dimension)]

    def weights(self) -> Array:
        """The measure that each point of grid(axes()) stands for."""
        at = grid(self.axes())
        step = 1e-30
        jacobian = np.stack([self.place(at + 1j * step * unit).imag / step
                             for unit in np.eye(self.dimension)], -1)
        shares = grid([self.rule(axis)[1] for axis in range(self.dimension)])
        return np.asarray(shares.prod(1) * np.abs(np.linalg.det(jacobian)))


def box_chart(size: Sequence[float], depth: int,
              spots: Sequence[Sequence[float]] = ()) -> Chart:
    return Chart(lambda at: np.asarray(at * size), len(size), depth,
                 [[x / length for x, length in zip(spot, size)]
                  for spot in spots])


def quadrilateral_chart(corners: Sequence[complex], depth: int) -> Chart:
    """The corners are in order around it."""
    table = np.array([[z.real, z.imag] for z in corners])

    def place(at: Array) -> Array:
        u, v = at.T
        return np.asarray(np.column_stack(
            [(1 - u) * (1 - v), u * (1 - v), u * v, (1 - u) * v]) @ table)
    return Chart(place, 2, depth)


def polar_chart(inner: float, outer: float, angle: float, depth: int,
                spots: Sequence[complex] = ()) -> Chart:
    def place(at: Array) -> Array:
        r, theta = inner + (outer - inner) * at[:, 0], angle * at[:, 1]
        return np.column_stack([r * np.cos(theta), r * np.sin(theta)])
    return Chart(place, 2, depth, [
        [(abs(z) - inner) / (outer - inner),
         float(np.angle(z)) % (2 * np.pi) / angle] for z in spots])
