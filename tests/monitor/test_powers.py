"""The absorption in each body, and the energy that leaves, against exact fields and the balance of energy."""

import unittest

import numpy as np
from scipy.special import roots_legendre

from hime_tools.layers import X, stack_field
from hime_tools.runs import read_columns, relative_error
from program import ProgramTest, body, entries

FREQUENCIES = np.array([0.7, 1, 1.3])
LOSS = entries("Monitors/loss", Type="absorption", Frequencies="0.7, 1, 1.3")


class Absorption(ProgramTest):
    def test_two_films_of_one_metal(self):
        faces, (nodes, weights) = [-0.2, 0, 0.4, 0.5], roots_legendre(12)
        exact = []
        for omega in 2 * np.pi * FREQUENCIES:
            metal = 1.5 - 90 / (omega**2 + 1j * omega) + (30 - 2j * omega) / (100 - omega**2 - 3j * omega)
            for start, end in faces[:2], faces[2:]:
                field = stack_field((1, metal, 3, metal, 1), faces, omega, X, "s",
                                    np.outer(start + (end - start) * (nodes + 1) / 2, X))
                exact.append(omega * metal.imag * (end - start) / 2 * weights @ np.sum(np.abs(field) ** 2, axis=1))

        settings = [*LOSS, *body("back, thin", Shape="slab", From=0.4, To=0.5, Material="metal")]
        tables = [read_columns(self.succeed("film-spectrum", [*settings, f"Discretization/Grid spacing={h}"], "run")
                               / "loss.csv") for h in (0.02, 0.01)]
        self.assertEqual(list(tables[0]), ["frequency", "film", "back, thin"])
        self.assert_converges([np.abs(np.column_stack(list(each.values())[1:]).ravel() / exact - 1).max()
                               for each in tables], 3.3, 1e-3)

    def test_bodies_that_touch_add_up_to_the_cross_section(self):
        bars = [*body("wire", Shape="rectangle", Center="0, 0.15", Size="0.2, 0.3", Material="metal"),
                *body("twin", Shape="rectangle", Center="0, -0.15", Size="0.2, 0.3", Material="metal")]
        folder = self.succeed(self.blank(25), [
            *bars, *LOSS, "Domain/Boundary y=open", "Domain/Lower corner=-0.6, -0.6",
            "Domain/Upper corner=0.6, 0.6", "Discretization/Grid spacing=0.04",
            *entries("Materials/metal/Poles", a0=30, b1=3),
            *entries("Sources/pulse", Type="plane wave", Polarization="0, 0, 1",
                     Waveform="exp(-4*(t-3)^2) * sin(6*(t-3))"),
            *entries("Monitors/all", Type="cross sections", Frequencies="0.7, 1, 1.3")], "run")
        table = read_columns(folder / "loss.csv")
        for name in "wire", "twin":
            np.testing.assert_allclose(table[name], read_columns(folder / "all.csv")["absorption"] / 2, 2e-3)

    def test_a_scene_without_loss_is_refused(self):
        self.refuse("no material in the scene absorbs", "dielectric-disk", LOSS, "out")


class Emission(ProgramTest):
    def test_a_pulse_leaves_with_its_fluence_in_joules(self):
        settings = ["Materials/film/Refractive index=2", "Sources/light/Wavelength range=",
                    *entries("Sources/light", Wavelength=600, Duration="15 fs", Fluence="2 mJ/cm^2"),
                    "Monitors/result/Wavelengths=560 to 640 by 20",
                    *entries("Monitors/light", Type="emission spectrum", Wavelengths="500 to 750 by 5")]
        folder = self.succeed("lab-film", settings, "run")
        table, shares = read_columns(folder / "light.csv"), read_columns(folder / "result.csv")
        self.assertEqual(list(table), ["wavelength", "lower_x", "upper_x"])

        # The period is 5 nm, and each row stands for 5 nm of the spectrum.
        both = table["lower_x"] + table["upper_x"]
        self.assertAlmostEqual(5 * both.sum() / (2e-3 * 1e-14 * 5), 1, delta=1e-3)
        np.testing.assert_allclose((table["lower_x"] / both)[12:29:4], shares["reflectance"], 1e-3)

    def test_a_window_picks_one_of_two_pulses_of_a_dipole(self):
        # This is four times the mean power of a moment that has the transform of the pulse as its amplitude.
        omegas = 2 * np.pi * FREQUENCIES
        transform = np.sqrt(np.pi / 16) / 2 * (np.exp(-(omegas - 5) ** 2 / 64) - np.exp(-(omegas + 5) ** 2 / 64))
        exact = 4 * omegas**3 * (3 * transform) ** 2 * (1.25 + 0.25) / 16
        pulses = " + ".join(f"{size} * exp(-16*(t-{at})^2) * sin(5*(t-{at}))" for size, at in ((1, 1.3), (3, 11.3)))
        settings = [f"Sources/dipole/Waveform={pulses}", "End time=24",
                    *entries("Monitors/light", Type="emission spectrum", Frequencies="0.7, 1, 1.3", From=10)]
        tables = [read_columns(self.succeed("dipole", [*settings, f"Discretization/Grid spacing={h}"], "run")
                               / "light.csv") for h in (0.05, 0.025)]
        self.assertEqual(list(tables[0])[1:], ["lower_x", "upper_x", "lower_y", "upper_y"])
        self.assert_converges([relative_error(sum(list(each.values())[1:]), exact) for each in tables], 3, 1e-3)

    def test_mistakes(self):
        light = entries("Monitors/light", Type="emission spectrum", Frequencies=1)
        for message, settings in [("needs an open side", [f"Domain/Boundary {axis}=conductor" for axis in "xy"]),
                                  ("window starts", ["Monitors/light/From=2", "Monitors/light/To=1"])]:
            self.refuse(message, "dipole", [*light, *settings], "out")


class Energy(ProgramTest):
    def test_what_a_dipole_has_given_leaves(self):
        omegas = np.linspace(0, 40, 4001)
        transform = np.sqrt(np.pi / 16) / 2 * (np.exp(-(omegas - 5) ** 2 / 64) - np.exp(-(omegas + 5) ** 2 / 64))
        exact = np.sum(4 * omegas**3 * transform**2 * (1.25 + 0.25) / 16) * omegas[1] / (2 * np.pi)
        errors = []
        for h in 0.04, 0.02:
            table = read_columns(self.succeed("dipole", [*entries("Monitors/energy", Type="energy", Interval=0.5),
                                                         "End time=5", f"Discretization/Grid spacing={h}"], "run")
                                 / "energy.csv")
            errors.append(np.abs((table["field_energy"] + table["work"] + table["outflow"])[5:] / exact - 1).max())
            self.assertGreater(table["outflow"][-1], 0.9 * exact)
        self.assert_converges(errors, 3, 1e-3)


if __name__ == "__main__":
    unittest.main()
