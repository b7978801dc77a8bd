"""Gaussian beams, against the integral over their plane waves."""

import unittest

import numpy as np
from scipy.special import roots_legendre

from hime_tools.dipole import listed
from hime_tools.frames import read_frame
from hime_tools.layers import stack_field, to_times
from hime_tools.runs import electric_fields, read_columns, relative_error
from program import ProgramTest

POINTS = np.array([[-0.313, 0.103, 0.043], [0.053, -0.353, -0.113], [0.203, 0.013, 0], [0.393, 0.393, 0.193]])
FOCUS, WAIST = np.array([0.12, 0.2, 0]), 1.5
BEAM = ["Sources/light/Type=gaussian beam", f"Sources/light/Focus={listed(FOCUS[:2])}", f"Sources/light/Waist={WAIST}",
        "Sources/light/Waveform=exp(-0.5*(t-7)^2) * sin(8*(t-7))", "End time=10"]
EMPTY = ["Bodies/substrate/Material=vacuum", "Bodies/film/Material=vacuum"]
MAP = ["Monitors/map/Type=field map", "Monitors/map/Frequencies=1.2", "End time=16"]


def metal(omega):
    return 1 - 90 / (omega**2 + 2j * omega)


def beam_on_stack(omega, degrees, polarization, points):
    """In 2D, by a Gauss rule over the sine of the angle from the axis."""
    k = 1.5 * omega
    nodes, weights = roots_legendre(60)
    sines = nodes * min(0.8, 9 / (k * WAIST))
    weights = weights * np.exp(-(k * WAIST * sines / 2) ** 2)
    field = 0
    for sine, weight in zip(sines, weights / weights.sum()):
        axis, angle = np.radians(degrees), np.radians(degrees) + np.arcsin(sine)
        direction = np.array([np.cos(angle), np.sin(angle), 0])
        phase = np.exp(1j * k * (np.array([np.cos(axis), np.sin(axis), 0]) - direction) @ FOCUS)
        # The s of a plane wave turns over with its angle, and a wave in the plane keeps its part across the beam.
        size = np.sign(angle) / (np.sqrt(1 - sine**2) if polarization == "p" else 1)
        field += weight * phase * size * stack_field((2.25, metal(omega), 1), (0, 0.12), omega, direction, polarization,
                                                     points)
    return field


class Beams(ProgramTest):
    def test_on_a_metal_film_at_an_angle(self):
        for polarization in "sp":
            aimed = [*BEAM, f"Sources/light/Polarization={polarization}",
                     "Sources/light/Direction=cos(pi/9), sin(pi/9)"]
            found = [electric_fields(read_columns(self.succeed(
                "stack", [*aimed, f"Discretization/Grid spacing={h}"], "run") / "result.csv")) for h in (0.02, 0.01)]
            # A rule in the frequency with a period of 26 is enough for so short a pulse.
            exact = to_times(lambda omega: beam_on_stack(omega.real, 20, polarization, POINTS * [1, 1, 0]),
                             lambda t: np.exp(-0.5 * (t - 7) ** 2) * np.sin(8 * (t - 7)), 0.05, len(found[0]) // 4,
                             damping=1e-12, start=-2).reshape(-1, 3)
            errors = [np.abs(each - exact).max() for each in found]
            print(self.id(), *errors)
            self.assertGreater(np.log2(errors[0] / errors[1]), 3.5, errors)
            self.assertLess(errors[1], 1e-4)

    def assert_has_its_waist(self, settings, limit):
        frame = read_frame(self.succeed("stack", [*BEAM, *MAP, *settings], "run") / "map.pvd", 1.2)
        in_plane = np.abs(frame.points[:, 0] - FOCUS[0]) < 1e-6
        self.assertGreater(in_plane.sum(), 10)
        sizes = np.hypot(frame.arrays["E_real"], frame.arrays["E_imag"])[in_plane, 1]
        exact = np.exp(-((frame.points[in_plane] - FOCUS) ** 2).sum(axis=1) / WAIST**2)
        print(self.id(), np.abs(sizes - exact).max())
        self.assertLess(np.abs(sizes - exact).max(), limit)

    def test_its_profile_at_the_focus(self):
        self.assert_has_its_waist([*EMPTY, "Domain/Lower corner=-0.4, -2", "Domain/Upper corner=0.4, 2"], 1e-4)

    def test_its_profile_in_a_host_with_poles(self):
        host = ["Materials/glass/Permittivity=1.5", "Materials/glass/Poles/a0=300", "Materials/glass/Poles/b0=400",
                "Domain/Material=glass", "Bodies/film/Material=glass"]
        self.assert_has_its_waist([*host, "Domain/Lower corner=-0.4, -1", "Domain/Upper corner=0.4, 1"], 1e-3)

    def test_its_profile_in_3d(self):
        box = ["Dimension=3", "Domain/Lower corner=-0.2, -0.6, -1", "Domain/Upper corner=0.4, 1, 1",
               "Domain/Boundary z=open", "Discretization/Grid spacing=0.05", "Monitors/result/Points=0, 0, 0",
               f"Sources/light/Focus={listed(FOCUS)}"]
        self.assert_has_its_waist([*EMPTY, *box], 2e-3)
        self.assertIn("symmetric in y = 0.2 and z = 0", self.printed)

    def test_a_film_with_atoms_that_stay_down_is_lit_as_one_with_a_pole(self):
        wide = [*BEAM, "Domain/Lower corner=-0.4, -4.6", "Domain/Upper corner=0.4, 5", "Materials/film/Poles/a0=0",
                "Discretization/Grid spacing=0.04"]
        pole = [f"Materials/film/Poles/{each}" for each in ("a0=20", "b0=60", "b1=3")]
        atoms = [f"Materials/film/Atoms/{each}" for each in ("a=20", "b0=60", "b1=3", "alpha=0", "beta=0")]
        found = [electric_fields(read_columns(self.succeed("stack", [*wide, *each], "run") / "result.csv"))
                 for each in (pole, atoms)]
        self.assertLess(relative_error(*found), 2e-3)
        self.refuse("a beam must come in through the end alone", "stack", [*BEAM, *atoms], "out")

    def test_cross_sections_in_a_wide_beam_are_those_in_a_plane_wave(self):
        wire = [*(f"Bodies/wire/{each}" for each in ("Shape=disk", "Center=0.25, 0", "Radius=0.06", "Material=film")),
                "Monitors/s/Type=cross sections", "Monitors/s/Frequencies=1.2", "End time=20", BEAM[3]]
        beam = [*BEAM[:1], "Sources/light/Focus=0.25, 0", "Sources/light/Waist=100"]
        found = [read_columns(self.succeed("stack", [*wire, *each], "run") / "s.csv") for each in ([], beam)]
        for name in "scattering", "absorption":
            self.assertAlmostEqual(found[1][name][0] / found[0][name][0], 1, delta=1e-3)

    def test_mistakes(self):
        for message, settings in [("Boundary y: must be open for a beam", ["Domain/Boundary y=periodic"]),
                                  ("Waist: must be positive", ["Sources/light/Waist=0"]),
                                  ("Focus: needs 2", ["Sources/light/Focus=0, 0, 0"]),
                                  ("more than 5000 plane waves", ["Sources/light/Focus=1e5, 0"])]:
            with self.subTest(message):
                self.refuse(message, "stack", [*BEAM, *settings], "out")


if __name__ == "__main__":
    unittest.main()
