"""The random choices of one problem."""
import math
import random
from collections.abc import Sequence
from typing import TypeVar

T = TypeVar("T")


class Draw:
    """Uses only random(), whose sequence every version of Python keeps."""

    def __init__(self, seed: str, index: int) -> None:
        self._random = random.Random(seed).random
        self._index = index

    def uniform(self, low: float, high: float) -> float:
        """Rounded to four digits, so that files are easy to read."""
        return float(f"{low + (high - low) * self._random():.4g}")

    def scale(self, low: float, high: float) -> float:
        """Uniform in the logarithm."""
        return float(f"{low * math.pow(high / low, self._random()):.4g}")

    def chance(self, probability: float) -> bool:
        return self._random() < probability

    def choice(self, options: Sequence[T]) -> T:
        return options[int(self._random() * len(options))]

    def in_turn(self, options: Sequence[T]) -> T:
        """By the problem's number, so that a family has every variant."""
        return options[self._index % len(options)]

    def near(self, point: complex, low: float, high: float) -> complex:
        """A point in any direction, at a distance between low and high."""
        angle = self.uniform(0, 2 * math.pi)
        return point + self.scale(low, high) * complex(math.cos(angle),
                                                       math.sin(angle))
