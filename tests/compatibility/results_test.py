"""The problem files give what release 1.0.0 did: its results.json is stored beside each, less the
keys that tell how the run went. Later releases may add keys and files, but not drop or change one."""
import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

PROBLEMS = Path(__file__).resolve().parent / "problems"
# Of the value, and of the largest in its table: above rounding and the solver's tolerance.
RELATIVE, FLOOR = 1e-6, 1e-8
# That release smeared their jump of the material, so their default basis is now another.
FORMER_DEFAULTS = {"bays": ["--set", "basis.type=simplex"]}


class Results(unittest.TestCase):
    def assertHolds(self, got, stored, key, scale=0):
        if isinstance(stored, (dict, list)):
            if isinstance(stored, list):
                self.assertEqual(len(got), len(stored), key)
                got, stored = dict(enumerate(got)), dict(enumerate(stored))
            scale = max((abs(value) for value in stored.values() if isinstance(value, float)), default=0)
            for name, value in stored.items():
                self.assertIn(name, got, key)
                self.assertHolds(got[name], value, f"{key}.{name}", scale)
        elif isinstance(stored, float):
            self.assertAlmostEqual(got, stored, delta=RELATIVE * abs(stored) + FLOOR * scale, msg=key)
        else:
            self.assertEqual(got, stored, key)

    def test_problem_files(self):
        problems = sorted(PROBLEMS.glob("*.toml"))
        self.assertTrue(problems)
        for problem in problems:
            with self.subTest(problem.name), tempfile.TemporaryDirectory() as folder:
                done = subprocess.run([os.environ["SPLINEFEM_PROGRAM"], "run", problem, "-q", "-o", folder,
                                       *FORMER_DEFAULTS.get(problem.stem, [])],
                                      capture_output=True, text=True, timeout=300)
                self.assertEqual(done.returncode, 0, done.stderr)
                got = json.loads((Path(folder) / "results.json").read_text())
                stored = json.loads(problem.with_suffix(".json").read_text())
                self.assertLessEqual(set(stored.pop("files")), set(got["files"]))
                self.assertHolds(got, stored, problem.stem)
                self.assertLessEqual({"solver", "seconds", "peak_bytes", "warnings"}, set(got))

    def test_a_new_default_basis_mends_the_result(self):
        # On patches of degree 5 with 32 x 32 cells each.
        known = 4.96256
        with tempfile.TemporaryDirectory() as folder:
            done = subprocess.run([os.environ["SPLINEFEM_PROGRAM"], "run", PROBLEMS / "bays.toml", "--json", "-o", folder],
                                  capture_output=True, check=True, timeout=300)
        got, stored = json.loads(done.stdout), json.loads((PROBLEMS / "bays.json").read_text())
        self.assertLessEqual(set(stored), set(got))
        self.assertLess(abs(got["load_factors"][0] - known), abs(stored["load_factors"][0] - known) / 4)


if __name__ == "__main__":
    unittest.main()
