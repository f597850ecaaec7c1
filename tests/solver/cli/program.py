"""What the tests of the command line share. CTest names the program and the MPI launcher."""
import json
import os
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

PROGRAM = Path(os.environ["SPLINEFEM_PROGRAM"])
MPIEXEC = os.environ["SPLINEFEM_MPIEXEC"]
ROOT = Path(__file__).resolve().parents[3]
EXAMPLES = ROOT / "examples"


class ProgramTest(unittest.TestCase):
    """Runs the program in a folder of its own."""

    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def call(self, *words, status=0, ranks=1, **options):
        launcher = [MPIEXEC, "-n", ranks] if ranks > 1 else []
        done = subprocess.run([str(word) for word in (*launcher, PROGRAM, *words)], cwd=self.folder,
                              capture_output=True, text=True, timeout=300, **options)
        # Open MPI complains of a chroot that has no /sys.
        done.stderr = re.sub(r"(?m)^\[hwloc.*\n", "", done.stderr)
        self.assertEqual(done.returncode, status, done.stderr)
        return done

    def results(self, *words, **options):
        return json.loads(self.call(*words[:2], "--json", *words[2:], **options).stdout)

    def files(self, folder):
        return {path.name: path.read_bytes() for path in (self.folder / folder).iterdir()}

    def names(self, folder):
        return sorted(name for name in self.files(folder) if not name.startswith("."))

    def assertClose(self, got, wanted, tolerance):
        self.assertAlmostEqual(got, wanted, delta=tolerance * abs(wanted))
