"""A fit absorbs what its table does, or the run says where it does not."""

import unittest

import numpy as np

from hime_tools.runs import CASES, read_columns, read_fit, read_summary
from program import ProgramTest

HARD = CASES / "hard"


def slab(index, thickness, wavelength):
    """R and T, by Airy's formula."""
    phase = 2 * np.pi * index * thickness / wavelength
    transmitted = 1 / (np.cos(phase) - 0.5j * (index + 1 / index) * np.sin(phase))
    return abs(0.5 * (index - 1 / index) * np.sin(phase) * transmitted) ** 2, abs(transmitted) ** 2


class FittedLoss(ProgramTest):
    def absorbed(self, case, settings=()):
        folder = self.succeed(HARD / f"{case}.prm", list(settings), case)
        table = read_columns(next(folder.glob("*.csv")))
        return folder, dict(zip(table["wavelength"], 1 - table["reflectance"] - table["transmittance"]))

    def test_ten_micrometres_of_silica_lose_nothing(self):
        folder, absorbed = self.absorbed("silica-slab")
        self.assertNotIn("Warning", self.printed)
        self.assertLess(np.abs(list(absorbed.values())).max(), 1e-3)
        self.assertLess(read_columns(folder / "materials" / "g-fit.csv")["k_fit"].max(), 1e-6)

    def test_nor_does_the_grid_take_light_from_an_undamped_pole(self):
        # It is too weak to refine the grid.
        _, absorbed = self.absorbed("silica-slab", ["Materials/g/Optical constants=", "Materials/g/Wavelength range=",
                                                    "Materials/g/Permittivity=2.1", "Materials/g/Poles/a0=2",
                                                    "Materials/g/Poles/b0=100"])
        self.assertLess(np.abs(list(absorbed.values())).max(), 1e-3)

    def test_a_silicon_film_absorbs_what_its_table_does(self):
        folder, absorbed = self.absorbed("silicon-film")
        self.assertNotIn("Warning", self.printed)
        fit = read_columns(folder / "materials" / "g-fit.csv")
        for wavelength in 900, 1000:
            index = np.interp(wavelength, fit["wavelength"], fit["n"] + 1j * fit["k"])
            self.assertAlmostEqual(absorbed[wavelength] / (1 - sum(slab(index, 1000, wavelength))), 1, delta=0.2)
        self.assertAlmostEqual(absorbed[1100], 0.00019, delta=2e-4)

        shows = fit["k"] > 1e-3
        largest = np.abs(fit["n_fit"] * fit["k_fit"] / (fit["n"] * fit["k"]) - 1)[shows].max()
        self.assertGreaterEqual(read_summary(folder)["fits"]["g"]["loss_error"], largest * (1 - 1e-9))
        self.assertRegex(self.printed, r"and the loss by \d")

    def test_gallium_arsenide_is_clear_below_its_gap_and_passive_everywhere(self):
        folder, absorbed = self.absorbed("gaas-slab")
        self.assertLess(max(abs(absorbed[wavelength]) for wavelength in (940, 960, 980, 1000)), 1e-3)
        transmittance = read_columns(folder / "rt.csv")["transmittance"][2]
        self.assertTrue(abs(transmittance - 0.859) < 0.02 or "940" in self.printed.split("Warning")[-1], self.printed)

        permittivity = read_fit(folder / "materials" / "GaAs-fit.prm")
        omegas = np.concatenate([np.geomspace(1e-5, 1e5, 3000), np.linspace(1, 4, 10000)])
        self.assertGreater(min(permittivity(omega).imag for omega in omegas), -1e-9)

    def test_a_loss_that_no_fit_follows_gets_a_warning_unless_it_cannot_show(self):
        self.succeed(HARD / "euv-copper.prm", [], "thick", "--check")
        self.assertRegex(self.printed, r"Warning: .*Cu-Brimhall.yml has its loss off by up to \d+ % at the wavelength")

        table = self.folder / "spike.csv"
        table.write_text("".join(f"{nm},1.5,{2e-5 * (1 + i % 2 * 9)}\n" for i, nm in enumerate(range(400, 801, 10))))
        for thickness in 10, 10000:
            self.succeed(HARD / "silica-slab.prm", [f"Materials/g/Optical constants={table}",
                                                    f"Bodies/b/To={thickness}"], f"{thickness}", "--check")
            self.assertEqual("has its loss off" in self.printed, thickness > 10, self.printed)

    def test_one_row_is_a_material(self):
        for index in 3.88 + 0.019j, 0.2 + 3.4j, 0.9 + 0.1j, 1.5 + 0j:
            table = self.folder / "row.csv"
            table.write_text(f"630, {index.real}, {index.imag}\n")
            folder = self.succeed(HARD / "single-nk.prm", [f"Materials/g/Optical constants={table}", "Bodies/b/To=50",
                                                           "Materials/g/Wavelength range="], f"{index}")
            found = read_columns(folder / "s.csv")
            np.testing.assert_allclose([found["reflectance"][0], found["transmittance"][0]], slab(index, 50, 630),
                                       rtol=0, atol=1e-3)

    def test_a_fit_that_is_far_off_stops_the_run(self):
        table = self.folder / "rising.csv"
        table.write_text("400,1\n600,4\n800,9\n")
        self.refuse("the best passive fit is off by .* It read", HARD / "silica-slab.prm",
                    [f"Materials/g/Optical constants={table}"], "run")

    def test_a_measured_substrate_reflects_as_fresnel_says(self):
        folder = self.succeed(HARD / "silicon-substrate.prm", [], "run")
        table, permittivity = read_columns(folder / "s.csv"), read_fit(folder / "materials" / "g-fit.prm")
        indices = np.sqrt([permittivity(2 * np.pi * 299.792458 / length) for length in table["wavelength"]])
        error = np.abs(table["reflectance"] - np.abs((indices - 1) / (indices + 1)) ** 2).max()
        print(self.id(), error)
        self.assertLess(error, 1e-3)

    def test_a_measured_host_may_have_open_sides(self):
        folder = self.succeed(HARD / "ring-in-silica.prm", ["End time=100"], "run")
        self.assertGreater(read_columns(folder / "s.csv")["scattering"][0], 0)

    def test_an_undamped_pole_in_a_dense_host_does_not_grow(self):
        file = self.folder / "disk.prm"
        file.write_text("set End time = 2300\n")
        folder = self.succeed(file, [
            "Domain/Lower corner=-21, -21", "Domain/Upper corner=21, 21", "Domain/Material=host",
            "Materials/host/Permittivity=12", "Materials/clear/Poles/a0=0.768", "Materials/clear/Poles/b0=0.64",
            "Bodies/b/Shape=disk", "Bodies/b/Radius=11", "Bodies/b/Material=clear", "Discretization/Grid spacing=1",
            "Initial values/E=sin(1e3*x*y + 1e2*x); sin(2e3*x*y + 1e2*y); sin(3e3*x*y + 1e2*x)",
            "Monitors/n/Type=statistics", "Monitors/n/Interval=10"], "run")
        sizes = [part.mean() for part in np.array_split(read_columns(folder / "n.csv")["max_E"], 4)]
        self.assertLess(sizes[3], 1.1 * max(sizes[1:3]), sizes)


if __name__ == "__main__":
    unittest.main()
