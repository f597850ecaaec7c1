"""Refinement as the command line shows it: on several ranks, and in a study."""
import math

from program import ProgramTest

L_SHAPE = "geometry.patch = [" + ", ".join(
    f"{{ degree = 1, knots = [[0, 0, 1, 1], [0, 0, 1, 1]], "
    f"points = {[[x, y], [x + 1, y], [x, y + 1], [x + 1, y + 1]]} }}" for x, y in [(-1, -1), (-1, 0), (0, 0)]) + "]\n"
MEMBRANE = L_SHAPE + """
problem = { equation = "poisson", analysis = "modes", count = 1 }
boundary = [{ on = "all", type = "dirichlet" }]
"""
MEMBRANE_OMEGA = math.sqrt(9.6397238440219)  # Trefethen and Betcke
SPOT_ON_A_PLATE = """
problem.equation = "kirchhoff"
geometry = { shape = "rectangle", size = [3, 2] }
material = { rigidity = 1, poisson_ratio = 0.3 }
load.pressure = "exp(-200 * ((x - 1.1)^2 + (y - 0.7)^2))"
boundary = [{ on = "all", type = "simply_supported" }]
probe = [{ name = "p", at = [1.13, 0.72] }]
"""
PEAK_ON_TRIANGLES = """
problem.equation = "poisson"
geometry.shape = "rectangle"
basis = { type = "simplex", subdivisions = 4, accuracy = 0.01 }
exact.solution = "exp(-60 * ((x - 0.2)^2 + (y - 0.1)^2))"
boundary = [{ on = "all", type = "dirichlet" }]
probe = [{ name = "p", at = [0.25, 0.17] }]
"""
CUT_SLAB = """
problem.equation = "{}"
geometry = {{ outline = [[0, 0], [3, 0], [3, 2], {{ through = [1.5, 2.4] }}, [0, 2]], holes = [{{ centre = [2, 1], radius = 0.3 }}] }}
material = {{ young = 1e4, poisson_ratio = 0.3, thickness = 0.2, region = [{{ over = {{ centre = [1, 1], radius = 0.4 }}, thickness = 0.3 }}] }}
load.pressure = 1
boundary = [{{ on = "outer", type = "clamped" }}]
probe = [{{ name = "p", at = [2, 1.3] }}]
"""


class Accuracy(ProgramTest):
    def case(self, text):
        (self.folder / "case.toml").write_text(text + "output.vtk = false\n")
        return "case.toml"

    def assertSameOnRanks(self, text, pick):
        """`pick` takes a value from the results, and its error from their estimates."""
        alone = self.results("run", self.case(text))
        self.assertGreater(len(alone["refinements"]), 1)
        for ranks in (2, 3):
            with self.subTest(ranks=ranks):
                shared = self.results("run", self.case(text), ranks=ranks)
                self.assertEqual([step["dofs"] for step in shared["refinements"]],
                                 [step["dofs"] for step in alone["refinements"]])
                self.assertEqual(shared["warnings"], alone["warnings"])
                self.assertClose(pick(shared), pick(alone), 1e-7)
                self.assertClose(pick(shared["estimated_errors"]), pick(alone["estimated_errors"]), 1e-2)
                self.assertClose(shared["accuracy"], alone["accuracy"], 1e-2)

    def test_ranks_agree_on_a_plate(self):
        self.assertSameOnRanks(SPOT_ON_A_PLATE, lambda found: found["probes"]["p"]["mx"])

    def test_ranks_agree_on_modes(self):
        self.assertSameOnRanks(MEMBRANE + "basis = { degree = 2, subdivisions = 4, accuracy = 1e-3 }\n", lambda found: found["omega"][0])

    def test_ranks_agree_on_triangles(self):
        self.assertSameOnRanks(PEAK_ON_TRIANGLES, lambda found: found["probes"]["p"]["u"])

    def test_ranks_agree_on_a_cut_grid(self):
        for equation in ("kirchhoff", "mindlin"):
            self.assertSameOnRanks(CUT_SLAB.format(equation), lambda found: found["probes"]["p"]["mx"])

    def test_ranks_agree_on_springs_and_masses(self):
        sprung = SPOT_ON_A_PLATE.replace('"simply_supported"', '"free", stiffness = 30, rotational_stiffness = 2').replace(
            "rigidity = 1,", "rigidity = 1, density = 1, thickness = 1,") + """
support = [{ name = "pile", at = [2, 1.5], stiffness = 40, value = 0.001 }, { at = [0.5, 1.4], value = 0.0002 }]
mass = [{ at = [2.4, 0.5], mass = 2 }]
"""
        self.assertSameOnRanks(sprung, lambda found: found["reactions"]["supports"]["pile"])
        self.assertSameOnRanks(sprung + "problem.analysis = 'modes'\nbasis.accuracy = 1e-3\n", lambda found: found["omega"][0])

    def test_only_adaptive_refinement_has_the_optimal_slope_at_a_corner(self):
        study = self.results("study", self.case(MEMBRANE + "basis = { degree = 2, subdivisions = 4 }\n"),
                             "--levels", 4, "--adaptive")
        slopes = study["slopes"][0]["accuracy"]
        self.assertEqual(slopes["optimal"], -2)
        self.assertAlmostEqual(slopes["uniform"], -2 / 3, delta=0.15)
        self.assertLess(slopes["adaptive"], -1.7)

        def true_slope(runs):
            first, last = (math.log(abs(run["omega"][0] - MEMBRANE_OMEGA)) for run in (runs[0], runs[-1]))
            return (last - first) / math.log(runs[-1]["dofs"] / runs[0]["dofs"])

        self.assertAlmostEqual(true_slope(study["runs"][1:]), -2 / 3, delta=0.15)
        self.assertLess(true_slope(study["adaptive_runs"][1:]), -1.7)
