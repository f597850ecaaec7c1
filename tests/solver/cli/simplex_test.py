"""Simplex splines against closed forms and series. Plates have D = q = 1 and Poisson's ratio 0.3."""
import math

from program import EXAMPLES, ProgramTest

PLATE = ["problem.equation=kirchhoff", "material.rigidity=1", "material.poisson_ratio=0.3"]
CUBIC = "exact.solution=x^3 - 2*x*y^2 + x*y + y"


def edges(*entries):
    """From pairs of a type and a formula that says where."""
    return "boundary=[" + ", ".join(f'{{type = "{kind}", where = "{where}"}}' for kind, where in entries) + "]"


def probes(**points):
    return "probe=[" + ", ".join(f'{{name = "{name}", at = {at}}}' for name, at in points.items()) + "]"


class Simplex(ProgramTest):
    def solve(self, *settings, **options):
        (self.folder / "case.toml").write_text('basis = { type = "simplex", subdivisions = 1 }\n'
                                               'solver.estimate = false\noutput.vtk = false\n')
        return self.results("run", "case.toml", *(word for one in settings for word in ("--set", one)), **options)

    def square(self, *settings, cells=6, **options):
        return self.solve("geometry.shape=rectangle", f"basis.subdivisions={cells}", *settings, **options)

    def rings(self, sides, radii, used=None):
        """Writes a mesh between regular polygons, of `used` sectors. A radius of 0 is the centre."""
        def node(ring, k):
            return 1 + ring * sides + (k % sides if radii[ring] else 0)

        nodes = [f"{1 + ring * sides + k} {r * math.cos(math.tau * k / sides)} {r * math.sin(math.tau * k / sides)} 0"
                 for ring, r in enumerate(radii) for k in range(sides if r else 1)]
        corners = [(node(i, k), node(i + 1, k + 1), third) for i in range(len(radii) - 1)
                   for k in range(used or sides) for third in (node(i + 1, k), node(i, k + 1))]
        triangles = [f"{n + 1} 2 0 {a} {b} {c}" for n, (a, b, c) in enumerate(corners) if a != c]
        (self.folder / "rings.msh").write_text("\n".join(
            ["$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$Nodes", str(len(nodes)), *nodes, "$EndNodes",
             "$Elements", str(len(triangles)), *triangles, "$EndElements", ""]))
        return "geometry.file=rings.msh"

    def test_polynomials_are_exact_with_every_kind_of_edge(self):
        notched = self.rings(8, [0, 0.01, 0.1, 1], used=7)
        plate = edges(("simply_supported", "x < -0.1"), ("symmetry", "y > 0.5 && x > -0.1"), ("clamped", "abs(y) < 1e-9"))
        for settings in (
                [*PLATE, plate, CUBIC, "material.rigidity=1 + x^2", 'load.membrane=[3, "2 + x", 1]'],
                [*PLATE, plate, "exact.solution=x^2 + 3*x*y - y", "basis.degree=2"],
                ["problem.equation=poisson", edges(("dirichlet", "x < -0.1")), CUBIC, "material.conductivity=2 + x"]):
            with self.subTest(settings):
                self.assertLess(self.solve(notched, *settings)["errors"]["l2"], 1e-8)

    def test_orders_of_convergence(self):
        held = edges(("clamped", "x < 1e-9"), ("simply_supported", "y < 1e-9"))
        for degree in (2, 3):
            coarse, fine = (self.square(*PLATE, held, "exact.solution=sin(2*x) * exp(y)", f"basis.degree={degree}",
                                        cells=cells)["errors"]["h2"] for cells in (6, 12))
            self.assertAlmostEqual(math.log2(coarse / fine), degree - 1, delta=0.2)

    def test_clamped_square_and_its_moments(self):
        results = self.square(*PLATE, "load.pressure=1", edges(("clamped", "1")),
                              probes(centre=[0.5, 0.5], edge=[0, 0.5]), cells=8)
        self.assertClose(results["probes"]["centre"]["w"], 0.00126531909, 3e-4)
        self.assertClose(results["probes"]["centre"]["mx"], 0.02290509, 2e-3)
        self.assertClose(results["probes"]["edge"]["mx"], -0.051334, 2e-2)
        self.assertClose(results["reaction"], 1, 1e-10)

    def test_supported_edges_meet_free_ones(self):
        for degree, tolerance in ((2, 1e-2), (3, 1e-4)):
            results = self.square(*PLATE, "load.pressure=1", edges(("simply_supported", "abs(x - 0.5) > 0.499")),
                                  probes(edge=[0.5, 0]), f"basis.degree={degree}", cells=8)
            self.assertClose(results["probes"]["edge"]["w"], 0.015011257, tolerance)
            self.assertClose(results["reactions"]["edges"]["left"], 0.5, 1e-9)

    def test_results_depend_on_neither_units_nor_origin(self):
        def centre(size, origin):
            results = self.square(*PLATE, "load.pressure=1", edges(("clamped", "1")), f"geometry.size={[size] * 2}",
                                  f"geometry.origin={[origin] * 2}", probes(centre=[origin + size / 2] * 2), cells=3)
            return results["probes"]["centre"]["w"] / size**4

        expected = centre(1, 0)
        self.assertClose(centre(1e-6, 0), expected, 1e-9)
        self.assertClose(centre(1, 1e6), expected, 1e-7)

    def test_a_slender_cantilever_on_stretched_triangles(self):
        results = self.square(*PLATE, "material.poisson_ratio=0", "load.pressure=1", "geometry.size=[100, 1]",
                              edges(("clamped", "x < 1e-9")), probes(tip=[100, 0.5]))
        self.assertClose(results["probes"]["tip"]["w"], 100**4 / 8, 1e-4)

    def test_a_supported_curve_escapes_the_paradox_of_polygons(self):
        disk = self.rings(24, [0, 0.5, 1])
        for parts in (1, 3):
            results = self.solve(disk, *PLATE, "load.pressure=1", edges(("simply_supported", "1")),
                                 probes(centre=[0, 0]), f"basis.subdivisions={parts}")
            self.assertClose(results["probes"]["centre"]["w"], 0.0637019231, 1e-2)

    def test_a_supported_octagon_is_held_along_its_sides(self):
        side = [math.cos(math.pi / 8)**2, math.cos(math.pi / 8) * math.sin(math.pi / 8)]
        results = self.solve(self.rings(8, [0, 1]), *PLATE, "load.pressure=1", edges(("simply_supported", "1")),
                             probes(side=side, centre=[0, 0]), "basis.subdivisions=4")
        self.assertLess(abs(results["probes"]["side"]["w"]), 1e-3 * results["probes"]["centre"]["w"])
        self.assertIn("taken for a polygon", " ".join(results["warnings"]))

    def test_symmetry_on_a_curve_lets_the_rim_tilt(self):
        # w = (r^5 / 192 + a r^3 + b r) cos(theta), with no slope and no shear at r = 1.
        a = -(3 / 8 - 0.7 / 48) / 6.6
        results = self.solve(self.rings(48, [0, 0.5, 0.8, 1]), *PLATE, "load.pressure=x", edges(("symmetry", "1")),
                             "support=[{at = [0, 0]}]", probes(rim=[1, 0]))
        self.assertClose(results["probes"]["rim"]["w"], -4 / 192 - 2 * a, 1e-2)

    def test_penalties_add_no_modes(self):
        vibrating = [*PLATE, "problem.analysis=modes", "material.density=1", "material.thickness=1", "problem.count=4"]
        for held, expected in (([], [0, 0, 0, 13.468197]),
                               ([edges(("clamped", "1"))], [35.985191, 73.393846, 73.393846, 108.216502])):
            for got, wanted in zip(self.square(*vibrating, *held, cells=8)["omega"], expected, strict=True):
                self.assertClose(got, wanted, 3e-3)

    def test_buckling(self):
        results = self.square(*PLATE, "problem.analysis=buckling", "problem.count=1", "load.membrane=[-1, 0, 0]",
                              edges(("simply_supported", "1")))
        self.assertClose(results["load_factors"][0], 4 * math.pi**2, 1e-4)

    def test_ranks_agree(self):
        settings = [self.rings(24, [1, 1.5, 2]), *PLATE, "load.pressure=1", "basis.subdivisions=2",
                    edges(("simply_supported", "x^2 + y^2 > 3.9")), probes(inner=[1, 0])]
        alone, shared = (self.solve(*settings, ranks=ranks)["probes"]["inner"] for ranks in (1, 2))
        self.assertClose(alone["w"], 0.999067476, 2e-2)
        for name in ("w", "my"):
            self.assertClose(shared[name], alone[name], 1e-7)

    def test_floor_slab_carries_its_load(self):
        results = self.results("run", EXAMPLES / "floor_slab.toml",
                               "--set", "basis.subdivisions=1", "--set", "solver.estimate=false")
        area = 14 * 6 + 8 * 3 + math.pi * (3**2 / 2 - 0.5**2) - 1.5 * 3 - 2 * 2
        self.assertClose(results["reaction"], area * (3000 + 2500 * 0.22 * 9.81), 2e-3)
