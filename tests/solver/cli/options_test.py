"""Whatever PETSc's options choose, a number is right or is not given."""
import math

from program import EXAMPLES, ProgramTest

PLATE = """
problem.equation = "kirchhoff"
geometry.shape = "rectangle"
material = { rigidity = 1, poisson_ratio = 0.3, density = 1, thickness = 1 }
boundary = [{ on = "all", type = "simply_supported" }]
output.vtk = false
"""
STATIC = ("--set", "load.pressure=sin(pi*x) * sin(pi*y)")
MODES = ("--set", "problem.analysis=modes")
ITERATIVE = ("--set", "solver.method=iterative")
PEAK = 1 / (4 * math.pi**4)


class OptionsTest(ProgramTest):
    def setUp(self):
        super().setUp()
        (self.folder / "plate.toml").write_text(PLATE)

    def test_loose_options_are_made_up_for(self):
        for options in ("-ksp_rtol 1e-2", "-pc_mg_levels 3", "-pc_type mg", "-pc_type lu"):
            words = (*ITERATIVE, "--", *options.split())
            static = self.results("run", "plate.toml", *STATIC, *words)
            self.assertClose(static["extremes"]["w"]["value"], PEAK, 1e-5)
            modes = self.results("run", "plate.toml", *MODES, *words)
            self.assertClose(modes["omega"][1], 5 * math.pi**2, 1e-4)

    def test_an_inexact_solver_gives_no_number(self):
        for options in ("-ksp_type preonly -pc_type jacobi", "-ksp_atol 1e9 -ksp_type cg",
                        "-ksp_type richardson -pc_type sor -ksp_norm_type none -ksp_max_it 2"):
            for analysis in (STATIC, MODES):
                done = self.call("run", "plate.toml", *analysis, "--", *options.split(), status=1)
                self.assertIn("did not converge", done.stderr)

    def test_a_petscrc_is_judged_too(self):
        (self.folder / ".petscrc").write_text("-ksp_type preonly\n-pc_type jacobi\n")
        self.assertIn("true residual", self.call("run", "plate.toml", *STATIC, status=1).stderr)

    def test_only_a_factorisation_of_ours_decides_on_buckling(self):
        past = (*STATIC, "--set", "load.membrane=[-80,0,0]")
        for options, ranks in (("-pc_type lu", 1), ("-pc_type lu", 2),
                               ("-mat_cholmod_factor simplicial", 1)):
            done = self.call("run", "plate.toml", *past, "--", *options.split(), status=2,
                             ranks=ranks)
            self.assertIn("buckling load", done.stderr)
        done = self.call("run", "plate.toml", "--set", "load.pressure=1", "--set",
                         "load.membrane=[-10,0,0]", "--", "-pc_type", "jacobi", "-ksp_max_it", 5,
                         status=1)
        self.assertNotIn("buckling", done.stderr)

    def test_multigrid_finds_modes_and_load_factors_on_two_ranks(self):
        multigrid = ("--", "-pc_type", "mg")
        modes = self.results("run", "plate.toml", *MODES, *multigrid, ranks=2)
        self.assertIn("multigrid", modes["solver"]["description"])
        self.assertClose(modes["omega"][0], 2 * math.pi**2, 1e-5)
        buckling = self.results("run", "plate.toml", "--set", "problem.analysis=buckling", "--set",
                                "load.membrane=[-1,0,0]", *multigrid)
        self.assertClose(buckling["load_factors"][0], 4 * math.pi**2, 1e-5)

    def test_modes_factorise_once(self):
        done = self.call("run", "plate.toml", *MODES, "--set", "basis.subdivisions=16",
                         "--set", "solver.estimate=false", "--", "-log_view")
        row = next(line for line in done.stdout.splitlines() if line.startswith("MatCholFctrNum"))
        self.assertEqual(row.split()[1], "1")

    def test_every_warning_is_in_the_json(self):
        for command in ("run", "check"):
            options = ("--", "-kps_type", "cg") if command == "run" else ()
            words = (command, EXAMPLES / "plate_clamped.toml", "--set", "parameters.idle=1", *options)
            shown = [line.removeprefix("warning: ") for line in self.call(*words).stderr.splitlines()]
            self.assertEqual(self.results(*words)["warnings"], shown)
            self.assertEqual(len(shown), 2 if options else 1)
