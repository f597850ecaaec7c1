"""A polygon as a problem file gives it: patches, simplex cells or a mesh."""
from dataclasses import dataclass

from ..draw import Draw
from ..problem import Tables
from .gmsh import mesh_text
from .placement import Placement, draw_placement
from .polygons import Polygon, Segment, rectangle

SIDES = ["bottom", "right", "top", "left"]
# Of the polygons that may take triangles; about 15% of all problems.
SIMPLEX_SHARE = 0.28


@dataclass(frozen=True)
class Layout:
    place: Placement
    tables: Tables  # `geometry`, and perhaps `basis`
    boundaries: dict[str, Segment]  # each with the domain on its left


def draw_layout(polygon: Polygon, draw: Draw, turning: float = 1,
                simplex: float = SIMPLEX_SHARE) -> Layout:
    """The boundaries of a quadrilateral are called as in SIDES."""
    place = draw_placement(draw, polygon.shortest, turning)
    single = len(polygon.pieces) == 1
    names = SIDES if single else [
        f"edge{k}" for k in range(1, len(polygon.corners) + 1)]
    edges = dict(zip(names, polygon.edges))
    tables: Tables = {}
    if draw.chance(simplex):
        if not single or draw.chance(0.5):
            mesh = mesh_text(polygon, names, place, draw)
            return Layout(place, {"geometry": {"mesh": mesh}}, edges)
        tables["basis"] = {"type": "simplex"}
    if not single:
        return _patches(polygon, place)
    far = polygon.corners[2]
    if place.angle == 0 and polygon == rectangle(far.real, far.imag):
        tables["geometry"] = {"shape": "rectangle", "origin": place(0),
                              "size": [far.real, far.imag]}
    else:
        tables["geometry"] = {"patch": [{name: [place(a), place(b)]
                                         for name, (a, b) in edges.items()}]}
    return Layout(place, tables, edges)


def _patches(polygon: Polygon, place: Placement) -> Layout:
    patches, boundaries = [], {}
    for number, (a, b, c, d) in enumerate(polygon.pieces, 1):
        patches.append({"degree": 1, "knots": [[0, 0, 1, 1]] * 2,
                        "points": [place(z) for z in (a, b, d, c)]})
        for side, segment in enumerate(((d, a), (b, c), (a, b), (c, d)), 1):
            if polygon.edge_of(segment) is not None:
                boundaries[f"{number}:{side}"] = segment
    return Layout(place, {"geometry": {"patch": patches}}, boundaries)
