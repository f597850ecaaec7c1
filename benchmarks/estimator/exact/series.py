"""What the Fourier and Legendre series share."""
import numpy as np
from scipy.special import erfc, eval_jacobi, poch

from ..quantities import Array


def term_weights(rough: int, level: int) -> Array:
    """Weights for the terms 1, 2, ..., of which level 0 has `rough`.

    A smooth cut-off sums terms that oscillate faster than any power of their
    count N. Those that keep their sign leave a / N + b / N^2 + ..., and
    Richardson's rule on three cut-offs removes a and b."""
    count = rough * (1, 4, 8)[level]
    share = np.arange(1, count + 1) / count

    def cut_off(end: float) -> Array:
        return np.asarray(erfc(11 * (share / end - 0.55)) / 2)
    return np.asarray((8 * cut_off(1) - 6 * cut_off(0.5) + cut_off(0.25)) / 3)


def legendre(x: Array, count: int, order: int) -> Array:
    """A derivative of the first Legendre polynomials, one to a column."""
    n = np.arange(count)
    return np.asarray(np.where(
        n >= order, poch(n + 1, order) / 2**order * eval_jacobi(
            (n - order).clip(0), order, order, x[:, None]), 0))
