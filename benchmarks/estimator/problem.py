"""A problem with known answers, and its file."""
import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

Tables = dict[str, Any]

DEFAULT_ACCURACY = 0.01
# Relative differences below this are put down to rounding.
ROUNDING = 1e-10
# A known value must be this many times better than its allowance.
MARGIN = 30


@dataclass(frozen=True)
class Known:
    path: str  # in results.json, with dots between keys and indices
    kind: str
    exact: float
    floor: float = 0
    uncertainty: float = 0  # of `exact`, absolute
    signed: bool = True  # not where a tie may give either sign

    @property
    def scale(self) -> float:
        return max(abs(self.exact), self.floor)

    @property
    def precision(self) -> float:
        return max(self.uncertainty, ROUNDING * self.scale)

    def allowance(self, accuracy: float) -> float:
        return accuracy * self.scale * (3 if self.kind == "shear" else 1)

    def is_sharp(self, accuracy: float) -> bool:
        """Whether it is known well enough to judge a run by."""
        return 0 < MARGIN * self.precision <= accuracy * self.scale


@dataclass
class Problem:
    title: str
    tables: Tables
    known: list[Known]
    tightest: float = 1e-4  # the least accuracy that is solved quickly
    accuracy: float = DEFAULT_ACCURACY
    name: str = field(default="", init=False)

    @property
    def family(self) -> str:
        return self.name.rpartition("-")[0]

    @property
    def is_simplex(self) -> bool:
        return ("mesh" in self.tables["geometry"]
                or self.tables.get("basis", {}).get("type") == "simplex")

    def write(self, folder: Path, subdivisions: int | None) -> Path:
        """The text of a Gmsh file, held as geometry.mesh, goes beside it."""
        geometry = self.tables["geometry"]
        basis = dict(self.tables.get("basis", {}))
        if subdivisions is not None:
            basis["subdivisions"] = max(1, subdivisions // _cuts(geometry))
        elif self.accuracy != DEFAULT_ACCURACY:
            basis["accuracy"] = self.accuracy
        if "mesh" in geometry:
            (folder / f"{self.name}.msh").write_text(geometry["mesh"])
            geometry = {"file": f"{self.name}.msh"}
        tables = {"title": self.title, **self.tables, "geometry": geometry,
                  "basis": basis, "output": {"vtk": False}}
        file = folder / f"{self.name}.toml"
        file.write_text("\n".join(_lines(tables, "")) + "\n")
        return file


def _cuts(geometry: Tables) -> int:
    """About how finely a geometry counts as cut before it is subdivided."""
    if "mesh" in geometry:
        return 4
    several = len(geometry.get("patch", [])) > 1
    return 2 if several or geometry.get("shape") == "box" else 1


def _lines(table: Tables, prefix: str) -> list[str]:
    keys, below = [], []
    for key, value in table.items():
        name = prefix + key
        if value in ({}, []):
            continue
        if isinstance(value, dict):
            below += ["", f"[{name}]", *_lines(value, name + ".")]
        elif isinstance(value, list) and isinstance(value[0], dict):
            for entry in value:
                below += ["", f"[[{name}]]", *_lines(entry, name + ".")]
        else:
            keys.append(f"{key} = {json.dumps(value)}")
    return keys + below
