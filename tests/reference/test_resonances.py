"""The modes that a run finds, against the roots of characteristic equations."""

import unittest

import numpy as np
from scipy.optimize import newton
from scipy.special import jv

import emission
from hime_tools.frames import read_frame
from hime_tools.outputs import frame_times
from hime_tools.runs import read_columns
from program import ProgramTest, body, entries

DISK = ["Domain/Lower corner=-0.8, -0.8", "Domain/Upper corner=0.8, 0.8", "Domain/Boundary y=open",
        "Materials/glass/Permittivity=9", *body("disk", Shape="disk", Radius=0.5, Material="glass"),
        *entries("Sources/kick", Type="dipole", Position="0.35, 0", Polarization="0, 0, 1",
                 Waveform="exp(-4*(t-2.5)^2) * sin(6*(t-2.5))"),
        *entries("Monitors/modes", Type="resonances", Points="0.355, 0.215; -0.1, 0.31", Frequency_range="0.6, 0.88"),
        "Discretization/Grid spacing=0.02"]

SLAB = ["Domain/Lower corner=-0.5, 0", "Domain/Upper corner=2.5, 0.02", "Materials/glass/Permittivity=9",
        *body("slab", Shape="slab", From=0, To=2, Material="glass"), "Discretization/Grid spacing=0.01",
        *entries("Sources/kick", Type="plane wave", Polarization="0, 0, 1",
                 Waveform="exp(-4*(t-2.8)^2) * sin(6*(t-2.8))"),
        *entries("Monitors/modes", Type="resonances", Points="0.13, 0; 0.7, 0", Wavelength_range="0.9 to 1.15")]


def complex_frequencies(folder):
    table = read_columns(folder / "modes.csv")
    frequencies = table["frequency"] if "frequency" in table else 1 / table["wavelength"]
    return frequencies * (1 - 0.5j / table["Q"])


class Resonances(ProgramTest):
    def test_a_disk_from_a_run_shorter_than_its_modes_live(self):
        exact = np.array(emission.disk_resonances(0.5, 3, False, (0.6, 0.88), 35))
        self.assertGreater(np.max(-1 / (2 * np.pi * exact.imag)), 3 * 70)
        shifts, rates = [], []
        for h in 0.04, 0.02:
            folder = self.succeed(self.blank(70), [*DISK, f"Discretization/Grid spacing={h}"], "run")
            found = complex_frequencies(folder)
            found = found[-found.real / (2 * found.imag) > 35]
            self.assertEqual(len(found), len(exact), found)
            shifts.append(np.abs(found.real / exact.real - 1).max())
            rates.append(np.abs(found.imag / exact.imag - 1).max())
        self.assert_converges(shifts, 3.3, 1e-4)
        self.assertLess(rates[1], 1e-2)

    def test_the_field_of_each_mode(self):
        folder = self.succeed(self.blank(70), [*DISK, *entries("Monitors/modes", Fields="yes", Stride=2)], "run")
        found = complex_frequencies(folder)
        np.testing.assert_allclose(frame_times(folder / "modes.pvd"), found.real, 1e-6)
        sharp = found[-found.real / (2 * found.imag) > 100]
        self.assertGreaterEqual(len(sharp), 2)
        for frequency in sharp:
            frame = read_frame(folder / "modes.pvd", frequency.real)
            self.assertAlmostEqual(frame.arrays["E_squared"].max(), 1, delta=0.05)
            places = frame.points[:, 0] + 1j * frame.points[:, 1]
            inside = np.abs(places) < 0.49
            field = (frame.arrays["E_real"] + 1j * frame.arrays["E_imag"])[inside, 2]
            shapes = [jv(m, 6 * np.pi * frequency * np.abs(places[inside])) * np.cos(m * np.angle(places[inside]))
                      for m in range(10)]
            likeness = max(abs(np.vdot(each, field)) / np.linalg.norm(each) / np.linalg.norm(field) for each in shapes)
            self.assertGreater(likeness, 0.999, frequency)

    def test_a_slab_with_gain_has_modes_that_grow(self):
        def mismatch(frequency):
            omega = 2 * np.pi * frequency
            index = np.sqrt(9 - 3 / (40 - omega**2 - 1j * omega))
            return ((index - 1) / (index + 1)) ** 2 * np.exp(4j * index * omega) - 1

        exact = np.array([newton(mismatch, m / 12 + 0j, x1=m / 12 + 1e-3) for m in (13, 12, 11)])
        self.assertEqual(list(exact.imag > 0), [False, True, False])
        gain = entries("Materials/glass/Poles", a0=-3, b0=40, b1=1)
        folder = self.succeed(self.blank(110), [*SLAB, *gain], "run")
        found = complex_frequencies(folder)
        found = found[found.imag > -0.04]
        np.testing.assert_allclose(found.real, exact.real, 2e-4)
        np.testing.assert_allclose(found.imag, exact.imag, 1e-2)

    def test_empty_space_has_none(self):
        folder = self.succeed(self.blank(60), [*SLAB, "Materials/glass/Permittivity=1"], "run")
        self.assertEqual((folder / "modes.csv").read_text(), "wavelength,Q,amplitude,error\n")
        self.assertIn("no mode stands out", self.printed)

    def test_a_closed_box_in_3d(self):
        scene = ["Dimension=3", "Domain/Lower corner=0, 0, 0", "Domain/Upper corner=1, 0.8, 0.6",
                 *(f"Domain/Boundary {axis}=conductor" for axis in "xyz"), "Discretization/Grid spacing=0.04",
                 "Domain/Material=lossy", *entries("Materials/lossy/Poles", a0=2, b1=4),
                 "Initial values/E=0; 0; sin(pi*x) * sin(pi*y/0.8) + sin(2*pi*x) * sin(pi*y/0.8)",
                 *entries("Monitors/modes", Type="resonances", Points="0.3, 0.3, 0.2", Frequency_range="0.5, 1.5")]
        exact = [newton(lambda w: w * w * (1 - 2 / (w * w + 4j * w)) - np.pi**2 * (m * m + 0.8**-2), 6 + 0j, x1=6.1)
                 / (2 * np.pi) for m in (1, 2)]
        found = complex_frequencies(self.succeed(self.blank(30), scene, "run"))
        np.testing.assert_allclose(found.real, np.real(exact), 1e-4)
        np.testing.assert_allclose(found.imag, np.imag(exact), 1e-2)

    def test_processes_and_resumed_runs_agree(self):
        settings = [*SLAB, "Monitors/modes/Fields=yes"]
        unbroken = self.succeed(self.blank(70), settings, "unbroken")
        for end, processes in (40, 2), (70, 3):
            resumed = self.succeed(self.blank(end), [*settings, "Checkpoints/Interval=99"], "resumed", "--resume",
                                   processes=processes)
        np.testing.assert_allclose(complex_frequencies(resumed), complex_frequencies(unbroken), 1e-7)
        peaks = [np.sort(read_frame(each / "modes.pvd", 1).arrays["E_squared"]) for each in (unbroken, resumed)]
        np.testing.assert_allclose(peaks[0][[0, -1]], peaks[1][[0, -1]], atol=1e-4)

    def test_mistakes(self):
        for message, settings in [("needs the sources to end", ["Sources/kick/Waveform=sin(6*t) * (1-exp(-t^4))"]),
                                  ("window starts", ["Monitors/modes/From=80"]),
                                  ("range", ["Monitors/modes/Frequency range=1, 2"]),
                                  ("outside", ["Monitors/modes/Points=9, 0"])]:
            self.refuse(message, self.blank(70), [*SLAB, *settings], "out")


if __name__ == "__main__":
    unittest.main()
