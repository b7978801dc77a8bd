"""A grid that is too coarse for the light, and a spectrum that breaks the conservation of energy, are told of."""

import re
import unittest

import numpy as np

from hime_tools.runs import CASES, ROOT, read_columns
from program import ProgramTest

SLAB = CASES / "hard" / "coarse-grid.prm"


class Resolution(ProgramTest):
    def test_a_grid_that_cannot_carry_the_wave_is_refused_with_a_spacing_that_does(self):
        self.refuse("at the wavelength 400, a wave has 2.9 cells in the material g", SLAB, [], "run")
        spacing = re.findall(r"A spacing of (\S+) would do", self.attempt(SLAB, [], "run").stderr)[0]
        table = read_columns(self.succeed(SLAB, [f"Discretization/Grid spacing={spacing}"], "run") / "s.csv")
        self.assertNotIn("Warning", self.printed)

        # A phase error moves T by at most its steepest slope, which is 1 for this index.
        phase = 2 * np.pi * 3.5 * 1000 / table["wavelength"]
        airy = abs(np.cos(phase) - 0.5j * (3.5 + 1 / 3.5) * np.sin(phase)) ** -2
        self.assertLess(np.abs(table["transmittance"] - airy).max(), 0.01)

    def test_the_estimate_of_the_phase_is_that_of_the_run(self):
        settings = ["Discretization/Grid spacing=14", "Monitors/s/Wavelengths=409 to 415 by 0.02"]
        table = read_columns(self.succeed(SLAB, settings, "run") / "s.csv")
        estimate = float(re.findall(r"its phase is off by about (\S+) %", self.printed)[0]) / 100
        peak = table["wavelength"][table["transmittance"].argmax()]
        self.assertAlmostEqual(estimate / (17 * np.pi - 2 * np.pi * 3500 / peak), 1, delta=0.2)

    def test_a_source_counts_where_a_monitor_looks_at_all_that_it_sends(self):
        red = ["Discretization/Grid spacing=12", "Monitors/s/Wavelengths=800"]
        self.succeed(SLAB, red, "spectrum", "--check")
        self.assertNotIn("Warning", self.printed)
        self.succeed(SLAB, [*red, "Monitors/p/Type=points", "Monitors/p/Points=0, 0", "Monitors/p/Interval=1"],
                     "points", "--check")
        self.assertRegex(self.printed, r"Warning: .*at the wavelength 40\d, .* its phase is off")

    def test_a_lossless_scene_says_if_it_has_lost_light(self):
        self.succeed(SLAB, ["Discretization/Grid spacing=25"], "run")
        self.assertRegex(self.printed, r"Warning: .*at the wavelength 400, .*R \+ T is not what")

    def test_a_passive_scene_says_if_its_absorption_is_negative(self):
        folder = self.succeed("small-wire", ["End time=55"], "run")
        table = read_columns(folder / "result.csv")
        self.assertLess((table["absorption"] / table["scattering"]).min(), -0.1)
        self.assertRegex(self.printed, "Warning: .*the absorption is negative")

    def test_the_examples_get_no_warning(self):
        for file in sorted((ROOT / "parameter_files").glob("*.prm")):
            if "Dimension        = 3" not in file.read_text() and "Dimension = 3" not in file.read_text():
                self.succeed(file, [], file.stem, "--check")
                self.assertNotIn("Warning", self.printed, file)


if __name__ == "__main__":
    unittest.main()
