"""Spectra and field maps against Mie's series and transfer matrices, and the end of a run by decay."""

import unittest

import numpy as np

from hime_tools.frames import read_frame
from hime_tools.outputs import files_that_differ, frame_difference, table_difference
from hime_tools.runs import CASES, read_columns, read_summary, relative_error
from hime_tools.theory import cylinder_cross_sections, dipole_field, sphere_cross_sections
from program import ProgramTest

COARSE = ["Discretization/Grid spacing=0.05"]
MAP = ["Monitors/map/Type=field map", "Monitors/map/Frequencies=0.8, 1.2"]
SOLID = ["Bodies/wire/Coatings=", "Bodies/wire/Material=metal", "End time=until decayed", "Decay/Threshold=1e-5"]


def values(file):
    return np.array(list(read_columns(file).values())[1:]).T


def metal_index(omega):
    return np.sqrt(1.5 - 90 / (omega**2 + 1j * omega) + (30 - 2j * omega) / (100 - omega**2 - 3j * omega))


class Spectra(ProgramTest):
    def assert_converges(self, case, settings, reference, spacing, largest):
        errors = [relative_error(values(self.succeed(case, [*settings, f"Discretization/Grid spacing={h}"], "run")
                                        / "result.csv"), reference) for h in (2 * spacing, spacing)]
        self.assertNotIn("Warning", self.printed)
        self.assertLess(errors[1], largest, errors)
        self.assertGreater(np.log2(errors[0] / errors[1]), 3.6, errors)

    def test_a_film(self):
        self.assert_converges("film-spectrum", [], values(CASES / "film-spectrum.csv"), 0.00625, 2e-6)

    def test_a_coated_wire(self):
        self.assert_converges("wire-spectrum", [], values(CASES / "wire-spectrum.csv"), 0.0125, 5e-5)

    def test_a_wire_along_the_field_in_a_dense_host(self):
        omegas = 2 * np.pi * read_columns(CASES / "wire-spectrum.csv")["frequency"]
        mie = np.array([cylinder_cross_sections(omega, 0.4, metal_index(omega), 1.2, False) for omega in omegas])
        self.assert_converges("wire-spectrum", [*SOLID, "Sources/pulse/Polarization=0, 0, 3", "Domain/Material=host",
                                                "Materials/host/Refractive index=1.2"], mie, 0.0125, 5e-5)

    def test_a_sphere(self):
        settings = [
            "Dimension=3", "Domain/Lower corner=-0.9, -0.9, -0.9", "Domain/Upper corner=0.9, 0.9, 0.9", "End time=7",
            "Domain/Boundary z=open", "Bodies/wire/Shape=sphere", "Bodies/wire/Center=0, 0, 0", "Bodies/wire/Coatings=",
            "Bodies/wire/Radius=0.6", "Materials/glass/Permittivity=1.3", "Materials/glass/Poles/a0=20",
            "Materials/glass/Poles/b1=10", "Sources/pulse/Polarization=0, 0.6, 0.8", "Discretization/Grid spacing=0.07",
            "Sources/pulse/Waveform=(t-2.2) * exp(-9*(t-2.2)^2)", "Monitors/result/Frequencies=0.5, 0.625, 0.75",
            "Discretization/Absorbing cells=8"]
        mie = [sphere_cross_sections(omega, 0.6, np.sqrt(1.3 - 20 / (omega**2 + 10j * omega)), 1)
               for omega in np.pi * np.array([1, 1.25, 1.5])]
        folders = [self.succeed("wire-spectrum", [*settings, f"Discretization/Refinement={each}"], str(each))
                   for each in (1, 1.2)]
        coarse, fine = (relative_error(values(folder / "result.csv"), np.array(mie)) for folder in folders)
        self.assertLess(fine, 2e-3)
        self.assertGreater(np.log(coarse / fine) / np.log(1.2), 3.6)

    def test_all_orders_of_a_grating_add_up_to_one(self):
        folder = self.succeed("dielectric-disk", [
            "Materials/glass/Permittivity=1.5", "End time=120", "Monitors/spectrum/Type=reflection and transmission",
            "Monitors/spectrum/Frequencies=0.6, 1, 1.4"], "run")
        shares = values(folder / "spectrum.csv")
        self.assertGreater(shares[:, 0].min(), 1e-3)
        self.assertLess(np.abs(shares.sum(axis=1) - 1).max(), 2e-3)

    def test_a_map_of_a_dipole(self):
        folder = self.succeed("dipole", [*MAP, "End time=until decayed", "Discretization/Grid spacing=0.02"], "run")
        frame = read_frame(folder / "map.pvd", 1.2)
        offsets = frame.points[:, :2] - [0.013, -0.021]
        far = np.hypot(*offsets.T) > 0.3
        moment = np.array([0.6, 0.8, 0.5]) / np.linalg.norm([0.6, 0.8, 0.5])
        exact = np.array([dipole_field(offset, moment, 2.4 * np.pi, 1) for offset in offsets[far]])
        self.assertLess(relative_error((frame.arrays["E_real"] + 1j * frame.arrays["E_imag"])[far], exact), 1e-3)
        self.assertLess(relative_error(frame.arrays["E_squared"][far], np.sum(abs(exact) ** 2, axis=1)), 1e-3)

    def test_processes_and_resumes_change_nothing(self):
        for case, own in [("wire-spectrum", SOLID[:2]), ("film-spectrum", [])]:
            settings = [*COARSE, *MAP, *own, "End time=until decayed", "Decay/Threshold=1e-3"]
            unbroken = self.succeed(case, settings, f"{case} unbroken")
            for processes in 1, 3:
                name = f"{case} {processes}"
                self.succeed(case, [*settings, "Decay/Time limit=4", "Checkpoints/Interval=9"], name)
                resumed = self.succeed(case, settings, name, "--resume", processes=processes)
                self.assertEqual(read_summary(resumed)["steps"], read_summary(unbroken)["steps"])
                self.assertGreater(read_summary(resumed)["resumed_at"], 3.9)
                self.assertLess(table_difference(unbroken, resumed), 1e-11)
                self.assertLess(frame_difference(unbroken / "map.pvd", resumed / "map.pvd"), 1e-5)
            differing = files_that_differ(unbroken, self.folder / f"{case} 1")
            self.assertEqual([name for name in differing if not name.startswith("checkpoint-")], [])

    def test_warnings(self):
        self.succeed("film-spectrum", ["Monitors/result/Frequencies=1, 5"], "run")
        self.assertRegex(self.printed, "Warning: .*does not cover the frequency 5,")
        self.succeed("film-spectrum", ["End time=5"], "run")
        self.assertRegex(self.printed, "Warning: Monitors/result: the run ended before the fields had died down")

    def test_a_run_ends_once_it_has_decayed_or_says_that_it_has_not(self):
        for settings, largest in ([], 3e-4), (["Decay/Threshold=1e-6"], 2e-5):
            folder = self.succeed("film-spectrum", ["End time=until decayed", *settings], "run")
            self.assertTrue(read_summary(folder)["decayed"])
            error = relative_error(values(folder / "result.csv"), values(CASES / "film-spectrum.csv"))
            self.assertLess(error, largest)

        # It waits for a second pulse, long after the first has gone.
        folder = self.succeed("dipole", ["End time=until decayed",
                                         "Sources/dipole/Waveform=exp(-16*(t-1.3)^2) + exp(-16*(t-50)^2)"], "run")
        self.assertGreater(read_columns(folder / "result.csv")["t"][-1], 52)

        folder = self.succeed("dipole", ["End time=until decayed", "Decay/Time limit=20", "Domain/Boundary x=conductor",
                                         "Domain/Boundary y=conductor"], "run")
        self.assertFalse(read_summary(folder)["decayed"])
        self.assertIn("have not decayed by the time limit of 20", self.printed)

    def test_mistakes(self):
        self.refuse("open on all sides", "wire-spectrum", ["Domain/Boundary y=periodic"], "out")
        self.refuse("periodic sides", "wire-spectrum", ["Monitors/result/Type=reflection and transmission"], "out")
        self.refuse("either Frequencies or Wavelengths", "film-spectrum", ["Monitors/result/Wavelengths=1"], "out")
        self.refuse("fewer than four cells", "film-spectrum", ["Monitors/result/Frequencies=500"], "out")
        self.refuse("limit of 10000", "film-spectrum", ["Monitors/result/Frequencies=1 to 2 by 1e-12"], "out")
        self.refuse("only one", "film-spectrum", ["Sources/pulse/Wavelength=1"], "out")


if __name__ == "__main__":
    unittest.main()
