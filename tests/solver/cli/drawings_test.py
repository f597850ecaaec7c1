"""What `check` makes of drawings and outlines."""
import json
from xml.etree import ElementTree

from program import ProgramTest

SVG = "{http://www.w3.org/2000/svg}"
CASE = """problem.equation = "poisson"
geometry.file = "plan.dxf"
load.source = 1
[[boundary]]
on = "outer"
type = "dirichlet"
"""
ODD_NAME = "<b>&notes"


def line(layer, start, end):
    return [0, "LINE", 8, layer, 10, start[0], 20, start[1], 11, end[0], 21, end[1]]


def circle(layer, centre, radius):
    return [0, "CIRCLE", 8, layer, 10, centre[0], 20, centre[1], 40, radius]


def drawing(gap=0):
    """A slab of 8 by 4 millimetres, with a hole, a loose line, and a circle on a layer that is off."""
    corners = [(0, gap), (0, 4), (8, 4), (8, 0), (0, 0)]
    entities = [item for ends in zip(corners, corners[1:]) for item in line("SLAB", *ends)]
    entities += circle("HOLES", (2, 2), 1) + circle("PANEL", (6, 2), 1) + line(ODD_NAME, (0, -1), (8, -1))
    items = [0, "SECTION", 2, "HEADER", 9, "$INSUNITS", 70, 4, 0, "ENDSEC",
             0, "SECTION", 2, "TABLES", 0, "TABLE", 2, "LAYER",
             0, "LAYER", 2, "PANEL", 70, 0, 62, -7, 0, "ENDTAB", 0, "ENDSEC",
             0, "SECTION", 2, "ENTITIES", *entities, 0, "ENDSEC", 0, "EOF"]
    return "".join(f"{item}\n" for item in items)


class Drawings(ProgramTest):
    def setUp(self):
        super().setUp()
        (self.folder / "case.toml").write_text(CASE)
        (self.folder / "plan.dxf").write_text(drawing())

    def picture(self):
        return ElementTree.parse(self.folder / "case.out/geometry.svg").getroot()

    def words(self):
        return [text.text for text in self.picture().iter(SVG + "text")]

    def rings(self):
        return [ring for ring in self.picture().iter(SVG + "circle") if ring.get("fill") == "none"]

    def test_the_frame_of_a_sheet_is_told(self):
        (self.folder / "plan.dxf").write_text(drawing().replace("SLAB", "A3-Frame"))
        self.assertIn("the frame of the sheet", " ".join(self.results("check", "case.toml")["warnings"]))
        named = self.results("check", "case.toml", "--set", "geometry.outline='A3-Frame'")
        self.assertEqual(named["warnings"], [])

    def test_layers_loops_units_and_size_are_listed(self):
        found = self.results("check", "case.toml", "--set", "geometry.scale=10")
        self.assertClose(found["measure"], 3200 - 314.159265359, 1e-9)
        listed = found["drawing"]
        self.assertEqual((listed["units"], listed["from"], listed["to"]), ("millimetres", [0, -10], [80, 40]))
        self.assertEqual({row["name"]: (row["visible"], row["entities"], row["loops"], row["open"])
                          for row in listed["layers"] if row["entities"]},
                         {"SLAB": (True, 4, 1, 0), "HOLES": (True, 1, 1, 0), "PANEL": (False, 1, 1, 0),
                          ODD_NAME: (True, 1, 0, 1)})
        self.assertEqual(sorted(row["layer"] for row in listed["loops"]), ["HOLES", "SLAB"])
        self.assertEqual(sum("loose" in warning for warning in found["warnings"]), 1)
        self.assertEqual(self.names("case.out"), ["geometry.svg", "geometry.vtu"])

    def test_layers_serve_as_curves(self):
        found = self.results("check", "case.toml", "--set", "geometry.outline=SLAB", "--set", f"title={ODD_NAME}",
                             "--set", "material.region=[{over='PANEL', conductivity=2}]",
                             "--set", "boundary.1={along='SLAB', type='dirichlet', value=1}")
        self.assertClose(found["measure"], 32, 1e-9)
        for word in (ODD_NAME, 'the region "PANEL"', "boundary.1: dirichlet", "SLAB"):
            self.assertIn(word, self.words())
        self.assertEqual(self.rings(), [])

    def test_a_gap_is_shown_with_the_layers(self):
        (self.folder / "plan.dxf").write_text(drawing(gap=0.01))
        done = self.call("check", "case.toml", "--json", status=2)
        self.assertIn("tolerance", done.stderr)
        self.assertIn("SLAB", [row["name"] for row in json.loads(done.stdout)["drawing"]["layers"]])
        self.assertTrue(self.rings())
        self.call("check", "case.toml", "--set", "geometry.tolerance=0.02")

    def test_a_typed_outline_that_crosses_itself_is_drawn(self):
        self.call("check", "case.toml", "--set", "geometry={outline=[[0,0],[1,1],[1,0],[0,1]]}", status=2)
        self.assertEqual(len(self.rings()), 1)

    def test_an_unknown_layer_is_told(self):
        done = self.call("check", "case.toml", "--set", "geometry.holes=HOLE", status=2)
        self.assertRegex(done.stderr, "geometry.holes: .*HOLE")
        self.assertRegex(done.stdout, r"PANEL +no +1")

    def test_a_drawing_has_no_patches_to_export(self):
        self.assertIn("no patches", self.call("export", "case.toml", "plan.xml", status=2).stderr)
