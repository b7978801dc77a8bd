"""Dipoles against their exact fields, and the absorbing layers around them."""

import unittest

import numpy as np

from hime_tools.dipole import MOMENT, POINTS, POSITION, dipole_error, exact_fields, fields, reflection, scene
from hime_tools.outputs import table_difference
from hime_tools.runs import read_columns, read_summary, relative_error
from program import ProgramTest

DISK = ["Bodies/disk/Shape=disk", "Bodies/disk/Center=0, 0", "Bodies/disk/Material=matter"]
WAVE = ["Sources/wave/Type=plane wave", "Sources/wave/Polarization=0, 0.8, 0.6",
        "Sources/wave/Waveform=exp(-16*(t-2)^2)"]


class Dipoles(ProgramTest):
    def test_the_field_converges_in_2d(self):
        self.assert_converges([dipole_error(2, spacing) for spacing in (0.02, 0.01)], 3.8, 2e-5)
        errors = [dipole_error(2, spacing, "Discretization/Order=2") for spacing in (0.02, 0.01)]
        self.assert_converges(errors, 1.9, 2e-2)

    def test_the_field_converges_in_3d(self):
        errors = [dipole_error(3, 1.6 / cells, "End time=2.6") for cells in (42, 84)]
        self.assert_converges(errors, 3.8, 3e-4)

    def test_the_field_converges_in_a_dispersive_host(self):
        host = [f"Materials/host/{each}" for each in ("Permittivity=1.5", "Poles/a0=20", "Poles/b0=60", "Poles/b1=2")]
        found = [fields([*scene(2, spacing, 2, "periodic"), *host, "Domain/Material=host"]) for spacing in (0.02, 0.01)]
        exact = exact_fields(2, len(found[0]), lambda omega: 1.5 + 20 / (60 - omega**2 - 2j * omega))
        self.assert_converges([relative_error(each, exact) for each in found], 3.7, 1e-4)

    def test_the_field_passes_through_fitted_grids(self):
        clear = [*DISK, "Materials/matter/Permittivity=1", "Bodies/disk/Radius=0.6"]
        self.assert_converges([dipole_error(2, spacing, *clear) for spacing in (0.02, 0.01)], 3.5, 5e-5)

    def test_a_conducting_side_makes_an_image(self):
        found = fields([*scene(2, 0.02), "Domain/Boundary y=conductor, open", "End time=4"])
        image = exact_fields(2, len(found), position=POSITION * [1, -1, 1] - [0, 1.6, 0], moment=MOMENT * [-1, 1, -1])
        self.assertLess(relative_error(found, exact_fields(2, len(found)) + image), 4e-4)

    def test_sources_add_up(self):
        both, dipole = fields([*scene(2, 0.02), *WAVE]), fields(scene(2, 0.02))
        wave = fields([*scene(2, 0.02), *WAVE, "Sources/dipole/Waveform=0"])
        self.assertLess(relative_error(both, dipole + wave), 1e-12)

        times, x = np.repeat(0.05 * np.arange(61), 4), np.tile(POINTS[:, 0], 61)
        self.assertLess(relative_error(wave, np.outer(np.exp(-16 * (times - x - 2) ** 2), [0, 0.8, 0.6])), 5e-5)

    def test_a_dipole_on_the_border_of_two_processes_resumes(self):
        settings = [*scene(2, 0.01), *WAVE, "End time=2.2"]
        unbroken = self.succeed("dipole", settings, "unbroken")
        self.succeed("dipole", [*settings, "End time=1.3", "Checkpoints/Interval=9"], "resumed", processes=2)
        resumed = self.succeed("dipole", settings, "resumed", "--resume", processes=3)
        self.assertLess(table_difference(unbroken, resumed), 1e-9)

    def test_mistakes(self):
        self.refuse("Position.*outside the domain", "dipole", ["Sources/dipole/Position=2, 0"], "out")
        self.refuse("Position.*from a side of the domain", "dipole", ["Sources/dipole/Position=0.75, 0"], "out")
        # No patch can take a body that is not round.
        self.refuse("Position.*smaller Grid spacing", "dipole",
                    [*scene(3, 0.04), "Bodies/ball/Shape=ellipsoid", "Bodies/ball/Semi-axes=0.3, 0.32, 0.34",
                     "Bodies/ball/Center=0.4, 0, 0", "Bodies/ball/Material=conductor"], "out")
        self.refuse("Boundary y.*conductor", "dipole", [*WAVE, "Domain/Boundary y=conductor, open"], "out")


class Layers(ProgramTest):
    def test_they_return_little(self):
        for dim, spacing, order in (2, 0.04, 4), (2, 0.01, 4), (2, 0.02, 2), (3, 0.04, 4):
            self.assertLess(reflection(dim, spacing, f"Discretization/Order={order}"), 1e-5, (dim, spacing, order))

    def test_nothing_grows_in_100000_steps(self):
        # A dipole that stays charged leaves a static field in the layers, which is the hard case.
        for number, settings in enumerate([[], ["Sources/dipole/Waveform=erfc(6 - 4*t)"]]):
            folder = self.succeed("dipole", ["End time=2400", "Monitors/result/Interval=4.7", *settings], str(number))
            self.assertGreater(read_summary(folder)["steps"], 100000)
            sizes = np.abs(read_columns(folder / "result.csv")["Ex"])
            early, late = sizes[400:800].max(), sizes[-400:].max()
            self.assertLess(late, 1.001 * early if settings else min(early, 1e-7))


if __name__ == "__main__":
    unittest.main()
