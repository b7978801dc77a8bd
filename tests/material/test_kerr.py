"""The Kerr effect, against a wave that steepens, and against the formulas of nonlinear optics in SI units."""

import unittest

import numpy as np
from scipy.optimize import brentq

from hime_tools.runs import LIGHT, electric_fields, read_columns, relative_error
from program import ProgramTest, body, entries

WAVELENGTH, LENGTH = 800, 4000
OMEGA = 2 * np.pi * LIGHT / WAVELENGTH

# n2 in cm²/W, times the intensity in W/cm², is the change of the index.
N2 = 3e-15
POLE = {"a0": 600, "b0": 900}


def index(omega, has_pole):
    return np.sqrt(2.25 + has_pole * POLE["a0"] / (POLE["b0"] - omega**2))


class Slab(ProgramTest):
    def harmonics(self, phase, has_pole=False, sources=None):
        """The first and the third behind a slab in its own host, over what the first is without the Kerr effect."""
        intensity = phase / (2 * np.pi / WAVELENGTH * N2 * LENGTH)
        wave = {"Type": "plane wave", "Polarization": "0, 1, 0", "Wavelength": WAVELENGTH, "Intensity": intensity}
        settings = ["Units/Length=nm", "Domain/Lower corner=-100, 0", f"Domain/Upper corner={LENGTH + 100}, 5",
                    "Domain/Material=host", "Discretization/Grid spacing=5",
                    *body("slab", Shape="slab", From=0, To=LENGTH, Material="kerr"),
                    *(sources(intensity) if sources else entries("Sources/light", **wave)),
                    *entries("Monitors/behind", Type="points", Points=f"{LENGTH + 50}, 0",
                             Interval=2 * np.pi / OMEGA / 16)]
        for name in "host", "kerr":
            settings += [f"Materials/{name}/Permittivity=2.25", *entries(f"Materials/{name}/Poles", **POLE) * has_pole]

        spectra = []
        for kerr in [], [f"Materials/kerr/n2={N2} cm^2/W", *[f"Materials/kerr/n2 wavelength={WAVELENGTH}"] * has_pole]:
            table = read_columns(self.succeed(self.blank(90), [*settings, *kerr], "run") / "behind.csv")
            spectra.append(np.exp(1j * OMEGA * np.outer([1, 3], table["t"][-64:])) @ table["Ey"][-64:])
        return spectra[1] / spectra[0][0]

    def test_without_dispersion_the_third_harmonic_grows_as_the_phase_does(self):
        first, third = self.harmonics(0.02)
        print(self.id(), np.angle(first) / 0.02, abs(third) / 0.02)
        self.assertAlmostEqual(np.angle(first) / 0.02, 1, delta=0.01)
        self.assertAlmostEqual(abs(third) / 0.02, 1, delta=0.01)

    def test_with_dispersion_it_falls_out_of_step(self):
        own, other = index(OMEGA, True), index(3 * OMEGA, True)
        mismatch = 3 * OMEGA / LIGHT * (other - own) * LENGTH
        first, third = self.harmonics(0.002, True)
        theory = 0.002 * own / other * abs(np.sinc(mismatch / (2 * np.pi)))
        print(self.id(), np.angle(first) / 0.002, abs(third) / theory)
        self.assertAlmostEqual(np.angle(first) / 0.002, 1, delta=0.01)
        self.assertAlmostEqual(abs(third) / theory, 1, delta=0.01)

    def test_circular_light_has_two_thirds_of_the_phase_and_no_harmonic(self):
        def sources(intensity):
            amplitude = np.sqrt(intensity * 1e4 * 376.730313 / 1.5)
            return [setting for name, vector, wave in (("a", "0, 1, 0", "sin"), ("b", "0, 0, 1", "cos"))
                    for setting in entries(f"Sources/{name}", Type="plane wave", Polarization=vector,
                                           Amplitude=amplitude,
                                           Waveform=f"(1 + tanh((t-25)/3)) / 2 * {wave}({OMEGA}*t)")]

        first, third = self.harmonics(0.3, sources=sources)
        self.assertAlmostEqual(np.angle(first) / 0.2, 1, delta=0.01)
        self.assertLess(abs(third), 1e-4)


class Orders(ProgramTest):
    # In natural units, n2 = 3χ / 4ε.
    KERR = entries("Materials/kerr", Permittivity=2, n2=0.03)

    def test_a_wave_that_steepens(self):
        def speed(field):
            return (2 + 3 * 0.08 * field**2) ** -0.5

        places = np.arange(20) / 20
        exact = np.array([brentq(lambda field: field - np.sin(2 * np.pi * (x - speed(field))), -1, 1) for x in places])
        scene = [*self.KERR, "Domain/Material=kerr", "Domain/Lower corner=0, 0", "Domain/Upper corner=1, 0.02",
                 "Domain/Boundary x=periodic", "Initial values/E=0; 0.6*sin(2*pi*x); 0.8*sin(2*pi*x)",
                 "Initial values/E rate=0; " + "; ".join(
                     f"-{share}*2*pi*cos(2*pi*x) / sqrt(2 + 0.24*sin(2*pi*x)^2)" for share in (0.6, 0.8)),
                 *entries("Monitors/line", Type="points", Points="; ".join(f"{x}, 0" for x in places), Interval=1)]
        for order, largest in (2, 3e-3), (4, 1e-5):
            runs = (self.succeed(self.blank(1), [*scene, f"Discretization/Order={order}",
                                                 f"Discretization/Grid spacing={h}"], "run") for h in (0.01, 0.005))
            errors = [relative_error(electric_fields(read_columns(run / "line.csv"))[20:],
                                     np.outer(exact, [0, 0.6, 0.8])) for run in runs]
            self.assert_converges(errors, order - 0.3, largest)

    def test_a_static_field_stays_however_strong_the_effect_is(self):
        scene = [*self.KERR, "Domain/Material=kerr", "Domain/Lower corner=0, 0", "Domain/Upper corner=1, 0.1",
                 "Domain/Boundary x=periodic", "Initial values/E=0; 0; 20", "Discretization/Grid spacing=0.1",
                 *entries("Monitors/at", Type="points", Points="0, 0", Interval=1)]
        np.testing.assert_allclose(read_columns(self.succeed(self.blank(3), scene, "run") / "at.csv")["Ez"], 20, 1e-9)

    def assert_converges_to_itself(self, shape, spacing, rate):
        """The linear scene differs by far more than the errors."""
        scene = [*self.KERR, "Materials/kerr/n2=0.006", "Materials/kerr/n2 wavelength=1", "Domain/Boundary y=open",
                 *entries("Materials/kerr/Poles", a0=100, b0=400, b1=1), "Domain/Lower corner=-0.7, -0.7",
                 "Domain/Upper corner=0.7, 0.7", *body("body", Material="kerr", **shape),
                 f"Discretization/Grid spacing={spacing}",
                 *entries("Sources/pulse", Type="plane wave", Polarization="0, 0.8, 0.6",
                          Waveform="exp(-4*(t-2.8)^2) * sin(4*(t-2.8))"),
                 *entries("Monitors/at", Type="points", Points="0.1, 0.1; -0.1, 0.05; 0.6, 0.2", Interval=0.1)]
        *fields, linear = [
            electric_fields(read_columns(self.succeed(self.blank(4.5), [*scene, *settings], "run") / "at.csv"))
            for settings in [*([f"Discretization/Refinement={factor}"] for factor in (1, 2, 4)),
                             ["Discretization/Refinement=2", "Materials/kerr/n2=0"]]]
        errors = [relative_error(fields[i], fields[i + 1]) for i in (0, 1)]
        self.assert_converges(errors, rate, relative_error(linear, fields[1]) / 30)

    def test_a_disk_with_a_pole(self):
        self.assert_converges_to_itself({"Shape": "disk", "Radius": 0.4}, 0.03, 3.3)

    def test_a_square_in_a_patch(self):
        self.assert_converges_to_itself({"Shape": "rectangle", "Size": "0.5, 0.5"}, 0.04, 2.5)

    def test_processes_and_resumed_runs_agree(self):
        self.assert_processes_and_resumed_runs_agree("dielectric-disk", [
            "Materials/glass/n2=0.01", "Discretization/Grid spacing=0.04"], 3, 4)

    def test_mistakes(self):
        for message, settings in [("needs its unit", ["n2=3e-16"]), ("no unit that fits", ["n2=3e-16 cm^2"]),
                                  ("belongs to n2", ["n2 wavelength=800"]),
                                  ("n2 wavelength.*is missing", ["n2=1 cm^2/GW", "Poles/a0=1", "Poles/b0=900"])]:
            self.refuse(message, "lab-film", [f"Materials/film/{each}" for each in settings], "out")


if __name__ == "__main__":
    unittest.main()
