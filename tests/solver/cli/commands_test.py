"""Each command, as a user runs it."""
import csv
import fcntl
import json
import math
import os
import pty
import resource
import select
import signal
import subprocess
import time
from html.parser import HTMLParser
from xml.etree import ElementTree

from program import EXAMPLES, MPIEXEC, PROGRAM, ProgramTest

PLATE = EXAMPLES / "plate_clamped.toml"
MANUFACTURED = EXAMPLES / "poisson_convergence.toml"
CLAMPED_CENTRE = 0.00126531909  # times q a^4 / D, by series
UNIT_PLATE = """
problem.equation = "kirchhoff"
geometry.shape = "rectangle"
basis = { degree = 2, subdivisions = 8 }
material = { rigidity = 1, poisson_ratio = 0.3 }
load.pressure = 1
boundary = [{ on = "all", type = "clamped" }]
probe = [{ name = "centre", at = [0.5, 0.5] }]
"""


class Arguments(ProgramTest):
    def test_help_and_version(self):
        self.assertIn("--set", self.call("--help").stdout)
        self.assertRegex(self.call("--version").stdout, r"^splinefem \d+\.\d+\.\d+\n$")

    def test_mistakes_are_named(self):
        for words, named in [((), "no command"), (("rnu", PLATE), '"run"'), (("run",), "usage"),
                             (("run", PLATE, "--jsno"), "--json"),
                             (("run", PLATE, "--levels", 2), "study"),
                             (("run", PLATE, "--adaptive"), "study"),
                             (("study", PLATE, "--levels", 0), "--levels"),
                             (("study", PLATE, "--degrees", "2,x"), "--degrees"),
                             (("run", "absent.toml"), "absent.toml"), (("init", "beam"), "plate")]:
            with self.subTest(words):
                done = self.call(*words, status=2)
                self.assertIn(named, done.stderr)
                self.assertEqual(done.stdout, "")
        self.assertEqual(self.files("."), {})


class Run(ProgramTest):
    def test_summary_and_files(self):
        summary = self.call("run", PLATE).stdout
        for word in ("largest", "reaction", "centre", "plate_clamped.out"):
            self.assertIn(word, summary)
        written = json.loads(self.files("plate_clamped.out")["results.json"])
        self.assertEqual(sorted(written["files"]), self.names("plate_clamped.out"))
        self.assertGreater(written["seconds"]["total"], written["seconds"]["write"])
        self.assertEqual(self.call("run", PLATE, "--quiet").stdout, "")

    def test_petsc_stays_out_of_the_json(self):
        done = self.call("run", PLATE, "--json", "-o", "out", "--", "-log_view")
        self.assertEqual(done.stdout.encode(), self.files("out")["results.json"])
        self.assertIn("PETSc", done.stderr)

    def test_line(self):
        self.call("run", MANUFACTURED, "-o", "out", "--set", "exact.solution=x*y", "--set",
                  "geometry={shape='rectangle'}", "--set", "boundary=[{on='all', type='dirichlet'}]",
                  "--set", "line=[{name='../a b', from=[0, 0], to=[1, 1], points=5}]")
        rows = list(csv.DictReader(self.files("out")["line_.._a_b.csv"].decode().splitlines()))
        self.assertEqual(len(rows), 5)
        for column, wanted in dict(distance=0.75 * 2**0.5, y=0.75, u=0.5625, flux_x=-0.75 * 1.5625).items():
            self.assertClose(float(rows[3][column]), wanted, 1e-8)

    def test_progress_shows_on_a_terminal_only(self):
        self.assertEqual(self.call("run", MANUFACTURED).stderr, "")
        ours, theirs = pty.openpty()
        subprocess.run([PROGRAM, "run", MANUFACTURED], cwd=self.folder, check=True,
                       stdout=subprocess.DEVNULL, stderr=theirs)
        self.assertIn(b"writing", os.read(ours, 4096))
        os.close(ours)
        os.close(theirs)

    def test_failures_leave_earlier_results(self):
        self.call("run", PLATE, "-o", "out")
        earlier = self.files("out")
        self.call("run", PLATE, "-o", "out", "--set", "load.pressure=sqrt(-1-x)", status=2)
        whole = len(earlier["solution.vtu"])
        for room in (whole // 2, whole - 5):
            done = self.call("run", PLATE, "-o", "out", status=1, preexec_fn=lambda: resource.setrlimit(
                resource.RLIMIT_FSIZE, (room, room)))
            self.assertRegex(done.stderr, r"^error: cannot write solution.vtu: .*\n$")
        self.assertEqual(self.files("out"), earlier)

    def test_a_large_file_that_does_not_fit_is_an_error(self):
        for room in (1000, 8000, 500_000):  # in the header, the blanks after it, and the data
            done = self.call("run", PLATE, "--set", "basis.subdivisions=64", "--set", "solver.estimate=false", status=1,
                             preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)))
            self.assertRegex(done.stderr, r"^error: cannot write solution.vtu: .*\n$")

    def test_a_failed_run_makes_no_folder(self):
        self.call("run", PLATE, "--set", "load.pressure=sqrt(-1-x)", status=2)
        self.assertEqual(self.files("."), {})

    def test_vtk_files_suit_a_reader_on_a_lazy_expat(self):
        self.call("run", PLATE, "-o", "small")
        root = ElementTree.fromstring(self.files("small")["solution.vtu"])
        self.assertEqual({array.get("format") for array in root.iter("DataArray")}, {"binary"})
        self.assertIsNone(root.find("AppendedData"))
        # VTK's reader may hand expat the whole block of 4096 bytes after the one with the tag.
        self.call("run", PLATE, "-o", "large", "--set", "basis.subdivisions=64")
        large = self.files("large")["solution.vtu"]
        tag = b'<AppendedData encoding="raw">'
        blank = large[large.index(tag) + len(tag):].split(b"_")[0]
        self.assertEqual(blank.strip(), b"")
        self.assertGreaterEqual(len(blank), 2 * 4096)


class LockedFolder(ProgramTest):
    """The test plays a run that is writing to the folder."""

    def setUp(self):
        super().setUp()
        self.staged = self.folder / "out" / ".splinefem-staging" / "theirs"
        self.staged.parent.mkdir(parents=True)
        self.staged.touch()
        self.lock = os.open(self.folder / "out", os.O_RDONLY)
        self.addCleanup(os.close, self.lock)
        fcntl.flock(self.lock, fcntl.LOCK_EX)

    def waiting(self, command, *launcher):
        """Starts the program, and returns once it has said what it waits for."""
        process = subprocess.Popen([*launcher, PROGRAM, command, PLATE, "-o", "out", "--quiet"],
                                   cwd=self.folder, stdin=subprocess.DEVNULL, stderr=subprocess.PIPE,
                                   preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
        self.addCleanup(process.communicate)
        self.addCleanup(process.kill)
        self.addCleanup(fcntl.flock, self.lock, fcntl.LOCK_UN)
        said, deadline = b"", time.monotonic() + 120
        while b"folder out\n" not in said and process.poll() is None and time.monotonic() < deadline:
            if select.select([process.stderr], [], [], 1)[0]:
                said += os.read(process.stderr.fileno(), 4096)
        self.assertRegex(said.decode(), rf"note: waiting for (process {os.getpid()}|another process) .* out\n")
        return process

    def test_a_signal_ends_the_wait_and_spares_the_other_run(self):
        for command, number in [("run", signal.SIGTERM), ("study", signal.SIGINT), ("check", signal.SIGTERM)]:
            with self.subTest(command):
                process = self.waiting(command)
                process.send_signal(number)
                self.assertEqual(process.wait(20), -number)
                self.assertTrue(self.staged.exists())

    def test_a_signal_ends_the_wait_of_several_ranks(self):
        for number in (signal.SIGTERM, signal.SIGINT):
            process = self.waiting("run", MPIEXEC, "-n", "2")
            process.send_signal(number)
            self.assertNotEqual(process.wait(30), 0)
            self.assertTrue(self.staged.exists())

    def test_the_run_goes_on_once_the_lock_is_free(self):
        process = self.waiting("run")
        fcntl.flock(self.lock, fcntl.LOCK_UN)
        self.assertEqual(process.wait(120), 0)
        self.assertIn("solution.vtu", self.names("out"))

    def test_the_run_goes_on_if_the_other_takes_the_folder_away(self):
        process = self.waiting("run")
        (self.folder / "out").rename(self.folder / "elsewhere")
        self.assertEqual(process.wait(120), 0)
        self.assertIn("solution.vtu", self.names("out"))


class Ranks(ProgramTest):
    def test_same_numbers_and_no_stale_pieces(self):
        alone = self.results("run", PLATE, "-o", "out")
        (self.folder / "out" / "solution_7.vtu").write_text("the user's own")
        for ranks in (3, 2):
            shared = self.results("run", PLATE, "-o", "out", ranks=ranks)
            self.assertClose(shared["probes"]["centre"]["w"], alone["probes"]["centre"]["w"], 1e-8)
            self.assertIn("solution.pvtu", shared["files"])
            self.assertEqual(self.names("out"), sorted(shared["files"] + ["solution_7.vtu"]))

    def test_one_message(self):
        (self.folder / "file").touch()
        for words, status in [(("run", PLATE, "--set", "load.pressure=sqrt(0.9-y)"), 2),
                              (("run", PLATE, "-o", "file"), 1), (("run", "--jsno"), 2)]:
            with self.subTest(words):
                done = self.call(*words, status=status, ranks=2)
                self.assertEqual(done.stderr.count("error: "), 1)

    def test_each_rank_has_an_address_space_of_its_own(self):
        room = 1_500_000_000
        for ranks in (1, 2):
            done = self.call("run", PLATE, "--set", "basis.subdivisions=30000", status=2, ranks=ranks,
                             env=dict(os.environ, OPENBLAS_NUM_THREADS="1"),
                             preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (room, room)))
            self.assertIn(f" {1.5 * ranks:g} GB", done.stderr)

    def test_one_report(self):
        self.assertEqual(len(self.results("study", PLATE, "--levels", 2, ranks=2)["runs"]), 2)
        self.assertEqual(self.results("check", PLATE, ranks=2)["format"], 1)


class Study(ProgramTest):
    def setUp(self):
        super().setUp()
        (self.folder / "unit.toml").write_text(UNIT_PLATE)

    def test_rates(self):
        runs = self.results("study", MANUFACTURED, "--levels", 4, "--degrees", "2,3", "-o", "out")["runs"]
        self.assertEqual([run["degree"] for run in runs], [2] * 4 + [3] * 4)
        self.assertEqual(["rates" in run for run in runs], [False, True, True, True] * 2)
        for run in runs[3], runs[7]:
            self.assertEqual(run["expected_rates"], {"l2": run["degree"] + 1, "h1": run["degree"]})
            for norm, expected in run["expected_rates"].items():
                self.assertAlmostEqual(run["rates"][norm], expected, delta=0.3)
        rows = list(csv.DictReader(self.files("out")["study.csv"].decode().splitlines()))
        self.assertEqual([float(row["l2"]) for row in rows], [run["errors"]["l2"] for run in runs])

    def test_levels_stay_uniform_whatever_the_accuracy(self):
        runs = self.results("study", "unit.toml", "--levels", 2, "--degrees", 2,
                            "--set", "basis={accuracy=1e-6}")["runs"]
        self.assertEqual([(run["degree"], run["dofs"]) for run in runs], [(2, 18**2), (2, 34**2)])
        self.assertNotIn("estimated_errors", runs[0])

    def test_adaptive_runs_are_compared_with_the_levels(self):
        study = self.results("study", MANUFACTURED, "--levels", 4, "--degrees", 2, "--adaptive")
        self.assertEqual([run["dofs"] for run in study["runs"]], [6**2, 10**2, 18**2, 34**2])
        self.assertEqual({run["degree"] for run in study["adaptive_runs"]}, {2})
        self.assertLessEqual(study["adaptive_runs"][-1]["dofs"], 34**2)
        slopes = study["slopes"][0]["h1"]
        self.assertEqual(slopes["optimal"], -1)
        self.assertAlmostEqual(slopes["uniform"], -1, delta=0.25)

    def test_limits(self):
        centre = self.results("study", "unit.toml")["runs"][3]["extrapolated"]["probes"]["centre"]
        self.assertClose(centre["w"], CLAMPED_CENTRE, 1e-4)
        self.assertLess(abs(centre["w"] - CLAMPED_CENTRE), centre["w_error"])
        self.assertAlmostEqual(centre["mxy"], 0)
        self.assertIsNone(centre["mxy_order"])

    def test_frequencies_are_followed(self):
        run = self.results("study", "unit.toml", "--levels", 3, "--set", "problem.analysis=modes",
                           "--set", "material.density=1", "--set", "material.thickness=1")["runs"][2]
        self.assertClose(run["extrapolated"]["frequency"][0], 35.985191 / (2 * math.pi), 1e-3)

    def test_a_failure_keeps_the_levels_before(self):
        self.call("study", "unit.toml", "--levels", 2, "--degrees", "2,1", status=2)
        study = json.loads(self.files("unit.out")["study.json"])
        self.assertEqual(len(study["runs"]), 2)
        self.assertIn("degree", study["failure"])

    def test_names_stay_text(self):
        self.call("study", "unit.toml", "--levels", 2, "--set", "title='<script>&'",
                  "--set", "probe=[{name='=<script>,', at=[0.5, 0.5]}]")
        files = self.files("unit.out")
        tags = []
        page = HTMLParser()
        page.handle_starttag = lambda tag, attributes: tags.append(tag)
        page.feed(files["study.html"].decode())
        self.assertIn("polyline", tags)
        self.assertNotIn("script", tags)
        self.assertIn("'=<script>,.w", next(csv.reader(files["study.csv"].decode().splitlines())))


class Others(ProgramTest):
    def test_starters_run_cleanly_and_are_never_overwritten(self):
        for kind in ("poisson", "plate", "slab"):
            self.call("init", kind)
            self.assertEqual(self.results("run", f"{kind}.toml")["warnings"], [])
        (self.folder / "mine.toml").write_text("mine")
        self.call("init", "plate", "mine.toml", status=2)
        self.assertEqual((self.folder / "mine.toml").read_text(), "mine")

    def test_check(self):
        self.call("init", "plate")
        found = self.results("check", "plate.toml")
        self.assertEqual(found["dofs"], 19 * 19)
        right = next(row for row in found["boundaries"] if row["name"] == "right")
        self.assertEqual((right["from"], right["to"], right["conditions"]), ([2, 0], [2, 1], ["clamped"]))
        self.assertEqual(self.names("plate.out"), ["geometry.vtu"])
        self.call("check", "plate.toml", "--set", "boundary=[{on='north', type='clamped'}]", status=2)

    def test_check_says_whether_the_mesh_is_kept(self):
        (self.folder / "unit.toml").write_text(UNIT_PLATE)
        self.assertIn("A run keeps this mesh", self.call("check", "unit.toml").stdout)
        self.assertNotIn("wanted_accuracy", self.results("check", "unit.toml"))
        refined = ("check", "unit.toml", "--set", "basis.accuracy=0.002")
        self.assertIn("first mesh: a run refines it to an accuracy of 0.2%", self.call(*refined).stdout)
        self.assertEqual(self.results(*refined)["wanted_accuracy"], 0.002)

    def test_exported_geometry_gives_the_same_results(self):
        case = EXAMPLES / "plate_patches.toml"
        wanted = self.results("run", case)["integral"]
        for file in ("shape.txt", "shape.xml"):
            self.call("export", case, file)
            self.call("export", case, file, status=2)
            self.assertClose(self.results("run", case, "--set", f"geometry={{file='{file}'}}")["integral"],
                             wanted, 1e-9)
        self.call("export", case, "shape.step", status=2)
