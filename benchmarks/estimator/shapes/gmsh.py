"""Writes a small, irregular triangulation of a polygon in Gmsh's format 2."""
import itertools

from ..draw import Draw
from .placement import Placement
from .polygons import Polygon

Triangle = tuple[int, int, int]


def _triangulate(polygon: Polygon,
                 draw: Draw) -> tuple[list[complex], list[Triangle]]:
    nodes: list[complex] = []

    def number(z: complex) -> int:
        for k, node in enumerate(nodes):
            if abs(node - z) < 1e-9 * polygon.shortest:
                return k
        nodes.append(z)
        return len(nodes) - 1

    triangles = []
    across = draw.choice((2, 3) if len(polygon.pieces) > 1 else (3, 4, 5))
    for a, b, c, d in polygon.pieces:
        # Several pieces must have the same counts, to meet at nodes.
        ratio = abs(b - a) / abs(d - a) if len(polygon.pieces) == 1 else 1
        m, n = (min(40, round(across * max(1, r))) for r in (ratio, 1 / ratio))
        index = {}
        for i, j in itertools.product(range(m + 1), range(n + 1)):
            shift = 0.22 if 0 < i < m and 0 < j < n else 0
            u = (i + draw.uniform(-shift, shift)) / m
            v = (j + draw.uniform(-shift, shift)) / n
            index[i, j] = number((1 - v) * (a + u * (b - a))
                                 + v * (d + u * (c - d)))
        for i, j in itertools.product(range(m), range(n)):
            p, q, r, s = (index[i, j], index[i + 1, j], index[i + 1, j + 1],
                          index[i, j + 1])
            if abs(nodes[p] - nodes[r]) < abs(nodes[q] - nodes[s]):
                triangles += [(p, q, r), (p, r, s)]
            else:
                triangles += [(p, q, s), (q, r, s)]
    return nodes, triangles


def mesh_text(polygon: Polygon, names: list[str], place: Placement,
              draw: Draw) -> str:
    """Each edge is a physical line with its name."""
    nodes, triangles = _triangulate(polygon, draw)
    lines = []
    for p, q, r in triangles:
        for start, end in ((p, q), (q, r), (r, p)):
            edge = polygon.edge_of((nodes[start], nodes[end]))
            if edge is not None:
                lines.append(
                    f"1 2 {edge + 1} {edge + 1} {start + 1} {end + 1}")
    body = len(names) + 1
    faces = [f"2 2 {body} 1 {p + 1} {q + 1} {r + 1}" for p, q, r in triangles]
    sections = {
        "PhysicalNames": [*(f'1 {k} "{name}"'
                            for k, name in enumerate(names, 1)),
                          f'2 {body} "body"'],
        "Nodes": ["{} {!r} {!r} 0".format(k, *place(z))
                  for k, z in enumerate(nodes, 1)],
        "Elements": [f"{k} {row}" for k, row in enumerate(lines + faces, 1)]}
    text = ["$MeshFormat", "2.2 0 8", "$EndMeshFormat"]
    for name, rows in sections.items():
        text += [f"${name}", str(len(rows)), *rows, f"$End{name}"]
    return "\n".join(text) + "\n"
