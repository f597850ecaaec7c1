"""The DXF reader against ezdxf's reading of the same files. Points of the plane are complex."""
import collections
import math
import os
import pathlib
import subprocess
import tempfile
import unittest

import ezdxf
from ezdxf.math import Matrix44, fit_points_to_cad_cv

from random_drawings import RandomDrawing

SEEDS = int(os.environ.get("SEEDS", 28))
STEPS = 120


def spaced(first, last, steps=STEPS):
    return [first + (last - first) * i / steps for i in range(steps + 1)]


def polyline_samples(polyline):
    if polyline.dxftype() == "LWPOLYLINE":
        points = list(polyline.vertices_in_wcs())[:1]
    elif polyline.is_2d_polyline:
        points = [polyline.ocs().to_wcs(polyline.vertices[0].dxf.location)]
    else:
        corners = list(polyline.points())
        ends = corners[1:] + corners[:polyline.is_closed]
        return [a.lerp(b, t) for a, b in zip(corners, ends) for t in spaced(0, 1)]
    # The arcs of ezdxf all run anticlockwise, so some must be turned round.
    for piece in polyline.virtual_entities():
        along = samples(piece)
        points += (along if along[0].isclose(points[-1], abs_tol=1e-8) else along[::-1])[1:]
    return points


def samples(entity):
    """Points along a curve from its start to its end, in the space of its block."""
    kind = entity.dxftype()
    if kind == "LINE":
        return [entity.dxf.start.lerp(entity.dxf.end, t) for t in spaced(0, 1)]
    if kind == "CIRCLE":
        return list(entity.vertices(spaced(0, 360)))
    if kind == "ARC":
        return list(entity.vertices(entity.angles(STEPS + 1)))
    if kind == "ELLIPSE":
        return list(entity.vertices(entity.params(STEPS + 1)))
    if kind != "SPLINE":
        return polyline_samples(entity)
    if len(entity.control_points):
        curve = entity.construction_tool()
    else:
        curve = fit_points_to_cad_cv(entity.fit_points, [entity.dxf.start_tangent, entity.dxf.end_tangent])
    knots = sorted(set(curve.knots()[curve.degree:curve.count + 1]))
    return list(curve.points([t for a, b in zip(knots, knots[1:]) for t in spaced(a, b)[:-1]] + knots[-1:]))


def gather(entities, matrix, inherited, strokes, dots):
    for entity in entities:
        layer = entity.dxf.layer.lower()
        layer = inherited if layer == "0" else layer
        if entity.dxftype() == "INSERT":
            for copy in entity.multi_insert() if entity.mcount > 1 else [entity]:
                gather(entity.block(), copy.matrix44() @ matrix, layer, strokes, dots)
        elif entity.dxftype() == "POINT":
            dots[layer].append(complex(*matrix.transform(entity.dxf.location).vec2))
        elif entity.dxftype() != "TEXT":
            strokes[layer].append([complex(p.x, p.y) for p in matrix.transform_vertices(samples(entity))])


def our_reading(file):
    run = subprocess.run([os.environ["PRINT_DRAWING"], file], capture_output=True, encoding="utf-8")
    if run.returncode or run.stderr:
        raise AssertionError(run.stderr)
    strokes, dots, hidden = collections.defaultdict(list), collections.defaultdict(list), []
    for line in run.stdout.splitlines():
        kind, *words = line.split()
        if kind == "layer":
            layer = words[1].lower()
            hidden += [layer] * (words[0] == "0")
        elif kind == "point":
            dots[layer].append(complex(*map(float, words)))
        elif kind == "stroke":
            strokes[layer].append([])
        else:
            numbers = iter(map(float, words))
            strokes[layer][-1].append([(complex(x, y), w) for x, y, w in zip(numbers, numbers, numbers)])
    return strokes, dots, hidden


def on_arc(arc, t):
    degree = len(arc) - 1
    shares = [math.comb(degree, i) * t**i * (1 - t)**(degree - i) * w for i, (_, w) in enumerate(arc)]
    return sum(share * point for share, (point, _) in zip(shares, arc)) / sum(shares)


def distance_near(arc, t, point):
    for _ in range(12):
        velocity = (on_arc(arc, t + 1e-6) - on_arc(arc, t - 1e-6)) / 2e-6
        t = min(max(t + ((point - on_arc(arc, t)) / velocity).real, 0), 1)
    return abs(on_arc(arc, t) - point)


def length(points):
    return sum(abs(b - a) for a, b in zip(points, points[1:]))


class AgainstEzdxf(unittest.TestCase):
    def assert_same_curve(self, arcs, theirs):
        ours = [(arc, t, on_arc(arc, t)) for arc in arcs for t in spaced(0, 1)]
        self.assertLess(abs(ours[0][2] - theirs[0]), 1e-9)
        self.assertLess(abs(ours[-1][2] - theirs[-1]), 1e-9)
        # Chords of a 120th of a circle are short by 1.2e-4.
        self.assertAlmostEqual(length([point for _, _, point in ours]) / length(theirs), 1, delta=1e-3)
        for point in theirs[7::len(theirs) // 9]:
            nearest = sorted(ours, key=lambda sample: abs(sample[2] - point))[:20]
            self.assertTrue(any(distance_near(arc, t, point) < 1e-9 for arc, t, _ in nearest), point)

    def assert_same_reading(self, file):
        strokes, dots = collections.defaultdict(list), collections.defaultdict(list)
        gather(ezdxf.readfile(file).modelspace(), Matrix44(), "0", strokes, dots)
        our_strokes, our_dots, hidden = our_reading(file)
        self.assertEqual(hidden, ["off"])
        for ours, theirs in ((our_strokes, strokes), (our_dots, dots)):
            self.assertEqual({name: len(ours[name]) for name in ours}, {name: len(theirs[name]) for name in theirs})
        for layer in strokes:
            for arcs, points in zip(our_strokes[layer], strokes[layer]):
                self.assert_same_curve(arcs, points)
        for layer in dots:
            self.assertLess(max(abs(a - b) for a, b in zip(our_dots[layer], dots[layer])), 1e-9)

    def test_random_drawings(self):
        with tempfile.TemporaryDirectory() as folder:
            file = pathlib.Path(folder, "drawing.dxf")
            for seed in range(SEEDS):
                drawing = RandomDrawing(seed)
                form = ("asc", "bin")[seed % 2]
                with self.subTest(seed=seed, version=drawing.version, form=form):
                    drawing.document.saveas(file, fmt=form)
                    self.assert_same_reading(file)
