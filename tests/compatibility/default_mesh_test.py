"""The problem files of release 1.0.0, less their `subdivisions`. That release solved them on its default
mesh. They still give that result where it meets 1%, and any other is within the error of the old one."""
import json
import os
import subprocess
import tempfile
import tomllib
import unittest
from pathlib import Path

PROBLEMS = Path(__file__).resolve().parent / "problems"
DEFAULT_SUBDIVISIONS = dict(bays=1, block=8, cover=8, deck=8, panel=16, ring=16, rod=16, string=16)
VALUES = ("integral", "probes", "reaction", "reactions", "outflow", "omega", "frequency", "load_factors")


def run(name, **basis):
    problem = PROBLEMS / f"{name}.toml"
    given = tomllib.loads(problem.read_text())["basis"]
    del given["subdivisions"]
    if name == "bays":
        given["type"] = "simplex"  # its default in that release
    keys = ", ".join(f"{key}={json.dumps(value)}" for key, value in (given | basis).items())
    with tempfile.TemporaryDirectory() as folder:
        return json.loads(subprocess.run(
            [os.environ["SPLINEFEM_PROGRAM"], "run", problem, "--json", "-o", folder, "--set", f"basis={{{keys}}}",
             "--set", "output={vtk=false}"], capture_output=True, check=True, timeout=300).stdout)


def flat(value, path=()):
    if not isinstance(value, (dict, list)):
        return {path: value}
    items = value.items() if isinstance(value, dict) else enumerate(value)
    return {at: leaf for key, item in items for at, leaf in flat(item, (*path, key)).items()}


def values(results):
    return flat({key: results[key] for key in VALUES if key in results})


class DefaultMesh(unittest.TestCase):
    def test_problem_files(self):
        is_kept = set()
        for name, parts in DEFAULT_SUBDIVISIONS.items():
            with self.subTest(name):
                old, new = run(name, subdivisions=parts), run(name)
                self.assertEqual(new["refinements"][0]["dofs"], old["dofs"])
                self.assertLessEqual(new["accuracy"], 0.01)
                is_kept.add(old["accuracy"] <= 0.01)
                before, after = values(old), values(new)
                if old["accuracy"] <= 0.01:
                    self.assertEqual(after, before)
                old_errors, new_errors = flat(old["estimated_errors"]), flat(new["estimated_errors"])
                for path in before.keys() & old_errors.keys() & new_errors.keys():
                    self.assertAlmostEqual(after[path], before[path], delta=old_errors[path] + new_errors[path],
                                           msg=path)
        self.assertEqual(is_kept, {True, False})


if __name__ == "__main__":
    unittest.main()
