"""Turns and shifts a plane shape out of the frame of its exact solution."""
import cmath
from dataclasses import dataclass

from ..draw import Draw


@dataclass(frozen=True)
class Placement:
    angle: float = 0
    origin: complex = 0

    def __call__(self, z: complex) -> list[float]:
        placed = self.origin + z * cmath.rect(1, self.angle)
        return [placed.real, placed.imag]

    def formulas(self, centre: complex = 0) -> tuple[str, str]:
        """The shape's own coordinates from `centre`, in terms of x and y."""
        x, y = (f"({name} - {at!r})".replace("- -", "+ ")
                for name, at in zip("xy", self(centre)))
        if self.angle == 0:
            return x, y
        cos, sin = f"cos({self.angle})", f"sin({self.angle})"
        return f"({cos} * {x} + {sin} * {y})", f"({cos} * {y} - {sin} * {x})"


def draw_placement(draw: Draw, size: float, turning: float) -> Placement:
    """`turning` is the chance that it turns."""
    origin = complex(draw.uniform(-size, size), draw.uniform(-size, size))
    return Placement(draw.uniform(0, 6.283) if draw.chance(turning) else 0,
                     origin if draw.chance(0.5) else 0)
