"""With a Tolerance, a run for spectra sums the ringing of its last few modes, against transfer matrices."""

import re
import unittest

import numpy as np

from hime_tools.layers import stack_amplitudes
from hime_tools.outputs import table_difference
from hime_tools.references import within
from hime_tools.runs import read_columns, read_summary
from program import ProgramTest, body, entries, refined

SUMMED = "only a few modes rang"


def cavity(pairs, length=0.5):
    """The thicknesses and the indices of two Bragg mirrors for the frequency 1, with a gap between them."""
    mirror = [(0.25 / 3, 3), (0.25, 1)] * pairs
    return [*mirror[:-1], (length, 1), *mirror[-2::-1]]


def faces_of(layers):
    return np.cumsum([0, *(thickness for thickness, _ in layers)])


def scene(layers, tolerance, frequencies="0.9 to 1.1 by 0.0005"):
    faces = faces_of(layers)
    slabs = [setting for i, (_, index) in enumerate(layers) if index > 1
             for setting in body(i, Shape="slab", From=faces[i], To=faces[i + 1], Material="dense")]
    return [*entries("Domain", Lower_corner="-0.5, 0", Upper_corner=f"{faces[-1] + 0.5}, 0.05"), *slabs,
            "Materials/dense/Refractive index=3", *within(tolerance),
            *entries("Sources/pulse", Type="plane wave", Polarization="0, 1, 0", Wavelength_range="0.85, 1.2"),
            *entries("Monitors/result", Type="reflection and transmission", Frequencies=frequencies)]


def error_in(folder, layers):
    table = read_columns(folder / "result.csv")
    permittivities = [1, *(index**2 for _, index in layers), 1]
    exact = np.array([abs(stack_amplitudes(permittivities, faces_of(layers), 2 * np.pi * frequency, 0, "s")[1][0, 1])
                      for frequency in table["frequency"]]) ** 2
    return max(np.abs(table["reflectance"] - exact).max(), np.abs(table["transmittance"] - (1 - exact)).max())


class Tails(ProgramTest):
    def run_scene(self, settings, name, *flags, **options):
        return self.succeed(self.blank("until decayed"), settings, name, *flags, **options)

    def test_a_cavity_takes_a_third_of_the_steps_for_the_same_spectrum(self):
        settings = scene(cavity(2), 1e-4)
        summed = self.run_scene(settings, "summed")
        self.assertIn(SUMMED, self.printed)
        stepped = self.run_scene([*settings, "Decay/Threshold=1e-7"], "stepped")
        self.assertNotIn(SUMMED, self.printed)
        self.assertLess(read_summary(summed)["steps"], read_summary(stepped)["steps"] / 3)
        self.assertLess(table_difference(summed, stepped), 1e-4)

    def test_a_sharp_line_is_told_of_with_a_refinement_that_meets_the_tolerance(self):
        for pairs in 3, 4:
            layers = cavity(pairs)
            settings = scene(layers, 1e-3, "0.99 to 1.01 by 0.0001")
            error = error_in(self.run_scene(settings, "run"), layers)
            bound, factor = re.findall(r"may reach (\S+)\. A Refinement of (\S+) would", self.printed)[0]
            self.assertTrue(3e-3 < error < 3 * float(bound), (error, bound))
            self.assertLess(error_in(self.run_scene([*settings, refined(factor)], "run"), layers), 3e-3)
            self.assertNotIn("Warning", self.printed)

    def test_an_echo_that_is_on_its_way_is_waited_for(self):
        layers = [(0.25 / 3, 3), (20, 1), (0.25 / 3, 3)]
        self.assertLess(error_in(self.run_scene(scene(layers, 1e-3), "run"), layers), 3e-3)

    def test_a_monitor_that_follows_the_time_sees_the_whole_decay(self):
        self.run_scene([*scene(cavity(2), 1e-2), *entries("Monitors/p", Type="points", Points="0, 0", Interval=1)], "a")
        self.assertIn("The fields have decayed", self.printed)

    def test_processes_and_resumed_runs_agree(self):
        settings = scene(cavity(2), 1e-3)
        unbroken = self.run_scene(settings, "unbroken")
        end = float(re.findall(rf"By t = (\S+) {SUMMED}", self.printed)[0])

        # The stops fall into the listening and into the taper.
        for share, processes in (0.7, 1), (0.98, 1), (0.98, 2):
            name = f"{share} {processes}"
            self.run_scene([*settings, f"Decay/Time limit={share * end}", "Checkpoints/Interval=999"], name)
            resumed = self.run_scene(settings, name, "--resume", processes=processes)
            self.assertEqual(read_summary(resumed)["steps"], read_summary(unbroken)["steps"])
            self.assertLess(table_difference(unbroken, resumed), 1e-9)


if __name__ == "__main__":
    unittest.main()
