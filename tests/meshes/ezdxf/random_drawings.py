"""Seeded random drawings, made with ezdxf."""
import math
import random

import ezdxf

VERSIONS = ["R12", "R2000", "R2004", "R2007", "R2010", "R2013", "R2018"]
NAMES = {"cp1252": ["Außenwand", "Façade"], "cp1251": ["Стена", "Плита"],
         "cp932": ["外形", "表示"], "cp1250": ["Ściana", "Průvlak"]}


class RandomDrawing:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.version = VERSIONS[seed % len(VERSIONS)]
        self.document = ezdxf.new(self.version)
        self.document.encoding = self.random.choice(sorted(NAMES))
        self.layers = ["0", "Slab", "Off"] + NAMES[self.document.encoding]
        for name in self.layers[1:]:
            self.document.layers.add(name)
        self.document.layers.get("Off").off()
        self.blocks = []
        for name in ("Inner", "Middle", "Outer"):
            self.fill(self.document.blocks.new(name, base_point=self.point()), 2)
            self.blocks.append(name)
        self.fill(self.document.modelspace(), 10)
        self.document.layout().add_circle((0, 0), 5)

    def fill(self, layout, count):
        kinds = [self.line, self.circle, self.arc, self.polyline, self.spatial_polyline, self.dot, self.note]
        if self.version != "R12":
            kinds += [self.ellipse, self.light_polyline, self.spline, self.spline, self.fitted_spline]
        for _ in range(count):
            self.random.choice(kinds)(layout)
        if self.blocks:
            self.insert(layout)

    def point(self, z=0):
        return (self.random.uniform(-50, 50), self.random.uniform(-50, 50), z)

    def points(self, least, most):
        z = self.random.choice([0, 7.5])
        return [self.point(z) for _ in range(self.random.randint(least, most))]

    def on_layer(self, **attributes):
        name = self.random.choice(self.layers + ["0", "SLAB"])
        return {"layer": name, **attributes}

    def extruded(self, **attributes):
        return self.on_layer(extrusion=(0, 0, self.random.choice([1, -1])), **attributes)

    def bulged(self):
        return [(x, y, self.random.choice([0, 1, self.random.uniform(-3, 3)])) for x, y, _ in self.points(3, 5)]

    def coin(self):
        return self.random.random() < 0.5

    def line(self, layout):
        layout.add_line(*self.points(2, 2), dxfattribs=self.extruded())

    def dot(self, layout):
        layout.add_point(self.point(), dxfattribs=self.extruded())

    def note(self, layout):
        layout.add_text("0", dxfattribs=self.on_layer())

    def circle(self, layout):
        layout.add_circle(self.point(3), self.random.uniform(1, 20), dxfattribs=self.extruded())

    def arc(self, layout):
        start, end = (self.random.uniform(-360, 360) for _ in range(2))
        layout.add_arc(self.point(), self.random.uniform(1, 20), start, end, dxfattribs=self.extruded())

    def ellipse(self, layout):
        ends = [self.random.uniform(0, math.tau) for _ in range(2)] if self.coin() else [0, math.tau]
        layout.add_ellipse(self.point(), self.point(), self.random.uniform(0.2, 1), *ends, dxfattribs=self.extruded())

    def polyline(self, layout):
        layout.add_polyline2d(self.bulged(), format="xyb", close=self.coin(), dxfattribs=self.extruded())

    def light_polyline(self, layout):
        layout.add_lwpolyline(self.bulged(), format="xyb", close=self.coin(), dxfattribs=self.extruded(elevation=2))

    def spatial_polyline(self, layout):
        layout.add_polyline3d(self.points(3, 5), close=self.coin(), dxfattribs=self.on_layer())

    def spline(self, layout):
        degree = self.random.randint(1, 5)
        points = self.points(degree + 1, degree + 4)
        spline = layout.add_spline(degree=degree, dxfattribs=self.extruded())
        if self.coin():
            spline.set_closed(points, degree)
            return
        inner = sorted(self.random.randint(1, 20) / 21 for _ in points[degree + 1:])
        if any(inner.count(knot) > degree for knot in inner):
            inner = [(i + 1) / 5 for i in range(len(inner))]
        spline.control_points = points
        spline.knots = [0] * (degree + 1) + inner + [1] * (degree + 1)
        if self.coin():
            spline.weights = [self.random.uniform(0.5, 2) for _ in points]

    def fitted_spline(self, layout):
        spline = layout.add_spline(self.points(4, 6), dxfattribs=self.on_layer())
        for end in ("start_tangent", "end_tangent"):
            spline.dxf.set(end, ezdxf.math.Vec3.from_angle(self.random.uniform(0, math.tau)))

    def insert(self, layout):
        scales = {axis: self.random.choice([1, -1, self.random.uniform(0.5, 2)]) for axis in ("xscale", "yscale")}
        rotation = self.random.choice([0, 90, self.random.uniform(-360, 360)])
        insert = layout.add_blockref(self.blocks[-1], self.point(), self.extruded(rotation=rotation, **scales))
        if self.random.random() < 0.3:
            insert.grid(size=(2, self.random.randint(1, 2)), spacing=self.point()[:2])
