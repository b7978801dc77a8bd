"""Gain from a level diagram, against the rate equations in SI units."""

import unittest

import numpy as np
from scipy.constants import c, epsilon_0, h, hbar
from scipy.optimize import brentq

from hime_tools.runs import read_columns
from program import ProgramTest

DIAGRAM = "Materials/film/Level diagram/"
INDEX, WAVELENGTH, LENGTH, DENSITY, CROSS_SECTION, LIFETIME = 1.5, 600e-9, 4e-6, 4e24, 1e-19, 100e-15
DYE = ["Materials/host/Refractive index=1.5", "Domain/Material=host", "Materials/film/Refractive index=1.5",
       "Domain/Upper corner=4200, 10", "Bodies/film/To=4000", "Discretization/Grid spacing=10",
       *(DIAGRAM + each for each in ["Levels=S0, S1", "Density=4e18 cm^-3", "Transitions=S1 -> S0", "Wavelength=0.6 um",
                                     "Linewidth=40", "Cross section=1e-15 cm^2", "Lifetimes=S1 -> S0: 0.1 ps",
                                     "Pump rates=S0 -> S1: 3e13 /s"])]

# The pump is three times as fast as the decay.
INVERSION = 0.5
GAIN = CROSS_SECTION * DENSITY * INVERSION
SATURATION = h * c / WAVELENGTH * (1 + 3) / LIFETIME / (2 * CROSS_SECTION)


class LevelDiagram(ProgramTest):
    def gains(self, settings):
        folder = self.succeed("lab-film", [*DYE, "Monitors/result/Wavelengths=600, 580.33, 620.33", *settings], "run")
        return np.log(read_columns(folder / "result.csv")["transmittance"]) / LENGTH

    def test_weak_light_has_the_gain_and_the_linewidth(self):
        center, *halves = self.gains([]) / GAIN
        self.assertAlmostEqual(center, 1, delta=1e-3)
        np.testing.assert_allclose(halves, 0.5, atol=0.01)

    def test_a_dipole_moment_stands_for_a_cross_section(self):
        # σ = 2 ω d² / (3 ε0 ħ n c γ), and γ / ω is the relative linewidth.
        moment = np.sqrt(CROSS_SECTION * 3 * epsilon_0 * hbar * INDEX * c * (40 / 600) / 2) / (1e-21 / c)
        gains = self.gains([DIAGRAM + "Cross section=", f"{DIAGRAM}Dipole moment={moment}"])
        self.assertAlmostEqual(gains[0] / GAIN, 1, delta=1e-3)

    def test_the_written_parameters_repeat_the_run(self):
        first = self.succeed("lab-film", [*DYE, "End time=40"], "first")
        again = self.succeed(first / "parameters.prm", [], "again")
        self.assertEqual((again / "result.csv").read_text(), (first / "result.csv").read_text())

    def test_strong_light_saturates_it(self):
        for share in 0.3, 3:
            folder = self.succeed("lab-film", [
                *DYE, "End time=250", "Units/Field=kV/cm", "Sources/light/Wavelength range=",
                "Sources/light/Wavelength=600", f"Sources/light/Intensity={share * SATURATION / 1e10} MW/cm^2",
                "Monitors/behind/Type=points", "Monitors/behind/Points=4100, 0",
                f"Monitors/behind/Interval={600 / 299.792458 / 8}"], "run")
            intensity = INDEX * epsilon_0 * c * np.mean((1e5 * read_columns(folder / "behind.csv")["Ey"][-16:]) ** 2)
            theory = brentq(lambda gain: np.log(gain) + share * (gain - 1) - GAIN * LENGTH, 1, 3)
            self.assertAlmostEqual((intensity / (share * SATURATION) - 1) / (theory - 1), 1, delta=5e-3)

    def test_mistakes(self):
        for message, setting in [("goes upwards", "Transitions=S0 -> S1"), ('"S2"', "Lifetimes=S2 -> S0: 1"),
                                 ("either Cross section or Dipole moment", "Dipole moment=3"),
                                 ("no unit that fits here", "Cross section=3 cm"), ("must be positive", "Density=0"),
                                 ("one value for each", "Linewidth=1, 2"), ("name of its own", "Levels=S0, s0")]:
            self.refuse(message, "lab-film", [*DYE, DIAGRAM + setting], "out")


if __name__ == "__main__":
    unittest.main()
