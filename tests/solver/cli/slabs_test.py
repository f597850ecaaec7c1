"""A slab with a part of each kind: its files, and its results on several ranks."""
import csv

from program import ProgramTest

SLAB = """
problem.equation = "kirchhoff"
geometry = { shape = "rectangle", size = [3, 2] }
basis.subdivisions = 12
material = { rigidity = 1, poisson_ratio = 0.3, thickness = 0.1, expansion = 1e-3 }
boundary = [{ on = "left", type = "clamped" }]
support = [
  { name = "wall", along = [[1.7, 0], [1.9, 2]], value = 0.01, case = "sun" },
  { name = "posts", over = [{ centre = [2.8, 0.3], radius = 0.1 }, { centre = [2.8, 1.7], size = [0.2, 0.2] }] },
]
beam = [{ name = "rib", along = [[0, 0], [3, 0]], bending = 2, torsion = 0.5 }]
hinge = [{ along = [[0.6, 0], [0.6, 2]] }]
case = [
  { name = "dead", pressure = 1, line = [{ along = [[1, 0.5], [1.3, 1.5]], force = 2 }] },
  { name = "=live", area = [{ over = { origin = [2, 0.5], size = [0.7, 1] }, pressure = 3 }] },
  { name = "sun", temperature_difference = 5 },
]
combination = [{ name = "all", factors = { dead = 1.35, "=live" = 1.5, sun = 1 } }]
probe = [{ name = "p", at = [1.2, 1.2] }]
line = [{ name = "cut", from = [2.4, 0], to = [2.4, 2], points = 3 }]
"""


class Slabs(ProgramTest):
    def setUp(self):
        super().setUp()
        (self.folder / "slab.toml").write_text(SLAB)

    def assertSameOnRanks(self, *words):
        alone = self.results("run", "slab.toml", *words)["combinations"]["all"]
        for ranks in (2, 3):
            shared = self.results("run", "slab.toml", *words, ranks=ranks)["combinations"]["all"]
            self.assertClose(shared["reaction"], alone["load"], 1e-6)
            for path in ("probes.p.mx", "reactions.supports.wall", "reactions.supports.posts",
                         "beams.rib.moment", "lines.cut.moment", "extremes.w.value"):
                got, wanted = shared, alone
                for key in path.split("."):
                    got, wanted = got[key], wanted[key]
                with self.subTest(path=path, ranks=ranks):
                    self.assertClose(got, wanted, 1e-5)

    def test_ranks_agree(self):
        self.assertSameOnRanks()

    def test_ranks_agree_where_columns_lift(self):
        self.assertSameOnRanks("--set", "support.1.lifts=true", "--set", "hinge=[]")

    def test_files_hold_each_case(self):
        self.call("run", "slab.toml", "-o", "out")
        files = self.files("out")
        rows = list(csv.DictReader(files["support_wall.csv"].decode().splitlines()))
        self.assertEqual(list(dict.fromkeys(row["case"] for row in rows)),
                         ["dead", "'=live", "sun", "all", "envelope.max", "envelope.min"])
        for array in ("dead.w", "all.mx", "envelope.max.mx_bottom"):
            self.assertIn(f'Name="{array}"'.encode(), files["solution.vtu"])
