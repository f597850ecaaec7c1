"""The examples give the values that their comments promise."""
import math

from program import EXAMPLES, ProgramTest


def rigidity(young, thickness):
    return young * thickness**3 / (12 * (1 - 0.3**2))


class Examples(ProgramTest):
    def example(self, name):
        return self.results("run", EXAMPLES / f"{name}.toml")

    def test_clamped_plate(self):
        results = self.example("plate_clamped")
        self.assertClose(results["probes"]["centre"]["w"], 0.00126531909e4 / rigidity(210e9, 0.01), 1e-4)
        self.assertClose(results["reaction"], 1e4, 1e-8)

    def test_disk_modes(self):
        scale = math.sqrt(rigidity(70e9, 0.002) / (2700 * 0.002)) / 0.25**2
        self.assertClose(self.example("plate_modes")["omega"][0], 10.215826 * scale, 1e-4)

    def test_buckling(self):
        critical = 9.324520 * math.pi**2 * rigidity(210e9, 0.006)
        self.assertClose(self.example("plate_buckling")["load_factors"][0], critical / 1e5, 1e-3)

    def test_thick_plate(self):
        self.assertClose(self.example("plate_thick")["probes"]["centre"]["w"],
                         0.0163392857 * 5e4 * 2**4 / rigidity(30e9, 0.2), 1e-3)

    def test_columns_carry_the_load(self):
        columns = self.example("plate_columns")["reactions"]["supports"]
        self.assertClose(sum(columns.values()), 12 * 8 * (3000 + 2500 * 0.25 * 9.81), 1e-6)

    def test_cube(self):
        self.assertClose(self.example("poisson_cube")["probes"]["centre"]["u"], 0.05621283, 1e-3)
