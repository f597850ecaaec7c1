"""What a plate is made of."""
import math
from dataclasses import dataclass

SHEAR_FACTOR = 5 / 6


@dataclass(frozen=True)
class Section:
    rigidity: float
    nu: float
    thickness: float | None = None
    mindlin: bool = False
    foundation: float = 0

    @property
    def shear_rigidity(self) -> float:
        if not self.mindlin or self.thickness is None:
            return math.inf
        return (6 * SHEAR_FACTOR * (1 - self.nu) * self.rigidity
                / self.thickness**2)
