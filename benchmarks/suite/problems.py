"""The problem files and their right answers."""
import math
import tomllib
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

FOLDER = Path(__file__).resolve().parents[1]

EXACT_SOLUTION = "sin(2*x) * cos(y) * exp(z/2)"
# Overrides that drop the file's source, so that it is derived instead.
EXACT = ("load={}", f"exact.solution={EXACT_SOLUTION}")


def problem_file(name: str) -> Path:
    return FOLDER / "cases" / f"{name}.toml"


@dataclass(frozen=True)
class Case:
    name: str
    subdivisions: int
    integral: float
    tolerance: float
    target_speed_up: float
    target_megabytes: float


def read_cases(quick: bool) -> dict[str, Case]:
    cases = {}
    expected = tomllib.loads((FOLDER / "expected.toml").read_text())
    for name, entry in expected.items():
        basis = tomllib.loads(problem_file(name).read_text())["basis"]
        size = entry["quick"] if quick else basis | entry
        cases[name] = Case(name, size["subdivisions"], size["integral"],
                           entry["tolerance"], entry["speed_up"],
                           entry["megabytes"])
    return cases


def on_mesh(name: str, subdivisions: int, degree: int = 3) -> Case:
    """A case on another mesh, allowing for its discretisation error."""
    case = read_cases(quick=False)[name]
    # Corners keep the integral from converging faster than h^4.
    order = 2 if name == "plate_p3" and degree == 2 else 4
    return replace(case, subdivisions=subdivisions,
                   tolerance=1e-6 + 10 / subdivisions**order)


def sheet_in_four_patches() -> str:
    """The override that cuts the sheet, or the plate, in half both ways."""
    ellipses = [(1, 1), (2, 1.5), (3, 2)]
    root = math.sqrt(0.5)
    tangent, weight = math.tan(math.pi / 8), (1 + root) / 2
    arcs = [[(1, 0, 1), (1, tangent, weight), (root, root, weight)],
            [(root, root, weight), (tangent, 1, weight), (0, 1, 1)]]
    patches = []
    for arc in arcs:
        for ring in pairwise(ellipses):
            points = [[a * x, b * y] for x, y, _ in arc for a, b in ring]
            weights = [w for _, _, w in arc for _ in ring]
            patches.append(
                "{degree = [1, 2], knots = [[0, 0, 1, 1], [0, 0, 0, 1, 1, 1]],"
                f" points = {points}, weights = {weights}}}")
    return f"geometry.patch=[{', '.join(patches)}]"
