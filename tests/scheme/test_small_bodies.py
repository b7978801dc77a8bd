"""Bodies far smaller than the wavelength, against Mie's series and the conservation of energy."""

import unittest

import numpy as np
from scipy.special import h1vp, jvp

from hime_tools.outputs import files_that_differ, table_difference
from hime_tools.runs import CASES, read_columns, read_fit, read_summary
from hime_tools.theory import cylinder_coefficient, sphere_cross_sections
from program import ProgramTest

HARD = CASES / "hard"
ROW = HARD / "row-of-rods.prm"
ORDERS = np.arange(-8, 9)
VISIBLE = ["Sources/pulse/Wavelength range=500, 1000", "Monitors/result/Wavelengths=500, 700, 1000"]
PAIR = ["Domain/Lower corner=-60, -40", "Domain/Upper corner=60, 40", "Bodies/b/Center=-5, -14", "Bodies/c/Shape=disk",
        "Bodies/c/Radius=8", "Bodies/c/Center=4, 14", "Bodies/c/Material=conductor", "Bodies/c/Coatings=4: g"]
IN_SLAB = ["Domain/Lower corner=-80, -25", "Domain/Upper corner=80, 25", "Bodies/film/Shape=slab",
           "Bodies/film/From=-60", "Bodies/film/To=60", "Bodies/film/Material=host"]


def cross_sections(coefficients, k):
    return 4 / k * np.array([np.sum(abs(coefficients) ** 2), np.sum(coefficients.real - abs(coefficients) ** 2)])


def wire(wavelength, radii, indices):
    k = 2 * np.pi / wavelength
    return cross_sections(np.array([cylinder_coefficient(n, k, radii, indices, True) for n in ORDERS]), k * indices[-1])


class SmallBodies(ProgramTest):
    def scattering_error(self, settings, exact):
        table = read_columns(self.succeed("small-wire", settings, "run") / "result.csv")
        return np.abs(table["scattering"] / [exact(each)[0] for each in table["wavelength"]] - 1).max()

    def shares(self, settings, name="run", **options):
        table = read_columns(self.succeed(ROW, settings, name, **options) / "s.csv")
        return table["reflectance"], table["transmittance"]

    def test_a_silicon_wire_in_the_infrared(self):
        self.assertLess(self.scattering_error([], lambda each: wire(each, [20], [3.4, 1])), 0.01)
        self.assertNotIn("Warning", self.printed)

    def test_the_error_falls_with_the_fourth_power(self):
        # An error this small depends on where the grid lines fall on the wire, and a mirror plane would move them.
        errors = [self.scattering_error([*VISIBLE, "Domain/Symmetry=none", f"Discretization/Refinement={refinement}"],
                                        lambda each: wire(each, [20], [3.4, 1])) for refinement in (1, 3)]
        self.assertGreater(np.log(errors[0] / errors[1]) / np.log(3), 3.5, errors)

    def test_a_permittivity_of_a_hundred(self):
        settings = ["Materials/index 3.4/Permittivity=100", "Sources/pulse/Wavelength range=1000, 2000",
                    "Monitors/result/Wavelengths=1000, 2000"]
        self.assertLess(self.scattering_error(settings, lambda each: wire(each, [20], [10, 1])), 0.01)

    def test_a_conductor(self):
        def exact(wavelength):
            k = 2 * np.pi / wavelength
            return cross_sections(jvp(ORDERS, 20 * k) / h1vp(ORDERS, 20 * k), k)

        settings = ["Bodies/particle/Material=conductor", "Sources/pulse/Wavelength range=1000, 3000",
                    "Monitors/result/Wavelengths=1000, 3000"]
        self.assertLess(self.scattering_error(settings, exact), 0.01)

    def test_a_body_smaller_than_a_cell(self):
        settings = [*VISIBLE, "Bodies/particle/Radius=6", "Bodies/particle/Center=3, 1.7"]
        self.assertLess(self.scattering_error(settings, lambda each: wire(each, [6], [3.4, 1])), 0.01)

    def test_a_sphere(self):
        table = read_columns(self.succeed(HARD / "small-sphere-3d.prm", [], "run") / "s.csv")
        for wavelength in 400, 530, 800:
            (scattering,) = table["scattering"][np.isclose(table["wavelength"], wavelength)]
            exact, _ = sphere_cross_sections(2 * np.pi / wavelength, 5, 2.5, 1)
            self.assertLess(abs(scattering / exact - 1), 0.01, wavelength)

    def gold_errors(self, case, radii, around, settings=()):
        """The relative errors of the scattering and the absorption, by wavelength, against Mie's series for the fit."""
        folder = self.succeed(HARD / f"{case}.prm", list(settings), case)
        self.assertNotIn("Warning", self.printed)
        table, permittivity = read_columns(folder / "s.csv"), read_fit(folder / "materials" / "g-fit.prm")
        exact = [wire(each, radii, [np.sqrt(permittivity(2 * np.pi * 299.792458 / each)), *around])
                 for each in table["wavelength"]]
        return np.abs(np.column_stack([table["scattering"], table["absorption"]]) / exact - 1)

    def test_a_gold_wire_scatters_and_absorbs_as_its_fit_does(self):
        self.assertLess(self.gold_errors("small-gold-wire", [5], [1.33]).max(), 0.01)

    def test_the_faint_absorption_of_gold_in_the_red(self):
        # The coarse error depends on where the grid lines fall. On the grids of the half it is 1.5 %.
        coarse, fine, half = (self.gold_errors("gold-absorption-tail", [20, 30], [1.45, 1],
                                               [f"Discretization/Refinement={refinement}", f"Domain/Symmetry={planes}"])
                              for refinement, planes in ((1, "none"), (1.5, "none"), (1.5, "y")))
        self.assertLess(coarse[-1].max(), 0.01)
        self.assertLess(max(fine.max(), half.max()), 0.01)
        self.assertGreater(np.log(coarse.max() / fine.max()) / np.log(1.5), 3.5)

    def test_rows_of_lossless_rods_keep_the_energy(self):
        for settings in [], ["Bodies/b/Material=conductor"], PAIR, ["Discretization/Order=2"]:
            reflectance, transmittance = self.shares(settings)
            self.assertGreater(reflectance.min(), 1e-4)
            limit = 1e-2 if "Discretization/Order=2" in settings else 1e-3
            self.assertLess(np.abs(reflectance + transmittance - 1).max(), limit, settings)

    def test_a_host_with_a_pole_and_one_with_atoms_that_stay_down(self):
        pole = ["Materials/host/Poles/a0=150", "Materials/host/Poles/b0=200"]
        atoms = [f"Materials/host/Atoms/{entry}" for entry in ("a=150", "b0=200", "b1=0", "alpha=0", "beta=0")]
        (reflectance, transmittance), among_atoms = (self.shares([*IN_SLAB, *host]) for host in (pole, atoms))
        self.assertLess(np.abs(reflectance + transmittance - 1).max(), 1e-3)
        np.testing.assert_allclose(among_atoms, (reflectance, transmittance), rtol=0, atol=1e-3)

    def test_processes_and_resumed_runs_agree(self):
        unbroken = self.succeed(ROW, [*PAIR, "End time=9"], "unbroken")
        self.assertLess(table_difference(unbroken, self.succeed(ROW, [*PAIR, "End time=9"], "many", processes=3)), 1e-9)
        for end in 6.5, 9:
            resumed = self.succeed(ROW, [*PAIR, f"End time={end}", "Checkpoints/Interval=99"], "resumed", "--resume")
        self.assertEqual([name for name in files_that_differ(unbroken, resumed) if "checkpoint" not in name], [])

    def test_noise_does_not_grow(self):
        metal = ["Materials/m/Poles/a0=500", "Materials/m/Poles/b1=0.2", "Materials/m/Poles/a1=20"]
        noise = ["Domain/Boundary x=periodic", "Sources/p/Polarization=0, 1e-9, 0",
                 "Initial values/E=sin(1e3*x*y + 1e2*x); sin(2e3*x*y + 1e2*y); 0", "Monitors/n/Type=statistics"]
        file = self.folder / "box.prm"
        text = ROW.read_text()
        file.write_text(text[:text.index("subsection Monitors")] + text[text.index("subsection Discretization"):])
        for settings in ([], ["Bodies/b/Radius=2"], [*metal, "Bodies/b/Radius=8", "Bodies/b/Coatings=2.5: m"], PAIR):
            settings = [*noise, *settings]
            step = read_summary(self.succeed(file, [*settings, "End time=1e-6", "Monitors/n/Interval=1"], "step"))

            # Modes that beat can rise for a while, so a scene that does is judged over a longer run.
            for steps in 12000, 48000:
                end = steps * step["time_step"]
                folder = self.succeed(file, [*settings, f"End time={end}", f"Monitors/n/Interval={end / 200}"], "run")
                sizes = [part.mean() for part in np.array_split(read_columns(folder / "n.csv")["max_E"], 4)]
                if sizes[3] < 1.1 * max(sizes[1:3]):
                    break
            else:
                self.fail((settings, sizes))

    def test_a_small_body_whose_grids_join_those_of_a_large_one_gets_a_warning(self):
        self.succeed("small-wire", [*VISIBLE, "Domain/Upper corner=600, 300", "Domain/Lower corner=-100, -300",
                                    "Bodies/large/Shape=disk", "Bodies/large/Radius=250", "Bodies/large/Center=310, 0",
                                    "Bodies/large/Material=index 3.4"], "run", "--check")
        self.assertRegex(self.printed, "Warning: Bodies/particle: it is far smaller than the wavelength")


if __name__ == "__main__":
    unittest.main()
