"""What the analyses owe the command line: the same numbers on any ranks, matrices, failures."""
import math

from program import ProgramTest

RING = """
geometry = { shape = "annulus", radii = [1, 2] }
basis = { degree = 3, subdivisions = [5, 2] }
probe = [{ name = "p", at = [0, 1.4] }]
"""
PLATE = """
problem.equation = "kirchhoff"
material = { young = 10920, poisson_ratio = 0.3, thickness = "0.1 + 0.01 * x", density = 10 }
"""
LOADS = """
load = { pressure = "if(x + y < 0.7, 1, 2)", point = [{ at = [-1.5, 0], force = 1 }] }
support = [{ at = [0, -1] }, { at = [1.1, 0.1] }]
"""
HELD_OUTSIDE = 'boundary = [{ on = "outer", type = "simply_supported" }]\n'
OBLONG = """
geometry = { shape = "rectangle", size = [4, 3], origin = [-2, -1] }
basis = { degree = 3, subdivisions = [6, 7] }
probe = [{ name = "p", at = [0, 0.5] }]
boundary = [{ on = "left", type = "clamped", slope = "y / 10" }, { on = "top", type = "simply_supported" }]
"""
SOLID = """
problem.equation = "poisson"
geometry.shape = "box"
basis = { degree = 2, subdivisions = [4, 5, 2] }
material.conductivity = "1 + x * z"
exact.solution = "sin(2 * x + y) * exp(z)"
"""
BAR = """
problem.equation = "poisson"
geometry = { shape = "interval", size = 6 }
basis = { degree = 1, subdivisions = 3 }
material.conductivity = 4
load.source = 5
boundary = [{ on = "left", type = "dirichlet" }, { on = "right", type = "robin", coefficient = 7, value = 1 }]
output.matrices = true
"""
SQUARE_MODES = """
problem = { equation = "poisson", analysis = "modes" }
geometry.shape = "rectangle"
output.vtk = false
"""
MINDLIN = ("--set", "problem.equation=mindlin")
ITERATIVE = ("--set", "solver.method=iterative")


def numbers(value):
    if isinstance(value, dict):
        return [number for item in value.values() for number in numbers(item)]
    return value if isinstance(value, list) else [value]


class Analyses(ProgramTest):
    def case(self, text):
        (self.folder / "case.toml").write_text(text)
        return "run", "case.toml", "-o", "out"

    def assertSameOnRanks(self, text, *words):
        alone = self.results(*self.case(text), *words)
        for ranks in (2, 3):
            shared = self.results(*self.case(text), *words, ranks=ranks)
            self.assertEqual(shared["warnings"], alone["warnings"])
            for key in alone.keys() & {"dofs", "integral", "probes", "errors", "reactions", "omega", "load_factors"}:
                wanted = numbers(alone[key])
                for got, one in zip(numbers(shared[key]), wanted, strict=True):
                    self.assertAlmostEqual(got, one, delta=1e-6 * max(1e-6, *map(abs, wanted)), msg=(key, ranks))

    def matrix(self, name):
        header, sizes, *lines = self.files("out")[name].decode().splitlines()
        if header == "%%MatrixMarket matrix array real general":
            self.assertEqual(sizes, f"{len(lines)} 1")
            return [round(float(line), 10) for line in lines]
        self.assertEqual(header, "%%MatrixMarket matrix coordinate real general")
        rows, columns, count = map(int, sizes.split())
        self.assertEqual(count, len(lines))
        dense = [[0] * columns for _ in range(rows)]
        for row, column, value in map(str.split, lines):
            dense[int(row) - 1][int(column) - 1] += round(float(value), 10)
        return dense

    def test_thick_ring_on_columns(self):
        self.assertSameOnRanks(RING + PLATE + LOADS + HELD_OUTSIDE, *MINDLIN)

    def test_iteration_on_a_plate(self):
        self.assertSameOnRanks(OBLONG + PLATE + LOADS, *ITERATIVE)

    def test_simplex_splines(self):
        self.assertSameOnRanks(OBLONG + PLATE + LOADS, "--set", "basis.type=simplex")

    def test_floating_solid_with_fewer_layers_than_ranks(self):
        self.assertSameOnRanks(SOLID, *ITERATIVE)

    def test_free_modes(self):
        self.assertSameOnRanks(RING + PLATE + 'problem.analysis = "modes"', "--set", "basis.subdivisions=6")

    def test_buckling(self):
        self.assertSameOnRanks(RING + PLATE + HELD_OUTSIDE + 'problem.analysis = "buckling"\nload.membrane = [-1, 0, "x"]')

    def test_a_load_past_buckling_is_refused_on_any_ranks(self):
        for ranks in (1, 2):
            done = self.call(*self.case(OBLONG + PLATE + "load.membrane = [-100, 0, 0]"), status=2, ranks=ranks)
            self.assertIn("past the buckling load", done.stderr)
            self.assertNotIn("CHOLMOD", done.stdout + done.stderr)

    def test_matrices_of_linear_elements(self):
        third, two_thirds, four_thirds = (round(n / 3, 10) for n in (1, 2, 4))
        for ranks in (1, 2):
            self.call(*self.case(BAR), ranks=ranks)
            self.assertEqual(self.matrix("stiffness.mtx"),
                             [[2, -2, 0, 0], [-2, 4, -2, 0], [0, -2, 4, -2], [0, 0, -2, 2 + 7]])
            self.assertEqual(self.matrix("mass.mtx")[:2], [[two_thirds, third, 0, 0], [third, four_thirds, third, 0]])
            self.assertEqual(self.matrix("load.mtx"), [5, 10, 10, 5 + 1])

    def test_a_solve_that_is_cut_short_writes_nothing(self):
        modes = ("--set", "problem.analysis=modes", "--set", "basis.subdivisions=20")
        for words in [(*ITERATIVE, "--", "-ksp_max_it", 1), (*modes, "--", "-eps_max_it", 1, "-eps_ncv", 7)]:
            done = self.call(*self.case(OBLONG + PLATE + LOADS), *words, status=1)
            self.assertIn("did not converge", done.stderr)
            self.assertFalse((self.folder / "out").exists())

    def test_modes_fall_back_when_iteration_stalls(self):
        case = self.case(SQUARE_MODES + 'basis.subdivisions = 12\nboundary = [{ on = "all", type = "dirichlet" }]')
        for ranks in (1, 2):
            found = self.results(*case, "--set", "geometry.shape=box", "--set", "problem.count=1",
                                 "--", "-ksp_max_it", 1, ranks=ranks)
            self.assertIn("falling back on a Cholesky factorisation", found["warnings"][-1])
            self.assertClose(found["omega"][0], math.pi * math.sqrt(3), 1e-7)

    def test_all_modes_but_one(self):
        case = self.case(SQUARE_MODES + "basis = { degree = 1, subdivisions = 14 }")
        found = self.results(*case, "--set", "problem.count=224")
        along = [6 * 14**2 * (1 - c) / (2 + c) for c in (math.cos(math.pi * k / 14) for k in range(15))]
        for omega, square in zip(found["omega"], sorted(a + b for a in along for b in along)[:-1], strict=True):
            self.assertClose(omega**2, square, 1e-8)
