"""The examples give the values that their comments promise."""
import inspect
import itertools
import math

from program import EXAMPLES, ProgramTest


def rigidity(young, thickness):
    return young * thickness**3 / (12 * (1 - 0.3**2))


def curve_through(points, steps=2000):
    """Points on the parabola through three, or the cubic with a middle knot through five, by chord length."""
    sites = [0, *itertools.accumulate(map(math.dist, points, points[1:]))]

    def basis(t):
        return [1, t, t**2, t**3, max(t - sites[-1] / 2, 0)**3][:len(points)]

    rows = [basis(t) + [complex(*point)] for t, point in zip(sites, points)]
    for k in range(len(rows)):
        pivot = [entry / rows[k][k] for entry in rows[k]]
        rows = [pivot if i == k else [a - row[k] * b for a, b in zip(row, pivot)] for i, row in enumerate(rows)]
    return [sum(row[-1] * value for row, value in zip(rows, basis(sites[-1] * i / steps)))
            for i in range(steps + 1)]


class Examples(ProgramTest):
    def example(self, name, *overrides):
        words = [word for override in overrides for word in ("--set", override)]
        results = self.results("run", EXAMPLES / f"{name}.toml", *words)
        self.assertLessEqual(results["accuracy"], 0.01)
        self.assertEqual([text for text in results["warnings"] if "on a singularity" not in text], [])
        return results

    def test_every_problem_file_is_checked(self):
        source = inspect.getsource(Examples)
        for path in EXAMPLES.glob("*.toml"):
            self.assertTrue(f'self.example("{path.stem}"' in source, path.name)

    def test_clamped_plate(self):
        results = self.example("plate_clamped")
        self.assertClose(results["probes"]["centre"]["w"], 0.00126531909e4 / rigidity(210e9, 0.01), 1e-4)
        self.assertClose(results["reaction"], 1e4, 1e-8)

    def test_disk_modes(self):
        scale = math.sqrt(rigidity(70e9, 0.002) / (2700 * 0.002)) / 0.25**2
        self.assertClose(self.example("plate_modes")["omega"][0], 10.215826 * scale, 1e-4)

    def test_buckling(self):
        critical = 9.324520 * math.pi**2 * rigidity(210e9, 0.006)
        self.assertClose(self.example("plate_buckling")["load_factors"][0], critical / 1e5, 1e-3)

    def test_thick_plate(self):
        self.assertClose(self.example("plate_thick")["probes"]["centre"]["w"],
                         0.0163392857 * 5e4 * 2**4 / rigidity(30e9, 0.2), 1e-3)

    def test_columns_carry_the_load(self):
        columns = self.example("plate_columns")["reactions"]["supports"]
        self.assertClose(sum(columns.values()), 12 * 8 * (3000 + 2500 * 0.25 * 9.81), 1e-6)

    def test_cube(self):
        self.assertClose(self.example("poisson_cube")["probes"]["centre"]["u"], 0.05621283, 1e-3)

    def test_floor_carries_its_weight(self):
        # The mesh has chords in place of the bay's and the hole's arcs.
        area = 14 * 6 + 8 * 3 - 1.5 * 3 - 2 * 2 + math.pi * (3**2 / 2 - 0.5**2)
        self.assertClose(self.example("floor_slab")["reaction"], area * (3000 + 2500 * 0.22 * 9.81), 2e-3)

    def test_office_floor_carries_each_combination(self):
        results = self.example("office_floor")
        whole = 18 * 12 - 3**2 * (1 - math.pi / 4) - math.pi * 0.5**2
        dead = whole * (1500 + 2500 * 0.25 * 9.81) + 4000 * 4.5
        self.assertClose(results["cases"]["dead"]["reaction"], dead, 1e-4)
        self.assertClose(results["envelope"]["max"]["reaction"], 1.35 * dead + 1.5 * 3000 * whole, 1e-4)

    def test_bridge_deck(self):
        cases = self.example("bridge_deck")["cases"]
        dead = 28 * 9 * (2500 + 2500 * 0.7 * 9.81) + 2 * 28 * 900 * 9.81
        self.assertClose(cases["dead"]["reaction"], dead, 1e-6)
        self.assertClose(cases["lorry"]["reaction"], 3 * 2.5 * 80e3, 1e-6)
        # The deck is the same after half a turn, and the ends take what the piers shed.
        ends = cases["settlement"]["reactions"]["supports"]
        self.assertClose(ends["west"], -ends["piers"] / 2, 1e-2)

    def test_bracket(self):
        results = self.example("bracket")
        area = 160 * 40 + 50 * 60 - (1 - math.pi / 4) * 100 - 40 * 12 - math.pi * (6**2 + 4 * 4.5**2)
        self.assertClose(results["reaction"], 0.05 * area, 1e-6)
        # Between beams of the arm's full width, clamped at the nearest bolt, and of its least, at the furthest.
        def beam(length, width):
            return 0.05 * 40 * length**4 / (8 * 210e3 * width * 6**3 / 12)
        self.assertTrue(beam(115.5, 50) < results["probes"]["tip"]["w"] < beam(146, 28))

    def test_balcony(self):
        pressure = 4e3 + 2500 * 0.2 * 9.81
        outline = [6, *curve_through([(5.7, 1.5), (4.5, 2.2), (3, 1.7), (1.5, 1.8), (0.3, 1.2)]),
                   *curve_through([(0.3, 1.2), (0.05, 0.6), (0, 0)])]
        area = sum((a.conjugate() * b).imag for a, b in zip(outline, outline[1:])) / 2
        self.assertClose(self.example("plate_curved_outline")["reaction"], area * pressure, 1e-6)
        # With straight sides and no contraction, it is a cantilever beam.
        straight = self.example("plate_curved_outline", "material.poisson_ratio=0",
                                "geometry.patch.0.top=[[0, 2.2], [6, 2.2]]",
                                "geometry.patch.0.left=[[0, 0], [0, 2.2]]",
                                "geometry.patch.0.right=[[6, 0], [6, 2.2]]")
        self.assertClose(straight["probes"]["tip"]["w"], pressure * 2.2**4 / (8 * 30e9 * 0.2**3 / 12), 1e-6)

    def test_corroded_plate(self):
        probe = 'probe.2={name="reading", at=[1, 0.5]}'
        corroded = self.example("plate_measured_thickness", probe)["probes"]["reading"]
        self.assertClose(corroded["sx"], 6 * corroded["mx"] / 0.0093**2, 1e-9)
        # Timoshenko and Woinowsky-Krieger, Table 35, has 0.00254 q b^4 / D for a uniform plate.
        sound = self.example("plate_measured_thickness", probe, "material.thickness=0.012")
        self.assertClose(sound["probes"]["reading"]["w"], 0.00254e4 / rigidity(210e9, 0.012), 4e-3)

    def test_each_end_carries_half_the_walkway(self):
        edges = self.example("plate_patches")["reactions"]["edges"]
        area = 2 * 1.5 * 2 + math.pi / 4 * (2.5**2 - 1)
        self.assertEqual(len(edges), 2)
        for force in edges.values():
            self.assertClose(force, 5000 * area / 2, 1e-6)

    def test_manufactured_solution(self):
        results = self.example("poisson_convergence", 'probe.0={name="P", at=[1.2, 0.8]}', "basis.subdivisions=16")
        self.assertClose(results["probes"]["P"]["u"], math.exp(0.6) * math.sin(1.6), 1e-4)
