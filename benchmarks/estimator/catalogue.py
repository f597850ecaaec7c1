"""The families, and the names of their problems."""
from collections.abc import Callable, Sequence

from .draw import Draw
from .families.corners import corners
from .families.eigenvalues import buckling, membranes, modes
from .families.layers import layers
from .families.panels import panels
from .families.polygons import skew, torsion
from .families.published import published
from .families.rectangles import foundations, mindlin, points, strips, wheels
from .families.round_plates import disks, sectors
from .families.spots import solids, spots
from .problem import Problem

# How many problems each family has by default. Its docstring describes it.
SIZES: dict[Callable[[Draw], Problem], int] = {
    layers: 16, spots: 16, solids: 4, corners: 15, torsion: 10, strips: 20,
    panels: 8, wheels: 14, points: 12, foundations: 12, mindlin: 14,
    disks: 14, sectors: 12, skew: 14, published: 12, membranes: 16, modes: 20,
    buckling: 16}
FAMILIES = {family.__name__: family for family in SIZES}


def problem_names(families: Sequence[str], count: int | None) -> list[str]:
    """Keeps the families in proportion. A larger count only adds names."""
    sizes = {name: SIZES[family] for name, family in FAMILIES.items()
             if name in families}
    count = count or sum(sizes.values())
    chosen = sorted(((family, index) for family in sizes
                     for index in range(count)),
                    key=lambda pair: pair[1] / sizes[pair[0]])[:count]
    return [f"{family}-{index + 1:02}" for name in sizes
            for family, index in chosen if family == name]


def generate(name: str, seed: int) -> Problem:
    """The problem depends on nothing but its name and the seed."""
    family, _, number = name.rpartition("-")
    draw = Draw(f"{seed} {family} {int(number)}", int(number) - 1)
    accuracy = draw.choice((1e-2,) * 13 + (1e-3,) * 5 + (1e-4,) * 2)
    problem = FAMILIES[family](draw)
    problem.name = name
    problem.accuracy = max(accuracy, problem.tightest)
    return problem
